using System.Diagnostics;
using Farkas.LinearAlgebra;
using Farkas.Options;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// The scaled problem that the interior-point method sees:
/// <code>
/// minimize c'x + ½x'Qx   subject to   Ax = b,   Gx - s = h,   s in K,
/// </code>
/// with multipliers y for the rows and z for s. Inequality rows get a slack column, fixed columns and free rows are
/// left out, and a column with only an upper bound is negated. The columns are sorted by <see cref="ColumnRole"/>, so
/// that G only copies ranges: the pairs (s, z) are the lower bounds, then the upper bounds, then the cone members.
/// Variables are never shifted by their bounds, which would lose digits to a distant one.
/// </summary>
internal sealed class StandardForm
{
    /// <summary>
    /// The cone members of <paramref name="problem"/> must be as <see cref="ConeIsolation"/> leaves them. Without
    /// <paramref name="units"/> from an earlier run, the data alone decide the scaling.
    /// </summary>
    public StandardForm(Problem problem, SolutionUnits? units, SolveContext context, WorkerTeam team)
    {
        Debug.Assert(problem.QuadraticRows.Length == 0 && !problem.HasExpressions, "the rows are linear");
        Problem = problem;
        IsFinishedByBasis = problem.IsLinear && context.Options.Crossover.Rule != BasisRule.Never;
        double largestCoefficient = problem.Costs.Concat(problem.QuadraticObjective?.Values ?? [])
            .Aggregate(0.0, (largest, value) => Math.Max(largest, Math.Abs(value)));
        ObjectiveScale = largestCoefficient > 0 ? Math.Min(1, largestCoefficient) : 1;
        RowSources = [.. Enumerable.Range(0, problem.ConstraintCount)
            .Where(row => double.IsFinite(problem.RowLower[row]) || double.IsFinite(problem.RowUpper[row]))];
        MatrixCones = Array.FindAll(problem.Cones, cone => cone.Kind == ConeKind.Semidefinite);
        RowSources = MatrixCones.Length == 0 ? RowSources : DensestFirst(RowSources);
        var roles = Roles(problem);
        var sources = new List<int>();
        AddSources(roles, ColumnRole.Boxed, sources);
        BoxedCount = sources.Count;
        AddSources(roles, ColumnRole.OneSided, sources);
        BoundedCount = sources.Count;
        AddSources(roles, ColumnRole.Free, sources);
        FirstMember = sources.Count;
        sources.AddRange(problem.Cones.SelectMany(cone => cone.Members));
        ColumnSources = [.. sources];
        FirstMatrixMember = ColumnCount - MatrixCones.Sum(cone => cone.Members.Length);

        FixedLevels = new double[problem.VariableCount];
        for (int column = 0; column < FixedLevels.Length; column++)
        {
            if (roles[column] == ColumnRole.Absent)
            {
                FixedLevels[column] = problem.ColumnLower[column];
            }
        }

        (Costs, ObjectiveConstant) = ObjectiveAtFixedLevels();
        RightSide = RightSideAtFixedLevels();
        var matrix = GatherMatrix();
        Quadratic = GatherQuadratic();
        Scales = new Equilibration(this, matrix, units, context);
        Limits = GatherLimits();
        Scales.Apply(this, matrix);
        Matrix = new TwoWayMatrix(matrix, team);
        QuadraticDiagonal = new double[FirstMember];
        foreach (var entry in Quadratic?.Entries().Where(entry => entry.Row == entry.Column) ?? [])
        {
            QuadraticDiagonal[entry.Column] = entry.Value;
        }
    }

    private enum ColumnRole : byte
    {
        Absent,
        Boxed,
        OneSided,
        Free,
        Member,
    }

    public Problem Problem { get; }

    /// <summary>The problem's row behind each row.</summary>
    public int[] RowSources { get; }

    /// <summary>
    /// The problem's variable behind each column, or the number of variables plus the row for a slack.
    /// </summary>
    public int[] ColumnSources { get; }

    /// <summary>The level of each of the problem's fixed variables, and zero for the others.</summary>
    public double[] FixedLevels { get; }

    public Equilibration Scales { get; }

    public TwoWayMatrix Matrix { get; }

    public SparseMatrix? Quadratic { get; }

    public double[] QuadraticDiagonal { get; }

    public double[] Costs { get; }

    public double[] RightSide { get; }

