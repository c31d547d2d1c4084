using Farkas.MixedInteger.Solutions;
using Farkas.MixedInteger.Tree;

namespace Farkas.MixedInteger.Parallel;

/// <summary>
/// Takes several workers through one tree. Each works alone on a batch of nodes for a quantum of work, and then
/// synchronizes: it returns its nodes to the shared queue, exchanges solutions and findings, and takes a new batch.
/// They synchronize in the order of their work clocks, so the search is the same on every run, yet a worker that is
/// deep in a long heuristic holds up nobody.
/// </summary>
internal sealed class ParallelSearch
{
    /// <summary>A small batch keeps the search near the best bound, and a large one keeps a fast worker busy.</summary>
    private const int MinBatchSize = 2, MaxBatchSize = 512;

    /// <summary>A full quantum is some hundredths of a second, and no less than this many iterations.</summary>
    private const long QuantumWork = 20_000_000, MinQuantumIterations = 200;

    /// <summary>
    /// While the shared queue is empty, quanta are this many times shorter, so that idle workers get nodes.
    /// </summary>
    private const int Shortening = 32;

    private readonly NodeQueue queue;
    private readonly Func<SearchTally, bool> report;
    private readonly SearchMonitor monitor;
    private readonly Incumbent incumbent;
    private readonly SearchThread[] threads;
    private readonly WorkClock[] clocks;
    private readonly long fullQuantum;

    /// <summary>The nodes that the limits on counts still allow, beyond the threads' budgets.</summary>
    private long spareNodes;
    private volatile bool isOver;

    /// <summary>The report is told what the workers hold, on the caller's thread, and says whether to go on.</summary>
    public ParallelSearch(
        Worker lead,
        NodeSolver leadSolver,
        int threadCount,
        NodeQueue queue,
        SearchMonitor monitor,
        Func<SearchTally, bool> report)
    {
        (this.queue, this.monitor, this.report) = (queue, monitor, report);
        incumbent = lead.Incumbent.Copy();
        fullQuantum = Math.Max(QuantumWork, MinQuantumIterations * lead.IterationWork);
        var others = Enumerable.Range(1, threadCount - 1)
            .Select(index => CopyOf(lead, index, lead.Context.Work.Fork(threadCount)));
        threads =
        [
            new SearchThread(lead, leadSolver),
            .. others.Select(worker => new SearchThread(worker, new NodeSolver(worker))),
        ];
        clocks = Array.ConvertAll(threads, thread => thread.Clock);
    }

    public IEnumerable<TreeWalker> Walkers => threads.Select(thread => thread.Walker);

    private bool IsQueueShort => queue.Count < threads.Length;

    /// <summary>
    /// When it returns, all open nodes are in the shared queue, and the lead worker has the best solution.
    /// </summary>
    public void Run()
    {
        Task Start(int index) => SearchThread.Start(() => Run(index), clocks[index]);
        Task[] others = [.. Enumerable.Range(1, threads.Length - 1).Select(Start)];
        if (Array.Exists(others, other => other.IsFaulted))
        {
            isOver = true;
        }

        try
        {
            Run(0);
        }
        finally
        {
            // Even if a thread has run out of time or memory, what each has found is kept.
            SearchThread.AwaitQuietly(others);
            Array.ForEach(threads, thread => threads[0].Worker.Incumbent.Adopt(thread.Worker.Incumbent.Best));
        }

        Task.WhenAll(others).GetAwaiter().GetResult();
        var lead = threads[0].Worker;
        lead.ExchangeSolutions(incumbent);
        foreach (var thread in threads[1..])
        {
            lead.Context.Work.Join(thread.Worker.Context.Work);
            foreach (var member in thread.Worker.Incumbent.Pool.Members)
            {
                lead.Incumbent.Pool.Add(member);
            }
        }
    }

    private static Worker CopyOf(Worker lead, int index, WorkMeter meter)
    {
        var worker = new Worker(lead.Round, lead.Incumbent.Copy(), index, lead.Context with { Work = meter })
        {
            RootBound = lead.RootBound,
        };
        worker.Domain.TightenTo(lead.Domain.GlobalBounds);
        worker.Domain.Propagate();
        worker.Pseudocosts.CopyFrom(lead.Pseudocosts);
        worker.Pool.CopyFrom(lead.Pool);
        worker.Relaxation.SetBasis(lead.Relaxation.GetBasis());
        return worker;
    }

