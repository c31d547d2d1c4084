namespace Farkas.MixedInteger.Heuristics.Neighbourhoods;

/// <summary>
/// Adaptive large neighbourhood search (Hendel, 2022). The next neighbourhood is the one with the most recent reward
/// for its recent work, with a bonus by which each is tried again. Together they get a small share of the search's
/// work, and a large one while they keep improving the incumbent, or there is none, or the tree is getting nowhere.
/// </summary>
internal sealed class NeighbourhoodBandit(IHeuristicNode node, INeighbourhood[] neighbourhoods)
{
    private const double BaseShare = 0.06, StalledShare = 0.25, SeekingShare = 0.35, FullShare = 0.6, MaxShare = 0.9;

    /// <summary>After a gain, the full share lasts until their work has grown by this factor.</summary>
    private const double Persistence = 2;

    /// <summary>Unless it is given a larger share, it begins after this much work: the tree may be as quick.</summary>
    private const long MinWork = 300_000_000;

    /// <summary>The cuts and the dives after them make better starting points, so it waits longer for those.</summary>
    private const long MinWorkBeforeCuts = 3_000_000_000;

    /// <summary>A tree has stalled if after this work its bound has closed less than that share of the gap.</summary>
    private const double StalledWork = 8e9, StalledProgress = 0.3;

    /// <summary>What an untried neighbourhood is expected to take, so that it waits while another gains.</summary>
    private const double ExpectedWork = 2e7;

    /// <summary>A gain counts in full if it closes this share of the gap, and not at all below the second.</summary>
    private const double FullGain = 0.1, MinGain = 0.003;

    /// <summary>Each search fades the record by the first, and the bonus is the second times the share.</summary>
    private const double Forgetting = 0.96, Exploration = 0.15;

    private readonly (double Reward, double Work)[] arms = new (double, double)[neighbourhoods.Length];
    private long work;
    private long fullShareEnd;

    private bool HasTreeStalled => node.Work > StalledWork
        && node.TreeBound - node.RootBound < StalledProgress * (node.Incumbent.Objective - node.RootBound);

    /// <summary>The next neighbourhood to search, or null if none is due.</summary>
    public INeighbourhood? Choose(int shareFactor, bool awaitsCuts)
    {
        double share = node.Incumbent.Best is null ? SeekingShare
            : work <= fullShareEnd ? FullShare
            : HasTreeStalled ? StalledShare
            : BaseShare;
        long firstWork = awaitsCuts ? MinWorkBeforeCuts : MinWork;
        bool hasBegun = node.Nesting == 0 && (node.Work >= firstWork || shareFactor > 1);
        bool isDue = hasBegun && work <= Math.Min(shareFactor * share, MaxShare) * node.Work && node.CanImprove;
        return isDue ? MostPromising() : null;
    }

    /// <summary>Null if no neighbourhood applies.</summary>
    public INeighbourhood? MostPromising() => neighbourhoods.Index().Where(arm => arm.Item.IsApplicable(node))
        .OrderByDescending(arm =>
            (arms[arm.Index].Reward + (Exploration * arm.Item.Share)) / (arms[arm.Index].Work + ExpectedWork))
        .FirstOrDefault().Item;

    /// <summary>Takes what a neighbourhood has spent, and the incumbent's objective before it.</summary>
    public void Note(INeighbourhood neighbourhood, long spent, double before)
    {
        double objective = node.Incumbent.Objective;
        double gain = !(objective < before) ? 0
            : double.IsInfinity(before) ? 1
            : (before - objective) / Math.Max(before - node.RootBound, before - objective);
        foreach (ref var other in arms.AsSpan())
        {
            other = (Forgetting * other.Reward, Forgetting * other.Work);
        }

        ref var arm = ref arms[Array.IndexOf(neighbourhoods, neighbourhood)];
        arm = (arm.Reward + Math.Sqrt(Math.Min(1, gain / FullGain)), arm.Work + spent);
        work += spent;
        if (gain >= MinGain)
        {
            fullShareEnd = Math.Max((long)(Persistence * work), work + (node.Work / 10));
        }
    }
}
