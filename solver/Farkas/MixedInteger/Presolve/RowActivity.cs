using Farkas.LinearAlgebra;
using Farkas.MixedInteger.Arithmetic;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// Sums over a row of the presolve model, taken afresh and with their rounding errors on the safe side.
/// </summary>
internal static class RowActivity
{
    /// <summary>The greatest value of sign · (row) within the bounds, less a side. It is rounded up.</summary>
    public static double Excess(PresolveModel model, int row, int sign, double side)
    {
        // The terms are summed in doubled precision, since a big M in one of them usually cancels against the side.
        var sum = default(TermSum);
        sum.Add(-sign * side);
        bool isExact = double.IsInteger(side);
        foreach (var (column, _, value) in model.Row(row))
        {
            double bound = sign * value > 0 ? model.Upper[column] : model.Lower[column];
            sum.Add(sign * value, bound);
            isExact &= bound == 0 || (double.IsInteger(value) && double.IsInteger(bound));
        }

        double doubledError = Math.Pow(2 * Directed.UnitRoundoff * (model.Row(row).Length + 1), 2) * sum.LargestTerm;
        return isExact && sum.LargestTerm < 1L << 62 && Math.Abs(sum.Value) < 1L << 52
            ? sum.Value
            : Math.BitIncrement(sum.Value + doubledError);
    }

    /// <summary>How far sign · (row) may rise from its least value, by the model's running sums.</summary>
    public static double Room(PresolveModel model, int row, int sign) =>
        sign > 0 ? model.RowUpper[row] - model.LeastActivity(row) : model.GreatestActivity(row) - model.RowLower[row];

    public static bool IsBinary(this PresolveModel model, int column) =>
        model.IsInteger[column] && model.Lower[column] == 0 && model.Upper[column] == 1;

    /// <summary>The sum of the sizes that the row's terms can have at finite bounds.</summary>
    public static double Magnitude(PresolveModel model, int row)
    {
        static double Size(double bound) => double.IsFinite(bound) ? Math.Abs(bound) : 0;

        double sum = 0;
        model.Work.Visit(model.Row(row).Length);
        foreach (var (column, _, value) in model.Row(row))
        {
            sum += Math.Abs(value) * Math.Max(Size(model.Lower[column]), Size(model.Upper[column]));
        }

        return sum;
    }
}
