using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Propagation;
using Farkas.Optimizers.Tableau;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Rounds a fractional integer, or several where solves are slow, propagates and solves again, taking the other
/// direction if one fails. Each dive chooses by the next of several rules (Berthold, 2006).
/// </summary>
internal sealed class Diving : IHeuristic
{
    /// <summary>The rules differ enough for a second dive to pay once the cuts are in.</summary>
    private const int RootDives = 2;

    /// <summary>Each dive may take the work of these iterations, besides its share.</summary>
    private const long MinIterations = 1500;

    /// <summary>A failure that outlives so many undone roundings has its cause much further up.</summary>
    private const int MaxBacktracks = 10;

    private readonly Stack<(int Depth, Literal Literal)> alternatives = [];
    private readonly List<(double Penalty, int Column, bool Up)> choices = [];
    private int dives;
    private long iterations;

    private enum Rule
    {
        Pseudocost,
        VectorLength,
        Locks,
        Guided,
        Fractional,
    }

    public string Name => "diving";

    public int Level => 2;

    public HeuristicTiming Timing => HeuristicTiming.BeforeCuts | HeuristicTiming.AfterCuts | HeuristicTiming.InTree;

    public double Share => 0.04;

    public void Run(IHeuristicNode node)
    {
        // After a restart, the dives that the first root has tried would mostly be repeated.
        bool isFirstRoot = node.Domain.Depth == 0 && node.IsFirstSearch;
        for (int left = isFirstRoot && dives > 0 ? RootDives : 1; left > 0; left--)
        {
            int depth = node.Domain.Depth;
            long before = node.Relaxation.Iterations;
            node.Relaxation.Save();
            Dive(node, (Rule)(dives++ % Enum.GetValues<Rule>().Length));
            node.Domain.Backtrack(depth);
            node.Relaxation.Restore();
            iterations += node.Relaxation.Iterations - before;
        }
    }

    private void Dive(IHeuristicNode node, Rule rule)
    {
        double[] levels = [.. node.Relaxation.Levels];
        alternatives.Clear();
        long start = node.Work;
        long share =
            node.Domain.Depth == 0 ? (node.Relaxation.Iterations - iterations) * node.IterationWork / 2 : start / 20;
        long end = start + (MinIterations * node.IterationWork) + share;
        for (int steps = 1, cap = int.MaxValue; Rank(node, rule, levels) > 0; steps++)
        {
            if (FinishIfSpent(node, levels, end))
            {
                return;
            }

            // At the pace so far, this many roundings for each solve end the dive within its work.
            double pace = (double)(node.Work - start) / steps;
            int batch = (int)
                Math.Min(0.5 * choices.Count * pace / (end - node.Work + 1), Math.Min(cap, choices.Count / 8));
            if (batch < 2 || !Step(node, choices.Take(batch).Select(choice => Rounding(choice, levels)), end))
            {
                cap = batch < 2 ? cap : batch / 2;
                var literal = Rounding(choices[0], levels);
                if (!Branch(node, literal, end))
                {
                    FinishIfSpent(node, levels, end);
                    return;
                }
            }

            node.Relaxation.ReadLevels(levels);
        }

        node.Offer(levels);
    }

    /// <summary>A dive that is out of work rounds the rest without the relaxation. False if it is not.</summary>
    private static bool FinishIfSpent(IHeuristicNode node, double[] levels, long end)
    {
        bool isSpent = node.Work > end;
        if (isSpent)
        {
            PropagationRounding.Finish(node, levels);
        }

        return isSpent;
    }

    /// <summary>
    /// Imposes a rounding or else its opposite. While there is no solution, it then backtracks to the earlier roundings
    /// whose opposites are untried. False if nothing holds.
    /// </summary>
    private bool Branch(IHeuristicNode node, Literal rounding, long end)
    {
        alternatives.Push((node.Domain.Depth, node.Domain.Negate(rounding)));
        bool holds = Step(node, [rounding], end);
        int triesLeft = node is { Incumbent.Best: null, Nesting: 0 } ? MaxBacktracks : 1;
        while (!holds && triesLeft-- > 0 && node.Work <= end && alternatives.TryPop(out var next))
        {
            node.Domain.Backtrack(next.Depth);
            holds = Step(node, [next.Literal], end);
        }

        return holds;
    }

    private static Literal Rounding((double Penalty, int Column, bool Up) choice, double[] levels) => choice.Up
        ? Literal.AtLeast(choice.Column, Math.Ceiling(levels[choice.Column]))
        : Literal.AtMost(choice.Column, Math.Floor(levels[choice.Column]));

    /// <summary>
    /// Imposes roundings as far as propagation allows, and solves. If that fails, it takes them back.
    /// </summary>
    private static bool Step(IHeuristicNode node, IEnumerable<Literal> roundings, long end)
    {
        var domain = node.Domain;
        int depth = domain.Depth;
        foreach (var literal in roundings)
        {
            if (!domain.Holds(domain.Negate(literal)) && !node.Decide(literal))
            {
                domain.Backtrack(domain.Depth - 1);
                break;
            }
        }

        if (domain.Depth > depth)
        {
            long iterationLimit = Math.Max(MinIterations / 10, (end - node.Work) / node.IterationWork);
            var outcome = node.Relaxation.Try(node.Cutoff, iterationLimit).Outcome;
            if (outcome == SimplexOutcome.Optimal)
            {
                return true;
            }

            if (outcome is SimplexOutcome.Infeasible or SimplexOutcome.Cutoff)
            {
                // The dive needs no proof, but the search learns from one.
                node.Prove(outcome);
            }
        }

        domain.Backtrack(depth);
        return false;
    }

    /// <summary>Lists the fractional integers, the best to round first, and counts them.</summary>
    private int Rank(IHeuristicNode node, Rule rule, double[] levels)
    {
        choices.Clear();
        foreach (int column in node.Model.Integers)
        {
            if (Tolerances.IsFractional(levels[column]))
            {
                var (penalty, up) = Rate(node, rule, column, levels[column]);
                choices.Add((penalty, column, up));
            }
        }

        node.Domain.Meter.Visit(20L * choices.Count);
        choices.Sort();
        return choices.Count;
    }

    private static (double Penalty, bool Up) Rate(IHeuristicNode node, Rule rule, int column, double level)
    {
        double fraction = level - Math.Floor(level), cost = node.Model.Problem.Costs[column];
        double Distance(bool up) => up ? 1 - fraction : fraction;
        switch (rule)
        {
            case Rule.Pseudocost:
                var (downGain, upGain) = node.Pseudocosts.Estimate(column, level);
                bool rises = fraction > 0.7 || (fraction > 0.3 && upGain <= downGain);
                double ratio = (1 + upGain) / (1 + downGain);
                return (rises ? ratio / Math.Sqrt(fraction) : 10 / ratio / Math.Sqrt(1 - fraction), rises);
            case Rule.VectorLength:
                double loss = (Math.Abs(cost) + Tolerances.Feasibility) * Distance(cost >= 0);
                return (loss / (1 + node.Model.Problem.Matrix.LengthOf(column)), cost >= 0);
            case Rule.Locks:
                int upLocks = node.Model.Inequalities.Locks[2 * column];
                int downLocks = node.Model.Inequalities.Locks[(2 * column) + 1];
                bool isSafer = upLocks == downLocks ? fraction > 0.5 : upLocks < downLocks;
                return (Math.Min(upLocks, downLocks) + Distance(isSafer), isSafer);
            case Rule.Guided when node.Incumbent.Guide is { } guide:
                return (Distance(guide[column] > level), guide[column] > level);
            default:
                return (1 - fraction, true);
        }
    }
}
