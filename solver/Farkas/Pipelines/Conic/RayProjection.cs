using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Dense;

namespace Farkas.Pipelines.Conic;

/// <summary>
/// Moves a rough ray on to the face of the cones that it lies next to, until its rows hold to the last places.
/// <para>
/// Where the rays have no interior, an interior point has only half the digits. So what is below a threshold is taken
/// for zero, and each matrix is written as VV' with the eigenvalues above it (Burer and Monteiro, 2003), which keeps it
/// semidefinite whatever V becomes. The rows, signs and second-order cones that the ray breaks are then solved as
/// equations by the Levenberg-Marquardt method, which needs no regular Jacobian (Yamashita and Fukushima, 2001). Each
/// unknown and each equation is measured by its own size. Nothing is claimed: the check judges the result.
/// </para>
/// </summary>
internal sealed class RayProjection
{
    /// <summary>The Jacobian is dense. These are the most multiplications that a step may take.</summary>
    private const double MostStepWork = 2e8;

    /// <summary>An entry of V that has to vanish only halves in a step.</summary>
    private const int MostSteps = 30;

    /// <summary>Residuals below this are rounding errors, and so is less damping than this.</summary>
    private const double Rounding = 1e-15;

    private readonly Problem problem;
    private readonly SolveContext context;
    private readonly MatrixKernels kernels = MatrixKernels.Create();
    private readonly double[] ray;

    /// <summary>What each component is measured by. One whose size is zero stays zero.</summary>
    private readonly double[] sizes;

    /// <summary>For each component outside the matrices that may move, its unknown. Otherwise -1.</summary>
    private readonly int[] unknowns;
    private readonly List<Factor> factors = [];
    private readonly int unknownCount;

    private RayProjection(Problem problem, double[] rough, double[] floors, SolveContext context)
    {
        (this.problem, this.context) = (problem, context);
        ray = [.. rough.Zip(floors, (value, floor) => Math.Abs(value) > floor ? value : 0)];
        sizes = Array.ConvertAll(ray, Math.Abs);
        unknowns = new int[ray.Length];
        foreach (var cone in problem.Cones.Where(cone => cone.IsSecondOrder))
        {
            double mean = Math.Sqrt(sizes[cone.Members[0]] * sizes[cone.Members[cone.HeadCount - 1]]);
            foreach (int member in cone.Members.Skip(cone.HeadCount))
            {
                (ray[member], sizes[member]) = mean > 0 && ray[member] != 0 ? (ray[member], mean) : (0, 0);
            }
        }

        foreach (var cone in problem.Cones.Where(cone => cone.Kind == ConeKind.Semidefinite))
        {
            factors.Add(new Factor(cone, LeadingFactor(cone, rough, floors), unknownCount));
            unknownCount += factors[^1].Rows.Sum(row => row.Length);
            Array.ForEach(cone.Members, member => unknowns[member] = -1);
            factors[^1].WriteSizes(sizes);
            factors[^1].WriteProduct(ray);
        }

        for (int column = 0; column < ray.Length; column++)
        {
            unknowns[column] = unknowns[column] < 0 || sizes[column] == 0 ? -1 : unknownCount++;
        }
    }

    /// <summary>Whether a problem is small enough, taking every row for an equation.</summary>
    public static bool IsAffordable(Problem problem) =>
        Math.Pow(problem.ConstraintCount + problem.Cones.Length, 2) * problem.VariableCount <= MostStepWork
        && problem.Cones.Sum(cone => Math.Pow(cone.Members.Length, 2)) <= MostStepWork;

    /// <summary>
    /// A direction along which a problem's linear rows, bounds and cones stay satisfied, near a rough one. Components
    /// up to their floors count as zero.
    /// </summary>
    public static double[] Of(Problem problem, double[] rough, double[] floors, SolveContext context)
    {
        var projection = new RayProjection(problem, rough, floors, context);
        projection.Solve();
        return projection.ray;
    }

    /// <summary>The rows of V. A row whose diagonal entry counts as zero is empty.</summary>
    private double[][] LeadingFactor(Cone cone, double[] rough, double[] floors)
    {
        int order = cone.Order;
        int Entry(int row, int column) => cone.Members[Triangle.Place(row, column)];
        bool IsKept(int row) => ray[Entry(row, row)] > 0;
        double Unit(int row) => IsKept(row) ? Math.Sqrt(floors[Entry(row, row)]) : double.PositiveInfinity;
        DenseMatrix matrix = DenseMatrix.Create(order, order), eigenvectors = DenseMatrix.Create(order, order);
        matrix.Clear();
        eigenvectors.Clear();
        for (int row = 0; row < order; row++)
        {
            eigenvectors[row, row] = 1;
            for (int column = 0; column <= row; column++)
            {
                matrix[row, column] = rough[Entry(row, column)] / Unit(row) / Unit(column);
            }
        }

        var eigenvalues = new double[order];
        int[] leading = kernels.Diagonalize(matrix, eigenvalues, eigenvectors)
            ? [.. Enumerable.Range(0, order).Where(index => eigenvalues[index] > 1)]
            : [];
        return [.. Enumerable.Range(0, order).Select(row => Array.ConvertAll(
            IsKept(row) ? leading : [],
            index => Unit(row) * Math.Sqrt(eigenvalues[index]) * eigenvectors[index, row]))];
    }

