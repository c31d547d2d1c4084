using System.Diagnostics;
using System.Runtime.CompilerServices;
using Farkas.Options;

namespace Farkas;

/// <summary>
/// What every phase of a solve shares: the options, the clock, the request to stop, and the listener for progress.
/// </summary>
internal sealed record SolveContext(SolverOptions Options)
{
    /// <summary>
    /// The seconds for mapping a point back and checking it. The rest of the promised second is for a loop's last turn.
    /// </summary>
    public const double Grace = 0.4;

    private readonly long startTimestamp = Stopwatch.GetTimestamp();

    /// <summary>When this context's cancellation was first seen. Copies with the same token share it.</summary>
    private readonly StrongBox<double> cancelledAt = new(double.PositiveInfinity);

    public CancellationToken Cancellation
    {
        get;
        init => (field, cancelledAt) = (value, new(double.PositiveInfinity));
    }

    /// <summary>The time that the answer will need after a stop. A huge problem stops that much early.</summary>
    public double ClosingSeconds { get; init; }

    /// <summary>Null in a silent solve, such as one inside a heuristic.</summary>
    public Action<ProgressEvent>? Listener { get; init; }

    /// <summary>For the outermost mixed-integer search alone, which takes them out of the context.</summary>
    public LazyConstraints? LazyConstraints { get; init; }

    /// <summary>Copies of the context share it. A context for another thread needs a fork.</summary>
    public WorkMeter Work { get; init; } = new();

    public MemoryBudget Memory { get; init; } = new(Options.General.MaxMemory);

    public double ElapsedSeconds => Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds;

    /// <summary><see cref="Termination.Ok"/> while the solve may go on. It costs a clock reading.</summary>
    public Termination StopReason =>
        Cancellation.IsCancellationRequested ? Termination.Interrupted
        : Memory.IsSpent ? Termination.MemoryLimit
        : Options.General.MaxWork >= 0 && Work.UnitsOfSolve >= Options.General.MaxWork ? Termination.WorkLimit
        : Options.General.MaxTime >= 0 && ElapsedSeconds >= StoppingTime ? Termination.TimeLimit
        : Termination.Ok;

    public bool ShouldStop => StopReason != Termination.Ok;

    /// <summary>Whether a limit on time or memory, or a request to stop, is more than the grace behind.</summary>
    public bool IsOverdue
    {
        get
        {
            double now = ElapsedSeconds, maxTime = Options.General.MaxTime;
            if (Cancellation.IsCancellationRequested)
            {
                cancelledAt.Value = Math.Min(cancelledAt.Value, now);
            }

            double limit = Math.Min(cancelledAt.Value, Memory.SpentAt);
            return now > Grace + (maxTime < 0 ? limit : Math.Min(limit, maxTime));
        }
    }

    /// <summary>The work gets at least half of the time.</summary>
    private double StoppingTime =>
        Options.General.MaxTime - Math.Clamp(ClosingSeconds - Grace, 0, Options.General.MaxTime / 2);

    /// <summary>The same with a further limit on the work of the whole solve.</summary>
    public SolveContext WithWorkLimit(double units) => Options.General.MaxWork is >= 0 and var limit && limit <= units
        ? this
        : this with { Options = Options with { General = Options.General with { MaxWork = units } } };

    public void Report(ProgressEvent progress) => Listener?.Invoke(progress);

    /// <summary>
    /// Runs a step under a <see cref="Watchdog"/>. The result is null, and <see cref="StopReason"/> says why, if the
    /// step outlasts a limit or runs out of memory. What it was changing is then in no state to be used. A caller that
    /// holds something worth keeping, such as a solution, runs its further steps through this.
    /// </summary>
    public T? Try<T>(Func<T?> step)
        where T : class
    {
        var enclosing = Work.Checkpoint;
        Work.Checkpoint = new Watchdog(this, enclosing).Check;
        try
        {
            return step();
        }
        catch (OverdueException)
        {
            return null;
        }
        catch (OutOfMemoryException)
        {
            Memory.Spend(ElapsedSeconds);
            return null;
        }
        finally
        {
            Work.Checkpoint = enclosing;
        }
    }

    /// <summary>The same for a step without a result. False if it was cut short.</summary>
    public bool Try(Action step) => Try(() =>
    {
        step();
        return step;
    }) is not null;
}
