using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;

namespace Farkas.InteriorPoint.Kkt;

/// <summary>
/// A regularized factorization of the KKT system
/// <code>
/// -(Q + H) x + A'y = f,   Ax = g,
/// </code>
/// for the extended matrix A and a diagonal H. Regularization makes the reduced matrix quasi-definite, so that it has an
/// LDL' factorization in any order (Vanderbei, 1995). Each solve also gives its residual in the true system.
/// </summary>
internal sealed class KktFactor
{
    /// <summary>The least Hessian of a bounded column. It caps Θ, and so the rounding error of the normal equations.</summary>
    private const double BoundedFloor = 1e-30;
    private const double FloorShare = 1e-2;
    private const double LeastFloor = 1e-30;

    /// <summary>The least Hessian of a free column, which may be a pivot as it stands: about the root of the rounding unit.</summary>
    private const double FreeFloor = 1e-8;

    /// <summary>The same for a row that meets the border, and so may be a pivot before anything is added to it.</summary>
    private const double BorderRowFloor = 1e-8;

    /// <summary>The share by which a row's diagonal is raised, so that a dependent row's pivot is not mere rounding error.</summary>
    private const double RowShare = 1e-15;

    /// <summary>A pivot that has cancelled to this share of its diagonal holds no information, and is dropped.</summary>
    private const double LostPivot = 1e-17;

    private readonly StandardForm form;
    private readonly TwoWayMatrix matrix;
    private readonly ReducedMatrix reduced;
    private readonly SparseLdl ldl;
    private readonly WorkerTeam team;
    private readonly Func<bool> shouldStop;
    private readonly bool regularizes;
    private readonly double[] values;
    private readonly sbyte[] signs;
    private readonly double[] quadraticDiagonal;
    private readonly bool[] mayLackDiagonal;

    /// <summary>Θ, and zero in the border.</summary>
    private readonly double[] weights;

    /// <summary>The true Hessian less the regularized one.</summary>
    private readonly double[] shortfalls;
    private readonly double[] products;
    private readonly double[] firstWork;
    private readonly double[] secondWork;

    public KktFactor(StandardForm form, TwoWayMatrix matrix, KktLayout layout, SolveContext context, WorkerTeam team)
    {
        (this.form, this.matrix, this.team, reduced) = (form, matrix, team, layout.Reduced);
        shouldStop = () => context.ShouldStop;
        regularizes = context.Options.InteriorPoint.UseRegularization;
        ldl = new SparseLdl(layout.Symbolic, team, shouldStop);
        int columnCount = matrix.Columns.ColumnCount;
        (Hessian, weights, shortfalls, products) = (new double[columnCount], new double[columnCount], new double[columnCount], new double[columnCount]);
        (values, firstWork, secondWork) = (new double[reduced.EntryCount], new double[reduced.Size], new double[reduced.Size]);
        signs = [.. Enumerable.Repeat((sbyte)1, reduced.Size)];
        quadraticDiagonal = new double[form.FirstMember];
        for (int column = 0; form.Quadratic is not null && column < form.FirstMember; column++)
        {
            int place = form.Quadratic.IndicesOf(column).BinarySearch(column);
            quadraticDiagonal[column] = place < 0 ? 0 : form.Quadratic.ValuesOf(column)[place];
        }

        mayLackDiagonal = [.. Enumerable.Range(0, form.RowCount).Select(row => matrix.Rows.LengthOf(row) == 0)];
        foreach (int column in reduced.Border)
        {
            foreach (int row in column < form.ColumnCount ? matrix.Columns.IndicesOf(column) : [])
            {
                mayLackDiagonal[row] = true;
            }
        }
    }

    /// <summary>H, to be written before <see cref="Factor"/>.</summary>
    public double[] Hessian { get; }

