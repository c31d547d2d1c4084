namespace Farkas.InteriorPoint.Kkt;

/// <summary>
/// The least diagonal of a free column, and of a row that meets the border; either may become a pivot as it stands. A high
/// floor changes the system, and a low one amplifies rounding. Both errors can be told apart in a solve's residual, so each
/// iteration moves the floors towards the point where they balance.
/// </summary>
internal sealed class PivotFloors
{
    /// <summary>The product of the two floors starts well above the rounding unit.</summary>
    private const double FirstFloor = 1e-7;
    private const double HighestFloor = 1e-5;
    private const double LowestFloor = 1e-20;

    /// <summary>An error below this share of the tolerance needs no action, even if it grows tenfold by the next iteration.</summary>
    private const double HarmlessError = 0.03;

    /// <summary>The weight of rounding error beside that of the floors. Refinement removes it more easily.</summary>
    private const double RoundingWeight = 0.3;

    /// <summary>The largest factor by which a floor moves at a time.</summary>
    private const double LargestMove = 100;

    public double Column { get; private set; } = FirstFloor;

    public double Row { get; private set; } = FirstFloor;

    /// <summary>Takes the errors of a solve, as multiples of the tolerance. Returns whether a floor moved far.</summary>
    public bool Adapt(double columnError, double rowError, double roundingError)
    {
        double rounding = double.IsNaN(roundingError) ? double.PositiveInfinity : RoundingWeight * roundingError;
        double floorError = Math.Max(columnError, rowError), aim = Math.Max(HarmlessError, rounding);
        var (column, row) = (Column, Row);
        if (rounding > HarmlessError && floorError > 0 && !(floorError >= rounding))
        {
            double rise = double.IsFinite(rounding) ? Math.Min(LargestMove, Math.Cbrt(rounding / floorError)) : LargestMove;
            (Column, Row) = (Math.Min(HighestFloor, rise * column), Math.Min(HighestFloor, rise * row));
        }
        else
        {
            (Column, Row) = (Lowered(column, columnError / aim), Lowered(row, rowError / aim));
        }

        return Math.Abs(Math.Log10(Column / column)) + Math.Abs(Math.Log10(Row / row)) > 0.5;
    }

    private static double Lowered(double floor, double excess) =>
        excess > 1 ? Math.Max(LowestFloor, floor / Math.Min(LargestMove, Math.Sqrt(excess))) : floor;
}
