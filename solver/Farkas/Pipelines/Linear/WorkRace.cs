using Farkas.Analysis.Checking;
using Farkas.LinearAlgebra;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// Lets a simplex trial go on, on a thread of its own, beside the interior-point optimizer. The winner is the one that
/// finishes on less work, not the one that finishes first: each is stopped only once its meter has passed the other's
/// finish. So the result is the same on every run.
/// </summary>
internal sealed class WorkRace : IDisposable
{
    /// <summary>
    /// The share of the interior-point optimizer's work within which the simplex must finish. It loses more often than
    /// not, and then nobody should have to wait for its meter to catch up.
    /// </summary>
    private const double SimplexShare = 0.75;

    private readonly SimplexTrial trial;
    private readonly WorkMeter interiorMeter;
    private readonly CancellationTokenSource stopSimplex;
    private readonly Action? enclosing;
    private readonly long interiorStart;
    private readonly long simplexStart;
    private readonly Task simplexRun;
    private long interiorFinish = long.MaxValue;
    private long simplexFinish = long.MaxValue;

    public WorkRace(
        SimplexTrial trial, CancellationTokenSource stopSimplex, WorkMeter interiorMeter, Action stopInterior)
    {
        (this.trial, this.stopSimplex, this.interiorMeter) = (trial, stopSimplex, interiorMeter);
        (interiorStart, simplexStart) = (interiorMeter.Operations, trial.Work.Operations);
        enclosing = interiorMeter.Checkpoint;
        interiorMeter.Checkpoint += () => StopIfBehind(InteriorWork, ref simplexFinish, stopInterior);
        trial.Work.Checkpoint += () => StopIfBehind(SimplexWork, ref interiorFinish, stopSimplex.Cancel);
        simplexRun = OwnThread.Start(RunSimplex);
    }

    private long InteriorWork => (long)(SimplexShare * (interiorMeter.Operations - interiorStart));

    private long SimplexWork => trial.Work.Operations - simplexStart;

    /// <summary>
    /// Waits for the outcome, once the interior-point optimizer has ended. Returns the simplex's answer if that won.
    /// The meter is left with the winner's work alone, since how far the loser came is chance.
    /// </summary>
    public CheckedAnswer? Decide(bool hasInteriorFinished)
    {
        Volatile.Write(ref interiorFinish, hasInteriorFinished ? InteriorWork : long.MaxValue);
        simplexRun.GetAwaiter().GetResult();
        interiorMeter.Checkpoint = enclosing;
        if (simplexFinish >= interiorFinish)
        {
            return null;
        }

        interiorMeter.Record(interiorStart + simplexFinish - interiorMeter.Operations);
        return trial.Answer;
    }

    /// <summary>Leaves no thread behind, however the interior-point optimizer ended.</summary>
    public void Dispose()
    {
        interiorMeter.Checkpoint = enclosing;
        stopSimplex.Cancel();
        simplexRun.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    private static void StopIfBehind(long work, ref long rivalFinish, Action stop)
    {
        if (work > Volatile.Read(ref rivalFinish))
        {
            stop();
        }
    }

    private void RunSimplex()
    {
        trial.Advance(double.PositiveInfinity);
        if (trial.HasWon)
        {
            Volatile.Write(ref simplexFinish, SimplexWork);
        }
    }
}
