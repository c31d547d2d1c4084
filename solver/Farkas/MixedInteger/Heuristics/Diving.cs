using Farkas.MixedInteger.Propagation;
using Farkas.Simplex;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Rounds one fractional integer at a time, propagates and solves again, taking the other direction if one fails. Each dive chooses
/// by the next of several rules (Berthold, 2006).
/// </summary>
internal sealed class Diving : IHeuristic
{
    private const int RootDives = 2;
    private const long MinEffort = 1500;

    private int dives;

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

    public void Run(Worker worker)
    {
        for (int left = worker.Domain.Depth == 0 && worker.Search.Settings.Nesting == 0 && dives > 0 ? RootDives : 1; left > 0; left--)
        {
            int depth = worker.Domain.Depth;
            worker.Relaxation.Save();
            Dive(worker, (Rule)(dives++ % Enum.GetValues<Rule>().Length));
            worker.Domain.Backtrack(depth);
            worker.Relaxation.Restore();
        }
    }

    private static void Dive(Worker worker, Rule rule)
    {
        double[] levels = [.. worker.Relaxation.Levels];
        long end = worker.Effort + MinEffort + (worker.Effort / (worker.Domain.Depth == 0 ? 2 : 20));
        while (Choose(worker, rule, levels) is { } literal)
        {
            if (worker.Effort > end || !(Step(worker, literal, end) || Step(worker, worker.Domain.Negate(literal), end)))
            {
                return;
            }

            worker.Relaxation.ReadLevels(levels);
        }

        worker.Offer(levels);
    }

    private static bool Step(Worker worker, Literal literal, long end)
    {
        if (worker.Decide(literal))
        {
            var outcome = worker.Relaxation.Try(worker.Cutoff, Math.Max(1, end - worker.Effort)).Outcome;
            if (!worker.Refutes(outcome) && outcome == SimplexOutcome.Optimal)
            {
                return true;
            }
        }

        worker.Domain.Backtrack(worker.Domain.Depth - 1);
        return false;
    }

    private static Literal? Choose(Worker worker, Rule rule, double[] levels)
    {
        (double Penalty, Literal? Literal) best = (double.PositiveInfinity, null);
        foreach (int column in worker.Model.Integers)
        {
            if (Tolerances.IsFractional(levels[column]))
            {
                var (penalty, up) = Rate(worker, rule, column, levels[column]);
                if (penalty < best.Penalty || best.Literal is null)
                {
                    best = (penalty, up ? Literal.AtLeast(column, Math.Ceiling(levels[column])) : Literal.AtMost(
                        column, Math.Floor(levels[column])));
                }
            }
        }

        return best.Literal;
    }

    private static (double Penalty, bool Up) Rate(Worker worker, Rule rule, int column, double level)
    {
        double fraction = level - Math.Floor(level), cost = worker.Model.Problem.Costs[column];
        double Distance(bool up) => up ? 1 - fraction : fraction;
        switch (rule)
        {
            case Rule.Pseudocost:
                var (downGain, upGain) = worker.Pseudocosts.Estimate(column, level);
                bool rises = fraction > 0.7 || (fraction > 0.3 && upGain <= downGain);
                double ratio = (1 + upGain) / (1 + downGain);
                return (rises ? ratio / Math.Sqrt(fraction) : 10 / ratio / Math.Sqrt(1 - fraction), rises);
            case Rule.VectorLength:
                double loss = (Math.Abs(cost) + Tolerances.Feasibility) * Distance(cost >= 0);
                return (loss / (1 + worker.Model.Problem.Matrix.LengthOf(column)), cost >= 0);
            case Rule.Locks:
                int upLocks = worker.Model.Inequalities.Locks[2 * column];
                int downLocks = worker.Model.Inequalities.Locks[(2 * column) + 1];
                bool isSafer = upLocks == downLocks ? fraction > 0.5 : upLocks < downLocks;
                return (Math.Min(upLocks, downLocks) + Distance(isSafer), isSafer);
            case Rule.Guided when worker.Incumbent.Guide is { } guide:
                return (Distance(guide[column] > level), guide[column] > level);
            default:
                return (1 - fraction, true);
        }
    }
}
