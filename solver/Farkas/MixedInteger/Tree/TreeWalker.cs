using System.Diagnostics;
using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Relaxation;
using Farkas.MixedInteger.Symmetry;
using Farkas.Options;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// Takes one worker through the nodes of a queue. It plunges: a child or a recent sibling comes next while its bound is
/// near the best, since its relaxation is a few pivots away. To reach any other node it backtracks to their common
/// ancestor.
/// </summary>
internal sealed class TreeWalker(Worker worker, NodeSolver nodeSolver, NodeQueue queue)
{
    /// <summary>A plunge goes on in nodes whose bound lies within this share of the gap.</summary>
    private const double PlungeShare = 0.5;

    /// <summary>The siblings that a plunge may turn to.</summary>
    private const int MaxBacktracks = 20;

    /// <summary>A cut leaves the relaxation after this many nodes in which it was slack.</summary>
    private const int MaxCutAge = 10;

    private readonly List<Node> path = [];
    private readonly Stack<Node> descent = new();
    private readonly Stack<Node> plunge = new();
    private readonly DenseSchedule dense = new(worker);
    private Node? lastSolved;
    private double appliedCutoff = double.PositiveInfinity;
    private int backtracks;

    public Worker Worker => worker;

    public NodeQueue Queue => queue;

    /// <summary>The least bound of the nodes that other queues hold.</summary>
    public double OutsideBound { get; set; } = double.PositiveInfinity;

    /// <summary>The nodes that the limits on counts allow the next step.</summary>
    public long NodesLeft { get; set; }

    /// <summary>Whether the open nodes of the whole search have filled their memory.</summary>
    public bool SavesMemory { get; set; }

    /// <summary>Whether the worker has proved that no better solution exists anywhere.</summary>
    public bool IsExhausted { get; private set; }

    public SearchTally Tally =>
        new(worker.Counts, queue.Count, Math.Min(queue.LeastBound, worker.Pruning.AbandonedBound));

    /// <summary>Solves the next node of the queue.</summary>
    public void Step()
    {
        var node = ContinuePlunge();
        bool startsPlunge = node is null;
        node ??= queue.Take();
        if (node is null)
        {
            return;
        }

        var basis = node.Basis;
        node.Basis = null;
        if (node.Bound > worker.Pruning.PruneLevel)
        {
            worker.Pruning.Abandon(node.Bound);
        }
        else if (Enter(node, mayReturnToRoot: startsPlunge))
        {
            WarmStart(node, basis, startsPlunge);
            Solve(node, startsPlunge);
        }
    }

    public void ReturnToRoot() => Backtrack(0);

    /// <summary>Moves its nodes to another queue, except so many of those that the plunge would turn to next.</summary>
    public void Release(NodeQueue target, int keptOfPlunge)
    {
        var kept = plunge.Where(node => node.Queue == queue).Take(keptOfPlunge).ToList();
        kept.ForEach(queue.Remove);
        while (queue.Take() is { } node)
        {
            target.Add(node);
        }

        kept.ForEach(queue.Add);
    }

    private Node? ContinuePlunge()
    {
        bool plunges = SavesMemory
            || (worker.Options.NodeSelection is NodeSelection.Free or NodeSelection.Hybrid && !dense.IsLeading);
        worker.TreeBound = Math.Min(queue.LeastBound, OutsideBound);
        while (plunges && plunge.TryPop(out var node))
        {
            if (node.Queue == queue && (SavesMemory || IsWorthPlunging(node, worker.TreeBound)))
            {
                queue.Remove(node);
                return node;
            }
        }

        plunge.Clear();
        backtracks = 0;
        return null;
    }

    private bool IsWorthPlunging(Node node, double leastBound)
    {
        double cutoff = worker.Cutoff;
        bool isNear = double.IsInfinity(cutoff) || node.Bound <= leastBound + (PlungeShare * (cutoff - leastBound));
        return isNear && (node.Parent == lastSolved || backtracks++ < MaxBacktracks);
    }

    /// <summary>Puts a node's bounds into the domain. False if they are infeasible.</summary>
    private bool Enter(Node node, bool mayReturnToRoot)
    {
        bool hasNewsForRoot = worker.HasPendingBounds || worker.Cutoff < appliedCutoff;
        if (mayReturnToRoot && hasNewsForRoot && !TightenRoot())
        {
            IsExhausted = true;
            return false;
        }

        descent.Clear();
        var ancestor = node;
        while (ancestor.Parent is { } parent && !IsOnPath(ancestor))
        {
            descent.Push(ancestor);
            ancestor = parent;
        }

        Backtrack(ancestor.Depth);
        while (descent.TryPop(out var next))
        {
            if (!Descend(next, isTarget: next == node))
            {
                return false;
            }
        }

        Debug.Assert(
            path.Count == node.Depth && worker.Domain.Depth == node.Depth,
            "each node is one level of the domain");
        return true;
    }

