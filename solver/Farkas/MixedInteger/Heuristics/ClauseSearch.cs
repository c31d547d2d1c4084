using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Solutions;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Runs a <see cref="ClauseSolver"/> by turns with the tree, each taking the other's global bounds (Berthold, Feydy and
/// Stuckey, 2010). It finds solutions and proofs where the constraints are logical and the relaxation says little.
/// Beside many continuous columns, which propagate weakly, it only looks for a first solution.
/// </summary>
internal sealed class ClauseSearch : IHeuristic
{
    /// <summary>Its share of the work: what the tree loses on models where it is of no use.</summary>
    private const double BaseShare = 0.03;

    /// <summary>
    /// The share grows by this factor while no other has a better solution, and again if few columns cost.
    /// </summary>
    private const double ShareGrowth = 5;

    /// <summary>Its own solution earns it that until its work has grown by this factor.</summary>
    private const int LeadPersistence = 2;

    /// <summary>Less than this share of the columns are few.</summary>
    private const double Few = 0.2;

    /// <summary>A shorter turn, in simplex iterations, would go mostly into taking over the bounds.</summary>
    private const long MinTurn = 200;

    /// <summary>
    /// It may take its share of this work before the tree has done any: so much for each row and nonzero, up to a
    /// limit.
    /// </summary>
    private const long BaseAdvance = 6_000_000,
        AdvanceForEachRow = 15_000,
        AdvanceForEachEntry = 1500,
        MaxAdvance = 120_000_000;

    private ClauseSolver? solver;
    private Candidate? ownBest;
    private bool hasFewCosts;
    private long work;
    private long turn;
    private long leadEnd;

    public string Name => "clause search";

    public int Level => 2;

    public HeuristicTiming Timing => HeuristicTiming.Always & ~HeuristicTiming.BetweenCuts;

    /// <summary>It keeps to a share of its own.</summary>
    public double Share => 1;

    public void Run(IHeuristicNode node)
    {
        var model = node.Model;
        if (node.Nesting > 0 || !node.IsLinear || model.Integers.Length == 0)
        {
            return;
        }

        if (solver is null)
        {
            solver = new ClauseSolver(model, node.Relaxation.Levels, node.Random, node.Domain.Meter);
            hasFewCosts = model.Problem.Costs.Count(cost => cost != 0) < Few * model.ColumnCount;
        }

        bool isOfUse = IsMostlyInteger(model) || node.Incumbent.Best is null;
        turn = WorkDue(node);
        if (isOfUse && turn >= MinTurn * node.IterationWork)
        {
            TakeTurn(node, solver);
        }
    }

    private static bool IsMostlyInteger(SearchModel model) => model.Integers.Length > (1 - Few) * model.ColumnCount;

    /// <summary>Each continuous column is at its cheaper bound, or else as near to zero as it can be.</summary>
    private static double[] PointOf(SearchModel model, Domain domain)
    {
        var levels = new double[model.ColumnCount];
        for (int column = 0; column < levels.Length; column++)
        {
            var (lower, upper) = (domain.Lower(column), domain.Upper(column));
            double cheaper = model.Problem.Costs[column] >= 0 ? lower : upper;
            levels[column] = double.IsFinite(cheaper) ? cheaper : Math.Clamp(0, lower, upper);
        }

        return levels;
    }

    private long WorkDue(IHeuristicNode node)
    {
        bool isLeading = node.Incumbent.Best is null || (node.Incumbent.Best == ownBest && work <= leadEnd);
        bool isLogical = hasFewCosts && IsMostlyInteger(node.Model);
        double share = BaseShare * (isLeading ? ShareGrowth : 1) * (isLogical ? ShareGrowth : 1);
        var matrix = node.Model.Problem.Matrix;
        long advance = Math.Min(
            BaseAdvance + (AdvanceForEachRow * matrix.RowCount) + (AdvanceForEachEntry * matrix.EntryCount),
            MaxAdvance);
        return (long)(share * (node.Work - work + advance)) - work;
    }

    private void TakeTurn(IHeuristicNode node, ClauseSolver clauses)
    {
        long before = node.Work;
        clauses.Restart(node.Incumbent.Guide);
        clauses.Domain.TightenTo(node.Domain.GlobalBounds);
        var outcome = Search(node, clauses, node.Domain.Meter.Entries() + (turn / EntryWork.OperationsPerEntry));
        if (outcome == ClauseOutcome.Exhausted)
        {
            node.Impose(Literal.AtLeast(0, double.PositiveInfinity), Name);
        }
        else
        {
            PassOnBounds(node, clauses);
        }

        work += node.Work - before;
    }

    /// <summary>Searches on from each leaf, while those improve the incumbent and need no solve.</summary>
    private ClauseOutcome Search(IHeuristicNode node, ClauseSolver clauses, long workLimit)
    {
        while (true)
        {
            var outcome = clauses.Search(node.Cutoff, workLimit, () => node.ShouldStop);
            if (outcome != ClauseOutcome.Leaf)
            {
                return outcome;
            }

            bool hasImproved = OfferLeaf(node, clauses.Domain);
            clauses.Restart(null);
            if (!hasImproved || !IsMostlyInteger(node.Model))
            {
                return outcome;
            }
        }
    }

    private bool OfferLeaf(IHeuristicNode node, Domain leaf)
    {
        double before = node.Incumbent.Objective;
        node.Offer(PointOf(node.Model, leaf));
        bool hasImproved = node.Incumbent.Objective < before;
        (ownBest, leadEnd) = hasImproved ? (node.Incumbent.Best, LeadPersistence * (work + turn)) : (ownBest, leadEnd);
        return hasImproved;
    }

    /// <summary>Gives the tree the integers' bounds that the solver has proved with no decision.</summary>
    private void PassOnBounds(IHeuristicNode node, ClauseSolver clauses)
    {
        clauses.Restart(null);
        foreach (var (literal, _, _, _, _) in clauses.Domain.Trail)
        {
            if (node.Model.IsInteger[literal.Column] && literal.Value > node.Domain.GlobalBounds[literal.Side])
            {
                node.Impose(literal, Name);
            }
        }
    }
}
