using Farkas.Options;

namespace Farkas.Pipelines.Conic;

/// <summary>
/// Whether a conic problem without matrices is solved through its dual. The Newton system of the problem has a row for
/// each constraint and each bounded member. That of the dual has one for each variable that is more than a name for a
/// constant, or for what one equation defines.
/// </summary>
internal static class DualChoice
{
    /// <summary>The dual turns equations into free variables, so it must have at most this share of the rows.</summary>
    private const double RowShare = 0.8;

    /// <summary>A smaller problem is solved at once in either form.</summary>
    private const int LeastRows = 2000;

    /// <summary>Up to so many multiplications for each entry, forming the normal equations does not decide.</summary>
    private const int CheapForming = 20;

    /// <summary>
    /// A line of this length, and of so many times the average, would stay out of the normal equations.
    /// </summary>
    private const int DenseLength = 40, DenseFactor = 8;

    /// <summary>The share of the rows that may be other equations where the dual is taken without presolve.</summary>
    private const double FewEquations = 0.1;

    /// <summary>
    /// Whether presolve would find little but the equations that define members. The dual form takes those out at far
    /// less cost, and is presolved itself.
    /// </summary>
    public static bool PrecedesPresolve(Problem problem, SolverOptions options) => IsMade(problem, options)
        && Enumerable.Range(0, problem.ConstraintCount).Count(row => problem.RowLower[row] == problem.RowUpper[row])
            - RowCounts(problem).Definitions <= FewEquations * problem.ConstraintCount;

    public static bool IsMade(Problem problem, SolverOptions options) =>
        problem.Cones.Length > 0 && options.InteriorPoint.Form switch
        {
            SolveForm.Dual => true,

            // The remedies go without presolve, and so try the other form too.
            SolveForm.Free => options.Presolve.Use != PresolveMode.Off && problem.QuadraticObjective is null
                && problem.ConstraintCount >= LeastRows && HasSmallerDual(problem) && !HasDenserDual(problem.Matrix),
            _ => false,
        };

    /// <summary>The dual's normal equations take a product for each pair of entries in a row.</summary>
    private static bool HasDenserDual(SparseMatrix matrix)
    {
        var rowLengths = new int[matrix.RowCount];
        foreach (int row in matrix.Indices.AsSpan(0, matrix.EntryCount))
        {
            rowLengths[row]++;
        }

        double FormingWork(IEnumerable<int> lengths, int count)
        {
            double dense = Math.Max(DenseLength, DenseFactor * (double)matrix.EntryCount / count);
            return lengths.Sum(length => length > dense ? 0 : length * (length / 2.0));
        }

        var columnLengths = Enumerable.Range(0, matrix.ColumnCount).Select(matrix.LengthOf);
        double primal = FormingWork(columnLengths, matrix.ColumnCount);
        return FormingWork(rowLengths, matrix.RowCount) > Math.Max(primal, CheapForming * (double)matrix.EntryCount);
    }

    private static bool HasSmallerDual(Problem problem) =>
        RowCounts(problem) is var (primal, dual, _) && dual <= RowShare * primal;

    /// <summary>The rows of the two Newton systems, and the equations that define a member.</summary>
    private static (int Primal, int Dual, int Definitions) RowCounts(Problem problem)
    {
        int primalRows = problem.ConstraintCount, dualRows = problem.VariableCount, definitions = 0;
        var isDefinition = new bool[problem.ConstraintCount];
        foreach (var cone in problem.Cones)
        {
            foreach (var (place, member) in cone.Members.Index())
            {
                var rows = problem.Matrix.IndicesOf(member);
                var (lower, upper) = (problem.ColumnLower[member], problem.ColumnUpper[member]);
                if (double.IsFinite(upper) || !cone.ImpliesLowerBound(place, lower))
                {
                    primalRows++;
                    dualRows -= lower == upper && rows.IsEmpty ? 1 : 0;
                }
                else if (rows is [int row] && !isDefinition[row] && problem.RowLower[row] == problem.RowUpper[row])
                {
                    isDefinition[row] = true;
                    definitions++;
                }
            }
        }

        return (primalRows, dualRows - definitions, definitions);
    }
}
