using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger;

/// <summary>
/// Takes several workers through one tree. Each works alone on a hand of nodes for a shift, and then visits the common queue: it gives
/// back its nodes, trades solutions and pseudocosts, and draws a new hand. Visits go in the order of the workers' clocks, so the search
/// is the same on every run, yet a worker that is deep in a long heuristic holds up nobody.
/// </summary>
internal sealed class ParallelSearch
{
    /// <summary>The range of the nodes that a worker draws. Within it, the hand grows while the worker runs out of nodes.</summary>
    private const int MinHand = 2, MaxHand = 512;

    /// <summary>The work of a full shift: some hundredths of a second, and no less than this many iterations.</summary>
    private const long ShiftWork = 4_000_000, MinShiftIterations = 200;

    /// <summary>While the common queue is empty, shifts are this many times shorter.</summary>
    private const int Shortening = 32;

    private readonly NodeQueue queue;
    private readonly Func<SearchTally, bool> report;
    private readonly SearchMonitor monitor;
    private readonly Incumbent incumbent;
    private readonly Seat[] seats;
    private readonly WorkClock[] clocks;
    private readonly long iterationWork;
    private readonly long fullShift;

    /// <summary>The nodes that the limits on counts still allow, beyond those promised to the workers.</summary>
    private long unpromised;

    private volatile bool isOver;

    /// <summary>The report is told what the workers hold, on the caller's thread, and says whether to go on.</summary>
    public ParallelSearch(
        Worker lead, NodeSolver leadSolver, int threads, NodeQueue queue, SearchMonitor monitor, Func<SearchTally, bool> report)
    {
        (this.queue, this.monitor, this.report, incumbent) = (queue, monitor, report, lead.Incumbent.Copy());
        iterationWork = WorkClock.IterationWork(lead.Model);
        fullShift = Math.Max(ShiftWork, MinShiftIterations * iterationWork);
        var recruits = Enumerable.Range(1, threads - 1).Select(index => Recruit(lead, index));
        seats = [new Seat(lead, leadSolver), .. recruits.Select(worker => new Seat(worker, new NodeSolver(worker)))];
        clocks = [.. seats.Select(seat => seat.Clock)];
    }

    public IEnumerable<TreeWalker> Walkers => seats.Select(seat => seat.Walker);

