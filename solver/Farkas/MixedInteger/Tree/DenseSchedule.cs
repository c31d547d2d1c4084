using System.Diagnostics.CodeAnalysis;
using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Dense;
using Farkas.Options;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// Decides which nodes are searched as a <see cref="DenseSubtree"/>. The cheaper its nodes prove than the
/// ordinary ones, the more of the work it gets. The rest keeps the least bound rising, and the heuristics running.
/// </summary>
internal sealed class DenseSchedule(Worker worker)
{
    public const string Name = "dense subtrees";

    /// <summary>The ordinary nodes that come first, for their strong branching and cuts.</summary>
    private const int FirstNodes = 20, FirstNestedNodes = 5;

    /// <summary>A subtree gets a share of all nodes so far, within these.</summary>
    private const long MinNodes = 200, MaxNodes = 20_000;

    /// <summary>Fixings seldom shrink the whole relaxation by more than this factor.</summary>
    private const long MaxShrinkage = 50;

    /// <summary>
    /// The work of the subtrees over that of the rest: where they seldom fit a tableau, while their speed is unknown,
    /// where they reach the full speed-up, half of it, and less.
    /// </summary>
    private const double UnfitShare = 0.01, TrialShare = 0.3, FullShare = 6, HalfShare = 0.5, SlowShare = 0.02;

    /// <summary>A model whose dense matrix is smaller than this always gains.</summary>
    private const long SmallEntries = 30_000;

    /// <summary>
    /// Its nodes must be this many times cheaper, to make up for having no strong branching and no cuts.
    /// </summary>
    private const double FullSpeedUp = 3;

    /// <summary>Until it has solved this many nodes, its speed is taken on trust.</summary>
    private const int TrialNodes = 300;

    private readonly bool isPossible = IsPossible(worker);
    private DenseSubtree? subtree;
    private (long Nodes, long Work) ordinary;
    private (long Nodes, long Work) dense;
    private long loadingWork;
    private int loads;
    private int failedLoads;

    /// <summary>Whether the subtrees do the bulk of the search, so that ordinary nodes need not plunge.</summary>
    public bool IsLeading => dense.Nodes >= TrialNodes && Share > 1;

    /// <summary>Its work over that of the rest of the search.</summary>
    private double Share
    {
        get
        {
            double speedUp = (double)ordinary.Work / ordinary.Nodes * dense.Nodes / (dense.Work + 1);
            return failedLoads > loads ? UnfitShare
                : dense.Nodes < TrialNodes ? TrialShare
                : speedUp > FullSpeedUp ? FullShare
                : speedUp > FullSpeedUp / 2 ? HalfShare
                : SlowShare;
        }
    }

    /// <summary>Whether the whole model is so small that its subtrees are sure to be fast.</summary>
    public static bool IsSureToPay(Worker worker) =>
        (long)worker.Model.Rows.Length * worker.Model.ColumnCount < SmallEntries && IsPossible(worker);

    /// <summary>Takes the work of an ordinary node's propagation and relaxation.</summary>
    public void NoteOrdinaryNode(long work) => ordinary = (ordinary.Nodes + 1, ordinary.Work + work);

    /// <summary>The nodes that a search below this one has left open, or null if there was no such search.</summary>
    public List<Node>? Search(List<Node> path, Node node, Split split, long nodesLeft)
    {
        bool hasBegun = ordinary.Nodes > (worker.Nesting > 0 ? FirstNestedNodes : FirstNodes);
        long work = dense.Work + loadingWork;
        nodesLeft = worker.Nesting > 0 ? MaxNodes : nodesLeft;
        if (!isPossible || !hasBegun || nodesLeft < MinNodes || work > Share * (worker.Work - work) || !Load())
        {
            return null;
        }

        var (nodesBefore, workBefore, iterationsBefore) = (worker.Nodes, worker.Work, subtree.Iterations);
        var open = subtree.Search(path, node, split, Math.Clamp(dense.Nodes / 20, MinNodes, MaxNodes), nodesLeft - 2);
        dense = (dense.Nodes + worker.Nodes - nodesBefore, dense.Work + worker.Work - workBefore);
        long iterations = subtree.Iterations - iterationsBefore;
        if (worker.Nesting > 0)
        {
            // Its limits stand for effort, so the subtree counts as what its work would have bought otherwise.
            iterations = (worker.Work - workBefore) / worker.IterationWork;
            worker.Nodes = nodesBefore + ((worker.Work - workBefore) * ordinary.Nodes / ordinary.Work);
        }

        worker.Count(new SearchCounts(0, 0, iterations, 0));
        worker.Round.Settings.Fired?.Invoke(Name);
        return open;
    }

    [MemberNotNull(nameof(subtree))]
    private bool Load()
    {
        long before = worker.Work;
        subtree ??= new DenseSubtree(worker);
        bool isLoaded = subtree.Load();
        (loads, failedLoads) = isLoaded ? (loads + 1, failedLoads) : (loads, failedLoads + 1);
        loadingWork += worker.Work - before;
        return isLoaded;
    }

    /// <summary>A subtree knows none of the options that steer the tree, nor rows that come to light later.</summary>
    private static bool IsPossible(Worker worker) =>
        worker.Options is
        {
            NodeSelection: NodeSelection.Free,
            BranchDirection: BranchDirection.Free,
            NodeOptimizer: Optimizer.Free,
            StrongBranchingDepth: < 0,
            TreeCuts: <= 0,
        }
        && worker is { IsLinear: true, Incumbent.LazyRows: null, Model.Problem: { Priorities: null, OrderedSets: [] } }
        && (long)worker.Model.Rows.Length * worker.Model.ColumnCount < MaxShrinkage * DenseRelaxation.MaxEntries
        && worker.Round.Settings.IsEnabled(Name);
}
