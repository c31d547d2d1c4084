using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// Propagates inequalities by their least activities (Achterberg, 2007, section 7.1). Each activity is kept current,
/// and an inequality whose slack has become smaller than its widest term is queued. Unless its numbers are whole, it
/// sums its activity afresh before it deduces anything, so that no deduction rests on accumulated rounding.
/// </summary>
internal sealed class ActivityPropagator
{
    /// <summary>A continuous bound must gain this share of its range, or propagation could creep for ever.</summary>
    private const double MinContinuousGain = 0.2;

    /// <summary>Thorough propagation asks for no share of a short inequality, but like any for this much.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>An inequality up to this length is summed afresh without asking whether that is of use.</summary>
    private const int ShortLength = 4;

    private readonly Domain domain;
    private readonly InequalitySystem system;
    private readonly bool[] isInteger;
    private readonly State[] states;
    private readonly Queue<int> queue = new();

    public ActivityPropagator(SearchModel model, Domain domain)
    {
        (this.domain, system, isInteger) = (domain, model.Inequalities, model.IsInteger);
        states = new State[system.Limits.Length];
        for (int inequality = 0; inequality < states.Length; inequality++)
        {
            states[inequality].Limit = system.Limits[inequality];
            if (system.Kinds[inequality] != InequalityKind.Covering)
            {
                Resum(inequality);
                Enqueue(inequality);
            }
        }
    }

    public double LimitOf(int inequality) => states[inequality].Limit;

    public void SetLimit(int inequality, double limit)
    {
        states[inequality].Limit = limit;
        Enqueue(inequality);
    }

    /// <summary>Follows a side's bound, up or down.</summary>
    public void Move(int side, double old, double value)
    {
        int infinities = (double.IsInfinity(value) ? 1 : 0) - (double.IsInfinity(old) ? 1 : 0);
        double change = infinities == 0 ? value - old : infinities > 0 ? -old : value;
        var inequalities = system.SummedOccurrences.IndicesOf(side);
        var weights = system.SummedOccurrences.ValuesOf(side)[..inequalities.Length];
        var (all, rises) = (states, value > old);
        domain.Meter.Visit(3 + inequalities.Length);
        for (int entry = 0; entry < inequalities.Length; entry++)
        {
            ref var state = ref all[inequalities[entry]];
            state.Activity += weights[entry] * change;
            state.Infinities += infinities;
            if (rises && state.Limit - state.Activity < state.WidestTerm && state.Infinities <= 1)
            {
                Enqueue(inequalities[entry]);
            }
        }
    }

    public void ClearQueue()
    {
        while (queue.TryDequeue(out int inequality))
        {
            states[inequality].IsQueued = false;
        }
    }

    /// <summary>Propagates the next inequality of the queue. False if that is empty.</summary>
    public bool PropagateNext()
    {
        if (!queue.TryDequeue(out int inequality))
        {
            return false;
        }

        ref var state = ref states[inequality];
        state.IsQueued = false;
        double magnitude = 0;
        if (domain.Depth == 0 || system.Kinds[inequality] == InequalityKind.General)
        {
            bool isInVain = domain.Depth > 0 && system.Terms.LengthOf(inequality) > ShortLength
                && (state.Infinities > 0 || state.Activity <= state.Limit)
                && !Deduce(inequality, magnitude, isTrial: true);
            if (isInVain)
            {
                return true;
            }

            magnitude = Resum(inequality);
        }

        if (state.Infinities == 0 && state.Activity - state.Limit > Domain.Margin(state.Limit, magnitude))
        {
            domain.Fail(inequality);
        }
        else if (state.Infinities <= 1)
        {
            Deduce(inequality, magnitude, isTrial: false);
        }

        return true;
    }

    private void Enqueue(int inequality)
    {
        if (!states[inequality].IsQueued && double.IsFinite(states[inequality].Limit))
        {
            states[inequality].IsQueued = true;
            queue.Enqueue(inequality);
        }
    }

