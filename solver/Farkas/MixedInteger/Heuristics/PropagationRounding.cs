using Farkas.MixedInteger.Arithmetic;
using Farkas.Optimizers.Tableau;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Fixes the integers one by one near their levels, the surest first, and propagates. A value that fails is replaced by
/// its neighbour. The relaxation then gives the continuous columns (Gamrath, Berthold, Heinz and Winkler, 2019).
/// </summary>
internal sealed class PropagationRounding : IHeuristic
{
    /// <summary>With all integers fixed a solve is short, or else not worth finishing.</summary>
    private const int IterationLimit = 2000;

    /// <summary>
    /// One pass visits each entry a few times; more means that the same long deduction is made and undone over and
    /// over.
    /// </summary>
    private const int WorkForEachEntry = 30;

    /// <summary>The entries that it may visit besides, and while there is no solution.</summary>
    private const int BaseWork = 1_000_000, SeekingWork = 20_000_000;

    public string Name => "propagation rounding";

    public int Level => 1;

    public HeuristicTiming Timing =>
        HeuristicTiming.BeforeRelaxation | HeuristicTiming.BeforeCuts | HeuristicTiming.AfterCuts;

    public double Share => 0;

    /// <summary>
    /// Fixes the integers near these targets, in new levels. False if it had to stop at one; the rest are then open.
    /// </summary>
    public static bool FixNear(IHeuristicNode node, double[] targets)
    {
        var domain = node.Domain;
        var order = node.Model.Integers.Where(column => !domain.IsFixed(column))
            .OrderBy(column => targets[column] > domain.Lower(column) + 0.5
                ? Tolerances.Fractionality(targets[column])
                : 1 - targets[column] + domain.Lower(column));
        domain.Meter.Visit(30L * node.Model.Integers.Length);
        long end = domain.Meter.Entries() + (WorkForEachEntry * (long)node.Model.Problem.Matrix.EntryCount)
            + (node is { Incumbent.Best: null, Nesting: 0 } ? SeekingWork : BaseWork);
        foreach (int column in order)
        {
            double value = Math.Clamp(Math.Round(targets[column]), domain.Lower(column), domain.Upper(column));
            double other = value == domain.Upper(column) || (value > domain.Lower(column) && targets[column] < value)
                ? value - 1
                : value + 1;
            if (!domain.IsFixed(column)
                && (
                    node.ShouldStop
                    || domain.Meter.Entries() > end
                    || !(TryFix(node, column, value) || TryFix(node, column, other))))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Rounds the integers near the targets, as far as propagation allows, and the rest plainly.</summary>
    public static void Round(IHeuristicNode node, double[] targets, double[] rounded)
    {
        var domain = node.Domain;
        int depth = domain.Depth;
        FixNear(node, targets);
        foreach (int column in node.Model.Integers)
        {
            rounded[column] = Math.Clamp(Math.Round(targets[column]), domain.Lower(column), domain.Upper(column));
        }

        domain.Backtrack(depth);
    }

    /// <summary>Offers a feasible point. At the root, the relaxation then tries for better continuous levels.</summary>
    public static void OfferAndComplete(IHeuristicNode node, double[] point)
    {
        bool isRoot = node.Domain.Depth == 0;
        if (node.IsLinear || !isRoot)
        {
            node.Offer(point);
        }

        if (isRoot && (!node.IsLinear || node.Model.Integers.Length < point.Length))
        {
            Complete(node, point);
        }
    }

    /// <summary>Fixes the integers near the targets, solves for the rest, and offers the result.</summary>
    public static void Complete(IHeuristicNode node, double[] targets)
    {
        var (relaxation, depth) = (node.Relaxation, node.Domain.Depth);
        relaxation.Save();
        Finish(node, targets);
        node.Domain.Backtrack(depth);
        relaxation.Restore();
    }

    /// <summary>The same for a caller who restores the domain and the relaxation.</summary>
    public static void Finish(IHeuristicNode node, double[] targets)
    {
        if (!FixNear(node, targets))
        {
            return;
        }

        var levels = new double[targets.Length];
        if (node.Model.Integers.Length == levels.Length)
        {
            Array.ForEach(node.Model.Integers, column => levels[column] = node.Domain.Lower(column));
            node.Offer(levels);
        }
        else if (node.Relaxation.Try(node.Cutoff, IterationLimit).Outcome == SimplexOutcome.Optimal)
        {
            node.Relaxation.ReadLevels(levels);
            node.Offer(levels);
        }
    }

    public void Run(IHeuristicNode node)
    {
        double[] levels = node.Relaxation.Levels, safer = [.. levels];
        Complete(node, levels);
        int[] locks = node.Model.Inequalities.Locks;
        foreach (int column in node.Model.Integers.Where(column => Tolerances.IsFractional(levels[column])))
        {
            safer[column] =
                locks[2 * column] <= locks[(2 * column) + 1]
                    ? Math.Ceiling(levels[column])
                    : Math.Floor(levels[column]);
        }

        Complete(node, safer);
    }

    private static bool TryFix(IHeuristicNode node, int column, double value)
    {
        node.Domain.Push();
        node.Domain.Fix(column, value);
        node.Domain.IsThorough = true;
        bool isFeasible = node.Propagate();
        node.Domain.IsThorough = false;
        node.Domain.Backtrack(node.Domain.Depth - (isFeasible ? 0 : 1));
        return isFeasible;
    }
}
