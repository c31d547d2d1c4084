using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;
using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>The usual factorization: a supernodal LDL' of the <see cref="ReducedMatrix"/>.</summary>
internal sealed class ReducedFactor : IKktFactor
{
    /// <summary>Keeps Θ finite.</summary>
    private const double LeastHessian = 1e-30;

    /// <summary>
    /// The share by which a row's diagonal is raised, so that a dependent row's pivot is not mere rounding error.
    /// </summary>
    private const double RowShare = 1e-15;

    /// <summary>
    /// A pivot that has cancelled to this share of its diagonal holds no information, and is dropped.
    /// </summary>
    private const double LostPivot = 1e-17;

    /// <summary>After lost pivots the regularization is raised by this factor, up to the second one in all.</summary>
    private const double BoostStep = 30;
    private const double MostBoost = 500;

    private readonly StandardForm form;
    private readonly TwoWayMatrix matrix;
    private readonly ReducedMatrix reduced;
    private readonly SchurComplement? schur;

    /// <summary>Exactly one of these two is there.</summary>
    private readonly SparseLdl? ldl;
    private readonly DenseReducedLdl? dense;
    private readonly WorkerTeam team;
    private readonly Func<bool> shouldStop;
    private readonly bool regularizes;
    private readonly double[] values;
    private readonly sbyte[] signs;
    private readonly double[] hessian;
    private readonly bool[] meetsBorder;

    /// <summary>Θ, and zero in the border.</summary>
    private readonly double[] weights;

    /// <summary>The true Hessian less the regularized one.</summary>
    private readonly double[] shortfalls;
    private readonly PivotFloors floors = new();
    private readonly double[] products;
    private readonly Workspace firstWork, secondWork;
    private double boost = 1;

    public ReducedFactor(
        StandardForm form,
        TwoWayMatrix matrix,
        double[] hessian,
        KktLayout layout,
        SolveContext context,
        WorkerTeam team)
    {
        (this.form, this.matrix, this.team, reduced) = (form, matrix, team, layout.Reduced);
        shouldStop = () => context.ShouldStop;
        regularizes = context.Options.InteriorPoint.UseRegularization;
        var kernels = context.Options.Cpu.Kernels();
        schur = layout.Schur;
        dense = layout.IsDense ? new DenseReducedLdl(reduced, schur!, kernels.Instructions, team, shouldStop) : null;
        ldl = layout.IsDense ? null : new SparseLdl(layout.Symbolic, team, shouldStop, kernels);
        layout.Symbolic.DropGraph();
        MemoryBudget.Reclaim(matrix.Columns.EntryCount);
        int columnCount = matrix.Columns.ColumnCount;
        (this.hessian, weights, shortfalls, products) =
            (hessian, new double[columnCount], new double[columnCount], new double[columnCount]);
        values = new double[reduced.EntryCount];
        firstWork = new Workspace(new double[reduced.Size], new double[2 * reduced.Blocks.Count]);
        secondWork = new Workspace(new double[reduced.Size], new double[2 * reduced.Blocks.Count]);
        signs = [.. Enumerable.Repeat((sbyte)1, reduced.Size)];
        meetsBorder = new bool[form.RowCount];
        foreach (int column in reduced.Border)
        {
            foreach (int row in column < form.FirstMatrixMember ? matrix.Columns.IndicesOf(column) : [])
            {
                meetsBorder[row] = true;
            }
        }
    }

    /// <summary>Whether the last factorization showed that another amount of regularization would do better.</summary>
    public bool CouldDoBetter { get; private set; }

    /// <summary>Learns from a solve that has not been refined how to regularize the next factorization.</summary>
    public void Adapt(KktSystem system, KktTolerance tolerance)
    {
        Vectors.Multiply(shortfalls, system.Solution.Columns, products);
        double columnError = Vectors.Norm(products) / tolerance.Columns;
        Vectors.Combine(1, system.Residual.Columns, -1, products, products);
        double borderSquares = 0, plainSquares = 0, roundingSquares = 0;
        for (int row = 0; row < form.RowCount; row++)
        {
            double error = RowFloor(row) * system.Solution.Rows[row], rounding = system.Residual.Rows[row] - error;
            (meetsBorder[row] ? ref borderSquares : ref plainSquares) += error * error;
            roundingSquares += rounding * rounding;
        }

        double roundingError =
            double.Hypot(Vectors.Norm(products) / tolerance.Columns, Math.Sqrt(roundingSquares) / tolerance.Rows);
        CouldDoBetter = floors.Adapt(
            columnError, Math.Sqrt(borderSquares) / tolerance.Rows, Math.Sqrt(plainSquares) / tolerance.Rows,
            roundingError);
    }

