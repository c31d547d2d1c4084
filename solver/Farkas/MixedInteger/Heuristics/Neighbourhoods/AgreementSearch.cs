using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Solutions;

namespace Farkas.MixedInteger.Heuristics.Neighbourhoods;

/// <summary>
/// Searches the part of the problem near a reference point by a small branch and cut of its own. The integers on which
/// the point and the relaxation differ are left free, then those that are cheapest to move. The part grows when it was
/// searched to its end in vain, and shrinks when it was too hard.
/// </summary>
internal sealed class AgreementSearch
{
    /// <summary>
    /// With fewer integers the whole tree is as cheap as a nested search, at the top and further down.
    /// </summary>
    private const int MinIntegers = 12;
    private const int MinIntegersToNest = 150;

    /// <summary>What a search gets at least. Longer ones find more, and leave fewer neighbourhoods to try.</summary>
    private const int MaxRelaxations = 300;
    private const int MinIterations = 3000;

    /// <summary>With fewer free integers, presolve alone would settle the part.</summary>
    private const int MinFree = 8;

    /// <summary>Early solutions prune the whole tree, so the root tries more than once.</summary>
    private const int MaxRootTries = 4;

    /// <summary>The share of the work so far that a search gets besides: at the root, and in the tree.</summary>
    private const double RootShare = 0.25, TreeShare = 0.08;

    /// <summary>The root tries again only while the relative gap is above this.</summary>
    private const double WideGap = 0.04;

    /// <summary>With more of the open integers left free, the part is hardly easier than the whole.</summary>
    private const double MaxFreeShare = 0.7;

    /// <summary>The number of free integers over the number that differ.</summary>
    private double growth = 1;

    /// <summary>
    /// With few integers the whole tree is small. A nested search nests again only if it is still large.
    /// </summary>
    public static bool IsWorthwhile(IHeuristicNode node) =>
        node.Nesting < 2
        && node.Model.Integers.Length >= (node.Nesting == 0 ? MinIntegers : MinIntegersToNest);

    /// <summary>Searches around the point that a function gives, several times at the outermost root.</summary>
    public void RunAtRoot(IHeuristicNode node, Func<double[]?> reference)
    {
        long end = node.Work + (node.Work / 2);
        int tries = !IsWorthwhile(node) || node.HasCheapNodes ? 0 : node.Nesting == 0 ? MaxRootTries : 1;
        for (; tries > 0 && node.Work <= end && node.CanImprove; tries--)
        {
            if (!Run(node, reference(), RootShare)
                || Gap.Relative(node.Incumbent.Objective, node.Relaxation.Objective) < WideGap)
            {
                return;
            }
        }
    }

    /// <summary>
    /// Searches around a point, in which a fractional level stands for its two roundings. True if another try may give
    /// more.
    /// </summary>
    public bool Run(IHeuristicNode node, double[]? point, double workShare = TreeShare) =>
        point is not null && Restrict(node, point) is { } problem && Solve(node, problem, workShare);

    private Problem? Restrict(IHeuristicNode node, double[] point)
    {
        var problem = node.TightenedProblem();
        var (lower, upper, levels) = (problem.ColumnLower, problem.ColumnUpper, node.Relaxation.Levels);
        bool Differs(int column) =>
            Tolerances.IsFractional(point[column]) || Math.Abs(point[column] - levels[column]) > 0.01;
        int[] open =
        [
            .. node.Model.Integers.Where(column => lower[column] < upper[column])
                .OrderBy(column =>
                    Differs(column)
                        ? -1 - node.Random.NextDouble()
                        : (Math.Abs(node.Relaxation.ReducedCost(column)) + Tolerances.Feasibility)
                            * node.Random.NextDouble()),
        ];
        int differing = open.Count(Differs),
            free = (int)Math.Min(growth * Math.Max(differing, MinFree), MaxFreeShare * open.Length);
        for (int place = 0; place < open.Length; place++)
        {
            int column = open[place];
            if (Tolerances.IsFractional(point[column]) || place >= free)
            {
                double level = Tolerances.IsFractional(point[column]) ? point[column] : Math.Round(point[column]);
                lower[column] = Math.Clamp(Math.Floor(level), lower[column], upper[column]);
                upper[column] = Math.Clamp(Math.Ceiling(level), lower[column], upper[column]);
            }
        }

        return open.Count(column => lower[column] < upper[column]) <= MaxFreeShare * open.Length && open.Length > 0
            ? problem
            : null;
    }

    private bool Solve(IHeuristicNode node, Problem problem, double workShare)
    {
        int relaxations = node.Nesting > 0
            ? MaxRelaxations / 6
            : MaxRelaxations + (int)Math.Min(node.Nodes / 20, 5000);

        // Each solution of a convex part costs an interior-point solve, and its tangents are lost with the part.
        relaxations /= node.IsLinear ? 1 : 6;
        var limits = new NestedLimits(relaxations, MinIterations + (long)(workShare * node.Work / node.IterationWork))
        {
            Work = NestedLimits.MinWork + (long)(2 * workShare * node.Work),
        };
        var (best, isSolved, _) = node.SearchPart(problem, limits, mayNest: true);
        growth = Math.Clamp(growth * (!isSolved ? 0.7 : best is null ? 2 : 1.2), 0.3, 100);
        return isSolved;
    }
}
