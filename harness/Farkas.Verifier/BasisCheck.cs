namespace Farkas.Verifier;

/// <summary>Checks that a basis has as many basics as rows, is nonsingular, and has its nonbasics at their bounds.</summary>
internal static class BasisCheck
{
    public static void Run(Problem problem, Basis basis, Functions functions, Findings findings)
    {
        int basics = basis.Variables.Concat(basis.Constraints).Count(status => status is BasisStatus.Basic);
        if (!findings.Require(
                basis.Variables.Length == problem.VariableCount && basis.Constraints.Length == problem.ConstraintCount,
                $"the basis does not have the problem's size")
            || !findings.Require(basics == problem.ConstraintCount, $"the basis has {basics} basics for {problem.ConstraintCount} rows"))
        {
            return;
        }

        var sum = new ExactSum();
        var variables = basis.Variables.Select((status, column) =>
        {
            sum.Clear().Add(functions.Point[column]);
            return OffBound(sum, status, problem.ColumnLower[column], problem.ColumnUpper[column]);
        });
        var rows = basis.Constraints.Select((status, row) =>
        {
            functions.AddRow(sum.Clear(), row);
            return OffBound(sum, status, problem.RowLower[row], problem.RowUpper[row]);
        });
        findings.RequireSmall(Worst.Of(variables), column => $"nonbasic {problem.VariableName(column)} is off its bound");
        findings.RequireSmall(Worst.Of(rows), row => $"nonbasic row {problem.ConstraintName(row)} is off its bound");
        findings.Require(ModularElimination.IsNonsingular(Kernel(problem.Matrix, basis)), $"the basis is singular");
    }

    private static Residual OffBound(ExactSum level, BasisStatus status, double lower, double upper)
    {
        // A fixed nonbasic must be at both bounds, which the crossed interval expresses.
        var (from, to) = status switch
        {
            BasisStatus.Basic => (double.NegativeInfinity, double.PositiveInfinity),
            BasisStatus.Lower => (lower, lower),
            BasisStatus.Upper => (upper, upper),
            BasisStatus.Free when double.IsInfinity(lower) && double.IsInfinity(upper) => (0, 0),
            _ => (upper, lower),
        };
        var (below, above) =
            (PrimalCheck.Outside(level, from, double.PositiveInfinity), PrimalCheck.Outside(level, double.NegativeInfinity, to));
        return below.Amount > above.Amount ? below : above;
    }

    /// <summary>The basic columns in the nonbasic rows: what is left once the basic slacks are eliminated.</summary>
    private static SparseMatrix Kernel(SparseMatrix matrix, Basis basis)
    {
        int size = 0;
        int[] rowPlaces = Array.ConvertAll(basis.Constraints, status => status is BasisStatus.Basic ? -1 : size++);
        size = 0;
        int[] columnPlaces = Array.ConvertAll(basis.Variables, status => status is BasisStatus.Basic ? size++ : -1);
        MatrixEntry[] entries = [.. Functions.EntriesOf(matrix)
            .Where(entry => rowPlaces[entry.Row] >= 0 && columnPlaces[entry.Column] >= 0)
            .Select(entry => new MatrixEntry(rowPlaces[entry.Row], columnPlaces[entry.Column], entry.Value))];
        return SparseMatrix.FromEntries(size, size, entries);
    }
}
