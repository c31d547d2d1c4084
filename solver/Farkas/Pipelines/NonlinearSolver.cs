using Farkas.Analysis.Checking;
using Farkas.Curvatures;
using Farkas.Optimizers;
using Farkas.Optimizers.Barrier;
using Farkas.Options;
using Farkas.Pipelines.Conic;
using Farkas.Pipelines.Feasibility;
using Farkas.Transforms;

namespace Farkas.Pipelines;

/// <summary>
/// The pipeline for continuous problems with general nonlinear terms or with quadratic equations: enter the functions'
/// domains, relax equations to their convex side, optimize while watching unproved curvature, and check the answer on
/// the problem as given.
/// </summary>
internal sealed class NonlinearSolver
{
    /// <summary>First barrier parameters: the usual one, and one for problems whose variables have far to go.</summary>
    private const double UsualBarrier = 0.1, WideBarrier = 1e3;

    /// <summary>
    /// Each run in new units starts where the last one ended, and is short unless the problem has no optimum.
    /// </summary>
    private const int MostRescalings = 2;

    private readonly Problem problem;
    private readonly SolveContext context;
    private readonly NonlinearFunction[] functions;
    private readonly ConvexRelaxation relaxation;
    private NonlinearFunction? nonconvex;
    private SolveEffort effort;

    /// <summary>
    /// What counts towards the iteration limit. The search for a certificate has that limit to itself.
    /// </summary>
    private SolveEffort spent;

    private NonlinearSolver(Problem problem, NonlinearFunction[] functions, SolveContext context)
    {
        this.problem = problem;
        this.functions = functions;
        this.context = context;
        relaxation = new ConvexRelaxation(problem, functions, context);
    }

    /// <summary>Whether a problem needs this pipeline.</summary>
    public static bool Takes(Problem problem) => problem.HasExpressions || Array.Exists(problem.QuadraticRows, part =>
        part.Entries.Length > 0
        && double.IsFinite(problem.RowLower[part.Row])
        && double.IsFinite(problem.RowUpper[part.Row]));

    public static Solution Solve(Problem problem, SolveContext context, Solution? start)
    {
        bool allowsBarrier =
            context.Options.General.Optimizer is Optimizer.Free or Optimizer.Intpnt or Optimizer.Concurrent;
        if (problem.HasExpressions && !allowsBarrier)
        {
            throw new InputException(
                "general nonlinear problems need the optimizer MSK_OPTIMIZER_INTPNT or MSK_OPTIMIZER_FREE");
        }

        if (problem.HasExpressions && problem.Cones.Length > 0)
        {
            throw new InputException(
                $"the cone {problem.Cones[0].Name} cannot be combined with general nonlinear terms; "
                + "write it as a norm");
        }

        var functions = NonlinearFunction.AllOf(problem);
        double[] point = [.. start?.VariableLevels ?? new double[problem.VariableCount]];
        if (DomainStart.Find(problem, functions, point, context) is { } undefined)
        {
            return context.ShouldStop
                ? new Solution { Termination = context.StopReason }
                : new Solution
                {
                    Termination = Termination.NumericalProblem,
                    Message = $"no point was found at which {undefined.Subject} has derivatives",
                };
        }

        var solver = new NonlinearSolver(problem, functions, context);
        return solver.Run(point) with { Effort = solver.effort };
    }

    private static Solution Refuse(string message) => new() { Termination = Termination.Nonconvex, Message = message };

    private static bool IsStalled(Solution solution) =>
        !solution.IsProved && solution.Termination is Termination.Stall or Termination.NumericalProblem;

    private Solution Run(double[] point)
    {
        context.Report(
            new NonlinearStructureFound(functions.Length, relaxation.Relaxed.Count, relaxation.Unproved.Count()));
        var solution = !problem.HasExpressions ? Count(ConicSolver.Solve(relaxation.Problem, context).Solution)
            : (nonconvex = relaxation.Probe(point)) is null ? SolveRelaxation(point)
            : new Solution();
        if (problem.HasExpressions && relaxation.Unproved.Any()
            && solution is { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } levels })
        {
            nonconvex ??= FeasiblePoints.Around(relaxation.Problem, functions, levels, context)
                .Select(relaxation.FindNonconvexAt)
                .FirstOrDefault(found => found is not null);
        }

        if (nonconvex is not null)
        {
            return Refuse($"{nonconvex.Subject} is not convex");
        }

        if (solution.IsProved && relaxation.Relaxed.Count > 0 && !AnswerCheck.Holds(problem, solution))
        {
            solution = MeetDroppedSides(solution);
        }

        if (problem.HasExpressions && solution.IsProved && relaxation.Unproved.FirstOrDefault() is { } assumed)
        {
            context.Report(
                new Warning(
                    $"The convexity of {assumed.Subject} was neither proved nor refuted. The answer rests on it."));
            solution = solution with
            {
                AssumesConvexity = true,
                Message = $"the answer rests on the unproved convexity of {assumed.Subject}",
            };
        }

