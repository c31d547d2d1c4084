using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// The flow cut-set inequality of a <see cref="FlowSum"/> Σ w·x ≥ d (Atamtürk, 2001). With r the remainder of d over a
/// divisor δ, and g(a) = r·⌊a/δ⌋ + min(r, a mod δ), the cut's side is r·⌈d/δ⌉. An integer counts g(w)·x. A flow counts
/// max(w, 0)·x or, given x ≤ Σ u·y, Σ g(w·u)·y + max(-w, 0)·(Σ u·y - x): whichever is less at the point.
/// </summary>
internal sealed class CutSet(SeparationRound round, FlowSum sum)
{
    /// <summary>A smaller share of a divisor might be met within the feasibility tolerance.</summary>
    private const double MinRemainder = FlowSum.MinDemand;

    /// <summary>A cut that is violated by a smaller share of its remainder hardly moves the bound.</summary>
    private const double MinShortfall = 0.01;

    private readonly SparseAccumulator weights = sum.Weights;
    private double demand;

    /// <summary>The continuous columns that help to meet the demand at the point, and how much each counts.</summary>
    public List<(int Column, double Weight, double Cover)> Inflows { get; } = [];

    /// <summary>
    /// Finds the demand and the inflows. False if there is no demand, or a column has no lower bound.
    /// </summary>
    public bool Measure()
    {
        demand = sum.Demand();
        if (demand == 0)
        {
            return false;
        }

        Inflows.Clear();
        foreach (int column in weights.Indices)
        {
            double weight = weights[column];
            if (weight > 0 && !round.Model.IsInteger[column] && sum.Distance(column) > Tolerances.Feasibility)
            {
                double opening = sum.Capacities.Of(column).IsEmpty ? double.PositiveInfinity : 0;
                foreach (var (module, size) in sum.Capacities.Of(column))
                {
                    opening += Math.Min(demand, weight * size) * round.Levels[module];
                }

                Inflows.Add((column, weight, Math.Min(weight * sum.Distance(column), opening)));
            }
        }

        return true;
    }

    /// <summary>
    /// Submits the cut of the better divisor: the largest capacity in use, or that of the most fractional inflow.
    /// </summary>
    public bool Separate()
    {
        (double largest, double fractional, double fractionality) = (0, 0, Tolerances.Feasibility);
        foreach (var (column, weight, _) in Inflows)
        {
            foreach (var (module, size) in sum.Capacities.Of(column))
            {
                largest = Math.Max(largest, weight * size);
                if (Tolerances.Fractionality(round.Levels[module]) > fractionality)
                {
                    (fractional, fractionality) = (weight * size, Tolerances.Fractionality(round.Levels[module]));
                }
            }
        }

        if (fractional == 0)
        {
            return false;
        }

        double first = Shortfall(largest, null), second = fractional < largest ? Shortfall(fractional, null) : 0;
        if (Math.Max(first, second) < MinShortfall)
        {
            return false;
        }

        double limit = 0;
        Shortfall(first >= second ? largest : fractional, (column, coefficient) =>
            limit = column < 0 ? Directed.AddUp(limit, -coefficient) : sum.AddToCut(column, coefficient, limit));
        return round.Submit(limit);
    }

    /// <summary>
    /// The cut's violation, in remainders. Each term goes to <paramref name="emit"/> with the coefficient of its
    /// distance, and the side as column -1.
    /// </summary>
    private double Shortfall(double divisor, Action<int, double>? emit)
    {
        // The remainder and the side are rounded down, as a smaller demand would give them, and each coefficient up.
        double count = Math.Ceiling(Directed.DivideUp(demand, divisor));
        double remainder = Directed.AddDown(demand, Directed.MultiplyDown(divisor, 1 - count));
        if (remainder < MinRemainder * Math.Max(sum.LargestMultiplier, count > 1 ? divisor : 0))
        {
            return 0;
        }

        double Rounded(double weight)
        {
            double whole = Math.Floor(Directed.DivideDown(weight, divisor));
            return Directed.AddProductUp(
                Math.Min(remainder, Directed.AddProductUp(weight, -divisor, whole)),
                remainder,
                whole);
        }

        double shortfall = Directed.MultiplyDown(remainder, count);
        emit?.Invoke(-1, shortfall);
        round.Visit(weights.Indices.Length);
        foreach (int column in weights.Indices)
        {
            double weight = weights[column];
            if (weight == 0)
            {
                continue;
            }

            double distance = sum.Distance(column),
                own = round.Model.IsInteger[column] ? Rounded(weight) : Math.Max(weight, 0);
            var modules = sum.Capacities.Of(column);
            double spare = Math.Max(-weight, 0), opened = 0;
            double Opening(double size) =>
                Directed.AddProductUp(Rounded(Directed.MultiplyUp(weight, size)), spare, size);
            foreach (var (module, size) in modules)
            {
                opened += round.Levels[module] == 0 ? 0 : Opening(size) * round.Levels[module];
            }

            double tie = weight > 0 ? Tolerances.Feasibility : -Tolerances.Feasibility;
            if (!modules.IsEmpty && opened - (spare * distance) < (own * distance) + tie)
            {
                (shortfall, own) = (shortfall - opened, -spare);
                foreach (var (module, size) in emit is null ? [] : modules)
                {
                    emit?.Invoke(module, Opening(size));
                }
            }

            shortfall -= own * distance;
            emit?.Invoke(column, own);
        }

        return shortfall / remainder;
    }
}
