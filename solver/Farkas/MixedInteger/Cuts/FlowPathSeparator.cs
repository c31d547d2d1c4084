using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// Flow path inequalities (Van Roy and Wolsey, 1987), which include the (l, S) inequalities of lot sizing. A
/// <see cref="FlowSum"/> grows along the outflows in use, through the demands d₁ ≤ … ≤ dₗ. An inflow that first appears
/// in the t-th sum cannot serve the demand before it. So the cut's side is dₗ, and such a flow counts w·x at its
/// largest weight, or (dₗ - dₜ₋₁)·y for each module y of its capacity: whichever is less at the point. For if the first
/// open one is of the t-th sum, the sum before it shows that the others bring dₜ₋₁.
/// </summary>
internal sealed class FlowPathSeparator(SeparationRound round, FlowSum sum) : ISeparator
{
    /// <summary>The work on a path grows with the square of its length, and stock is seldom held for longer.</summary>
    private const int MaxLength = 60;

    /// <summary>A cut that misses a smaller share of its demand hardly moves the bound.</summary>
    private const double MinShortfall = 1e-3;

    private readonly List<Inflow> inflows = [];
    private readonly List<Inflow> bestInflows = [];

    /// <summary>For each column, one more than its place among the inflows, or zero.</summary>
    private readonly int[] places = new int[round.Model.ColumnCount];
    private readonly Queue<int> outflows = new();
    private int nextRow;

    public string Name => "flow paths";

    public CutFamilies Families => CutFamilies.FlowCover;

    public void Separate()
    {
        var rows = round.Model.Rows;
        for (int left = sum.Capacities.Choose() ? rows.Length : 0; left > 0 && !round.IsSpent; left--)
        {
            int start = nextRow = (nextRow + 1) % rows.Length;
            for (int sign = 1; sign >= -1; sign -= 2)
            {
                if (sum.IsBalance(start, sign) && HasHalfOpenInflow(start, sign))
                {
                    Follow(start, sign);
                }
            }
        }
    }

    private bool HasHalfOpenInflow(int row, int sign)
    {
        var source = round.Model.Rows[row];
        round.Visit(source.Length);
        for (int entry = 0; entry < source.Length; entry++)
        {
            if (sign * source.Values[entry] > 0 && sum.Capacities.IsPartlyOpen(source.Columns[entry]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Submits the cut of the path's beginning that misses the largest share of its demand.</summary>
    private void Follow(int start, int sign)
    {
        sum.Clear();
        outflows.Clear();
        double demand = 0;
        (double Shortfall, double Demand) best = (MinShortfall, 0);
        for ((int Row, double Multiplier)? next = (start, sign);
            next is var (row, multiplier) && sum.Rows.Count < MaxLength && inflows.Count < round.MaxLength;
            next = Downstream())
        {
            sum.Add(row, multiplier);
            NoteFlows(row, demand);
            if (sum.Demand() is var present && present > demand)
            {
                demand = present;
                double shortfall = 1 - (ActivityFor(demand) / demand);
                round.Visit(4 * inflows.Count);
                if (shortfall > best.Shortfall)
                {
                    best = (shortfall, demand);
                    bestInflows.Clear();
                    bestInflows.AddRange(inflows);
                }
            }
        }

        inflows.ForEach(inflow => places[inflow.Column] = 0);
        inflows.Clear();
        if (best.Demand > 0)
        {
            Submit(best.Demand);
        }
    }

    private void NoteFlows(int row, double earlierDemand)
    {
        foreach (int column in round.Model.Rows[row].Columns)
        {
            double weight = sum.Weights[column];
            if (weight < 0 && sum.Distance(column) > Tolerances.Feasibility && !round.Model.IsInteger[column])
            {
                outflows.Enqueue(column);
            }
            else if (weight > 0 && places[column] == 0)
            {
                inflows.Add(new Inflow(column, round.Model.IsInteger[column], weight, earlierDemand));
                places[column] = inflows.Count;
            }
            else if (weight > 0 && inflows[places[column] - 1] is var known && weight > known.Weight)
            {
                inflows[places[column] - 1] = known with { Weight = weight };
            }
        }
    }

    /// <summary>The outflows are taken in the order in which they came, which in a plan is that of time.</summary>
    private (int Row, double Multiplier)? Downstream()
    {
        while (outflows.TryDequeue(out int column))
        {
            if (sum.Weights[column] < 0 && sum.Across(column) is { } next)
            {
                return next;
            }
        }

        return null;
    }

    private double ActivityFor(double demand)
    {
        double activity = 0;
        foreach (var inflow in inflows)
        {
            activity += Math.Min(inflow.WeightFor(demand) * sum.Distance(inflow.Column), Opened(inflow, demand));
        }

        return activity;
    }

    /// <summary>What an inflow counts at the point by its modules.</summary>
    private double Opened(Inflow inflow, double demand)
    {
        var modules = sum.Capacities.Of(inflow.Column);
        double opened = modules.IsEmpty ? double.PositiveInfinity : 0;
        foreach (var module in modules)
        {
            opened += inflow.WeightFor(demand, module) * round.Levels[module.Column];
        }

        return opened;
    }

    private void Submit(double demand)
    {
        double limit = -demand;
        foreach (var inflow in bestInflows)
        {
            double weight = inflow.WeightFor(demand);
            if (Opened(inflow, demand) >= (weight * sum.Distance(inflow.Column)) + Tolerances.Feasibility)
            {
                limit = sum.AddToCut(inflow.Column, weight, limit);
                continue;
            }

            foreach (var module in sum.Capacities.Of(inflow.Column))
            {
                limit = sum.AddToCut(module.Column, inflow.WeightFor(demand, module), limit);
            }
        }

        round.Submit(limit);
    }

    /// <summary>An inflow with its largest weight, and the demand of the sums before its first.</summary>
    private readonly record struct Inflow(int Column, bool IsInteger, double Weight, double EarlierDemand)
    {
        public double WeightFor(double demand) => IsInteger ? Math.Min(Weight, ServedOf(demand)) : Weight;

        public double WeightFor(double demand, Module module) =>
            Math.Min(ServedOf(demand), Directed.MultiplyUp(Weight, module.Size));

        private double ServedOf(double demand) => Directed.AddUp(demand, -EarlierDemand);
    }
}
