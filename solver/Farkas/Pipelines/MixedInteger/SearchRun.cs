using Farkas.Analysis.Checking;
using Farkas.MixedInteger;
using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Solutions;
using Farkas.Transforms.Scaling;

namespace Farkas.Pipelines.MixedInteger;

/// <summary>
/// The searches of one problem, each from the choice of units to the final solve. Their counts add up.
/// </summary>
internal sealed class SearchRun(Problem problem, ConvexForm convex, SolveContext context, SearchSettings settings)
{
    private readonly Problem formulation = Semicontinuity.Remove(convex.Problem);
    private readonly SolveContext quiet = context with { Listener = null };
    private SearchCounts counts;

    /// <summary>The user's objective cuts.</summary>
    public required (double Lower, double Upper) Cutoffs { get; init; }

    public LazyRows? LazyRows { get; init; }

    public SolveEffort Effort => new(counts.SimplexIterations, counts.InteriorIterations, counts.Relaxations, 0);

    /// <summary>The search as the options ask for it, from the user's starting levels.</summary>
    public Solution Search(double[]? start)
    {
        context.Report(new SearchStarted());
        var judge = new SolutionJudge(problem, context.Options.MixedInteger, settings.SolveContinuous);
        var incumbent = NewIncumbent(judge, ChooseUnits(sizeHint: null));
        if (start is not null && context.Options.MixedInteger is { Start: > 0 } or { ConstructSolution: true })
        {
            new StartingSolution(problem, formulation, judge, context, settings).Offer(start, incumbent);
        }

        var monitor = new SearchMonitor(context, incumbent, counts) { LowerCutoff = Cutoffs.Lower };
        return Search(context, incumbent, monitor, DebugSolutionIn(incumbent.Units));
    }

    /// <summary>A search without presolve, which solves for the continuous part of every solution.</summary>
    /// <param name="earlier">The point of an earlier search, if it had one.</param>
    /// <param name="maxWork">A limit on the work of the whole solve, besides the user's.</param>
    public Solution SearchCarefully(double[]? earlier, double maxWork = double.MaxValue)
    {
        context.Report(new SearchStarted());
        var options = context.Options.MixedInteger with { Presolve = false };
        var careful = (context with { Options = context.Options with { MixedInteger = options } })
            .WithWorkLimit(maxWork);
        var judge = new SolutionJudge(problem, options, settings.SolveContinuous) { SolvesAlways = true };

        // The units may be what went wrong. Only cones cannot do without, and those now have a solution to go by.
        var incumbent = NewIncumbent(judge, formulation.Cones.Length > 0 ? ChooseUnits(sizeHint: earlier) : null);
        incumbent.Adopt(earlier is null ? null : judge.Complete(earlier, quiet));
        var monitor = new SearchMonitor(careful, incumbent, counts) { LowerCutoff = Cutoffs.Lower };
        return Search(careful, incumbent, monitor, debugSolution: null);
    }

    private static Solution Conclude(Incumbent incumbent, SearchMonitor monitor)
    {
        double? bound = double.IsFinite(monitor.Bound) ? monitor.Bound : null;

        // A search that ends with neither a proof nor a limit has abandoned a node that it could not settle.
        var stop = monitor.Limit == Termination.Ok ? Termination.NumericalProblem : monitor.Limit;
        if (incumbent.Best is not { } best)
        {
            return monitor.IsSolved && double.IsInfinity(incumbent.Objective)
                ? new Solution { ProblemStatus = ProblemStatus.PrimalInfeasible }
                : new Solution { Termination = monitor.IsSolved ? Termination.ObjectiveCut : stop, Bound = bound };
        }

        var point = new Solution { Objective = best.Objective, Bound = bound, VariableLevels = best.Levels };
        return FinalSolve.WithStatus(point, incumbent.Gap, stop);
    }

    private Solution Search(
        SolveContext searchContext, Incumbent incumbent, SearchMonitor monitor, DebugSolution? debugSolution)
    {
        Solution RunToEnd()
        {
            var scaled = incumbent.Units?.Apply(formulation) ?? formulation;
            bool isBounded = BranchAndCut.Run(scaled, searchContext, settings, incumbent, monitor, debugSolution);
            return isBounded ? Conclude(incumbent, monitor) : UnboundedRelaxation.Resolve(problem, quiet, settings);
        }

        // The incumbent and the monitor's bound hold at every moment, so they outlive a search that is cut short.
        var solution = searchContext.Try(RunToEnd) ?? Conclude(incumbent, monitor);
        counts = monitor.Counts;
        double objective = solution.Objective ?? double.PositiveInfinity;
        context.Try(() =>
        {
            monitor.Report();
            context.Report(new SolutionsPooled([.. incumbent.Pool.Members.Select(member => member.Levels)]));
            context.Report(new SearchFinished(solution.SolutionStatus, objective, counts, context.ElapsedSeconds));
        });

        // The final solve would know nothing of lazy rows.
        solution = solution.Objective is null || LazyRows is not null
            ? solution
            : context.Try(() => FinalSolve.Run(problem, solution, incumbent.Gap, context, settings.SolveContinuous))
                ?? solution;
        return AnswerCheck.Complete(problem, solution) with { Effort = Effort };
    }

    private Incumbent NewIncumbent(SolutionJudge judge, Units? units) =>
        new(judge, formulation.VariableCount, Cutoffs.Upper, LazyRows) { Units = units };

    /// <summary>Null for the problem's own units, in which lazy rows and general functions are written.</summary>
    private Units? ChooseUnits(double[]? sizeHint)
    {
        if (LazyRows is not null || formulation.HasExpressions)
        {
            return null;
        }

        double[]? levels = null;
        if (formulation.Cones.Length > 0)
        {
            var continuous = (sizeHint is null ? formulation : WithIntegersAt(sizeHint)).Relax();
            var solution = settings.TryContinuous(continuous, quiet);
            levels = solution.Objective is null ? null : solution.VariableLevels;
        }

        context.Work.Charge(40L * formulation.Matrix.EntryCount);
        return NaturalUnits.Of(formulation, levels) is { ChangeNothing: false } units ? units : null;
    }

    private Problem WithIntegersAt(double[] levels) =>
        Pinned(levels, column => problem.KindOf(column) == VariableKind.Integer);

    /// <summary>The formulation with some of the problem's columns fixed at their levels.</summary>
    private Problem Pinned(double[] levels, Func<int, bool> isPinned)
    {
        double[] Pin(double[] bounds) =>
            [.. bounds.Select((bound, column) => column < levels.Length && isPinned(column) ? levels[column] : bound)];

        return formulation with
        {
            ColumnLower = Pin(formulation.ColumnLower),
            ColumnUpper = Pin(formulation.ColumnUpper),
        };
    }

    /// <summary>The known optimum, with the columns that the reformulation has added solved for.</summary>
    private DebugSolution? DebugSolutionIn(Units? units)
    {
        if (settings.KnownOptimum is not { } levels)
        {
            return null;
        }

        double objective = AnswerCheck.Complete(problem.Relax(), new Solution { VariableLevels = levels }).Objective
            ?? double.NaN;
        if (formulation.VariableCount > levels.Length)
        {
            var pinned = Pinned(levels, _ => true);
            levels = NestedSearch.Run(pinned, context, settings, double.PositiveInfinity, new NestedLimits(-1))
                .Best?.Levels
                ?? throw new InputException("the solution for the debugging check is not feasible");
        }

        return new DebugSolution(units?.ToScaled(levels) ?? [.. levels], objective, context);
    }
}
