using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Symmetry;

namespace Farkas.MixedInteger;

/// <summary>Searches one presolved problem: the root, then the tree, which several threads share from its first branch on.</summary>
internal sealed class TreeSearch
{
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

        var walker = new TreeWalker(lead, nodeSolver, queue);
        walkers.Add(walker);
        int threads = search.Settings.Nesting == 0 ? search.QuietContext.Options.General.Threads : 1;
        while (Report() && (threads == 1 || queue.Count < 2))
        {
            walker.SavesMemory = queue.IsFull;
            walker.Step();
        }

        if (Report())
        {
            walker.ReturnToRoot();
            var parallel = new ParallelSearch(lead, nodeSolver, threads, queue, monitor, Report);
            parallel.Run();
            walkers.Clear();
            walkers.AddRange(parallel.Walkers);
            Report();
        }
    }

    /// <summary>Reports while no worker is busy, so that all open nodes are in the queue.</summary>
    private bool Report()
    {
        bool isExhausted = walkers.Exists(walker => walker.IsExhausted);
        while (isExhausted && queue.Take() is not null)
        {
        }

        double abandoned = walkers.Aggregate(double.PositiveInfinity, (least, walker) => Math.Min(least, walker.Worker.AbandonedBound));
        return Report(new SearchTally(Counts, 0, abandoned));
    }

    /// <summary>Prunes, and tells the monitor where the search stands, given what is outside the queue. False if it should end.</summary>
    private bool Report(SearchTally outside)
    {
        if (lead.PruneLevel < prunedLevel)
        {
            prunedLevel = lead.PruneLevel;
            lead.Abandon(queue.Prune(prunedLevel));
        }

        int open = queue.Count + outside.OpenNodes;
        monitor.Update(outside.Counts, open, Math.Min(outside.Bound, Math.Min(queue.LeastBound, lead.AbandonedBound)));
        if (walkers.Count > 0 && lead.Nodes < MaxNodesForRestart && lead.Domain.GlobalChanges != globalChangesSeen && open > 0)
        {
            globalChangesSeen = lead.Domain.GlobalChanges;
            Restart ??= RootSolver.WantsRestart(lead, RestartShare) ? search.Tightened(lead.Domain) : null;
        }

        return open > 0 && Restart is null && !monitor.ShouldStop;
    }
}
