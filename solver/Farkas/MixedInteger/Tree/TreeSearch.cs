using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Parallel;
using Farkas.MixedInteger.Presolve;
using Farkas.MixedInteger.Solutions;
using Farkas.MixedInteger.Symmetry;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// Searches one presolved problem: the root, then the tree, which threads share from its first branch on.
/// </summary>
internal sealed class TreeSearch
{
    /// <summary>
    /// A restart throws the tree away, so it needs a tree smaller than this, and more fixings than at the root.
    /// </summary>
    private const int MaxNodesForRestart = 2000;
    private const double RestartShare = 0.25;

    private readonly SearchRound round;
    private readonly SearchMonitor monitor;
    private readonly NodeQueue queue;
    private readonly Worker lead;
    private readonly NodeSolver nodeSolver;
    private readonly List<TreeWalker> walkers = [];
    private double prunedLevel = double.PositiveInfinity;
    private long globalChangesSeen;

    public TreeSearch(SearchRound round, Incumbent incumbent, SearchMonitor monitor)
    {
        (this.round, this.monitor) = (round, monitor);
        lead = new Worker(round, incumbent, 0, round.QuietContext);
        nodeSolver = new NodeSolver(lead);
        queue = new NodeQueue(lead.Options.NodeSelection);
    }

    /// <summary>The problem to begin again with, if the search has ended for that.</summary>
    public Problem? Restart { get; private set; }

    public Worker Lead => lead;

    public bool IsUnbounded { get; private set; }

    public void Run()
    {
        int threads = lead.Nesting == 0 ? lead.Context.Options.General.Threads : 1;
        using var helpers = new RootHelpers(lead, threads);
        SolveRoot(helpers);
        var walker = new TreeWalker(lead, nodeSolver, queue);
        if (Report() && !IsUnbounded)
        {
            DetectSymmetries();
            walkers.Add(walker);
            while (Report() && (threads == 1 || queue.Count < 2))
            {
                (walker.SavesMemory, walker.NodesLeft) = (queue.IsFull, monitor.NodesLeft);
                walker.Step();
            }
        }

        helpers.Finish();
        nodeSolver.Heuristics.IsHelped = false;
        if (Report() && !IsUnbounded)
        {
            walker.ReturnToRoot();
            SearchInParallel(threads);
        }
    }

    private void SolveRoot(RootHelpers helpers)
    {
        var root = new Node(null, []);
        var solver = new RootSolver(lead, nodeSolver, helpers, root, report: () =>
            monitor.Update(lead.Counts, 0, Math.Min(root.Bound, lead.Pruning.AbandonedBound)));
        var state = solver.Solve();
        IsUnbounded = state == NodeState.Unbounded;
        Restart = solver.EndsInRestart ? lead.TightenedProblem() : null;
        bool isClosed = state == NodeState.Closed || (state != NodeState.Stopped && HasIndivisibleEquations());
        if (!isClosed)
        {
            queue.Add(root);
        }
    }

    /// <summary>The test is worth its time only where the root has found no solution.</summary>
    private bool HasIndivisibleEquations()
    {
        bool isDue =
            lead.Incumbent.Best is null && lead.Nesting == 0 && round.Settings.IsEnabled(IntegerEquations.Name);
        if (!isDue || !IntegerEquations.HaveNoSolution(round.Model, lead.Domain, lead.Context.Work))
        {
            return false;
        }

        round.Settings.Fired?.Invoke(IntegerEquations.Name);
        (IsUnbounded, Restart) = (false, null);
        return true;
    }

    private void DetectSymmetries()
    {
        bool isWanted = lead.Options.UseSymmetry && round.Settings.IsEnabled(SymmetryGroup.Name);
        if (isWanted && lead.Nesting == 0 && lead.IsLinear)
        {
            round.Symmetries = SymmetryGroup.Detect(round.Model, lead.Context);
        }
    }

    private void SearchInParallel(int threads)
    {
        var parallel = new ParallelSearch(lead, nodeSolver, threads, queue, monitor, Report);
        parallel.Run();
        walkers.Clear();
        walkers.AddRange(parallel.Walkers);
        Report();
    }

    /// <summary>Reports while no worker is busy, so that all open nodes are in the queue.</summary>
    private bool Report()
    {
        var (counts, abandoned) = (walkers.Count == 0 ? lead.Counts : default, double.PositiveInfinity);
        foreach (var walker in walkers)
        {
            counts += walker.Worker.Counts;
            abandoned = Math.Min(abandoned, walker.Worker.Pruning.AbandonedBound);
            if (walker.IsExhausted)
            {
                queue.Clear();
            }
        }

        return Report(new SearchTally(counts, 0, abandoned));
    }

    /// <summary>Prunes, and tells the monitor where the search stands. False if the search should end.</summary>
    /// <param name="outside">What the workers hold outside the queue.</param>
    private bool Report(SearchTally outside)
    {
        var pruning = lead.Pruning;
        if (pruning.PruneLevel < prunedLevel)
        {
            prunedLevel = pruning.PruneLevel;
            pruning.Abandon(queue.Prune(prunedLevel));
        }

        int openNodes = queue.Count + outside.OpenNodes;
        double bound = Math.Min(outside.Bound, Math.Min(queue.LeastBound, pruning.AbandonedBound));
        monitor.Update(outside.Counts, openNodes, bound);
        if (openNodes > 0)
        {
            ConsiderRestart();
        }

        return openNodes > 0 && Restart is null && !monitor.ShouldStop;
    }

    private void ConsiderRestart()
    {
        bool isYoungTree = walkers.Count > 0 && lead.Nodes < MaxNodesForRestart;
        if (isYoungTree && lead.Domain.GlobalChanges != globalChangesSeen)
        {
            globalChangesSeen = lead.Domain.GlobalChanges;
            Restart ??= round.WantsRestart(lead.Domain, RestartShare) ? lead.TightenedProblem() : null;
        }
    }
}
