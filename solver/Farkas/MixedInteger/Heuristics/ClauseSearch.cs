using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Runs a <see cref="ClauseSolver"/> by turns with the tree, each taking the other's global bounds (Berthold, Feydy and Stuckey, 2010).
/// It finds solutions and proofs where the constraints are logical and the relaxation says little. Beside many continuous columns,
/// which propagate weakly, it only looks for a first solution.
/// </summary>
internal sealed class ClauseSearch : IHeuristic
{
    /// <summary>Its share of the effort. It grows fivefold while no other has a better solution, and again if few columns cost.</summary>
    private const double BaseShare = 0.03;

    private const double Few = 0.2;
    private const long MinTurn = 200;

    /// <summary>It may take its share of this effort before the tree has spent any, but of no more entries than these.</summary>
    private const double AdvanceEffort = 10_000, MaxAdvanceWork = 3e7;

    private ClauseSolver? solver;
    private Candidate? found;
    private bool isPure;
    private bool hasFewCosts;
    private long effort;

    public string Name => "clause search";

    public int Level => 2;

    public HeuristicTiming Timing => HeuristicTiming.BeforeCuts | HeuristicTiming.AfterCuts | HeuristicTiming.InTree;

    /// <summary>It keeps its own account.</summary>
    public double Share => 1;

    public void Run(Worker worker)
    {
        var model = worker.Model;
        if (worker.Search.Settings.Nesting > 0 || worker.Search.Outer is not null || model.Integers.Length == 0)
        {
            return;
        }

        if (solver is null)
        {
            solver = new ClauseSolver(model, worker.Relaxation.Levels, worker.Random);
            isPure = model.Integers.Length > (1 - Few) * model.ColumnCount;
            hasFewCosts = model.Problem.Costs.Count(cost => cost != 0) < Few * model.ColumnCount;
        }

        bool isFirst = worker.Incumbent.Best is null;
        double share = BaseShare * (isFirst || worker.Incumbent.Best == found ? 5 : 1) * (hasFewCosts && isPure ? 5 : 1);

        // A simplex iteration takes about as long as visiting this many entries.
        double rate = 200 + (model.Problem.Matrix.EntryCount / 20.0) + (model.Rows.Length / 2.0);
        long turn = (long)(share * (worker.Effort - effort + Math.Min(AdvanceEffort, MaxAdvanceWork / rate))) - effort;
        if (turn >= MinTurn && (isPure || isFirst))
        {
            long before = solver.Work;
            long spent = Search(worker, solver, before + (long)(rate * turn)) + (long)((solver.Work - before) / rate);
            (effort, worker.ExtraEffort) = (effort + spent, worker.ExtraEffort + spent);
        }
    }

    /// <summary>Returns the effort of judging the leaves.</summary>
    private long Search(Worker worker, ClauseSolver clauses, long workLimit)
    {
        var domain = clauses.Domain;
        clauses.Restart(worker.Incumbent.Guide);
        for (int side = 0; side < domain.Bounds.Length; side++)
        {
            domain.Tighten(new Literal(side, worker.Domain.GlobalBounds[side]));
        }

        long leafEffort = 0;
        ClauseOutcome outcome;
        while ((outcome = clauses.Search(worker.Cutoff, workLimit, worker.Context)) == ClauseOutcome.Leaf)
        {
            double before = worker.Incumbent.Objective;
            worker.Offer(Point(worker.Model, domain));
            found = worker.Incumbent.Objective < before ? worker.Incumbent.Best : found;
            clauses.Restart(null);
            workLimit -= 10L * worker.Model.Problem.Matrix.EntryCount;
            leafEffort += 20 + (worker.Model.ColumnCount - worker.Model.Integers.Length);
            if (!isPure || worker.Incumbent.Objective >= before)
            {
                break;
            }
        }

        if (outcome == ClauseOutcome.Exhausted)
        {
            worker.Impose(Literal.AtLeast(0, double.PositiveInfinity), Name);
            return leafEffort;
        }

        clauses.Restart(null);
        foreach (var entry in domain.Trail)
        {
            if (worker.Model.IsInteger[entry.Literal.Column] && entry.Literal.Value > worker.Domain.GlobalBounds[entry.Literal.Side])
            {
                worker.Impose(entry.Literal, Name);
            }
        }

        return leafEffort;
    }

    /// <summary>Each continuous column is at its cheaper bound, or else as near to zero as it can be.</summary>
    private static double[] Point(SearchModel model, Domain domain) =>
    [
        .. model.Problem.Costs.Select((cost, column) =>
            (cost >= 0 ? domain.Lower(column) : domain.Upper(column)) is var bound && double.IsFinite(bound)
                ? bound
                : Math.Clamp(0, domain.Lower(column), domain.Upper(column))),
    ];
}
