using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// A sum of a network's balance rows, as Σ w·x ≥ d over the distances x from lower bounds. Columns of positive weight
/// are its inflows, and d is its demand.
/// </summary>
internal sealed class FlowSum(SeparationRound round)
{
    /// <summary>A smaller demand might be met within the feasibility tolerance.</summary>
    public const double MinDemand = 1e-3;

    /// <summary>A flow in more rows than this belongs to no network.</summary>
    private const int MaxColumnLength = 8;

    /// <summary>Rows whose units differ by more are not nodes of one network.</summary>
    private const double MaxMultiplier = 1e3;

    private double side;

    public Capacities Capacities { get; } = new(round);

    public SparseAccumulator Weights { get; } = new(round.Model.ColumnCount);

    public List<int> Rows { get; } = [];

    public double LargestMultiplier { get; private set; }

    public double Distance(int column) => round.Levels[column] - round.Domain.GlobalLower(column);

    /// <summary>Whether sign times the row is at its lower limit, and is more than a variable bound.</summary>
    public bool IsBalance(int row, int sign)
    {
        var source = round.Model.Rows[row];
        double slack = sign * (round.Relaxation.RowLevel(row) - (sign > 0 ? source.Lower : source.Upper));
        return slack <= Tolerances.Feasibility * source.Norm
            && (source.Length > 2 || !Array.Exists(source.Columns, column => round.Model.IsInteger[column]));
    }

    public void Clear()
    {
        Weights.Clear();
        Rows.Clear();
        (side, LargestMultiplier) = (0, 0);
    }

    /// <summary>Adds a row at the side that the multiplier's sign makes a lower limit.</summary>
    public void Add(int row, double multiplier)
    {
        var source = round.Model.Rows[row];
        Rows.Add(row);
        Weights.Add(source, multiplier);
        side = Directed.AddDown(side, Directed.MultiplyDown(multiplier, multiplier > 0 ? source.Lower : source.Upper));
        LargestMultiplier = Math.Max(LargestMultiplier, Math.Abs(multiplier));
    }

    /// <summary>The demand, rounded down. Zero if it is too small to trust, or a lower bound is missing.</summary>
    public double Demand()
    {
        double demand = Directed.AddDown(side, -round.ErrorOf(Weights));
        round.Visit(Weights.Indices.Length);
        foreach (int column in Weights.Indices)
        {
            if (Weights[column] != 0 && round.Domain.GlobalLower(column) is not 0 and double lower)
            {
                demand = Directed.AddDown(demand, Directed.MultiplyDown(-Weights[column], lower));
            }
        }

        return demand > MinDemand * LargestMultiplier && demand < Tolerances.Huge ? demand : 0;
    }

    /// <summary>
    /// The balance row at a flow's other end, an equation if there is one, and the multiplier that cancels the flow.
    /// </summary>
    public (int Row, double Multiplier)? Across(int column)
    {
        var matrix = round.Model.Problem.Matrix;
        (int Row, double Multiplier)? best = null;
        var rows = matrix.LengthOf(column) <= MaxColumnLength ? matrix.IndicesOf(column) : [];
        for (int entry = 0; entry < rows.Length; entry++)
        {
            int row = rows[entry];
            double multiplier = -Weights[column] / matrix.ValuesOf(column)[entry];
            if (Math.Abs(multiplier) is < MaxMultiplier and > 1 / MaxMultiplier
                && (best is null || round.Model.Rows[row].Lower == round.Model.Rows[row].Upper)
                && IsBalance(row, Math.Sign(multiplier))
                && !Rows.Contains(row))
            {
                best = (row, multiplier);
            }
        }

        return best;
    }

    /// <summary>Takes coefficient · distance off the round's cut, and returns its new limit.</summary>
    public double AddToCut(int column, double coefficient, double limit)
    {
        round.Cut.Add(column, -coefficient);
        return Directed.AddProductUp(limit, -coefficient, round.Domain.GlobalLower(column));
    }
}
