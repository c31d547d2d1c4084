using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Lu;

namespace Farkas.Analysis.Checking;

/// <summary>Checks the claim that a solution is basic.</summary>
internal static class BasisCheck
{
    /// <summary>Only a pivot at the level of rounding errors shows dependence.</summary>
    private static readonly PivotThresholds Thresholds = new(Relative: 0.01, Absolute: 1e-13);

    /// <summary>
    /// Whether there are as many basics as rows, and each nonbasic is at the bound that its status names.
    /// </summary>
    public static bool FitsPoint(Problem problem, Basis basis, PrimalMeasures primal)
    {
        int basics = basis.Variables.Count(IsBasic) + basis.Constraints.Count(IsBasic);
        bool fits = basics == problem.ConstraintCount;
        for (int column = 0; fits && column < problem.VariableCount; column++)
        {
            double level = primal.Point.Levels[column];
            double? place = PlaceOf(basis.Variables[column], problem.ColumnLower[column], problem.ColumnUpper[column]);
            fits = place is not { } bound
                || (double.IsFinite(bound) && Math.Abs(level - bound) <= Allowance.ForBound(bound));
        }

        for (int row = 0; fits && row < problem.ConstraintCount; row++)
        {
            fits = PlaceOf(basis.Constraints[row], problem.RowLower[row], problem.RowUpper[row]) is not { } place
                || primal.IsAt(row, place);
        }

        return fits;
    }

    /// <summary>
    /// For a basis that was mapped from another problem, and so has never been factored as it stands. The
    /// elimination is not linear in the size, so it gives up, with false, once a limit is overdue.
    /// </summary>
    public static bool IsNonsingular(Problem problem, Basis basis, SolveContext context)
    {
        int[] basics = Basics(basis);
        var matrix = problem.Matrix;

        // Small pivots may be a matter of units. Scaling is tried second because it takes longer than the elimination.
        return basics.Length == problem.ConstraintCount && (HasFullRank(matrix.Values) || HasFullRank(Scaled(matrix)));

        bool HasFullRank(double[] values)
        {
            var elimination = new Elimination();
            var columns = new ColumnView(matrix.RowCount, matrix.ColumnCount, matrix.Starts, matrix.Indices, values);
            elimination.Run(columns, basics, Thresholds, () => context.IsOverdue);
            context.Work.Charge(elimination.Sequence.Work + (30L * basics.Length));
            return elimination.Sequence.Count == basics.Length;
        }
    }

    private static bool IsBasic(BasisStatus status) => status == BasisStatus.Basic;

    private static double? PlaceOf(BasisStatus status, double lower, double upper) => status switch
    {
        BasisStatus.Basic => null,
        BasisStatus.Lower or BasisStatus.Fixed => lower,
        BasisStatus.Upper => upper,
        BasisStatus.Free => double.IsInfinity(lower) && double.IsInfinity(upper) ? 0 : double.NaN,
    };

    /// <summary>The basic variables, with the rows numbered after the columns.</summary>
    private static int[] Basics(Basis basis)
    {
        int columns = basis.Variables.Length;
        var basics = new List<int>(basis.Constraints.Length);
        for (int index = 0; index < columns + basis.Constraints.Length; index++)
        {
            if (IsBasic(index < columns ? basis.Variables[index] : basis.Constraints[index - columns]))
            {
                basics.Add(index);
            }
        }

        return [.. basics];
    }

    private static double[] Scaled(SparseMatrix matrix)
    {
        var scaling = MatrixScaling.Thorough(matrix, powersOfTwo: true);
        var (rows, columns) = scaling;
        return [.. matrix.Entries().Select(entry => entry.Value * rows[entry.Row] * columns[entry.Column])];
    }
}
