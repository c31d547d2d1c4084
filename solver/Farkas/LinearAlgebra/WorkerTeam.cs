using System.Runtime.ExceptionServices;

namespace Farkas.LinearAlgebra;

/// <summary>
/// A fixed number of workers that share numbered tasks. Tasks start in increasing order, so a task may wait for an
/// earlier one. Which worker runs a task varies; results stay the same when each task writes only its own outputs.
/// Helper threads start at the first parallel loop, and spin briefly between loops before they sleep. The caller is
/// worker 0.
/// </summary>
internal sealed class WorkerTeam(int threads) : IDisposable
{
    /// <summary>
    /// About a millisecond: the gap between two loops of one iteration or push. A wake-up would miss a short loop.
    /// </summary>
    private const int SpinsBeforeSleep = 8000;

    /// <summary>With more threads than cores, a helper that spins must not keep one that works from its core.</summary>
    private const int SpinsBeforeYield = 100;

    private readonly object gate = new();
    private int started = 1;
    private volatile Loop? current;
    private volatile bool disposed;
    private int busy;

    public int Count { get; } = Math.Max(1, threads);

    /// <summary>The workers that take tasks. The others sleep, and leave their cores to another job.</summary>
    public int Active { get; set; } = Math.Max(1, threads);

    /// <summary>
    /// Runs body(task, worker) for each task. A loop begun inside another runs on its caller alone, as worker 0.
    /// </summary>
    public void For(int taskCount, Action<int, int> body)
    {
        if (Active == 1 || taskCount <= 1 || Interlocked.Exchange(ref busy, 1) == 1)
        {
            for (int task = 0; task < taskCount; task++)
            {
                body(task, 0);
            }

            return;
        }

        var loop = new Loop(taskCount, body);
        StartHelpers();
        lock (gate)
        {
            current = loop;
            Monitor.PulseAll(gate);
        }

        loop.Work(0);
        var wait = default(SpinWait);
        while (!loop.IsFinished)
        {
            wait.SpinOnce(sleep1Threshold: 2000);
        }

        Volatile.Write(ref busy, 0);
        loop.Failure?.Throw();
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void StartHelpers()
    {
        try
        {
            for (; started < Count; started++)
            {
                int worker = started;
                new Thread(() => Serve(worker)) { IsBackground = true, Name = "Farkas worker" }.Start();
            }
        }
        catch (OutOfMemoryException)
        {
            // The system has no more threads, and fewer give the same results.
            started = Count;
        }
    }

    private void Serve(int worker)
    {
        Loop? served = null;
        while (!disposed)
        {
            for (int spin = 1; spin <= SpinsBeforeSleep && current == served && !disposed && worker < Active; spin++)
            {
                Thread.SpinWait(4);
                if (spin % SpinsBeforeYield == 0)
                {
                    Thread.Yield();
                }
            }

            if (current == served)
            {
                lock (gate)
                {
                    while (current == served && !disposed)
                    {
                        Monitor.Wait(gate);
                    }
                }
            }

            served = current;
            if (worker < Active)
            {
                served?.Work(worker);
            }
        }
    }

    private sealed class Loop(int taskCount, Action<int, int> body)
    {
        private int taken;
        private int finished;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool IsFinished => Volatile.Read(ref finished) == taskCount;

        public void Work(int worker)
        {
            for (int task; (task = Interlocked.Increment(ref taken) - 1) < taskCount;)
            {
                try
                {
                    body(task, worker);
                }
                catch (Exception exception)
                {
                    Failure ??= ExceptionDispatchInfo.Capture(exception);
                }

                Interlocked.Increment(ref finished);
            }
        }
    }
}
