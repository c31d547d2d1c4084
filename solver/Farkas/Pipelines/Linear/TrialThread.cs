using Farkas.LinearAlgebra;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// Runs a stretch of a simplex trial on one of a team's threads, while the interior-point optimizer goes on in case
/// the trial fails. The optimizer's events are held back until that is known, so the answer and the log are those of
/// running one after the other.
/// </summary>
internal sealed class TrialThread : IDisposable
{
    private readonly SimplexTrial trial;
    private readonly SolveContext context;
    private readonly CancellationTokenSource stopSimplex;
    private readonly List<ProgressEvent> held = [];
    private readonly long interiorStart;
    private readonly long simplexStart;
    private readonly Task run;

    public TrialThread(
        SimplexTrial trial, double rival, SolveContext context, WorkerTeam team,
        CancellationTokenSource stopSimplex, Action stopInterior)
    {
        (this.trial, this.context, this.stopSimplex) = (trial, context, stopSimplex);
        (interiorStart, simplexStart) = (context.Work.Operations, trial.Work.Operations);
        team.Active = team.Count - 1;
        run = OwnThread.Start(Advance);

        void Advance()
        {
            trial.Advance(rival);
            team.Active = team.Count;
            if (trial.HasWon)
            {
                stopInterior();
            }
        }
    }

    /// <summary>Passes on an event of the interior-point optimizer, once the trial has failed.</summary>
    public void Report(ProgressEvent progress)
    {
        held.Add(progress);
        if (run.IsCompleted)
        {
            Flush();
        }
    }

    /// <summary>
    /// Waits for the trial, and counts its work. If it has won, how far the other came is chance, and is not counted.
    /// </summary>
    public void Join()
    {
        run.GetAwaiter().GetResult();
        long unneeded = trial.HasWon ? context.Work.Operations - interiorStart : 0;
        context.Work.Record(trial.Work.Operations - simplexStart - unneeded);
        Flush();
    }

    /// <summary>Leaves no thread behind, however the interior-point optimizer ended.</summary>
    public void Dispose()
    {
        if (!run.IsCompleted)
        {
            stopSimplex.Cancel();
            run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private void Flush()
    {
        if (!trial.HasWon)
        {
            held.ForEach(context.Report);
        }

        held.Clear();
    }
}
