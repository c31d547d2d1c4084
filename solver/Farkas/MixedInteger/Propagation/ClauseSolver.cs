using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Tree;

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
/// A search by propagation and conflict learning alone, as in a satisfiability solver (Marques-Silva and Sakallah,
/// 1999). It decides the most active integer at its last value, and jumps back after each conflict. It has a domain of
/// its own, whose first level holds what is true everywhere, since changes at depth zero do not wake the conflicts.
/// </summary>
internal sealed class ClauseSolver
{
    /// <summary>The level that holds what is true everywhere.</summary>
    private const int GlobalLevel = 1;

    /// <summary>
    /// A restart lets the order of activities take effect, and costs the decisions that are made again.
    /// </summary>
    private const int ConflictsBetweenRestarts = 100;

    /// <summary>More conflicts, or longer ones, slow propagation by more than they prune.</summary>
    private const int MaxConflicts = 5000, MaxConflictLength = 1000;

    /// <summary>What a decision costs, in entries visited.</summary>
    private const int DecisionWork = 30;

    private const int StepsBetweenStopChecks = 64;

    private readonly SearchModel model;
    private readonly ConflictAnalysis analysis;
    private readonly ActivityOrder order;

    /// <summary>
    /// The value that each integer had last, which its next decision takes again (Pipatsrisawat and Darwiche, 2007).
    /// </summary>
    private readonly double[] phases;
    private long conflicts;

    /// <summary>It begins with the integers that are furthest above their lower bounds at a point.</summary>
    public ClauseSolver(SearchModel model, double[] levels, Random random, WorkMeter meter)
    {
        this.model = model;
        phases = [.. levels];
        Domain = new Domain(model, meter, MaxConflicts) { IsThorough = true };
        analysis = new ConflictAnalysis(model, Domain, MaxConflictLength, GlobalLevel);

        // The first activities are so small that one conflict outweighs them.
        double FirstActivity(double level, int column) =>
            1e-3 * (Math.Min(1, level - Domain.Lower(column)) + (1e-3 * random.NextDouble()));

        order = new ActivityOrder([.. levels.Select(FirstActivity)]);
        Array.ForEach(model.Integers, order.Add);
        Domain.Push();
    }

    public Domain Domain { get; }

    /// <summary>
    /// Returns to the global level, where the caller may tighten bounds, and prefers a point's values from now on.
    /// </summary>
    public void Restart(double[]? preferred)
    {
        Backjump(GlobalLevel);
        preferred?.CopyTo(phases, 0);
    }

    public ClauseOutcome Search(double cutoff, long workLimit, Func<bool> shouldStop)
    {
        Domain.SetCutoff(cutoff);
        for (int step = 1;
            Domain.Meter.Entries() < workLimit && !(step % StepsBetweenStopChecks == 0 && shouldStop());
            step++)
        {
            if (Domain.Propagate())
            {
                if (!Decide())
                {
                    return ClauseOutcome.Leaf;
                }
            }
            else if (Domain.Depth == GlobalLevel)
            {
                return ClauseOutcome.Exhausted;
            }
            else
            {
                ResolveConflict();
            }
        }

        return ClauseOutcome.Paused;
    }

    /// <summary>Moves the most active integer to its phase. False if all are fixed.</summary>
    private bool Decide()
    {
        int column = order.First(Domain);
        if (column < 0)
        {
            return false;
        }

        double lower = Domain.Lower(column);
        double value = Math.Clamp(Math.Round(phases[column]), lower, Domain.Upper(column));
        Domain.Meter.Visit(DecisionWork);
        Domain.Push();
        Domain.Tighten(value > lower ? Literal.AtLeast(column, value) : Literal.AtMost(column, value));
        return true;
    }

    private void ResolveConflict()
    {
        conflicts++;
        var conflict = analysis.ExplainFailure();

        // The opposite of a continuous bound keeps its boundary, so it would not lead away from the conflict.
        if (conflict is [var latest, ..] && model.IsInteger[latest.Column])
        {
            BumpActivities(conflict);
            Learn(conflict);
        }
        else
        {
            FlipLastDecision();
        }
    }

    private void BumpActivities(Literal[] conflict)
    {
        Array.ForEach(conflict, literal => order.Bump(literal.Column));
        analysis.Resolved.ForEach(position => order.Bump(Domain.Trail[position].Literal.Column));
        order.Age();
    }

    /// <summary>Jumps back to the level at which the conflict implies the opposite of its latest literal.</summary>
    private void Learn(Literal[] conflict)
    {
        if (conflict is [var only])
        {
            Backjump(GlobalLevel);
            Domain.Tighten(Domain.Negate(only));
            return;
        }

        int assertingLevel = Math.Min(Domain.LevelOf(conflict[1]), Domain.LevelOf(conflict[0]) - 1);
        bool isRestartDue = conflicts % ConflictsBetweenRestarts == 0;

        // A conflict that spans few levels is the more useful, so it is kept for longer (Audemard and Simon, 2009).
        int sweeps = LevelsSpanned(conflict) switch
        {
            <= 3 => 20,
            <= 6 => 4,
            _ => 1,
        };
        Backjump(isRestartDue ? GlobalLevel : Math.Max(GlobalLevel, assertingLevel));
        Domain.Clauses.Add(conflict, Domain, sweeps);
    }

    /// <summary>The literal block distance of a conflict whose literals are in the order of the trail.</summary>
    private int LevelsSpanned(Literal[] conflict)
    {
        int count = 0, previous = -1;
        foreach (var literal in conflict)
        {
            int level = Domain.LevelOf(literal);
            count += level != previous ? 1 : 0;
            previous = level;
        }

        return count;
    }

    /// <summary>With nothing to learn, the decision that failed comes first next time, the other way round.</summary>
    private void FlipLastDecision()
    {
        var decision = Domain.Trail[Domain.StartOfLevel(Domain.Depth)].Literal;
        Backjump(GlobalLevel);
        phases[decision.Column] = decision.IsUpper ? 1 - decision.Value : decision.Value - 1;
        order.Bump(decision.Column);
        order.Age();
    }

    /// <summary>Undoes the levels beyond a depth, and saves the phases of the integers that this frees.</summary>
    private void Backjump(int depth)
    {
        if (depth >= Domain.Depth)
        {
            return;
        }

        foreach (var entry in Domain.Trail[Domain.StartOfLevel(depth + 1)..])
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
