using System.Diagnostics;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// How far an iterate is from solving the homogeneous model (Xu, Hung and Ye, 1996; with Q, Andersen and Ye, 1999):
/// <code>
/// Rows = bτ - Ax,   Bounds = hτ - Gx + s,   Columns = cτ + Qx - A'y - G'z,   κ + c'x + x'Qx/τ - b'y - h'z = 0.
/// </code>
/// All of it is in the scaled problem. <see cref="AccuracyMeasure"/> turns it into the problem's own units.
/// </summary>
internal sealed class Residuals(StandardForm form)
{
    public double[] Rows { get; } = new double[form.RowCount];

    /// <summary>For the bound pairs only: a cone member is its own s.</summary>
    public double[] Bounds { get; } = new double[form.BoundPairCount];

    public double[] Columns { get; } = new double[form.ColumnCount];

    /// <summary>The root mean square of Ax, which vanishes along an improving ray.</summary>
    public double Activity { get; private set; }

    /// <summary>That of A'y + G'z, which vanishes in a certificate of infeasibility.</summary>
    public double DualActivity { get; private set; }

    /// <summary>Qx, or empty for a linear objective.</summary>
    public double[] Curvature { get; } = new double[form.Quadratic is null ? 0 : form.ColumnCount];

    /// <summary>s'z + τκ.</summary>
    public double Complementarity { get; private set; }

    public void Update(Iterate point)
    {
        UpdateRows(point);
        UpdateBounds(point);
        UpdateColumns(point);
        Complementarity = Vectors.Dot(point.S, point.Z) + point.Tau * point.Kappa;
    }

    /// <summary>
    /// For a point with τ = 1: sums the rows and columns in twice the precision, so that they show what is left when
    /// their terms cancel. The activities are not kept.
    /// </summary>
    public void UpdatePrecisely(Iterate point)
    {
        Debug.Assert(point.Tau == 1, "the point is normalized");
        for (int row = 0; row < Rows.Length; row++)
        {
            Rows[row] = Subtract(new DoubleDouble(form.RightSide[row]), 1, form.Matrix.Rows, row, point.X).High;
        }

        UpdateBounds(point);
        Array.Clear(Columns);
        form.AddPairs(1, point.Z, Columns);
        for (int column = 0; column < Columns.Length; column++)
        {
            var sum = new DoubleDouble(form.Costs[column]) - new DoubleDouble(Columns[column]);
            sum = Subtract(sum, 1, form.Matrix.Columns, column, point.Y);
            Columns[column] = (form.Quadratic is null ? sum : Subtract(sum, -1, form.Quadratic, column, point.X)).High;
        }
    }

    private static DoubleDouble Subtract(DoubleDouble sum, double sign, SparseMatrix matrix, int line, double[] vector)
    {
        for (int entry = matrix.Starts[line]; entry < matrix.Starts[line + 1]; entry++)
        {
            sum -= new DoubleDouble(sign * matrix.Values[entry]) * new DoubleDouble(vector[matrix.Indices[entry]]);
        }

        return sum;
    }

    private static double RootMeanSquare(double[] values) =>
        Vectors.Norm(values) / Math.Sqrt(Math.Max(1, values.Length));

    private void UpdateRows(Iterate point)
    {
        form.Matrix.Multiply(point.X, Rows);
        Activity = RootMeanSquare(Rows);
        Vectors.Combine(point.Tau, form.RightSide, -1, Rows, Rows);
    }

    private void UpdateBounds(Iterate point)
    {
        // G is the identity for the lower bounds, which come first, and its negative for the upper ones.
        int firstUpper = form.BoundedCount;
        Vectors.Combine(point.Tau, form.Limits, -1, point.X, Bounds.AsSpan(0, firstUpper));
        Vectors.Combine(point.Tau, form.Limits.AsSpan(firstUpper), 1, point.X, Bounds.AsSpan(firstUpper));
        Vectors.AddScaled(1, point.S, Bounds);
    }

    private void UpdateColumns(Iterate point)
    {
        form.Matrix.MultiplyTranspose(point.Y, Columns);
        form.AddPairs(1, point.Z, Columns);
        DualActivity = RootMeanSquare(Columns);
        Vectors.Combine(point.Tau, form.Costs, -1, Columns, Columns);
        if (form.Quadratic is not null)
        {
            Array.Clear(Curvature);
            form.Quadratic.MultiplyTransposeAdd(point.X, Curvature);
            Vectors.AddScaled(1, Curvature, Columns);
        }
    }
}