    /// <summary>
    /// h, for the bound pairs: the lower bounds, then the negated upper bounds. It is zero for cone members.
    /// </summary>
    public double[] Limits { get; }

    /// <summary>In the problem's units, with the fixed variables' share.</summary>
    public double ObjectiveConstant { get; }

    /// <summary>The least scale of the objective: 1, or its largest coefficient if that is less.</summary>
    public double ObjectiveScale { get; }

    /// <summary>
    /// Whether basis identification follows, which makes more of a stalled point than another run could.
    /// </summary>
    public bool IsFinishedByBasis { get; }

    public int RowCount => RowSources.Length;

    public int ColumnCount => ColumnSources.Length;

    /// <summary>The columns before this one have both bounds.</summary>
    public int BoxedCount { get; }

    /// <summary>The columns before this one have a lower bound.</summary>
    public int BoundedCount { get; }

    public int FirstMember { get; }

    /// <summary>The semidefinite cones. They are the last ones, and their members stay out of the KKT system.</summary>
    public Cone[] MatrixCones { get; }

    public int FirstMatrixMember { get; }

    public int FirstMatrixPair => BoundPairCount + FirstMatrixMember - FirstMember;

    public int BoundPairCount => BoundedCount + BoxedCount;

    public int PairCount => BoundPairCount + ColumnCount - FirstMember;

    /// <summary>The operations of gathering and scaling the form, for the work meter.</summary>
    public long SetupWork => 60 * EntryCount + 150L * (RowCount + ColumnCount);

    /// <summary>
    /// The operations of an iteration outside the Newton system: residuals, scaling and step lengths.
    /// </summary>
    public long IterationWork =>
        2 * EntryCount + 20L * (RowCount + PairCount) + 100L * (FirstMatrixMember - FirstMember);

    private long EntryCount => (long)Matrix.Columns.EntryCount + (Quadratic?.EntryCount ?? 0);

    public bool IsSlack(int column) => ColumnSources[column] >= Problem.VariableCount;

    /// <summary>The problem's bounds on a column, before negation and scaling.</summary>
    public (double Lower, double Upper) SourceBounds(int column) => BoundsOf(Problem, ColumnSources[column]);

    /// <summary>
    /// b'y + h'z: the dual objective of a linear problem, and what a certificate of infeasibility gains.
    /// </summary>
    public double DualValue(Iterate point) => Vectors.Dot(RightSide, point.Y) + Vectors.Dot(Limits, point.Z);

    /// <summary>pairs = G · columns, which may end before the semidefinite members.</summary>
    public void SelectPairs(ReadOnlySpan<double> columns, Span<double> pairs)
    {
        columns[..BoundedCount].CopyTo(pairs);
        Vectors.Scale(-1, columns, pairs[BoundedCount..BoundPairCount]);
        columns[FirstMember..].CopyTo(pairs[BoundPairCount..]);
    }

    /// <summary>columns += factor · G' · pairs, likewise.</summary>
    public void AddPairs(double factor, ReadOnlySpan<double> pairs, Span<double> columns)
    {
        Vectors.AddScaled(factor, pairs, columns[..BoundedCount]);
        Vectors.AddScaled(-factor, pairs[BoundedCount..], columns[..BoxedCount]);
        Vectors.AddScaled(factor, pairs[BoundPairCount..], columns[FirstMember..]);
    }

    /// <summary>One component of G' · pairs.</summary>
    public double PairSum(double[] pairs, int column) =>
        column < BoxedCount ? pairs[column] - pairs[BoundedCount + column]
        : column < BoundedCount ? pairs[column]
        : column < FirstMember ? 0
        : pairs[BoundPairCount + column - FirstMember];

    private static (double Lower, double Upper) BoundsOf(Problem problem, int source)
    {
        int row = source - problem.VariableCount;
        return row < 0
            ? (problem.ColumnLower[source], problem.ColumnUpper[source])
            : (problem.RowLower[row], problem.RowUpper[row]);
    }

    private static ColumnRole[] Roles(Problem problem)
    {
        var roles = new ColumnRole[problem.VariableCount + problem.ConstraintCount];
        for (int source = 0; source < roles.Length; source++)
        {
            var (lower, upper) = BoundsOf(problem, source);
            roles[source] = lower == upper ? ColumnRole.Absent
                : double.IsFinite(lower) && double.IsFinite(upper) ? ColumnRole.Boxed
                : double.IsFinite(lower) || double.IsFinite(upper) ? ColumnRole.OneSided
                : source < problem.VariableCount ? ColumnRole.Free : ColumnRole.Absent;
        }

        foreach (int member in problem.Cones.SelectMany(cone => cone.Members))
        {
            Debug.Assert(roles[member] is ColumnRole.Free or ColumnRole.OneSided, "isolated, and in one cone only");
            roles[member] = ColumnRole.Member;
        }

        return roles;
    }

