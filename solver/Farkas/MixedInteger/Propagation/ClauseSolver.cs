namespace Farkas.MixedInteger.Propagation;

internal enum ClauseOutcome
{
    Paused,

    /// <summary>All integers are fixed, and propagation finds no fault.</summary>
    Leaf,

    /// <summary>No point within the bounds and the cutoff exists.</summary>
    Exhausted,
}

/// <summary>
/// A search by propagation and conflict learning alone, as in a satisfiability solver (Marques-Silva and Sakallah, 1999). It decides
/// the most active integer at its last value, and jumps back after each conflict. It has a domain of its own, whose first level holds
/// what is true everywhere, since changes at depth zero do not wake the conflicts.
/// </summary>
internal sealed class ClauseSolver
{
    private const int ConflictsBetweenRestarts = 100;
    private const int Capacity = 5000;
    private const int MaxLength = 1000;

    private readonly SearchModel model;
    private readonly ConflictAnalysis analysis;
    private readonly ActivityOrder order;
    private readonly double[] phases;
    private long decisions;
    private long conflicts;

    /// <summary>It begins with the integers that are furthest above their lower bounds at a point.</summary>
    public ClauseSolver(SearchModel model, double[] levels, Random random)
    {
        (this.model, phases, Domain) = (model, [.. levels], new Domain(model, Capacity));
        analysis = new ConflictAnalysis(model, Domain, MaxLength, globalLevels: 1);
        order = new ActivityOrder(
            [.. levels.Select((level, column) => 1e-3 * (Math.Min(1, level - Domain.Lower(column)) + (1e-3 * random.NextDouble())))]);
        Array.ForEach(model.Integers, order.Add);
        Domain.Push();
    }

    public Domain Domain { get; }

    /// <summary>The entries visited so far: a deterministic measure of time.</summary>
    public long Work => Domain.Work + analysis.Work + (30 * decisions);

    /// <summary>Returns to the first level, where the caller may tighten bounds, and prefers a point's values from now on.</summary>
    public void Restart(double[]? preferred)
    {
        Undo(1);
        preferred?.CopyTo(phases, 0);
    }

    public ClauseOutcome Search(double cutoff, long workLimit, SolveContext context)
    {
        Domain.SetCutoff(cutoff);
        for (int step = 1; Work < workLimit && (step % 64 != 0 || !context.ShouldStop); step++)
        {
            if (!Domain.Propagate())
            {
                if (Domain.Depth == 1)
                {
                    return ClauseOutcome.Exhausted;
                }

                Learn();
            }
            else if (order.First(Domain) is >= 0 and int column)
            {
                double lower = Domain.Lower(column), value = Math.Clamp(Math.Round(phases[column]), lower, Domain.Upper(column));
                decisions++;
                Domain.Push();
                Domain.Tighten(value > lower ? Literal.AtLeast(column, value) : Literal.AtMost(column, value));
            }
            else
            {
                return ClauseOutcome.Leaf;
            }
        }

        return ClauseOutcome.Paused;
    }

    private void Learn()
    {
        conflicts++;
        var conflict = analysis.ExplainFailure();
        if (conflict is null or [] || !model.IsInteger[conflict[0].Column])
        {
            // With nothing to learn, the decision that failed comes first next time, the other way round.
            var decision = Domain.Trail[Domain.StartOfLevel(Domain.Depth)].Literal;
            Undo(1);
            phases[decision.Column] = decision.IsUpper ? 1 - decision.Value : decision.Value - 1;
            order.Bump(decision.Column);
            order.Age();
            return;
        }

        Array.ForEach(conflict, literal => order.Bump(literal.Column));
        analysis.Resolved.ForEach(position => order.Bump(Domain.Trail[position].Literal.Column));
        order.Age();
        if (conflict.Length == 1)
        {
            Undo(1);
            Domain.Tighten(Domain.Negate(conflict[0]));
            return;
        }

        int level = Math.Min(Domain.LevelOf(conflict[1]), Domain.LevelOf(conflict[0]) - 1);

        // A conflict that spans few levels is the more useful (Audemard and Simon, 2009).
        int span = 1;
        for (int index = 1, last = Domain.LevelOf(conflict[0]), next; index < conflict.Length; index++, last = next)
        {
            span += (next = Domain.LevelOf(conflict[index])) != last ? 1 : 0;
        }

        Undo(conflicts % ConflictsBetweenRestarts == 0 ? 1 : Math.Max(1, level));
        Domain.Clauses.Add(conflict, Domain, sweeps: span <= 3 ? 20 : span <= 6 ? 4 : 1);
    }

    private void Undo(int depth)
    {
        foreach (var entry in depth < Domain.Depth ? Domain.Trail[Domain.StartOfLevel(depth + 1)..] : [])
        {
            int column = entry.Literal.Column;
            if (model.IsInteger[column])
            {
                phases[column] = Math.Clamp(phases[column], Domain.Lower(column), Domain.Upper(column));
                order.Add(column);
            }
        }

        Domain.Backtrack(depth);
    }
}
