using Farkas.Analysis.Checking;
using Farkas.Optimizers.Simplex;
using Farkas.Optimizers.Tableau;
using Farkas.Options;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// The dual simplex on probation. Nothing in a problem's shape tells how long it will take, but its first iterations
/// do: the rows that are still infeasible, times what an iteration now costs. It pauses when that forecast exceeds the
/// other optimizer's, and can go on if that one's grows. It has a meter of its own, and its events wait until it wins.
/// </summary>
internal sealed class SimplexTrial
{
    /// <summary>The shares of the rival's work that it gets whatever its forecast, and at most.</summary>
    private const double LeastShare = 0.02, MostShare = 0.5;

    /// <summary>
    /// The iterations that an infeasible row stands for, with an allowance for their growing dearer, and what a phase 1
    /// multiplies that by. These and the shares are fitted to runs of both optimizers on some hundred public problems.
    /// </summary>
    private const double IterationsPerRow = 8, PhaseOneFactor = 10;

    /// <summary>
    /// A review is due when the work has grown by this factor. An iteration's cost is a mean over several.
    /// </summary>
    private const double ReviewGrowth = 1.15;
    private const int ReviewsAveraged = 3;

    private readonly List<(long Work, long Iterations)> reviews = [];
    private readonly List<ProgressEvent> events = [];
    private readonly LinearForm form;
    private readonly SimplexSolver simplex;
    private SimplexMethod method;
    private double rivalWork;
    private double forecast;
    private bool isPaused = true;

    public SimplexTrial(LinearForm outer, CancellationToken cancellation)
    {
        double start = outer.Context.ElapsedSeconds;
        var context = outer.Context with
        {
            Work = outer.Context.Work.Fork(),
            Listener = outer.Context.Listener is null ? null : events.Add,
            Cancellation = cancellation,
        };
        form = outer.Under(context).SuitedTo(Optimizer.DualSimplex);
        (simplex, method) = SimplexRun.Prepare(form, Optimizer.DualSimplex, start: null);
        simplex.Model.Monitor.Review = Review;
        Seconds = context.ElapsedSeconds - start;
    }

    public WorkMeter Work => form.Context.Work;

    public long Iterations => simplex.Iterations;

    public double Seconds { get; private set; }

    /// <summary>A proof, or the last point at a limit of the solve. Null until then, and after a failure.</summary>
    public CheckedAnswer? Answer { get; private set; }

    public bool HasWon => Answer?.Solution is { IsProved: true } or { Termination: Termination.ObjectiveCut };

    public List<ProgressEvent> Events => events;

    public bool CanBeat(double rival) => isPaused && IsWorthGoingOn(rival);

    /// <summary>Goes on while it is likely to need less than a rival that needs this many operations.</summary>
    public void Advance(double rival)
    {
        if (!CanBeat(rival))
        {
            return;
        }

        double start = form.Context.ElapsedSeconds;
        (rivalWork, isPaused) = (rival, false);
        var outcome = simplex.Solve(method, form.Context.Options.Simplex.MaxIterations - Iterations);

        // Another phase 1 would give up the progress for the sake of the perturbation that was taken back.
        method = simplex.Model.Monitor.IsInPhaseOne ? SimplexMethod.Dual : SimplexMethod.PrimalDual;
        if (outcome is not (SimplexOutcome.IterationLimit or SimplexOutcome.SetbackLimit or SimplexOutcome.Stalled))
        {
            simplex.Model.Monitor.Review = null;
            var answer = SimplexRun.Finish(form, simplex, SimplexMethod.Dual, outcome);
            form.Context.Report(new FormChanged(IsDual: false));
            Answer = Remedies.AreNeeded(answer.Solution) ? null : answer;
        }

        Seconds += form.Context.ElapsedSeconds - start;
    }

    private bool IsWorthGoingOn(double rival) =>
        Work.Operations < LeastShare * rival || (forecast < rival && Work.Operations < MostShare * rival);

    /// <summary>False to pause.</summary>
    private bool Review()
    {
        if (reviews.Count > 0 && Work.Operations < ReviewGrowth * reviews[^1].Work)
        {
            return true;
        }

        if (reviews.Count > 0 && reviews[Math.Max(0, reviews.Count - ReviewsAveraged)] is var (work, iterations)
            && iterations < Iterations)
        {
            var tableau = simplex.Model.Tableau;
            int infeasible = Enumerable.Range(0, tableau.RowCount)
                .Count(slot => tableau.PrimalInfeasibility(slot) > tableau.Tolerance);
            double left = infeasible * IterationsPerRow * (simplex.Model.Monitor.IsInPhaseOne ? PhaseOneFactor : 1);
            forecast = left * (Work.Operations - work) / (Iterations - iterations);
        }

        reviews.Add((Work.Operations, Iterations));
        isPaused = !IsWorthGoingOn(rivalWork);
        return !isPaused;
    }
}