        // The conic pipeline has charged its own answer.
        var weakened = problem.HasExpressions
            ? CurvatureCharge.Weaken(problem, solution, relaxation.NegativeCurvature)
            : null;
        return weakened ?? solution;
    }

    private Solution SolveRelaxation(double[] point)
    {
        context.Report(new OptimizerStarted(OptimizerFamily.InteriorPoint));
        bool Holds(Solution answer) => AnswerCheck.Holds(problem, answer);
        var solution = Optimize(ProgramAt(relaxation.Problem, functions, point), UsualBarrier, Holds);
        var estimate = solution;
        bool mayBeInfeasible = problem.ConstraintCount > 0
            && solution.ProblemStatus != ProblemStatus.PrimalFeasible
            && solution.SolutionStatus != SolutionStatus.NearOptimal;
        if (IsStalled(solution) && mayBeInfeasible)
        {
            context.Report(new Recovery("minimizing the violation of the constraints"));
            if (MinimizeViolation(point) is { VariableLevels: { } levels } certificate)
            {
                solution = AnswerCheck.Holds(relaxation.Problem, certificate) ? certificate : solution;

                // Otherwise the point is feasible, or nearer to that than where the first run jammed.
                point = levels;
                var noMarginals = new double[problem.ConstraintCount];
                estimate = solution with { VariableLevels = levels, ConstraintMarginals = noMarginals };
            }
        }

        if (IsStalled(solution))
        {
            solution = Rescale(relaxation.Problem, functions, solution, estimate, Holds);
        }

        if (IsStalled(solution) && DomainStart.Find(problem, functions, point, context) is null)
        {
            context.Report(new Recovery("starting again with a wider barrier"));
            var program = ProgramAt(relaxation.Problem, functions, point);
            solution = Outcomes.Better(solution, Optimize(program, WideBarrier, Holds));
        }

        context.Report(new OptimizerFinished(OptimizerFamily.InteriorPoint, context.ElapsedSeconds));
        return solution;
    }

    /// <summary>The least violation of the rows, read as a certificate that may or may not hold.</summary>
    private Solution MinimizeViolation(double[] point)
    {
        var rows = Array.FindAll(functions, function => function.Row != NonlinearFunction.Objective);
        var elastic = LeastViolation.Of(relaxation.Problem);
        double[] start = [.. point, .. Enumerable.Repeat(1.0, elastic.VariableCount - point.Length)];
        bool Settles(Solution answer) => answer.Objective <= AnswerCheck.Tolerance
            || AnswerCheck.Holds(problem, LeastViolation.Certificate(problem, answer));
        var spentBefore = spent;
        spent = default;
        var least = OptimizeWithRescaling(elastic, rows, start, Settles);
        spent = spentBefore;
        return LeastViolation.Certificate(problem, least);
    }

    /// <summary>
    /// The relaxation's optimum is a lower bound. Where an equation defines a variable that nothing pushes, a point
    /// that meets the equations and reaches that bound is optimal. If there is none, the dropped side matters, and it
    /// is not convex.
    /// </summary>
    private Solution MeetDroppedSides(Solution relaxed)
    {
        if (relaxed is { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } levels, Objective: { } bound }
            && problem.Cones.Length == 0)
        {
            context.Report(new Recovery("solving with the equations that had been treated as inequalities"));
            double[] point = [.. levels];
            var exact = DomainStart.Find(problem, functions, point, context) is null
                ? OptimizeWithRescaling(problem, functions, point, answer => AnswerCheck.Holds(problem, answer))
                : new Solution();
            bool wasStopped = exact.Termination == Termination.IterationLimit
                || (!exact.IsProved && context.ShouldStop);
            bool reachesBound = exact.Objective - bound <= new ObjectiveScale(problem).GapAllowance(bound);
            if (wasStopped || (exact.IsProved && reachesBound))
            {
                return exact;
            }
        }

        double Excess(int row) => relaxed.ConstraintLevels is { } rows
            ? Math.Max(problem.RowLower[row] - rows[row], rows[row] - problem.RowUpper[row])
            : 0;
        var worst = relaxation.Relaxed.MaxBy(function => Excess(function.Row))!;
        return Refuse($"{worst.Subject} is not convex: its other side cannot be dropped");
    }

    private ScaledProgram ProgramAt(
        Problem target, NonlinearFunction[] parts, double[] point, double[]? units = null) =>
        new(target, parts, point, units, context.Work);

    private Solution OptimizeWithRescaling(
        Problem target, NonlinearFunction[] parts, double[] point, Func<Solution, bool> accept)
    {
        var first = Optimize(ProgramAt(target, parts, point), UsualBarrier, accept);
        return Rescale(target, parts, first, first, accept);
    }

    /// <summary>After a stall: further runs, each from the last point and in that point's units.</summary>
    private Solution Rescale(
        Problem target, NonlinearFunction[] parts, Solution best, Solution last, Func<Solution, bool> accept)
    {
        bool Serves(Solution answer) => accept(answer with { SolutionStatus = SolutionStatus.Optimal });
        for (int count = 0; count < MostRescalings && IsStalled(last) && !Serves(last); count++)
        {
            if (last is not { VariableLevels: [.. var levels], ConstraintMarginals: { } marginals }
                || ProgramUnits.At(target, parts, levels, marginals) is not { } units
                || DomainStart.Find(target, parts, levels, context, units) is not null)
            {
                break;
            }

            context.Report(new Recovery("starting again in the units of the last point"));
            last = Optimize(ProgramAt(target, parts, levels, units), UsualBarrier, accept);
            best = Serves(last) ? last : Outcomes.Better(best, last);
        }

        return best;
    }

    private Solution Optimize(ScaledProgram program, double barrier, Func<Solution, bool> accept)
    {
        bool IsConvexHere() => (nonconvex = relaxation.FindNonconvex()) is null;
        var solution = BarrierOptimizer.Solve(program, context.AfterInterior(spent), barrier, IsConvexHere, accept);
        context.Work.Charge(AnswerCheck.Operations(program.Problem));
        return Count(nonconvex is null ? AnswerCheck.Judge(program.Problem, solution) : solution);
    }

    private Solution Count(Solution solution)
    {
        effort += solution.Effort;
        spent += solution.Effort;
        return solution;
    }
}
