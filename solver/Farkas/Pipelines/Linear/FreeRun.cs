using Farkas.Analysis.Checking;
using Farkas.Optimizers.InteriorPoint;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// The free choice for a problem that is not small, made as the evidence comes in. The dual simplex gets a trial
/// against what the problem's shape says of the interior-point optimizer, and another against what the symbolic
/// factorization says. With a thread to spare the two then race. A factor that does not fit leaves the first-order
/// optimizer.
/// </summary>
internal sealed class FreeRun : IDisposable
{
    /// <summary>No ordering is likely to shrink a factor by more than this from that of minimum degree.</summary>
    private const double OrderingGain = 8;

    /// <summary>A simplex that is expected to need more than this many times the work is not worth a thread.</summary>
    private const double RacingOdds = 4;

    /// <summary>The share of the interior-point optimizer's least work that sifting may take.</summary>
    private const double SiftingShare = 0.6;

    /// <summary>A trial that was dropped is begun again if the factor multiplies the expected work by this.</summary>
    private const double RetrialGrowth = 4;

    /// <summary>
    /// The trial is silent, so however dear the factor, it is held to this multiple of the least work.
    /// </summary>
    private const double MostGrowth = 50;

    /// <summary>
    /// With fewer threads, the interior-point optimizer keeps them all if its factorizations dominate.
    /// </summary>
    private const int ThreadsToSpareOne = 4;
    private const double DominantShare = 0.3;

    private readonly LinearForm form;
    private readonly OptimizerFrames frames;
    private readonly CancellationTokenSource stopSimplex;
    private readonly CancellationTokenSource stopInterior;
    private readonly double shapeWork;
    private SimplexTrial? trial;
    private TrialThread? retrial;
    private WorkRace? race;
    private bool hasSifted;
    private bool lacksMemory;

    /// <summary>A run that starts again in other units forecasts again, and must not change the choice.</summary>
    private bool isSettled;

    private FreeRun(LinearForm form, OptimizerFrames frames)
    {
        (this.form, this.frames, shapeWork) = (form, frames, OptimizerChoice.InteriorWork(form.Problem));
        stopSimplex = CancellationTokenSource.CreateLinkedTokenSource(Context.Cancellation);
        stopInterior = CancellationTokenSource.CreateLinkedTokenSource(Context.Cancellation);
    }

    private SolveContext Context => form.Context;

    public static CheckedAnswer Solve(LinearForm form, OptimizerFrames frames)
    {
        using var run = new FreeRun(form, frames);
        return run.Solve();
    }

    public void Dispose()
    {
        retrial?.Dispose();
        race?.Dispose();
        stopSimplex.Dispose();
        stopInterior.Dispose();
    }

    private CheckedAnswer Solve()
    {
        if (SiftingRun.Suits(form.Problem, Context.Options) && TrySifting() is { } sifted)
        {
            return sifted;
        }

        lacksMemory = OptimizerChoice.InteriorBytes(form.Problem) > Context.Memory.TotalBytes;
        bool needsInterior = !lacksMemory && (hasSifted || !TrySimplex(shapeWork));
        var interior = needsInterior ? frames.Run(OptimizerFamily.InteriorPoint, RunInterior) : null;
        return interior ?? (lacksMemory ? RunFirstOrder() : Report(trial!.Answer!, trial.Events, trial.Seconds));
    }

    private CheckedAnswer? TrySifting()
    {
        var (events, start) = (new List<ProgressEvent>(), Context.ElapsedSeconds);
        var held = Context with { Listener = Context.Listener is null ? null : events.Add };
        var answer = SiftingRun.Solve(form.Under(held), Context.Work.Operations + (long)(SiftingShare * shapeWork));
        hasSifted = true;
        return answer is null ? null : Report(answer, events, Context.ElapsedSeconds - start);
    }

    /// <summary>True if the trial ends with the answer.</summary>
    private bool TrySimplex(double interiorWork)
    {
        long before = trial?.Work.Operations ?? 0;
        trial ??= new SimplexTrial(form, stopSimplex.Token);
        trial.Advance(interiorWork);
        Context.Work.Record(trial.Work.Operations - before);
        return trial.Answer is not null;
    }

