using Farkas.MixedInteger.Arithmetic;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// <see cref="CoefficientTightening"/> with the bounds that a binary implies through rows of two entries (Achterberg,
/// Bixby, Gu, Rothberg and Weninger, 2020). If a row has slack whenever z takes one of its values, that slack moves
/// into z's coefficient. So with y ≤ 5z and x ≥ 0, the switched row y - 0.9x + z ≤ 1 becomes y ≤ 0.9x.
/// </summary>
internal sealed class ImpliedCoefficients : IReduction
{
    /// <summary>Each binary of a row looks through the row's columns, so longer lines are left alone.</summary>
    private const int LongRow = 12, LongColumn = 50;

    /// <summary>A smaller share of the coefficient is not worth gaining, nor worth leaving in the row.</summary>
    private const double MinShare = 1e-3;

    public string Name => "implied coefficients";

    public ReductionScope Scope => ReductionScope.Model;

    public int Apply(PresolveModel model, int index)
    {
        int count = 0;
        for (int row = 0; row < model.RowCount && !model.ShouldStop(); row++)
        {
            bool hasOneSide = double.IsFinite(model.RowLower[row]) != double.IsFinite(model.RowUpper[row]);
            if (hasOneSide && model.IsLinearRow(row) && model.Row(row).Length is > 2 and <= LongRow)
            {
                for (int position = 0; position < model.Row(row).Length; position++)
                {
                    int column = model.Row(row)[position].Index;
                    count += model.IsBinary(column) && Tighten(model, row, position) ? 1 : 0;
                }
            }
        }

        return count;
    }

    /// <summary>
    /// In the form sign · (row) ≤ limit, the other terms may reach limit - az. At the value of z where they may reach
    /// more, that falls to what they can reach. The other value keeps its room, or gains a last place.
    /// </summary>
    private static bool Tighten(PresolveModel model, int row, int position)
    {
        int sign = double.IsFinite(model.RowUpper[row]) ? 1 : -1, binary = model.Row(row)[position].Index;
        double limit = sign > 0 ? model.RowUpper[row] : -model.RowLower[row];
        double coefficient = sign * model.Row(row)[position].Value, size = Math.Abs(coefficient), reach = 0;
        int off = coefficient > 0 ? 0 : 1;
        foreach (var (column, _, value) in model.Row(row))
        {
            double bound = column == binary ? 0 : ImpliedBound(model, column, sign * value > 0, binary, off);
            reach = Directed.AddProductUp(reach, sign * value, bound);
        }

        // The room where the row is switched on. A coefficient never changes its sign.
        double room = off == 0 ? Directed.AddUp(limit, -coefficient) : limit;
        double smaller = Math.Max(0, Directed.AddUp(reach, -room));
        if (!double.IsFinite(reach) || !(smaller < (1 - MinShare) * size) || (smaller > 0 && smaller < MinShare * size))
        {
            return false;
        }

        limit = off == 0 ? Directed.AddUp(room, smaller) : limit;
        model.SetCoefficient(row, position, sign * Math.CopySign(smaller, coefficient));
        model.SetRowBounds(
            row, sign > 0 ? double.NegativeInfinity : -limit, sign > 0 ? limit : double.PositiveInfinity);
        return true;
    }

    /// <summary>A column's upper or lower bound where a binary has a value, rounded outwards.</summary>
    private static double ImpliedBound(PresolveModel model, int column, bool isUpper, int binary, int level)
    {
        int way = isUpper ? 1 : -1;
        double bound = isUpper ? model.Upper[column] : -model.Lower[column];
        var entries = model.Column(column).Length <= LongColumn ? model.Column(column) : [];
        model.Work.Charge(10 + (5 * entries.Length));
        foreach (var (row, twin, value) in entries)
        {
            if (model.Row(row) is { Length: 2 } pair && pair[1 - twin].Index == binary && model.IsLinearRow(row))
            {
                int sign = way * Math.Sign(value);
                double side = sign > 0 ? model.RowUpper[row] : -model.RowLower[row];
                if (double.IsFinite(side))
                {
                    double room = Directed.AddUp(side, -sign * level * pair[1 - twin].Value);
                    bound = Math.Min(bound, Directed.DivideUp(room, Math.Abs(value)));
                }
            }
        }

        return way * bound;
    }
}
