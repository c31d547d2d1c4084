using Farkas.MixedInteger;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Presolve;
using Farkas.MixedInteger.Relaxation;
using Farkas.MixedInteger.Symmetry;
using Farkas.MixedInteger.Tree;
using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Verifier;

namespace Farkas.Tests.MixedInteger;

/// <summary>One configuration of the search, to be compared with enumeration.</summary>
internal sealed record Trial(string Name, SolverOptions Options, Func<string, bool> IsEnabled)
{
    private static readonly SolverOptions Exact = new SolverOptions().With("MSK_DPAR_MIO_TOL_REL_GAP", "0");

    private static readonly SolverOptions Uncut =
        Exact.With("MSK_IPAR_MIO_CUT_LEVEL_ROOT", "0").With("MSK_IPAR_MIO_CUT_LEVEL_TREE", "0");

    /// <summary>The heuristics that start from a solution.</summary>
    public static string[] Improvers { get; } =
        ["RINS", "region search", "mutation", "crossover", "proximity search", "one-opt"];

    /// <summary>
    /// The defaults, the bare search, and each cut family, reduction, heuristic and search feature alone.
    /// </summary>
    public static Trial[] All { get; } =
    [
        new("defaults", Exact, _ => true),
        new("no presolve", Exact.With("MSK_IPAR_MIO_PRESOLVE_USE", "0"), name => name != "symmetry"),
        new("bare", Uncut, _ => false),
        .. Enum.GetValues<CutFamilies>()
            .Skip(1)
            .Select(family => new Trial(family.ToString(), WithCuts(Companions(family)), _ => false)),
        .. MixedIntegerPresolver.Reductions(new SolveContext(Exact), MixedIntegerSolver.DefaultSettings)
            .Select(reduction => new Trial(
                reduction.Name,
                WithCuts(CutFamilies.CoefficientReduction | CutFamilies.Gcd),
                name => name == reduction.Name)),
        .. HeuristicSchedule.All().Select(heuristic => Alone(heuristic.Name)),
        Alone("conflicts"),
        Alone(SymmetryGroup.Name),
        Alone("restarts"),
        Alone(DenseSchedule.Name),
        Alone(ActiveRows.Name),
        Alone(IntegerEquations.Name),
    ];

    /// <summary>The name under which this trial's technique reports an effect, if it is one that does.</summary>
    public string Technique =>
        Name switch
        {
            "defaults"
            or "no presolve"
            or "bare"
            or nameof(CutFamilies.ObjectiveIntegrality)
            or nameof(CutFamilies.Gcd) => null,
            nameof(CutFamilies.GubCover) => "GUB covers",
            nameof(CutFamilies.FlowCover) or nameof(CutFamilies.KnapsackCover) or nameof(CutFamilies.Lifting) =>
                "covers",
            nameof(CutFamilies.PlantLocation) or nameof(CutFamilies.Disaggregation) => "implied bounds",
            nameof(CutFamilies.Lattice) => "zero-half cuts",
            nameof(CutFamilies.Gomory) or nameof(CutFamilies.CoefficientReduction) => "Gomory cuts",
            nameof(CutFamilies.MixedIntegerRounding) => "rounding cuts",
            nameof(CutFamilies.Clique) => "cliques",
            _ => Name,
        };

    /// <summary>Is told each technique that has had an effect.</summary>
    public Action<string> Fired { get; init; }

    public static Trial Named(string name) => Array.Find(All, trial => trial.Name == name);

    public Trial WithThreads(int threads) =>
        this with { Options = Options with { General = Options.General with { Threads = threads } } };

    /// <summary>What is wrong with this configuration's answer, or null.</summary>
    public string Fault(Problem problem, Enumeration truth)
    {
        // Continuous columns can have other optima, which presolve may prefer.
        bool isFollowed =
            truth.IsUnique && !problem.Kinds.Contains(VariableKind.Continuous) && problem.OrderedSets.Length == 0;
        return Fault(problem, truth.Optimum, isFollowed ? truth.Levels : null);
    }

    /// <summary>
    /// The same against the bare search. Without presolve, no step may remove its solution before one as good is known.
    /// </summary>
    public string Fault(Problem problem)
    {
        var bare = MixedIntegerSolver.Solve(
            problem, new SolveContext(Uncut), null, MixedIntegerSolver.DefaultSettings with { IsEnabled = _ => false });
        double optimum = bare.Objective
            ?? (
                bare.ProblemStatus == ProblemStatus.PrimalInfeasible ? double.PositiveInfinity : double.NegativeInfinity
            );
        return Fault(
            problem, optimum, Options.MixedInteger.Presolve || bare.Objective is null ? null : bare.VariableLevels);
    }

    public Solution Solve(Problem problem, double[] known = null, Action<ProgressEvent> listener = null) =>
        MixedIntegerSolver.Solve(
            problem,
            new SolveContext(Options) { Listener = listener },
            null,
            MixedIntegerSolver.DefaultSettings with
            {
                IsEnabled = IsEnabled,
                Fired = Fired,
                KnownOptimum = known,
                IsEager = Name != "defaults",
            });

    public string Fault(Problem problem, double optimum, double[] known = null)
    {
        string removal = null;
        var solution = Solve(problem, known, progress => removal ??= (progress as KnownOptimumRemoved)?.Step);
        var report = SolutionVerifier.Verify(problem, solution, new Expectation
        {
            Status = double.IsFinite(optimum) ? ExpectedStatus.Optimal
                : optimum > 0 ? ExpectedStatus.Infeasible
                : ExpectedStatus.Unbounded,
            Objective = double.IsFinite(optimum) ? optimum : null,
            Tolerance = 1e-5,
            RelativeGap = 1e-6,
            AbsoluteGap = 1e-6,
        });
        return removal is not null ? $"{Name}: the optimum was removed by {removal}"
            : report.Verdict != Verdict.Verified
                ? $"{Name}: {report} ({solution.Termination}, {solution.Objective} for {optimum})"
            : null;
    }

    /// <summary>
    /// Those that start from a solution get the simplest heuristic beside them, and those that the bandit alone calls a
    /// level at which it begins at once.
    /// </summary>
    private static Trial Alone(string feature)
    {
        bool needsSolution = feature is "restarts" || Improvers.Contains(feature);
        bool needsBandit = HeuristicSchedule.All()
            .Any(heuristic => heuristic.Name == feature && heuristic.Timing == HeuristicTiming.None);
        return new Trial(
            feature,
            needsBandit ? Uncut.With("MSK_IPAR_MIO_HEURISTIC_LEVEL", "4") : Uncut,
            name => name == feature || (needsSolution && name == "simple rounding"));
    }

    /// <summary>The bits that only modify cuts get some cuts to modify.</summary>
    private static CutFamilies Companions(CutFamilies family) => family switch
    {
        CutFamilies.Lifting => family | CutFamilies.KnapsackCover | CutFamilies.FlowCover | CutFamilies.Clique,
        CutFamilies.CoefficientReduction => family | CutFamilies.Gomory,
        _ => family,
    };

    private static SolverOptions WithCuts(CutFamilies families) =>
        Exact with { MixedInteger = Exact.MixedInteger with { RootCuts = (int)families, TreeCuts = (int)families } };
}
