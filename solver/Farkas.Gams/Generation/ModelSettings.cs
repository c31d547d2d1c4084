using System.Collections.Frozen;

namespace Farkas.Gams;

/// <summary>The settings of one solve: a model's own attributes, and failing those the program's options.</summary>
internal sealed class ModelSettings(ModelSymbol model, Dictionary<string, double> options)
{
    /// <summary>
    /// The relative gap within which the solver calls an integer solution optimal unless it is told otherwise.
    /// </summary>
    private const double OptimalGap = 1e-4;

    /// <summary>The settings that a model may have as attributes.</summary>
    public static FrozenSet<string> Taken { get; } = Words(
        "optfile reslim iterlim nodlim optca optcr cutoff cheat bratio threads holdfixed prioropt solprint solveopt "
            + "solvelink savepoint");

    /// <summary>
    /// Settings of GAMS's memory, processes, reports and page layout, and of other solvers. Memory grows as needed
    /// here, which is all that workfactor asks.
    /// </summary>
    public static FrozenSet<string> PassedOver { get; } = Words(
        "limrow limcol workfactor workspace work scaleopt domlim sysout dictfile tolproj tolinfrep tolinfeas tolpiv "
        + "tryint trylinear profile profiletol solslack eject dispwidth threadsasync asyncsollst dualcheck forcework "
        + "reform memorystat measure dmpsym dmpopt dmpusersym subsystems forlim holdfixedasync defpoint zeroresrep "
        + "fddelta fdopt gdxuels oldname sparserun maxgenericfiles maxexecerror mcprholdfx checkerrorlevel heaplimit "
        + "sys0 sys1 sys2 sys3 sys4 sys5 sys6 sys7 sys8 sys9 sys10 sys11 sys12 sys15 sys16 sys17 sys18 sys19 "
        + "integer1 integer2 integer3 integer4 integer5 real1 real2 real3 real4 real5");

    /// <summary>The names under which a program asks for a solver.</summary>
    public static FrozenSet<string> ModelTypes { get; } =
        Words("solver lp rmip mip qcp rmiqcp miqcp nlp dnlp rminlp minlp mcp cns mpec rmpec emp");

    /// <summary>What a program reads as <c>%gams.name%</c> where the command line does not set it.</summary>
    public static IReadOnlyDictionary<string, double> Defaults { get; } = new Dictionary<string, double>
    {
        ["optfile"] = 0,
        ["reslim"] = 1e10,
        ["iterlim"] = int.MaxValue,
        ["nodlim"] = 0,
        ["optca"] = 0,
        ["optcr"] = OptimalGap,
        ["bratio"] = 0.25,
        ["threads"] = 0,
        ["holdfixed"] = 0,
        ["solprint"] = 1,
        ["solveopt"] = 1,
        ["solvelink"] = 2,
        ["savepoint"] = 0,
        ["decimals"] = 3,
        ["seed"] = RandomNumbers.DefaultSeed,
        ["intvarup"] = 0,
        ["strictsingleton"] = 1,
        ["limrow"] = 3,
        ["limcol"] = 3,
        ["domlim"] = 0,
        ["workfactor"] = 1,
    };

    /// <summary>Whether the answer waits behind a handle: under the grid and the asynchronous links.</summary>
    public bool IsAsynchronous => this["solvelink"] is 3 or 4 or 6 or 7;

    /// <summary>A setting, or null where it is not given.</summary>
    public double? this[string name] =>
        !double.IsNaN(model[name]) ? SpecialValues.Plain(model[name])
        : options.TryGetValue(name, out double shared) ? SpecialValues.Plain(shared)
        : null;

    /// <summary>The name of the option file: <c>mosek.opt</c>, <c>mosek.op2</c>, <c>mosek.o10</c>, and so on.</summary>
    public string? OptionFile => this["optfile"] is >= 1 and var number
        ? $"mosek.{(number < 2 ? "opt" : number < 10 ? "op" : number < 100 ? "o" : "")}"
            + $"{(number < 2 ? "" : NumberText.Format(Math.Floor(number)))}"
        : null;

    public static bool IsOption(string name) =>
        Taken.Contains(name) || PassedOver.Contains(name) || Defaults.ContainsKey(name);

    /// <summary>The number that a word stands for as the value of an option, or null.</summary>
    public static double? ValueOfWord(string word) => word.ToLowerInvariant() switch
    {
        "off" or "replace" or "no" or "squeezed" => 0,
        "on" or "merge" or "yes" or "full" => 1,
        "silent" or "clear" => 2,
        var other => SpecialValues.OfWord(other) is { } value && !double.IsNaN(value) ? value : null,
    };

    /// <summary>
    /// The solver's options for the settings that are given. The gaps are those at which a search stops as near
    /// optimal, and a relative one that is tighter than the solver's own tightens that too.
    /// </summary>
    public List<KeyValuePair<string, string>> ToSolverOptions(Problem problem)
    {
        double? Count(string name) => this[name] is { } value ? Math.Floor(Math.Min(value, int.MaxValue)) : null;
        (string Name, double? Value)[] all =
        [
            ("MSK_DPAR_OPTIMIZER_MAX_TIME", this["reslim"] is double.PositiveInfinity ? -1 : this["reslim"]),
            ("MSK_IPAR_SIM_MAX_ITERATIONS", Count("iterlim")),
            ("MSK_IPAR_MIO_MAX_NUM_BRANCHES", Count("nodlim") is > 0 and var nodes ? nodes : null),

            // To ask that each solution improve on the last by some amount is to accept that gap.
            ("MSK_DPAR_MIO_NEAR_TOL_ABS_GAP", this["cheat"] > (this["optca"] ?? 0) ? this["cheat"] : this["optca"]),
            ("MSK_DPAR_MIO_NEAR_TOL_REL_GAP", this["optcr"]),
            ("MSK_DPAR_MIO_TOL_REL_GAP", this["optcr"] < OptimalGap ? this["optcr"] : null),
            (problem.Sense == ObjectiveSense.Minimize ? "MSK_DPAR_UPPER_OBJ_CUT" : "MSK_DPAR_LOWER_OBJ_CUT",
                problem.IsDiscrete && model["cutoff"] != 0 && this["cutoff"] is { } cutoff
                    && double.IsFinite(cutoff) ? cutoff : null),

            // Zero means every core, and a negative number leaves that many free.
            ("MSK_IPAR_INTPNT_NUM_THREADS",
                Count("threads") is { } threads ? Math.Max(
                    1, threads + (threads > 0 ? 0 : Environment.ProcessorCount)) : null),
        ];
        return
        [
            .. all.Where(option => option.Value is not null)
            .Select(option => KeyValuePair.Create(option.Name, NumberText.Format(option.Value!.Value))),
        ];
    }

    private static FrozenSet<string> Words(string list) => list.Split(' ').ToFrozenSet();
}
