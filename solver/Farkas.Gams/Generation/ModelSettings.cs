using System.Collections.Frozen;

namespace Farkas.Gams;

/// <summary>The settings of one solve: a model's own attributes, and failing those the program's options.</summary>
internal sealed class ModelSettings(ModelSymbol model, Dictionary<string, double> options)
{
    public static FrozenSet<string> Taken { get; } = Words(
        "optfile reslim iterlim nodlim optca optcr bratio threads holdfixed prioropt solprint solveopt");

    /// <summary>
    /// Settings of GAMS's memory, processes and page layout. Memory grows as needed here, which is all that workfactor asks.
    /// </summary>
    public static FrozenSet<string> PassedOver { get; } = Words(
        "limrow limcol workfactor workspace work scaleopt domlim sysout solvelink dictfile tolproj tolinfrep tolinfeas tryint trylinear "
        + "profile profiletol solslack eject dispwidth pw ps");

    public static FrozenSet<string> Results { get; } = Words(
        "modelstat solvestat objval objest resusd iterusd nodusd numequ numvar numdvar numnz");

    /// <summary>A setting, or null where it is not given.</summary>
    public double? this[string name] =>
        model.Attributes.TryGetValue(name, out double own) && !double.IsNaN(own) ? SpecialValues.Plain(own)
        : options.TryGetValue(name, out double shared) ? shared
        : null;

    /// <summary>The name of the option file: <c>mosek.opt</c>, <c>mosek.op2</c>, <c>mosek.o10</c>, and so on.</summary>
    public string? OptionFile => this["optfile"] is >= 1 and var number
        ? $"mosek.{(number < 2 ? "opt" : number < 10 ? "op" : number < 100 ? "o" : "")}"
            + $"{(number < 2 ? "" : NumberText.Format(Math.Floor(number)))}"
        : null;

    /// <summary>The solver's options for the settings that are given.</summary>
    public List<KeyValuePair<string, string>> ToSolverOptions()
    {
        double? Count(string name) => this[name] is { } value ? Math.Floor(Math.Min(value, int.MaxValue)) : null;
        (string Name, double? Value)[] all =
        [
            ("MSK_DPAR_OPTIMIZER_MAX_TIME", this["reslim"]),
            ("MSK_IPAR_SIM_MAX_ITERATIONS", Count("iterlim")),
            ("MSK_IPAR_MIO_MAX_NUM_BRANCHES", Count("nodlim") is > 0 and var nodes ? nodes : null),
            ("MSK_DPAR_MIO_TOL_ABS_GAP", this["optca"]),
            ("MSK_DPAR_MIO_TOL_REL_GAP", this["optcr"]),

            // Zero means every core, and a negative number leaves that many free.
            ("MSK_IPAR_INTPNT_NUM_THREADS",
                Count("threads") is { } threads ? Math.Max(1, threads + (threads > 0 ? 0 : Environment.ProcessorCount)) : null),
        ];
        return
        [
            .. all.Where(option => option.Value is not null)
            .Select(option => KeyValuePair.Create(option.Name, NumberText.Format(option.Value!.Value))),
        ];
    }

    private static FrozenSet<string> Words(string list) => list.Split(' ').ToFrozenSet();
}