    private static void AddSources(ColumnRole[] roles, ColumnRole role, List<int> sources)
    {
        for (int source = 0; source < roles.Length; source++)
        {
            if (roles[source] == role)
            {
                sources.Add(source);
            }
        }
    }

    /// <summary>By their entries in semidefinite cones: the order that makes the Schur complement cheap.</summary>
    private int[] DensestFirst(int[] rows)
    {
        var counts = new int[Problem.ConstraintCount];
        foreach (int member in MatrixCones.SelectMany(cone => cone.Members))
        {
            foreach (int row in Problem.Matrix.IndicesOf(member))
            {
                counts[row]++;
            }
        }

        return [.. rows.OrderByDescending(row => counts[row])];
    }

    private (double[] Costs, double Constant) ObjectiveAtFixedLevels()
    {
        double[] gradient = [.. Problem.Costs];
        Problem.QuadraticObjective?.MultiplyAdd(FixedLevels, gradient);
        double constant = (Vectors.Dot(Problem.Costs, FixedLevels) + Vectors.Dot(gradient, FixedLevels)) / 2;
        return (Array.ConvertAll(ColumnSources, source => source < gradient.Length ? gradient[source] : 0),
            Problem.ObjectiveConstant + constant);
    }

    private double[] RightSideAtFixedLevels()
    {
        var activities = new double[Problem.ConstraintCount];
        Problem.Matrix.MultiplyAdd(FixedLevels, activities);
        return Array.ConvertAll(RowSources, row =>
            (Problem.RowLower[row] == Problem.RowUpper[row] ? Problem.RowLower[row] : 0) - activities[row]);
    }

    private SparseMatrix GatherMatrix()
    {
        var source = Problem.Matrix;
        var rowPlaces = Indexing.PlacesOf(RowSources, Problem.ConstraintCount);
        int capacity = ColumnSources.Sum(column => column < source.ColumnCount ? source.LengthOf(column) : 1);
        var starts = new int[ColumnCount + 1];
        var indices = new int[capacity];
        var values = new double[capacity];
        int count = 0;
        for (int column = 0; column < ColumnCount; column++)
        {
            int variable = ColumnSources[column];
            if (variable >= source.ColumnCount)
            {
                (indices[count], values[count]) = (rowPlaces[variable - source.ColumnCount], -1);
                count++;
            }
            else
            {
                for (int entry = source.Starts[variable]; entry < source.Starts[variable + 1]; entry++)
                {
                    if (rowPlaces[source.Indices[entry]] is >= 0 and int row)
                    {
                        (indices[count], values[count]) = (row, source.Values[entry]);
                        count++;
                    }
                }
            }

            starts[column + 1] = count;
        }

        Array.Resize(ref indices, count);
        Array.Resize(ref values, count);
        var matrix = new SparseMatrix(RowCount, starts, indices, values);
        return MatrixCones.Length == 0 ? matrix : matrix.Transpose().Transpose();
    }

    private SparseMatrix? GatherQuadratic()
    {
        if (Problem.QuadraticObjective is not { } source)
        {
            return null;
        }

        var places = Indexing.PlacesOf(ColumnSources, Problem.VariableCount + Problem.ConstraintCount);
        MatrixEntry[] entries = [.. source.Entries()
            .Select(entry => new MatrixEntry(places[entry.Row], places[entry.Column], entry.Value))
            .Where(entry => entry.Row >= 0 && entry.Column >= 0)];
        return entries.Length == 0 ? null : SparseMatrix.FromEntries(ColumnCount, ColumnCount, entries);
    }

    private double[] GatherLimits()
    {
        var limits = new double[BoundPairCount];
        for (int column = 0; column < BoundedCount; column++)
        {
            var (lower, upper) = SourceBounds(column);
            limits[column] = (double.IsFinite(lower) ? lower : upper) / Scales.Columns[column];
            if (column < BoxedCount)
            {
                limits[BoundedCount + column] = -upper / Scales.Columns[column];
            }
        }

        return limits;
    }
}
