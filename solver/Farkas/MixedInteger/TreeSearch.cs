using Farkas.LinearAlgebra;
using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Symmetry;

namespace Farkas.MixedInteger;

/// <summary>
/// Searches one presolved problem: the root, then the tree. Several threads work in epochs. Each is dealt some of the open nodes, and
/// works on them alone for a set effort; then solutions, pseudocosts and the nodes left over are merged in the workers' order. Nothing
/// depends on timing, so the search is the same on every run with that many threads.
/// </summary>
internal sealed class TreeSearch
{
    /// <summary>The range of the nodes that a worker is dealt. Within it, the hand grows while workers run out of nodes.</summary>
    private const int MinHand = 16, MaxHand = 512;

    /// <summary>An epoch's effort times the size of the model: some hundredths of a second.</summary>
    private const long EpochWork = 4_000_000;

    private const int MaxShortening = 16;

    /// <summary>
    /// A tree is given up for a restart only while it is smaller than this, and if this share of the integers is fixed.
    /// </summary>
    private const int MaxNodesForRestart = 2000;

    private const double RestartShare = 0.25;

    private readonly SearchRound search;
    private readonly SearchMonitor monitor;
    private readonly NodeQueue queue;
    private readonly Worker lead;
    private readonly List<TreeWalker> walkers = [];
    private double prunedLevel = double.PositiveInfinity;
    private long globalChangesSeen;
    private int hand = MinHand;

    public TreeSearch(SearchRound search, Incumbent incumbent, SearchMonitor monitor)
    {
        (this.search, this.monitor, lead) = (search, monitor, new Worker(search, incumbent, 0));
        queue = new NodeQueue(lead.Options.NodeSelection);
    }

    /// <summary>The problem to begin again with, if the search has ended for that.</summary>
    public Problem? Restart { get; private set; }

    public Pseudocosts Pseudocosts => lead.Pseudocosts;

    public bool IsUnbounded { get; private set; }

    public SearchCounts Counts =>
        walkers.Count == 0 ? lead.Counts : walkers.Aggregate(default(SearchCounts), (sum, walker) => sum + walker.Worker.Counts);

    public void Run()
    {
        var (root, nodeSolver) = (new Node(null, []), new NodeSolver(lead));
        var rootSolver = new RootSolver(lead, nodeSolver, root, () => monitor.Update(Counts, 0, Math.Min(root.Bound, lead.AbandonedBound)));
        var state = rootSolver.Solve();
        IsUnbounded = state == NodeState.Unbounded;
        Restart = rootSolver.EndsInRestart ? search.Tightened(lead.Domain) : null;
        if (state != NodeState.Closed)
        {
            queue.Add(root);
        }

        if (!Report() || IsUnbounded || Restart is not null)
        {
            return;
        }

        if (lead.Options.UseSymmetry && search.Settings.Nesting == 0 && search.Outer is null && search.Settings.IsEnabled("symmetry"))
        {
            search.Symmetries = SymmetryGroup.Detect(search.Model, search.QuietContext);
        }

        walkers.Add(new TreeWalker(lead, nodeSolver, queue));
        int threads = search.Settings.Nesting == 0 ? search.QuietContext.Options.General.Threads : 1;
        while (Report() && (threads == 1 || queue.Count < 2))
        {
            walkers[0].SavesMemory = queue.IsFull;
            walkers[0].Step();
        }

        if (Report())
        {
            RunInParallel(nodeSolver, threads);
        }
    }

    /// <summary>Prunes, and tells the monitor where the search stands. False if it should end.</summary>
    private bool Report()
    {
        bool isExhausted = walkers.Exists(walker => walker.IsExhausted);
        if (lead.PruneLevel < prunedLevel || isExhausted)
        {
            prunedLevel = lead.PruneLevel;
            while (isExhausted && queue.Take() is not null)
            {
            }

            lead.Abandon(queue.Prune(prunedLevel));
        }

        double bound = Math.Min(queue.LeastBound, lead.AbandonedBound);
        walkers.ForEach(walker => bound = Math.Min(bound, Math.Min(walker.Queue.LeastBound, walker.Worker.AbandonedBound)));
        monitor.Update(Counts, queue.Count, bound);
        if (walkers.Count > 0 && lead.Nodes < MaxNodesForRestart && lead.Domain.GlobalChanges != globalChangesSeen && queue.Count > 0)
        {
            globalChangesSeen = lead.Domain.GlobalChanges;
            Restart = RootSolver.WantsRestart(lead, RestartShare) ? search.Tightened(lead.Domain) : null;
        }

        return queue.Count > 0 && Restart is null && !monitor.ShouldStop;
    }

