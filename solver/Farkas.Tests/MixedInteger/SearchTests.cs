using Farkas.MixedInteger;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Presolve;
using Farkas.Modeling.Formats;
using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Tests.Formats;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.MixedInteger;

[Parallelizable(ParallelScope.All)]
public class SearchTests
{
    private const double Infinity = double.PositiveInfinity;
    private const string Plain = "MIO_PRESOLVE_USE=0 MIO_CUT_LEVEL_ROOT=0 MIO_CUT_LEVEL_TREE=0 MIO_HEURISTIC_LEVEL=0";

    private static readonly Problem Knapsacks = Models.Knapsacks();
    private static readonly Lazy<Solution> Reference = new(() => Solve(Knapsacks, Plain).Solution);

    private static Expectation Optimum =>
        new() { Status = ExpectedStatus.Optimal, Objective = Reference.Value.Objective };

    private static IEnumerable<string> HeuristicNames =>
        HeuristicSchedule.All().Select(heuristic => heuristic.Name).Except(Trial.Improvers);

    private static IEnumerable<string> ReductionNames =>
        MixedIntegerPresolver.Reductions(new SolveContext(new SolverOptions()), MixedIntegerSolver.DefaultSettings)
            .Where(reduction => reduction.GetType().Namespace == typeof(Probing).Namespace)
            .Select(reduction => reduction.Name);

    [TestCase("MIO_NODE_SELECTION=FIRST")]
    [TestCase("MIO_NODE_SELECTION=BEST")]
    [TestCase("MIO_NODE_SELECTION=WORST")]
    [TestCase("MIO_NODE_SELECTION=HYBRID")]
    [TestCase("MIO_NODE_SELECTION=PSEUDO")]
    [TestCase("MIO_BRANCH_DIR=DOWN")]
    [TestCase("MIO_BRANCH_DIR=UP")]
    [TestCase("MIO_STRONG_BRANCH=0")]
    [TestCase("MIO_STRONG_BRANCH=5")]
    [TestCase("MIO_KEEP_BASIS=0")]
    [TestCase("MIO_ROOT_OPTIMIZER=INTPNT")]
    [TestCase("MIO_ROOT_OPTIMIZER=PRIMAL_SIMPLEX")]
    [TestCase("MIO_NODE_OPTIMIZER=PRIMAL_SIMPLEX")]
    [TestCase("MIO_CUT_LEVEL_TREE=4416")]
    [TestCase("MIO_HEURISTIC_LEVEL=5")]
    [TestCase("MIO_TOL_ABS_RELAX_INT=0.3")]
    [TestCase("MIO_TOL_REL_RELAX_INT=0.3 MIO_MAX_TIME_APRX_OPT=0")]
    [TestCase("INTPNT_NUM_THREADS=3")]
    public void AnOptionChangesTheSearchButNotTheAnswer(string setting)
    {
        var solution = Solve(Knapsacks, $"{Plain} {setting}").Solution;
        AssertVerified(Knapsacks, solution, Optimum);
        Assert.That(solution.Effort, Is.Not.EqualTo(Reference.Value.Effort));
    }

    [TestCase("MIO_MAX_NUM_BRANCHES=30", Termination.BranchLimit)]
    [TestCase("MIO_MAX_NUM_RELAXS=30", Termination.RelaxationLimit)]
    [TestCase("MIO_MAX_NUM_RELAXS=99 INTPNT_NUM_THREADS=2", Termination.RelaxationLimit)]
    [TestCase("MIO_MAX_NUM_BRANCHES=30 INTPNT_NUM_THREADS=4", Termination.BranchLimit)]
    [TestCase("MIO_NEAR_TOL_REL_GAP=0.2", Termination.NearGap)]
    [TestCase("MIO_NEAR_TOL_ABS_GAP=300", Termination.NearGap)]
    [TestCase("MIO_TOL_REL_GAP=0.2", Termination.Ok)]
    [TestCase("MIO_TOL_ABS_GAP=300", Termination.Ok)]
    public void AnEarlyStopLeavesASolutionAndAValidBound(string setting, Termination termination)
    {
        var solution = Solve(Knapsacks, $"{Plain} MIO_HEURISTIC_LEVEL=1 {setting}").Solution;
        Assert.That(solution.Termination, Is.EqualTo(termination));
        Assert.That(solution.SolutionStatus, Is.EqualTo(termination == Termination.Ok ? SolutionStatus.IntegerOptimal
            : termination == Termination.NearGap ? SolutionStatus.NearIntegerOptimal : SolutionStatus.PrimalFeasible));
        Assert.That(Reference.Value.Objective, Is.InRange(solution.Bound, solution.Objective));
        Assert.That(solution.Effort.Nodes, Is.LessThan(100));
    }