    private void Solve()
    {
        var byRows = problem.Matrix.Transpose();
        var active = new HashSet<int>();
        for (int step = 0; step < MostSteps && unknownCount > 0 && !context.ShouldStop; step++)
        {
            // An inequality that has been broken once stays an equation.
            var equations = new List<Condition>();
            foreach (var (index, condition) in Conditions(byRows).Index())
            {
                if (condition.Size > 0 && (condition.IsBroken || active.Contains(index)))
                {
                    active.Add(index);
                    equations.Add(condition);
                }
            }

            double[] residuals = [.. equations.Select(equation => -equation.Value / equation.Size)];
            double work = (double)equations.Count * equations.Count * (unknownCount + equations.Count);
            if (!(Vectors.Maximum(residuals) > Rounding) || work > 4 * MostStepWork)
            {
                return;
            }

            context.Work.Charge((long)(work / MatrixKernels.FlopsPerOperation) + (50L * byRows.EntryCount));
            Advance(LeastChange(equations, residuals));
        }
    }

    /// <summary>
    /// The rows, the signs that bounds ask for, and the second-order cones, always in the same order.
    /// </summary>
    private IEnumerable<Condition> Conditions(SparseMatrix byRows)
    {
        Condition Linear(int[] columns, double[] values, double lower, double upper)
        {
            double value = columns.Zip(values, (column, factor) => factor * ray[column]).Sum();
            return Of(columns, values, value, value != 0 && double.IsFinite(value > 0 ? upper : lower));
        }

        Condition Of(int[] columns, double[] gradient, double value, bool isBroken) => new(
            columns, gradient, value, columns.Zip(gradient, (column, slope) => Math.Abs(slope) * sizes[column]).Sum(),
            isBroken);

        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            yield return Linear(
                [.. byRows.IndicesOf(row)], [.. byRows.ValuesOf(row)], problem.RowLower[row], problem.RowUpper[row]);
        }

        for (int column = 0; column < ray.Length; column++)
        {
            yield return Linear([column], [1], problem.ColumnLower[column], problem.ColumnUpper[column]);
        }

        foreach (var cone in problem.Cones.Where(cone => cone.IsSecondOrder))
        {
            // Half the determinant has the reflected point as its gradient.
            int heads = cone.HeadCount;
            double[] gradient = [.. cone.Members.Select((member, place) =>
                place < heads ? ray[cone.Members[heads - 1 - place]] : -ray[member])];
            double value = cone.Members.Zip(gradient, (member, slope) => slope * ray[member]).Sum() / 2;
            yield return Of(cone.Members, gradient, value, value < 0);
        }
    }

    /// <summary>J'(JJ' + ‖r‖²I)⁻¹r.</summary>
    private double[] LeastChange(List<Condition> equations, double[] residuals)
    {
        var transpose = DenseMatrix.Create(unknownCount, equations.Count);
        transpose.Clear();
        var slopes = new double[ray.Length];
        foreach (var (index, equation) in equations.Index())
        {
            foreach (var (column, slope) in equation.Columns.Zip(equation.Gradient))
            {
                slopes[column] = slope / equation.Size;
                if (unknowns[column] >= 0)
                {
                    transpose[unknowns[column], index] = slopes[column] * sizes[column];
                }
            }

            factors.ForEach(factor => factor.AddGradient(slopes, transpose, index));
            Array.ForEach(equation.Columns, column => slopes[column] = 0);
        }

        var normal = DenseMatrix.Create(equations.Count, equations.Count);
        kernels.Multiply(transpose, transpose, normal, Entries.Upper);
        double damping = Rounding + Vectors.Dot(residuals, residuals);
        for (int index = 0; index < equations.Count; index++)
        {
            normal[index, index] += damping;
        }

        kernels.Factor(normal);
        kernels.Solve(normal, default, residuals);
        return [.. Enumerable.Range(0, unknownCount).Select(unknown => Vectors.Dot(residuals, transpose.Row(unknown)))];
    }

    private void Advance(double[] change)
    {
        for (int column = 0; column < ray.Length; column++)
        {
            ray[column] += unknowns[column] < 0 ? 0 : sizes[column] * change[unknowns[column]];
        }

        foreach (var factor in factors)
        {
            factor.Advance(change);
            factor.WriteProduct(ray);
        }
    }

    /// <summary>A function of the ray that should have a sign, and the most that its terms could add up to.</summary>
    private sealed record Condition(int[] Columns, double[] Gradient, double Value, double Size, bool IsBroken);

    /// <summary>
    /// A matrix as VV'. The unknowns are V's entries row by row, each over the first length of its row.
    /// </summary>
    private sealed class Factor(Cone cone, double[][] rows, int firstUnknown)
    {
        private readonly double[] lengths = Array.ConvertAll(rows, row => Vectors.Norm(row));

        public double[][] Rows => rows;

        public void WriteSizes(double[] sizes) => Write(sizes, (row, column) => lengths[row] * lengths[column]);

        public void WriteProduct(double[] ray) => Write(
            ray, (row, column) => rows[row].Length == rows[column].Length ? Vectors.Dot(rows[row], rows[column]) : 0);

        public void AddGradient(double[] slopes, DenseMatrix transpose, int equation)
        {
            for (int row = 0, first = firstUnknown; row < rows.Length; first += rows[row++].Length)
            {
                for (int other = 0; other < rows.Length && rows[row].Length > 0; other++)
                {
                    double slope = (other == row ? 2 : 1) * slopes[cone.Members[Triangle.Place(row, other)]];
                    for (int rank = 0; slope != 0 && rank < rows[other].Length; rank++)
                    {
                        transpose[first + rank, equation] += slope * lengths[row] * rows[other][rank];
                    }
                }
            }
        }

        public void Advance(double[] change)
        {
            for (int row = 0, first = firstUnknown; row < rows.Length; first += rows[row++].Length)
            {
                Vectors.AddScaled(lengths[row], change.AsSpan(first), rows[row]);
            }
        }

        private void Write(double[] values, Func<int, int, double> entryAt)
        {
            for (int row = 0, place = 0; row < rows.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    values[cone.Members[place++]] = entryAt(row, column);
                }
            }
        }
    }
}