    /// <summary>
    /// Raises the rows' diagonals for good, if the last factorization lost pivots and there is room left.
    /// </summary>
    public bool RaiseRowShare()
    {
        bool raises = (ldl?.ReplacedPivots ?? dense!.ReplacedPivots) > 0 && boost < MostBoost;
        boost *= raises ? BoostStep : 1;
        return raises;
    }

    public bool Factor(Iterate point)
    {
        double freeFloor = regularizes ? floors.FreeColumn : 0;
        for (int column = 0; column < form.FirstMember; column++)
        {
            shortfalls[column] = column < form.BoundedCount ? 0 : -freeFloor;
            weights[column] = 1 / double.MaxNative(
                hessian[column] + form.QuadraticDiagonal[column] - shortfalls[column], LeastHessian);
        }

        for (int column = form.FirstMember; column < weights.Length; column++)
        {
            weights[column] = 1 / hessian[column];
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
            diagonal = diagonal * (1 + boost * RowShare) + RowFloor(row);
        }

        return !shouldStop() && (ldl?.Factor(values, signs, new PivotRule(0, LostPivot, double.PositiveInfinity))
            ?? dense!.Factor(values, signs, regularizes ? boost * RowShare : 0, LostPivot));
    }

    public void Solve(KktSystem system)
    {
        Reduce(system.RightSide, firstWork);
        ldl?.Solve(firstWork.Unknowns);
        dense?.Solve(firstWork.Unknowns, signs);
        Expand(firstWork, system);
    }

    public void Solve(KktSystem first, KktSystem second)
    {
        Reduce(first.RightSide, firstWork);
        Reduce(second.RightSide, secondWork);
        ldl?.Solve(firstWork.Unknowns, secondWork.Unknowns);
        dense?.Solve(firstWork.Unknowns, signs);
        dense?.Solve(secondWork.Unknowns, signs);
        Expand(firstWork, first);
        Expand(secondWork, second);
    }

    private double RowFloor(int row) => meetsBorder[row] ? floors.BorderRow : floors.PlainRow;

    private void Reduce(KktVector rightSide, Workspace workspace)
    {
        var (work, shares) = workspace;
        Array.Clear(shares);
        Vectors.Multiply(weights, rightSide.Columns, products);
        reduced.Blocks.AddTerms(rightSide.Columns, shares, products);
        matrix.Multiply(products, work);
        Vectors.AddScaled(1, rightSide.Rows, work.AsSpan(0, form.RowCount));
        for (int place = 0; place < reduced.Border.Length; place++)
        {
            work[form.RowCount + place] = rightSide.Columns[reduced.Border[place]];
        }
    }

    private void Expand(Workspace workspace, KktSystem system)
    {
        var (work, shares) = workspace;
        var (rightSide, solution, residual) = system;
        double[] x = solution.Columns;
        work.AsSpan(0, form.RowCount).CopyTo(solution.Rows);
        matrix.MultiplyTranspose(work, products);
        WeighDifference(rightSide.Columns, x, residual.Columns);
        reduced.Blocks.AddTerms(products, shares, x);
        for (int place = 0; place < reduced.Border.Length; place++)
        {
            int column = reduced.Border[place];
            x[column] = work[form.RowCount + place];
            residual.Columns[column] = hessian[column] * x[column] - (products[column] - rightSide.Columns[column]);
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
        schur?.SubtractProduct(solution.Rows, residual.Rows);
    }

    /// <summary>x = Θ (A'y - f) by the diagonal, and the residual that regularization leaves, in one pass.</summary>
    private void WeighDifference(ReadOnlySpan<double> f, Span<double> x, Span<double> residual)
    {
        ReadOnlySpan<double> theta = weights, activities = products, lacks = shortfalls;
        int column = 0;
        for (; column <= x.Length - Vectors.Width; column += Vectors.Width)
        {
            var levels = theta.At(column) * (activities.At(column) - f.At(column));
            x.Put(column, levels);
            residual.Put(column, lacks.At(column) * levels);
        }

        for (; column < x.Length; column++)
        {
            x[column] = theta[column] * (activities[column] - f[column]);
            residual[column] = lacks[column] * x[column];
        }
    }

    /// <summary>What one solve keeps between its two halves: the reduced unknowns, and the blocks' terms.</summary>
    private sealed record Workspace(double[] Unknowns, double[] Shares);
}