    [Test]
    public void ATimeLimitOrACancellationStopsIt()
    {
        Assert.That(Solve(Knapsacks, "MIO_MAX_TIME=0").Solution.Termination, Is.EqualTo(Termination.TimeLimit));
        using var cancellation = new CancellationTokenSource();
        var context = new SolveContext(OptionsOf($"{Plain} LOG_MIO_FREQ=1"))
        {
            Cancellation = cancellation.Token,
            Listener = progress =>
            {
                if (progress is SearchProgress { Relaxations: > 50, Objective: < Infinity })
                {
                    cancellation.Cancel();
                }
            },
        };
        var solution = MixedIntegerSolver.Solve(Knapsacks, context, null);
        Assert.That(solution.Termination, Is.EqualTo(Termination.Interrupted));
        Assert.That(Reference.Value.Objective, Is.InRange(solution.Bound, solution.Objective));
    }

    [Test]
    public void AnObjectiveCutBelowTheOptimumLeavesNoSolution()
    {
        var solution = Solve(Knapsacks, $"UPPER_OBJ_CUT={Reference.Value.Objective - 1}").Solution;
        Assert.That((solution.Termination, solution.IsProved), Is.EqualTo((Termination.ObjectiveCut, false)));
        Assert.That(solution.Bound, Is.LessThanOrEqualTo(Reference.Value.Objective));
    }

    [Test]
    public void AWorkLimitStopsItAtTheSamePlaceEveryTime([Values(1, 3)] int threads)
    {
        var options = OptionsOf($"{Plain} INTPNT_NUM_THREADS={threads}")
            .With("FARKAS_DPAR_OPTIMIZER_MAX_WORK", $"{Reference.Value.Effort.Work / 3}");
        var (first, second) = (Solver.Solve(Knapsacks, options), Solver.Solve(Knapsacks, options));
        Assert.That(first.Termination, Is.EqualTo(Termination.WorkLimit));
        Assert.That(first.Bound, Is.LessThanOrEqualTo(Reference.Value.Objective));
        Assert.That((second.Effort, second.Bound), Is.EqualTo((first.Effort, first.Bound)));
    }

    [TestCase("INTPNT_NUM_THREADS=2")]
    [TestCase("INTPNT_NUM_THREADS=5")]
    [TestCase($"INTPNT_NUM_THREADS=3 {Plain}")]
    public void ThreadsGiveTheSameBitsOnEveryRun(string settings)
    {
        Solution[] runs = [.. Enumerable.Range(0, 3).Select(_ => Solve(Knapsacks, settings).Solution)];
        AssertVerified(Knapsacks, runs[0], Optimum);
        Assert.That(runs.Select(run => (run.Effort, run.Bound)), Is.All.EqualTo((runs[0].Effort, runs[0].Bound)));
    }

    [TestCase(nameof(CutFamilies.GubCover))]
    [TestCase(nameof(CutFamilies.KnapsackCover))]
    [TestCase(nameof(CutFamilies.FlowCover))]
    [TestCase(nameof(CutFamilies.PlantLocation))]
    [TestCase(nameof(CutFamilies.Disaggregation))]
    [TestCase(nameof(CutFamilies.Lattice))]
    [TestCase(nameof(CutFamilies.Gomory))]
    [TestCase(nameof(CutFamilies.MixedIntegerRounding))]
    [TestCase(nameof(CutFamilies.Clique))]
    [TestCase(nameof(CutFamilies.ObjectiveIntegrality))]
    public void EachCutFamilyRaisesTheRootBound(string name)
    {
        var family = Enum.Parse<CutFamilies>(name);
        var problem = family switch
        {
            CutFamilies.FlowCover or CutFamilies.PlantLocation or CutFamilies.MixedIntegerRounding => Models.Plants(),
            CutFamilies.Disaggregation => Models.Plants(VariableKind.Integer),
            CutFamilies.Lattice or CutFamilies.Clique => Models.StableSet(),
            _ => Models.Knapsacks(seed: 2, items: 12, rows: 2),
        };
        Assert.That(
            RootBound(problem, $"MIO_CUT_LEVEL_ROOT={(int)family}"),
            Is.GreaterThan(RootBound(problem, "")).And.AtMost(Solver.Solve(problem).Objective + 1e-6));
    }

