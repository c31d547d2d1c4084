using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// The whole KKT system factored in twice the precision, in the order of a layout. It needs next to no regularization:
/// only enough that rounding error in the right side of dependent equations moves nothing far. The cones that
/// the layout has as blocks get columns for their terms here, which only this class sees.
/// </summary>
internal sealed class PreciseFactor : IKktFactor
{
    /// <summary>The residual that a step as large as the iterate may leave, as a share of the iterate.</summary>
    private const double Regularization = 1e-14;

    private readonly StandardForm form;
    private readonly ExtendedMatrix extended;
    private readonly ConeBlocks blocks;
    private readonly TwoWayMatrix matrix;

    /// <summary>The caller's Hessians, and those of all columns here.</summary>
    private readonly double[] givenHessian, hessian;
    private readonly double[] levels, products;
    private readonly Func<bool> shouldStop;
    private readonly PreciseLdl ldl;
    private readonly double[] diagonal;
    private readonly double[] offDiagonal;
    private readonly double[] work;

    public PreciseFactor(
        StandardForm form, ExtendedMatrix given, double[] givenHessian, KktLayout layout, Func<bool> shouldStop)
    {
        (this.form, this.givenHessian, this.shouldStop) = (form, givenHessian, shouldStop);
        blocks = layout.Reduced.Blocks;
        extended = given.With(blocks.Cones);
        matrix = extended.Matrix;
        int columns = extended.ColumnCount;
        (hessian, levels, products) = (new double[columns], new double[columns], new double[columns]);
        int[] border = layout.Reduced.Border;
        int[] order =
        [
            .. Enumerable.Range(0, columns).Except(border),
            .. layout.Symbolic.Permutation.Select(
                index => index < form.RowCount ? columns + index : border[index - form.RowCount]),
        ];
        MatrixEntry[] couplings = [.. form.Quadratic?.Entries().Where(entry => entry.Row < entry.Column) ?? []];
        ldl = new PreciseLdl(
            matrix.Columns.Entries().Select(entry => (columns + entry.Row, entry.Column))
                .Concat(couplings.Select(entry => (entry.Row, entry.Column))),
            order);
        offDiagonal = [.. matrix.Columns.Values, .. couplings.Select(entry => -entry.Value)];
        (diagonal, work) = (new double[order.Length], new double[order.Length]);
    }

    public bool Factor(Iterate point)
    {
        double Size(double[] values) =>
            values.Aggregate(point.Tau, (largest, value) => Math.Max(largest, Math.Abs(value)));
        double ratio = Size(point.X) / Math.Max(Size(point.Y), Size(point.Z));
        givenHessian.CopyTo(hessian, 0);
        extended.Update(hessian);
        for (int column = 0; column < hessian.Length; column++)
        {
            // Q may be indefinite by its own rounding.
            double curvature = column < form.FirstMember
                ? form.QuadraticDiagonal[column] * (1 + Regularization / 10)
                : 0;
            bool isFree = column >= form.BoundedCount && column < form.FirstMember;
            diagonal[column] = -(hessian[column] + curvature + (isFree ? Regularization / ratio : 0));
        }

        diagonal.AsSpan(hessian.Length).Fill(Regularization * ratio);
        matrix.Columns.Values.CopyTo(offDiagonal, 0);
        return ldl.Factor(diagonal, offDiagonal, shouldStop);
    }

    public void Solve(KktSystem system)
    {
        var (rightSide, solution, residual) = system;
        int given = givenHessian.Length;
        rightSide.Columns.CopyTo(work, 0);
        extended.Spread(work, firstColumn: given);
        rightSide.Rows.CopyTo(work, hessian.Length);
        ldl.Solve(work);
        work.AsSpan(0, hessian.Length).CopyTo(levels);
        work.AsSpan(hessian.Length).CopyTo(solution.Rows);

        matrix.MultiplyTranspose(solution.Rows, products);
        Vectors.Combine(1, rightSide.Columns, -1, products, residual.Columns);
        Vectors.MultiplyAdd(residual.Columns, 1, hessian, levels, residual.Columns);
        form.Quadratic?.MultiplyTransposeAdd(levels, residual.Columns);

        // A block's members are eliminated exactly.
        blocks.Fill(residual.Columns, 0);
        matrix.Multiply(levels, residual.Rows);
        extended.Collect(levels, firstColumn: given);
        levels.AsSpan(0, given).CopyTo(solution.Columns);
        Vectors.Combine(1, rightSide.Rows, -1, residual.Rows, residual.Rows);
    }

    public void Solve(KktSystem first, KktSystem second)
    {
        Solve(first);
        Solve(second);
    }
}