    private void RunInParallel(NodeSolver leadSolver, int threads)
    {
        walkers[0].ReturnToRoot();
        walkers[0] = new TreeWalker(lead, leadSolver, new NodeQueue(lead.Options.NodeSelection));
        lead.Pseudocosts.News = [];
        walkers.AddRange(Enumerable.Range(1, threads - 1).Select(Recruit));
        long fullEffort = Math.Max(200, EpochWork / (100 + search.Model.Rows.Length + (search.Model.Problem.Matrix.EntryCount / 10)));
        long effort = fullEffort / MaxShortening;
        using var team = new WorkerTeam(threads);
        do
        {
            long nodeLimit = Deal();
            team.For(threads, (index, _) => Work(walkers[index], effort, nodeLimit));

            // A worker that ran out of nodes has stood idle: it needs more of them or, if there were no more, a shorter epoch.
            bool ranOut = walkers.Exists(walker => walker.Queue.Count == 0), isScarce = ranOut && queue.Count == 0;
            hand = Math.Clamp(ranOut ? 2 * hand : hand - (hand / 8), MinHand, MaxHand);
            effort = Math.Clamp(isScarce ? effort / 2 : effort + (effort / 4), fullEffort / MaxShortening, fullEffort);
            Merge();
        }
        while (Report());
    }

    private TreeWalker Recruit(int index)
    {
        var worker = new Worker(search, lead.Incumbent.Copy(), index);
        for (int side = 0; side < lead.Domain.GlobalBounds.Length; side++)
        {
            worker.Domain.Tighten(new Literal(side, lead.Domain.GlobalBounds[side]));
        }

        worker.Domain.Propagate();
        worker.Pseudocosts.CopyFrom(lead.Pseudocosts);
        worker.Pseudocosts.News = [];
        worker.Pool.CopyFrom(lead.Pool);
        worker.Relaxation.SetBasis(lead.Relaxation.GetBasis());
        return new TreeWalker(worker, new NodeSolver(worker), new NodeQueue(lead.Options.NodeSelection));
    }

    /// <summary>Hands out nodes in turn, and returns how many each worker may solve without passing a limit on counts.</summary>
    private long Deal()
    {
        double leastBound = queue.LeastBound;
        bool isFull = queue.IsFull;
        long room = monitor.NodesLeft;
        int active = (int)Math.Min(walkers.Count, room);
        for (int dealt = 0; dealt < hand * active && queue.Take() is { } node; dealt++)
        {
            walkers[dealt % active].Queue.Add(node);
        }

        walkers.ForEach(walker => (walker.OutsideBound, walker.SavesMemory) = (leastBound, isFull));
        return room / active;
    }

    private static void Work(TreeWalker walker, long effort, long nodeLimit)
    {
        var worker = walker.Worker;
        long end = worker.Effort + (walker.SavesMemory ? 100 * effort : effort);
        for (; nodeLimit > 0 && walker.Queue.Count > 0 && worker.Effort < end && !walker.IsExhausted
            && !worker.Context.ShouldStop; nodeLimit--)
        {
            walker.Step();
        }
    }

    private void Merge()
    {
        walkers.ForEach(walker => lead.Incumbent.Adopt(walker.Worker.Incumbent.Best));
        foreach (var walker in walkers)
        {
            var worker = walker.Worker;
            worker.Incumbent.Adopt(lead.Incumbent.Best);
            worker.UpdateCutoff();
            while (walker.Queue.Take() is { } node)
            {
                queue.Add(node);
            }

            foreach (var other in walkers.Where(other => other != walker))
            {
                worker.Pseudocosts.News?.ForEach(news => other.Worker.Pseudocosts.AddGain(news.Side, news.Gain));
            }

            worker.Pseudocosts.News?.Clear();
        }
    }
}