    [Test]
    public void LiftingStrengthensCoversAndTheCutLimitHoldsThemBack()
    {
        static double Bounds(string settings) =>
            Enumerable.Range(0, 10).Sum(seed => RootBound(Models.Knapsacks(seed, items: 12, rows: 2), settings));

        // With the clique bit a level chooses exactly. Otherwise rounding cuts would do what lifting does.
        const CutFamilies covers = CutFamilies.KnapsackCover | CutFamilies.Clique;
        string lifted = $"MIO_CUT_LEVEL_ROOT={(int)(covers | CutFamilies.Lifting)}";
        Assert.That(Bounds(lifted), Is.GreaterThan(Bounds($"MIO_CUT_LEVEL_ROOT={(int)covers}")));
        Assert.That(Bounds($"{lifted} MIO_REL_ADD_CUT_LIMITED=0"), Is.EqualTo(Bounds("")));
    }

    [TestCaseSource(nameof(HeuristicNames))]
    public void EachHeuristicFindsASolutionAtTheRoot(string name)
    {
        double? Objective(string settings) => MixedIntegerSolver.Solve(
            Knapsacks, new SolveContext(OptionsOf($"{Plain} MIO_MAX_NUM_RELAXS=1 {settings}")), null,
            MixedIntegerSolver.DefaultSettings with { IsEnabled = other => other == name }).Objective;
        string level = name == "repair" ? "MIO_HEURISTIC_LEVEL=4" : "MIO_HEURISTIC_LEVEL=3";
        Assert.That(Objective(level), Is.Not.Null);
        Assert.That(Objective($"{level} MIO_HEURISTIC_TIME=0"), Is.Null);
    }

    [TestCase("RINS")]
    [TestCase("region search")]
    public void ANeighbourhoodSearchImprovesOnARounding(string name)
    {
        var problem = RandomModels.Network(0, 60, 240);
        double? Objective(params string[] names) => MixedIntegerSolver.Solve(
            problem, new SolveContext(OptionsOf($"{Plain} MIO_MAX_NUM_RELAXS=1 MIO_HEURISTIC_LEVEL=3")), null,
            MixedIntegerSolver.DefaultSettings with { IsEnabled = names.Contains }).Objective;
        Assert.That(Objective("simple rounding", name), Is.LessThan(Objective("simple rounding")));
    }

