using System.Diagnostics;
using Farkas.Analysis.Checking;
using Farkas.Logging;
using Farkas.Modeling.Formats;
using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Transforms;

namespace Farkas;

/// <summary>Solves problems. Calls share nothing, so any number of them may run at once.</summary>
public static class Solver
{
    /// <summary>Solves a problem, and checks the answer against it before claiming anything.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="log">Where the log goes, or null for none.</param>
    /// <param name="cancellation">Stops the solve, which then returns its best point so far.</param>
    /// <exception cref="InputException">
    /// The data are not finite or too large, or the chosen optimizer cannot take the problem.
    /// </exception>
    public static Solution Solve(
        Problem problem,
        SolverOptions? options = null,
        TextWriter? log = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Solve(problem, options, log, start: null, cancellation);
    }

    /// <summary>
    /// Solves from a start, which may have levels, a basis or both. A level that is NaN is not given.
    /// </summary>
    internal static Solution Solve(
        Problem problem, SolverOptions? options, TextWriter? log, Solution? start, CancellationToken cancellation,
        Action<ProgressEvent>? listener = null, LazyConstraints? lazyConstraints = null)
    {
        options ??= new SolverOptions();
        var cuts = problem.Sense == ObjectiveSense.Maximize ? options.Data.Negated() : options.Data;
        var context = new SolveContext(options with { Data = cuts })
        {
            Cancellation = cancellation,
            ClosingSeconds = AnswerCheck.ClosingSeconds(problem),
            LazyConstraints = lazyConstraints,
            Listener = log is null
                ? listener
                : listener + new SolveLog(new LogWriter(new TolerantWriter(log), options.Log, problem.Sense)).Write,
        };
        var minimization = Minimization.Of(DataCheck.Validate(problem, context));
        start = start is null ? null : Minimization.InSenseOf(problem, start);
        if (!problem.IsDiscrete && start?.VariableLevels is { } levels)
        {
            levels = Array.ConvertAll(levels, level => double.IsFinite(level) ? level : 0);
            start = start with { VariableLevels = levels };
        }

        var (solution, sides) = options.Exact is { } request
            ? (ExactSolver.Solve(minimization, problem.Sense, request, context, start), null)
            : SolveWithinTolerances(minimization, context, start);
        solution = solution with
        {
            Seconds = context.ElapsedSeconds,
            Effort = solution.Effort with { Work = context.Work.Units },
        };

        // The log's summary may measure the answer again, and must not cost it if memory is short.
        var finished = new SolveFinished(minimization, solution) { Sides = sides, IsOverdue = context.IsOverdue };
        context.Try(() => context.Report(finished));
        return Minimization.InSenseOf(problem, solution);
    }

    private static (Solution, MeasuredSide[]?) SolveWithinTolerances(
        Problem minimization, SolveContext context, Solution? start)
    {
        var answer = CheckedAnswer.Attempt(minimization, context, () => Pipeline.Run(minimization, context, start));
        return ReferenceEquals(answer.Problem, minimization)
            ? (answer.Solution, answer.Sides)
            : throw new UnreachableException("the answer was checked on another problem");
    }
}
