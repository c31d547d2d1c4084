using Farkas.Analysis.Checking;
using Farkas.MixedInteger;
using Farkas.Transforms;

namespace Farkas.Cli;

/// <summary>
/// A solve by the command. The engine keeps its limits by itself, but not while it waits for a log that nobody reads.
/// Then the command leaves it behind, and answers with the last solution and bound that it has announced.
/// </summary>
internal static class WatchedSolve
{
    /// <summary>The engine's own grace, and time for the last turn of a loop.</summary>
    private const double Grace = SolveContext.Grace + 0.4;

    /// <summary>A proof that is finished just before a limit must still be copied into its file.</summary>
    private const double ProofGrace = 60;

    /// <summary>What is added for each operation of the final check, so that a huge model keeps its answer.</summary>
    private const double SecondsPerOperation = 2e-8;

    public static Solution Run(
        Terminal terminal, Problem problem, SolverOptions options, Solution? start, TextWriter? log,
        Action<ProgressEvent>? listener = null)
    {
        double[]? incumbent = null;
        double bound = double.NegativeInfinity;
        void Remember(ProgressEvent progress)
        {
            incumbent = (progress as IncumbentFound)?.Levels ?? incumbent;
            bound = (progress as SearchProgress)?.Bound ?? bound;
        }

        var context = new SolveContext(options);
        using var ownLog = log is null ? null : new TolerantWriter(log);
        var (solution, stop) = terminal.Watch(
            () => Solver.Solve(
                problem, options, ownLog, start, terminal.Interruption,
                problem.IsDiscrete ? listener + Remember : null),
            options.General.MaxTime,
            Grace + (SecondsPerOperation * AnswerCheck.Operations(problem)) + (options.Exact is null ? 0 : ProofGrace));
        if (solution is not null)
        {
            return solution;
        }

        solution = new Solution { Termination = stop, Seconds = context.ElapsedSeconds };
        if (incumbent?[..problem.VariableCount] is not { } levels)
        {
            return solution;
        }

        // The bound of a nonlinear search holds only once the engine has charged it for the curvature.
        var point = solution with
        {
            SolutionStatus = SolutionStatus.PrimalFeasible,
            VariableLevels = levels,
            Bound = problem.IsLinear && double.IsFinite(bound) ? bound : null,
        };
        return Minimization.InSenseOf(
            problem, CheckedAnswer.OfSearch(Minimization.Of(problem), point, context).Solution);
    }
}
