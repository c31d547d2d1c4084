namespace Farkas.MixedInteger.Heuristics.Neighbourhoods;

/// <summary>
/// Frees a <see cref="Region"/> of the incumbent, and solves it again (Shaw, 1998). Its problems are small, so it works
/// where the relaxation is degenerate or slow.
/// </summary>
internal sealed class RegionSearch : INeighbourhood
{
    /// <summary>With fewer integers, the root does not try it: a region is trivial, or most of the problem.</summary>
    private const int MinIntegersAtRoot = 200;

    /// <summary>
    /// The failures in a row that end a turn at the root. Each success allows the first number more, up to the second.
    /// </summary>
    private const int MinPatience = 2, MaxPatience = 10;

    private readonly NeighbourhoodSize size = new(first: 0.1, least: 0.005, most: 0.8);

    public string Name => "region search";

    public int Level => 3;

    public HeuristicTiming Timing => HeuristicTiming.AfterCuts;

    public double Share => 2;

    public bool IsApplicable(IHeuristicNode node) => node is { Nesting: 0, IsLinear: true, Incumbent.Best: not null };

    public void Run(IHeuristicNode node)
    {
        long end = node.Work + (node.Relaxation.Iterations * node.IterationWork);
        bool MayGoOn() => node.Work < end && node.CanImprove && !node.ShouldStop;

        int patience = IsApplicable(node) && node.Model.Integers.Length >= MinIntegersAtRoot ? MinPatience : 0;
        for (int failures = 0; failures < patience && MayGoOn();)
        {
            double before = node.Incumbent.Objective;
            SearchOnce(node);
            bool hasImproved = node.Incumbent.Objective < before;
            failures = hasImproved ? 0 : failures + 1;
            patience = hasImproved ? Math.Min(patience + MinPatience, MaxPatience) : patience;
        }
    }

    public void SearchOnce(IHeuristicNode node)
    {
        if (node.Incumbent.Guide is { } incumbent)
        {
            var part = Region.Around(node, incumbent, Seeds(node, incumbent), size.Value);
            size.Adapt(node.SearchPart(part, NeighbourhoodSize.LimitsFor(node), mayNest: false));
        }
    }

    /// <summary>
    /// The integers in random order, but first those that cost more than in the relaxation, then all that differ.
    /// </summary>
    private static IEnumerable<int> Seeds(IHeuristicNode node, double[] incumbent)
    {
        int Rank(int column)
        {
            double extraCost = (incumbent[column] - node.Relaxation.Levels[column]) * node.Model.Problem.Costs[column];
            return !Region.Differs(node, incumbent, column) ? 2 : extraCost > 0 ? 0 : 1;
        }

        return node.Model.Integers.OrderBy(column => node.Random.NextDouble() + Rank(column));
    }
}
