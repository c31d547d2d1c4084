using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Propagation;
using Farkas.Options;

namespace Farkas.MixedInteger;

/// <summary>
/// Takes one worker through the nodes of a queue. It plunges: a child or a recent sibling comes next while its bound is near the best,
/// since its relaxation is a few pivots away. To reach any other node it backtracks to their common ancestor.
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
    private readonly List<Node> descent = [];
    private readonly Stack<Node> plunge = new();
    private Node? lastSolved;
    private double appliedCutoff = double.PositiveInfinity;
    private int backtracks;

    public Worker Worker => worker;

    public NodeQueue Queue => queue;

    /// <summary>The least bound of the nodes that other queues hold.</summary>
    public double OutsideBound { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the open nodes of the whole search have filled their memory.</summary>
    public bool SavesMemory { get; set; }

    /// <summary>Whether the worker has proved that no better solution exists anywhere.</summary>
    public bool IsExhausted { get; private set; }

    public SearchTally Tally => new(worker.Counts, queue.Count, Math.Min(queue.LeastBound, worker.AbandonedBound));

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
        if (node.Bound > worker.PruneLevel)
        {
            worker.Abandon(node.Bound);
            return;
        }

        if (!Enter(node, startsPlunge))
        {
            return;
        }

        if (basis is not null && node.Parent != lastSolved)
        {
            worker.Relaxation.SetBasis(basis);
        }

        if (startsPlunge)
        {
            worker.Relaxation.RemoveCuts(MaxCutAge);
        }

        worker.Nodes += node.Depth > 0 ? 1 : 0;
        Solve(node, startsPlunge);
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
        var selection = worker.Options.NodeSelection;
        double least = Math.Min(queue.LeastBound, OutsideBound);
        while ((SavesMemory || selection is NodeSelection.Free or NodeSelection.Hybrid) && plunge.TryPop(out var node))
        {
            bool isNear = node.Bound <= least + (PlungeShare * (worker.Cutoff - least)) || double.IsInfinity(worker.Cutoff);
            if (node.Queue == queue && (SavesMemory || (isNear && (node.Parent == lastSolved || backtracks++ < MaxBacktracks))))
            {
                queue.Remove(node);
                return node;
            }
        }

        plunge.Clear();
        backtracks = 0;
        return null;
    }

    /// <summary>Puts a node's bounds into the domain. False if they are infeasible.</summary>
    private bool Enter(Node node, bool mayReturnToRoot)
    {
        var domain = worker.Domain;
        if (mayReturnToRoot && (worker.PendingBounds.Count > 0 || worker.Cutoff < appliedCutoff) && !TightenRoot())
        {
            IsExhausted = true;
            return false;
        }

        descent.Clear();
        var ancestor = node;
        for (; ancestor.Parent is { } parent && (ancestor.Depth > path.Count || path[ancestor.Depth - 1] != ancestor); ancestor = parent)
        {
            descent.Add(ancestor);
        }

        Backtrack(ancestor.Depth);
        for (int index = descent.Count - 1; index >= 0; index--)
        {
            var next = descent[index];
            int length = domain.TrailLength;
            path.Add(next);
            domain.Push();
            Array.ForEach(next.Literals, literal => domain.Tighten(literal));
            bool heldWitness = worker.Search.Witness?.IsWithin(domain) ?? false;
            if (index == 0)
            {
                domain.SetCutoff(worker.Cutoff);
            }

            bool isFeasible = worker.Propagate();
            worker.Search.Witness?.Check(!heldWitness || worker.Search.Witness.IsWithin(domain), "propagation", worker.Cutoff);
            if (!isFeasible)
            {
                Backtrack(next.Depth - 1);
                return false;
            }

            if (index == 0)
            {
                worker.Pseudocosts.NoteInferences(next.Literals[0].Side, Math.Max(0, domain.TrailLength - length - 1));
            }
        }

        return true;
    }

    private void Backtrack(int depth)
    {
        worker.Domain.Backtrack(depth);
        path.RemoveRange(depth, path.Count - depth);
    }

    private bool TightenRoot()
    {
        Backtrack(0);
        appliedCutoff = worker.Cutoff;
        worker.Domain.SetCutoff(worker.Cutoff);
        worker.PendingBounds.ForEach(literal => worker.Domain.Tighten(literal));
        worker.PendingBounds.Clear();
        worker.Search.RootCosts.Apply(worker.Domain, worker.Cutoff);
        bool isFeasible = worker.Domain.Propagate();
        worker.Search.Witness?.Check(worker.Search.Witness.IsWithin(worker.Domain), "propagation at the root", worker.Cutoff);
        return isFeasible;
    }

    private void Solve(Node node, bool startsPlunge)
    {
        var (domain, witness) = (worker.Domain, worker.Search.Witness);
        bool heldWitness = witness?.IsWithin(domain) ?? false;
        if (worker.Search.Symmetries?.FixOrbits(domain, path) ?? false)
        {
            witness?.Check(!heldWitness || witness.IsWithin(domain), "orbital fixing", worker.Cutoff);
        }

        var (state, split) = nodeSolver.Process(node, startsPlunge);
        bool isKept = state == NodeState.Stopped || worker.AbandonedBound <= node.Bound
            || (split is not null && witness?.IsWithin(domain) == true);
        witness?.Check(!heldWitness || isKept, "the bounding of a node", worker.Cutoff);
        worker.Relaxation.AgeCuts();
        lastSolved = node;
        if (split is null)
        {
            Backtrack(Math.Max(0, node.Depth - 1));
            if (state == NodeState.Stopped)
            {
                queue.Add(node);
            }

            return;
        }

        if (node.Depth > 0)
        {
            node.Literals = KeptLiterals(node);
        }

        var basis = worker.Options.KeepBasis ? worker.Relaxation.GetBasis() : null;
        worker.Branches++;
        foreach (var child in (ReadOnlySpan<Child>)[split.Second, split.First])
        {
            double bound = Math.Max(node.Bound, worker.RoundBound(child.Bound));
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

    private Literal[] KeptLiterals(Node node)
    {
        List<Literal>? literals = null;
        foreach (var entry in worker.Domain.Trail[worker.Domain.StartOfLevel(node.Depth)..])
        {
            if (entry.Reason == Domain.Unexplained && !node.Literals.AsSpan().Contains(entry.Literal))
            {
                (literals ??= [.. node.Literals]).Add(entry.Literal);
            }
        }

        return literals?.ToArray() ?? node.Literals;
    }
}