    /// <summary>False on a request to stop.</summary>
    public bool Factor(Iterate point, double mu)
    {
        double Floor(double level, double most) =>
            regularizes ? Math.Clamp(FloorShare * mu / Math.Max(level * level, point.Tau * point.Tau), LeastFloor, most) : 0;
        for (int column = 0; column < form.FirstMember; column++)
        {
            double exact = Hessian[column] + quadraticDiagonal[column];
            double raised = column < form.BoundedCount ? double.MaxNative(exact, BoundedFloor) : Math.Max(exact, Floor(point.X[column], FreeFloor));
            weights[column] = 1 / raised;
            shortfalls[column] = exact - raised;
        }

        for (int column = form.FirstMember; column < weights.Length; column++)
        {
            weights[column] = 1 / Hessian[column];
        }

        reduced.Form(weights, values, team, shouldStop);
        for (int place = 0; place < reduced.Border.Length; place++)
        {
            int column = reduced.Border[place], index = form.RowCount + place;
            values[reduced.DiagonalOf(index)] = -1 / weights[column];
            signs[index] = (sbyte)(weights[column] < 0 ? 1 : -1);
            weights[column] = 0;
        }

        for (int row = 0; regularizes && row < form.RowCount; row++)
        {
            ref double diagonal = ref values[reduced.DiagonalOf(row)];
            diagonal = Math.Max(diagonal * (1 + RowShare), mayLackDiagonal[row] ? Floor(point.Y[row], BorderRowFloor) : 0);
        }

        return !shouldStop() && ldl.Factor(values, signs, new PivotRule(0, LostPivot, double.PositiveInfinity));
    }

    public void Solve(KktVector rightSide, KktVector solution, KktVector residual)
    {
        Reduce(rightSide, firstWork);
        ldl.Solve(firstWork);
        Expand(rightSide, firstWork, solution, residual);
    }

    /// <summary>Two solves in one pass over the factor.</summary>
    public void Solve(KktSystem first, KktSystem second)
    {
        Reduce(first.RightSide, firstWork);
        Reduce(second.RightSide, secondWork);
        ldl.Solve(firstWork, secondWork);
        Expand(first.RightSide, firstWork, first.Solution, first.Residual);
        Expand(second.RightSide, secondWork, second.Solution, second.Residual);
    }

    private void Reduce(KktVector rightSide, double[] work)
    {
        Vectors.Multiply(weights, rightSide.Columns, products);
        matrix.Multiply(products, work);
        Vectors.AddScaled(1, rightSide.Rows, work.AsSpan(0, form.RowCount));
        for (int place = 0; place < reduced.Border.Length; place++)
        {
            work[form.RowCount + place] = rightSide.Columns[reduced.Border[place]];
        }
    }

    private void Expand(KktVector rightSide, double[] work, KktVector solution, KktVector residual)
    {
        double[] x = solution.Columns;
        work.AsSpan(0, form.RowCount).CopyTo(solution.Rows);
        matrix.MultiplyTranspose(work, products);
        Vectors.AddScaled(-1, rightSide.Columns, products);
        Vectors.Multiply(weights, products, x);
        Vectors.Multiply(shortfalls, x, residual.Columns);
        for (int place = 0; place < reduced.Border.Length; place++)
        {
            int column = reduced.Border[place];
            x[column] = work[form.RowCount + place];
            residual.Columns[column] = Hessian[column] * x[column] - products[column];
        }

        foreach (int column in form.Quadratic is null ? [] : reduced.Border)
        {
            if (column < form.FirstMember)
            {
                var rows = form.Quadratic!.IndicesOf(column);
                var entries = form.Quadratic.ValuesOf(column);
                double sum = 0;
                for (int entry = 0; entry < rows.Length; entry++)
                {
                    sum += entries[entry] * x[rows[entry]];
                }

                residual.Columns[column] += sum;
            }
        }

        matrix.Multiply(x, residual.Rows);
        Vectors.Combine(1, rightSide.Rows, -1, residual.Rows, residual.Rows);
    }
}

/// <summary>The vectors of one solve.</summary>
internal sealed class KktSystem(int columnCount, int rowCount)
{
    public KktVector RightSide { get; } = new(columnCount, rowCount);

    public KktVector Solution { get; } = new(columnCount, rowCount);

    public KktVector Residual { get; } = new(columnCount, rowCount);
}