    /// <summary>Sums the least activity afresh, and returns the sum of the terms' sizes.</summary>
    private double Resum(int inequality)
    {
        var sides = system.Terms.IndicesOf(inequality);
        var weights = system.Terms.ValuesOf(inequality)[..sides.Length];
        double[] bounds = domain.Bounds;
        double activity = 0, magnitude = 0, widest = 0;
        int infinities = 0;
        for (int entry = 0; entry < sides.Length; entry++)
        {
            double term = weights[entry] * bounds[sides[entry]];
            double width = -term - (weights[entry] * bounds[sides[entry] ^ 1]);
            widest = width > widest ? width : widest;
            if (double.IsInfinity(term))
            {
                infinities++;
            }
            else
            {
                activity += term;
                magnitude += Math.Abs(term);
            }
        }

        ref var state = ref states[inequality];
        (state.Activity, state.Infinities) = (activity, infinities);
        state.WidestTerm = domain.Depth == 0 ? widest : state.WidestTerm;
        domain.Meter.Visit(5 + sides.Length);
        return magnitude;
    }

    /// <summary>
    /// Imposes the bounds that follow from the slack. A trial imposes none, and says whether there would be one.
    /// </summary>
    private bool Deduce(int inequality, double magnitude, bool isTrial)
    {
        var state = states[inequality];
        var sides = system.Terms.IndicesOf(inequality);
        var weights = system.Terms.ValuesOf(inequality)[..sides.Length];
        double[] bounds = domain.Bounds;
        double slack = state.Limit - state.Activity, margin = Domain.Margin(state.Limit, magnitude);

        // With one infinite term, only that one gets a bound.
        bool hasInfinity = state.Infinities > 0;
        double leastWidth = hasInfinity ? double.MaxValue : slack;
        double share = domain.IsThorough && sides.Length <= ShortLength ? 0 : MinContinuousGain;
        int entry = 0, cause = int.MinValue;
        bool isFound = false;
        for (; entry < sides.Length && !domain.IsInfeasible && !isFound; entry++)
        {
            int side = sides[entry];
            double lower = bounds[side], upper = -bounds[side ^ 1], weight = weights[entry];
            if (hasInfinity ? double.IsFinite(lower) : weight * (upper - lower) <= slack)
            {
                if (system.Width(side, weight) <= leastWidth)
                {
                    break;
                }

                continue;
            }

            double bound = hasInfinity ? slack / weight : lower + (Math.Max(slack, 0) / weight), gain = 0.5;
            if (isInteger[side >> 1])
            {
                bound = Math.Floor(bound + (margin / weight) + Tolerances.Epsilon);
            }
            else
            {
                bound += (margin - Tolerances.Feasibility) / weight;
                gain = double.IsInfinity(upper)
                    ? 0
                    : Math.Max(LeastGain, share * Math.Min(upper - lower, Math.Max(1, Math.Abs(upper))));
            }

            if (bound < upper - gain && Math.Abs(bound) < Tolerances.Huge && !(isFound = isTrial))
            {
                cause = cause == int.MinValue || sides.Length == 2 ? SoleCause(inequality, sides, side) : cause;
                domain.Tighten(new Literal(side ^ 1, -bound), inequality, cause);
                if (upper - lower > 1 && !domain.IsInfeasible && domain.Cycles.IsContradictory(side ^ 1))
                {
                    domain.Fail(Domain.Cycle);
                }
            }
        }

        domain.Meter.Visit(4 + entry);
        return isFound;
    }

    /// <summary>The trail position of the one integer change that a side's new bound follows from, or -1.</summary>
    private int SoleCause(int inequality, ReadOnlySpan<int> sides, int boundedSide)
    {
        if (sides.Length == 2 || system.Kinds[inequality] == InequalityKind.Packing)
        {
            foreach (int side in sides)
            {
                if (side != boundedSide && domain.PositionOf(side) >= 0 && isInteger[side >> 1])
                {
                    return domain.PositionOf(side);
                }
            }
        }

        return -1;
    }

    private struct State
    {
        public double Activity;
        public double Limit;

        /// <summary>The largest weight times global range: with more slack than this nothing follows.</summary>
        public double WidestTerm;
        public int Infinities;
        public bool IsQueued;
    }
}