    /// <summary>Null if another optimizer has the answer, or must find it.</summary>
    private CheckedAnswer? RunInterior()
    {
        if (form.Problem.Matrix.EntryCount >= MemoryBudget.LargeEntries && Context.Options.General.Threads == 1)
        {
            trial = null;
            MemoryBudget.Reclaim(form.Problem.Matrix.EntryCount);
        }

        var logged = form.Under(Context with { Listener = Context.Listener is null ? null : Report });
        var run = new InteriorRun(logged.SuitedTo(Options.Optimizer.Intpnt));
        var interior = run.Iterate(context => context with { Cancellation = stopInterior.Token, Listener = Watch });
        bool hasFinished = interior.IsProved || interior.Termination is Termination.Stall or Termination.ObjectiveCut;
        bool hasLost = race is not null ? race.Decide(hasFinished) is not null
            : retrial is not null ? JoinRetrial()
            : trial?.Answer is not null;
        lacksMemory &= !hasLost;
        trial = hasLost ? trial : null;
        race?.Dispose();
        race = null;
        var answer = hasLost || lacksMemory ? null : run.Conclude(interior);
        Context.Report(new FormChanged(IsDual: false));
        return answer;
    }

    private void Report(ProgressEvent progress)
    {
        if (retrial is null)
        {
            Context.Report(progress);
        }
        else
        {
            retrial.Report(progress);
        }
    }

    private void Watch(ProgressEvent progress)
    {
        Report(progress);
        if (progress is not FactorForecast forecast || isSettled)
        {
            return;
        }

        double work = OptimizerChoice.InteriorWork(form.Problem, forecast);
        double factorBytes = forecast.Bytes / (forecast.IsFinal ? 1 : OrderingGain);
        lacksMemory = OptimizerChoice.InteriorBytes(form.Problem) + factorBytes > Context.Memory.TotalBytes;
        bool mayTry = !forecast.IsFinal && (trial is not null || work > RetrialGrowth * shapeWork);
        if (lacksMemory || (mayTry && Retry(forecast, Math.Min(work, MostGrowth * shapeWork))))
        {
            stopInterior.Cancel();
        }
        else if (forecast.IsFinal)
        {
            isSettled = true;
            StartRaceOrEndTrial(forecast, work);
        }
    }

    /// <summary>True if the trial ends with the answer. On a thread of its own it has only begun.</summary>
    private bool Retry(FactorForecast forecast, double work)
    {
        if (forecast.Team.Count == 1 || !HasRoomForBoth(forecast) || trial?.CanBeat(work) != true)
        {
            return TrySimplex(work);
        }

        retrial = new TrialThread(trial, work, Context, forecast.Team, stopSimplex, stopInterior.Cancel);
        return false;
    }

    /// <summary>True if the trial has won.</summary>
    private bool JoinRetrial()
    {
        retrial!.Join();
        retrial = null;
        return trial!.HasWon;
    }

    private bool HasRoomForBoth(FactorForecast forecast) =>
        2 * (OptimizerChoice.InteriorBytes(form.Problem) + forecast.Bytes) < Context.Memory.TotalBytes;

    private void StartRaceOrEndTrial(FactorForecast forecast, double work)
    {
        var team = forecast.Team;
        bool canSpare = team.Count >= ThreadsToSpareOne
            || (team.Count > 1 && forecast.DenseWork < DominantShare * forecast.IterationWork);
        bool mayRace = canSpare && HasRoomForBoth(forecast);
        if (retrial is not null && (!mayRace || JoinRetrial()))
        {
            return;
        }

        if (mayRace && trial?.CanBeat(RacingOdds * work) == true)
        {
            team.Active = team.Count - 1;
            race = new WorkRace(trial, stopSimplex, Context.Work, stopInterior.Cancel);
        }
        else
        {
            trial = null;
        }
    }

    private CheckedAnswer Report(CheckedAnswer answer, List<ProgressEvent> events, double seconds) =>
        frames.Run(OptimizerFamily.Simplex, () =>
        {
            Context.Report(new SimplexRanAhead(seconds));
            events.ForEach(Context.Report);
            return answer;
        });

    private CheckedAnswer RunFirstOrder()
    {
        trial = null;
        Context.Report(new Warning("the factor would not fit in memory, so the first-order optimizer takes over"));
        return frames.Run(OptimizerFamily.FirstOrder, () => FirstOrderRun.Solve(form));
    }
}