    [Test]
    public void CutSetsCloseTheGapOfAPath()
    {
        // One unit must cross five pairs of parallel arcs, at a fixed charge of 3 or 4 for each arc.
        const int arcs = 10;
        IEnumerable<MatrixEntry> EntriesOf(int arc) =>
        [
            new(arc / 2, arc, -1), new((arc / 2) + 1, arc, 1), new(6 + arc, arc, 1), new(6 + arc, arcs + arc, -1000),
        ];
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, 2 * arcs).Select(value)];
        var problem = new Problem(
            SparseMatrix.FromEntries(6 + arcs, 2 * arcs, [.. Enumerable.Range(0, arcs).SelectMany(EntriesOf)]),
            Each(column => column < arcs ? 0 : 3 + (column % 2)),
            Each(_ => 0),
            Each(column => column < arcs ? Infinity : 1),
            [-Infinity, 0, 0, 0, 0, 1, .. Enumerable.Repeat(-Infinity, arcs)],
            [0, 0, 0, 0, 0, Infinity, .. new double[arcs]])
        {
            Kinds =
            [
                .. Enumerable.Repeat(VariableKind.Continuous, arcs),
                .. Enumerable.Repeat(VariableKind.Integer, arcs),
            ],
        };
        Assert.That(RootBound(problem, "MIO_CUT_LEVEL_ROOT=0"), Is.LessThan(2));
        Assert.That(RootBound(problem, "MIO_CUT_LEVEL_ROOT=4"), Is.EqualTo(15).Within(1e-6));
    }

    [TestCaseSource(nameof(ReductionNames))]
    public void EachReductionActsOnTheRandomModels(string name)
    {
        var context = new SolveContext(new SolverOptions());
        int count = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            MixedIntegerPresolver.Run(
                Semicontinuity.Remove(RandomModels.Linear(seed)),
                context,
                MixedIntegerSolver.DefaultSettings with { IsEnabled = other => other == name },
                (_, _) => count++);
        }

        Assert.That(count, Is.GreaterThan(3));
    }

    [Test]
    public void PresolveCanBeSwitchedOff()
    {
        static int Presolves(string settings) =>
            Solve(Knapsacks, $"{settings} MIO_MAX_NUM_RELAXS=1").Log.Split("Presolve started").Length;
        Assert.That(Presolves("MIO_PRESOLVE_USE=0"), Is.EqualTo(Presolves("") - 1));
    }

    [TestCase("MIO_PRESOLVE_PROBING=0", "probing deductions")]
    [TestCase("MIO_PRESOLVE_AGGREGATE=0", "doubleton equations")]
    [TestCase("MIO_CUT_LEVEL_ROOT=1024", "tightened coefficients")]
    [TestCase("MIO_CUT_LEVEL_ROOT=512", "rows divided by their GCD")]
    public void AnOptionSwitchesItsReductionOff(string setting, string name)
    {
        static IEnumerable<string> Names(string settings) =>
            MixedIntegerPresolver.Reductions(new SolveContext(OptionsOf(settings)), MixedIntegerSolver.DefaultSettings)
                .Select(reduction => reduction.Name);
        Assert.That(Names("").Except(Names(setting)), Does.Contain(name));
    }

    [Test]
    public void OrbitalFixingShrinksASymmetricTreeAndKeepsItsOptimum()
    {
        long with = 0, without = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            var problem = Models.Bins(seed, items: 8, bins: 3);
            var (symmetric, plain) = (Solver.Solve(problem, OptionsOf(Plain)), Solver.Solve(
                problem, OptionsOf(Plain).With("FARKAS_IPAR_MIO_SYMMETRY", "0")));
            Assert.That(symmetric.Objective, Is.EqualTo(plain.Objective));
            (with, without) = (with + symmetric.Effort.Nodes, without + plain.Effort.Nodes);
        }

        Assert.That(with, Is.LessThan(0.8 * without));
    }

    [Test]
    public void PrioritiesChooseTheBranchingVariable()
    {
        var solution = Solve(
            Knapsacks with
            {
                Priorities = [.. Enumerable.Range(0, Knapsacks.VariableCount).Select(column => (double)column)],
            },
            Plain).Solution;
        AssertVerified(Knapsacks, solution, Optimum);
        Assert.That(solution.Effort.Nodes, Is.Not.EqualTo(Reference.Value.Effort.Nodes));
    }

    [TestCase("MIPSTART", "0", false)]
    [TestCase("MIPSTART", "1", true)]
    [TestCase("MIPSTART", "2", true)]
    [TestCase("MSK_IPAR_MIO_CONSTRUCT_SOL", "1", true)]
    public void AStartBecomesTheFirstSolution(string option, string value, bool isUsed)
    {
        var problem = Models.Plants();
        double[] levels = [.. problem.Kinds.Select(kind => kind == VariableKind.Integer ? 1.0 : 0)];
        var solution = Solver.Solve(
            problem,
            OptionsOf("MIO_MAX_NUM_RELAXS=0").With(option, value),
            null,
            new Solution { VariableLevels = levels },
            default);
        Assert.That(
            solution.SolutionStatus, Is.EqualTo(isUsed ? SolutionStatus.PrimalFeasible : SolutionStatus.Unknown));
    }

    [TestCase("")]
    [TestCase(Plain)]
    public void ABigMRowDoesNotLeakThroughTheIntegralityTolerance(string settings)
    {
        var model = Models.Empty();
        int flow = model.AddColumn(0, Infinity), isOpen = model.AddColumn(0, 1, 1000, VariableKind.Integer);
        int bought = model.AddColumn(0, Infinity, 300);
        model.AddRow(-Infinity, 0, (flow, 1), (isOpen, -1e8));
        model.AddRow(5, Infinity, (flow, 1), (bought, 1));
        var solution = Solve(model.Build(), settings).Solution;
        Assert.That((solution.SolutionStatus, solution.Objective), Is.EqualTo((SolutionStatus.IntegerOptimal, 1000.0)));
    }

    [TestCase("1e-7", 1.0)]
    [TestCase("1e-9", 0.0)]
    public void TheFeasibilityToleranceDecidesANarrowMiss(string tolerance, double level)
    {
        var model = Models.Empty();
        model.AddRow(
            -Infinity, 1 - 2e-8, (model.AddColumn(0, 1, -1, VariableKind.Integer), 1.0),
            (model.AddColumn(0, 1, 1, VariableKind.Integer), 0.3));
        Assert.That(Solve(model.Build(), $"{Plain} MIO_TOL_FEAS={tolerance}").Solution.Levels[0], Is.EqualTo(level));
    }

    [TestCase(1, ProblemStatus.PrimalInfeasible)]
    [TestCase(2, ProblemStatus.DualInfeasible)]
    public void AnUnboundedRelaxationIsToldApartFromInfeasibility(double side, ProblemStatus status)
    {
        var model = Models.Empty();
        model.AddRow(
            side,
            side,
            (model.AddColumn(0, 5, 0, VariableKind.Integer), 2),
            (model.AddColumn(0, 5, 0, VariableKind.Integer), -2));
        model.AddColumn(0, Infinity, -1);
        var solution = Solve(model.Build(), Plain).Solution;
        Assert.That((solution.ProblemStatus, solution.IsProved), Is.EqualTo((status, true)));
    }

    [Test]
    public void TheFinalSolveGivesTheMarginalsOfTheFixedProblem()
    {
        var problem = Models.Plants();
        var solution = Solver.Solve(problem);
        var fixing = DiscreteFixing.At(problem, solution.Levels);
        AssertVerified(fixing, solution with
        {
            SolutionStatus = SolutionStatus.Optimal,
            ProblemStatus = ProblemStatus.PrimalAndDualFeasible,
            Bound = solution.Objective
        });
    }

    [Test]
    public void TheDebuggingCheckNamesTheStepThatRemovesAPoint()
    {
        // The relaxation's optimum stands in for a known solution that valid steps must remove.
        using var folder = new ScratchFolder();
        var (problem, path) = (Models.Plants(), folder["known.json"]);
        string LogWith(Solution known, string settings)
        {
            SolutionJson.Write(path, problem, known);
            using var log = new StringWriter();
            Solver.Solve(problem, OptionsOf(settings).With("FARKAS_SPAR_MIO_DEBUG_SOLUTION", path), log);
            return log.ToString();
        }

        Assert.That(
            LogWith(Solver.Solve(problem.Relax()), $"{Plain} MIO_CUT_LEVEL_ROOT=256"),
            Does.Contain("removed by a cut (Gomory cuts)"));
        Assert.That(LogWith(Solver.Solve(problem), ""), Does.Not.Contain("removed by"));
    }

    [Test]
    public void TheLogHasTheManualsColumnsAtTheChosenFrequency()
    {
        string log = Solve(Knapsacks, $"{Plain} LOG_MIO_FREQ=10").Log;
        Assert.That(
            log,
            Does.Match("BRANCHES +RELAXS +ACT_NDS +BEST_INT_OBJ +BEST_RELAX_OBJ +REL_GAP\\(%\\) +TIME")
                .And.Contain("Number of branches"));
        Assert.That(log.Split('\n'), Has.Length.GreaterThan(Solve(Knapsacks, Plain).Log.Split('\n').Length + 10));
        Assert.That(Solve(Knapsacks, "LOG_MIO=0").Log, Does.Not.Contain("BRANCHES"));
    }

    private static double RootBound(Problem problem, string settings) =>
        Solve(problem, $"{Plain} MIO_MAX_NUM_RELAXS=1 {settings}").Solution.Bound.Value;
}