    private bool IsOnPath(Node node) => node.Depth <= path.Count && path[node.Depth - 1] == node;

    /// <summary>
    /// Goes down to a child of the path's last node. False, and back at that node, if it is infeasible.
    /// </summary>
    private bool Descend(Node child, bool isTarget)
    {
        var domain = worker.Domain;
        int trailBefore = domain.TrailLength;
        path.Add(child);
        domain.Push();
        Array.ForEach(child.Literals, literal => domain.Tighten(literal));
        bool heldDebugSolution = worker.HoldsDebugSolution();
        if (isTarget)
        {
            domain.SetCutoff(worker.Cutoff);
        }

        bool isFeasible = worker.Propagate();
        if (heldDebugSolution)
        {
            worker.CheckDebugSolution("propagation");
        }

        if (!isFeasible)
        {
            Backtrack(child.Depth - 1);
        }
        else if (isTarget)
        {
            worker.Pseudocosts.NoteInferences(
                child.Literals[0].Side, Math.Max(0, domain.TrailLength - trailBefore - 1));
        }

        return isFeasible;
    }

    private void Backtrack(int depth)
    {
        worker.Domain.Backtrack(depth);
        path.RemoveRange(depth, path.Count - depth);
    }

    /// <summary>Imposes what has come to hold everywhere. False if that leaves no better solution.</summary>
    private bool TightenRoot()
    {
        Backtrack(0);
        appliedCutoff = worker.Cutoff;
        worker.Domain.SetCutoff(worker.Cutoff);
        worker.Conflicts.ApplyPendingBounds();
        worker.Round.RootCosts.Apply(worker.Domain, worker.Cutoff);
        bool isFeasible = worker.Domain.Propagate();
        worker.CheckDebugSolution("propagation at the root");
        return isFeasible;
    }

    private void WarmStart(Node node, StoredBasis? parentBasis, bool startsPlunge)
    {
        if (parentBasis is not null && node.Parent != lastSolved)
        {
            worker.Relaxation.SetBasis(parentBasis);
        }

        if (startsPlunge)
        {
            worker.Relaxation.RemoveSlackRows(MaxCutAge);
        }
    }

    private void Solve(Node node, bool startsPlunge)
    {
        // The root was counted when its first relaxation was solved.
        worker.Nodes += node.Depth > 0 ? 1 : 0;
        bool heldDebugSolution = worker.HoldsDebugSolution();
        worker.FixOrbits(path.Select(ancestor => ancestor.Literals[0]));
        long workBefore = nodeSolver.Evaluator.Work;
        var (state, split) = nodeSolver.Process(node, startsPlunge);
        dense.NoteOrdinaryNode(nodeSolver.Evaluator.Work - workBefore);
        if (heldDebugSolution && state != NodeState.Stopped && worker.Pruning.AbandonedBound > node.Bound)
        {
            bool survives = split is not null && worker.HoldsDebugSolution();
            worker.Round.DebugSolution?.Check(survives, "the bounding of a node", worker.Cutoff);
        }

        worker.Relaxation.AgeRows();
        lastSolved = node;
        if (split is not null)
        {
            AddChildren(node, split);
            return;
        }

        Backtrack(Math.Max(0, node.Depth - 1));
        if (state == NodeState.Stopped)
        {
            queue.Add(node);
        }
    }

    private void AddChildren(Node node, Split split)
    {
        if (node.Depth > 0)
        {
            node.Literals = worker.Domain.UnexplainedAt(node.Depth, node.Literals);
        }

        var basis = worker.Options.KeepBasis ? worker.Relaxation.GetBasis() : null;
        if (dense.Search(path, node, split, NodesLeft - 1) is { } leftOpen)
        {
            foreach (var open in leftOpen)
            {
                open.Basis = basis;
                queue.Add(open);
            }

            return;
        }

        worker.Branches++;

        // The plunge is a stack, so the child to explore first goes in last.
        foreach (var child in (ReadOnlySpan<Child>)[split.Second, split.First])
        {
            double bound = Math.Max(node.Bound, worker.Pruning.RoundUp(child.Bound));
            var open = new Node(node, child.Decisions)
            {
                Bound = bound,
                Estimate = Math.Max(bound, child.Estimate),
                OldLevel = child.OldLevel,
                Basis = basis,
            };
            queue.Add(open);
            plunge.Push(open);
        }
    }
}