    /// <summary>When it returns, all open nodes are in the common queue, and the lead worker has the best solution.</summary>
    public void Run()
    {
        Task[] helpers = [.. Enumerable.Range(1, seats.Length - 1).Select(index => Task.Factory.StartNew(
            () => Serve(index), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        try
        {
            Serve(0);
        }
        finally
        {
            Task.WhenAll(helpers).GetAwaiter().GetResult();
        }

        TradeSolutions(seats[0].Walker.Worker);
    }

    private static Worker Recruit(Worker lead, int index)
    {
        var worker = new Worker(lead.Search, lead.Incumbent.Copy(), index);
        for (int side = 0; side < lead.Domain.GlobalBounds.Length; side++)
        {
            worker.Domain.Tighten(new Literal(side, lead.Domain.GlobalBounds[side]));
        }

        worker.Domain.Propagate();
        worker.Pseudocosts.CopyFrom(lead.Pseudocosts);
        worker.Pool.CopyFrom(lead.Pool);
        worker.Relaxation.SetBasis(lead.Relaxation.GetBasis());
        return worker;
    }

    private void Serve(int index)
    {
        var seat = seats[index];
        try
        {
            while (true)
            {
                WorkClock.AwaitTurn(clocks, index);
                if (!Visit(seat))
                {
                    return;
                }

                seat.Clock.Advance(1);
                Work(seat);
            }
        }
        finally
        {
            isOver = true;
            seat.Clock.Retire();
        }
    }

    /// <summary>All that a worker does with shared data. False if the search is over.</summary>
    private bool Visit(Seat seat)
    {
        var walker = seat.Walker;
        seat.Hand = Math.Clamp(
            seat.Tally.OpenNodes > 0 && walker.Queue.Count == 0 ? 2 * seat.Hand : seat.Hand - 1 - (seat.Hand / 8), MinHand, MaxHand);
        TradeSolutions(walker.Worker);
        TradePseudocosts(seat);
        walker.Release(queue, keptOfPlunge: queue.Count < seats.Length ? 1 : int.MaxValue);
        (unpromised, seat.Promised, seat.Tally) = (unpromised + seat.NodesLeft, 0, walker.Tally);
        if (seat == seats[0] && !isOver)
        {
            isOver = !report(seats.Aggregate(SearchTally.Empty, (sum, other) => sum + other.Tally));
            unpromised = monitor.NodesLeft - seats.Sum(other => other.Promised);
        }

        if (isOver || walker.IsExhausted)
        {
            walker.Release(queue, keptOfPlunge: 0);
            return false;
        }

        Deal(seat);
        return true;
    }

    private void TradeSolutions(Worker worker)
    {
        incumbent.Adopt(worker.Incumbent.Best);
        worker.Incumbent.Adopt(incumbent.Best);
        worker.UpdateCutoff();
    }

    private void TradePseudocosts(Seat seat)
    {
        foreach (var other in seats.Where(other => other != seat))
        {
            other.Inbox.AddRange(seat.Outbox);
        }

        seat.Inbox.ForEach(news => seat.Walker.Worker.Pseudocosts.AddGain(news.Side, news.Gain));
        seat.Inbox.Clear();
        seat.Outbox.Clear();
    }

    private void Deal(Seat seat)
    {
        var walker = seat.Walker;
        long ShareOf(long total) => (total / seats.Length) + (total % seats.Length > 0 ? 1 : 0);
        walker.SavesMemory = queue.IsFull;
        long hand = Math.Min(seat.Hand, walker.Queue.Count == 0 ? ShareOf(queue.Count) : queue.Count / seats.Length);
        for (; hand > 0 && queue.Take() is { } node; hand--)
        {
            walker.Queue.Add(node);
        }

        seat.NodesLeft = seat.Promised = walker.Queue.Count > 0 ? ShareOf(unpromised) : 0;
        unpromised -= seat.Promised;
        seat.Tally = walker.Tally;
        seat.Shift = Math.Clamp(queue.Count < seats.Length ? 0 : 2 * seat.Shift, fullShift / Shortening, fullShift);
        walker.OutsideBound = Math.Min(queue.LeastBound, seats.Where(other => other != seat).Min(other => other.Tally.Bound));
    }

    private void Work(Seat seat)
    {
        var (walker, worker, clock) = (seat.Walker, seat.Walker.Worker, seat.Clock);
        long end = clock.Time + seat.Shift;
        for (; seat.NodesLeft > 0 && walker.Queue.Count > 0 && clock.Time < end && !walker.IsExhausted
            && !worker.Context.ShouldStop; seat.NodesLeft--)
        {
            // Work outside the simplex method reaches the clock late. Others have waited out a long piece already, so it counts short.
            long before = worker.EffortBesideSimplex;
            walker.Step();
            clock.Advance(Math.Min((worker.EffortBesideSimplex - before) * iterationWork, fullShift / 4));
        }

        if (seat.NodesLeft == seat.Promised)
        {
            clock.Advance(fullShift / Shortening);
        }
    }

    /// <summary>A worker's place at the common queue. Others read its tally and its promise, and write to its inbox.</summary>
    private sealed class Seat
    {
        public Seat(Worker worker, NodeSolver nodeSolver)
        {
            Walker = new TreeWalker(worker, nodeSolver, new NodeQueue(worker.Options.NodeSelection));
            (worker.Relaxation.Clock, worker.Pseudocosts.News, Tally) = (Clock, Outbox, Walker.Tally);
        }

        public TreeWalker Walker { get; }

        public WorkClock Clock { get; } = new();

        public List<(int Side, double Gain)> Inbox { get; } = [];

        public List<(int Side, double Gain)> Outbox { get; } = [];

        /// <summary>As it was at the last visit.</summary>
        public SearchTally Tally { get; set; }

        /// <summary>The nodes that it may solve in this shift.</summary>
        public long Promised { get; set; }

        public long NodesLeft { get; set; }

        public int Hand { get; set; }

        public long Shift { get; set; }
    }
}