    private void Run(int index)
    {
        var thread = threads[index];
        try
        {
            WorkClock.AwaitTurn(clocks, index);
            while (Synchronize(thread))
            {
                // Moving the clock ends the turn.
                thread.Clock.Skip(1);
                SolveNodes(thread);
                WorkClock.AwaitTurn(clocks, index);
            }
        }
        finally
        {
            isOver = true;
            thread.Clock.Retire();
        }
    }

    /// <summary>All that a thread does with shared data. False if the search is over.</summary>
    private bool Synchronize(SearchThread thread)
    {
        AdaptBatchSize(thread);
        thread.Worker.ExchangeSolutions(incumbent);
        thread.Worker.Outbox?.SendTo(threads.Where(other => other != thread).Select(other => other.Inbox));
        thread.Inbox.DeliverTo(thread.Worker);
        ReturnNodes(thread);
        if (thread == threads[0] && !isOver)
        {
            Report();
        }

        // A thread whose share of a work limit is spent ends the search, since it could only idle.
        if (isOver || thread.Walker.IsExhausted || thread.Worker.Context.StopReason == Termination.WorkLimit)
        {
            monitor.HasSpentThread |= thread.Worker.Context.StopReason == Termination.WorkLimit;
            thread.Walker.Release(queue, keptOfPlunge: 0);
            return false;
        }

        TakeNodes(thread);
        return true;
    }

    /// <summary>The batch doubles when the thread ran out of nodes, and otherwise shrinks slowly.</summary>
    private static void AdaptBatchSize(SearchThread thread)
    {
        bool ranOut = thread.Tally.OpenNodes > 0 && thread.Walker.Queue.Count == 0;
        int size = ranOut ? 2 * thread.BatchSize : thread.BatchSize - 1 - (thread.BatchSize / 8);
        thread.BatchSize = Math.Clamp(size, MinBatchSize, MaxBatchSize);
    }

    private void ReturnNodes(SearchThread thread)
    {
        thread.Walker.Release(queue, keptOfPlunge: IsQueueShort ? 1 : int.MaxValue);
        spareNodes += thread.NodesLeft;
        thread.NodeBudget = 0;
        thread.Tally = thread.Walker.Tally;
    }

    private void Report()
    {
        isOver = !report(threads.Aggregate(SearchTally.Empty, (sum, thread) => sum + thread.Tally));
        spareNodes = monitor.NodesLeft - threads.Sum(thread => thread.NodeBudget);
    }

    private void TakeNodes(SearchThread thread)
    {
        long ShareOf(long total) => (total / threads.Length) + (total % threads.Length > 0 ? 1 : 0);

        var walker = thread.Walker;
        walker.SavesMemory = queue.IsFull;
        long share = walker.Queue.Count == 0 ? ShareOf(queue.Count) : queue.Count / threads.Length;
        for (long left = Math.Min(thread.BatchSize, share); left > 0 && queue.Take() is { } node; left--)
        {
            walker.Queue.Add(node);
        }

        thread.NodeBudget = walker.Queue.Count > 0 ? ShareOf(spareNodes) : 0;
        thread.NodesLeft = thread.NodeBudget;
        spareNodes -= thread.NodeBudget;
        thread.Tally = walker.Tally;
        thread.Quantum = Math.Clamp(IsQueueShort ? 0 : 2 * thread.Quantum, fullQuantum / Shortening, fullQuantum);
        double boundOfOthers = threads.Where(other => other != thread).Min(other => other.Tally.Bound);
        walker.OutsideBound = Math.Min(queue.LeastBound, boundOfOthers);
    }

    private void SolveNodes(SearchThread thread)
    {
        var (walker, worker, clock) = (thread.Walker, thread.Worker, thread.Clock);
        bool HasNodes() => thread.NodesLeft > 0 && walker.Queue.Count > 0 && !walker.IsExhausted;

        long end = clock.Time + thread.Quantum;
        while (HasNodes() && clock.Time < end && !worker.ShouldStop)
        {
            long before = worker.Nodes;
            walker.NodesLeft = thread.NodesLeft;
            walker.Step();
            thread.NodesLeft -= Math.Max(1, worker.Nodes - before);
        }

        if (thread.NodesLeft == thread.NodeBudget)
        {
            // An idle thread lets time pass, or it would keep the turn.
            clock.Skip(fullQuantum / Shortening);
        }
    }
}
