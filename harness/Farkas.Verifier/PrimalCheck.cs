namespace Farkas.Verifier;

/// <summary>
/// Checks that the levels satisfy the rows, bounds, cones, integrality and ordered sets, and give the reported values.
/// </summary>
internal static class PrimalCheck
{
    /// <summary>The distance from an integer that MIPLIB's checker allows.</summary>
    private const double IntegerTolerance = 1e-5;

    public static void Run(Problem problem, Solution solution, Functions functions, bool interior, Findings findings)
    {
        double[] levels = functions.Point;
        var rows = new Residual[problem.ConstraintCount];
        var misreports = new Residual[rows.Length];
        double[]? reported = solution.ConstraintLevels is { } given && findings.RequireValues(given, rows.Length, "row levels")
            ? given
            : null;
        var sum = new ExactSum();
        for (int row = 0; row < rows.Length; row++)
        {
            functions.AddRow(sum.Clear(), row);
            rows[row] = Outside(sum, problem.RowLower[row], problem.RowUpper[row]);
            misreports[row] = reported is null ? default : Outside(sum, reported[row], reported[row]);
        }

        double leastScale = interior ? Math.Max(1, Worst.LargestScale(rows)) : 1;
        var bounds = levels.Select((level, column) => OutsideDomain(problem, column, level));
        findings.PrimalResidual = Math.Max(
            findings.RequireSmall(Worst.Of(rows, leastScale), row => $"row {problem.ConstraintName(row)} is violated"),
            Math.Max(
                findings.RequireSmall(Worst.Of(bounds), column => $"a bound of {problem.VariableName(column)} is violated"),
                findings.RequireSmall(
                    Worst.Of(ConeDistance.Of(problem.Cones, levels)), cone => $"cone {problem.Cones[cone].Name} is violated")));
        findings.RequireSmall(Worst.Of(misreports, leastScale), row => $"the reported level of row {problem.ConstraintName(row)} is off");
        CheckDiscrete(problem, levels, findings);

        double objective = functions.Objective();
        findings.Objective = objective;
        findings.Require(
            double.IsFinite(objective)
                && Math.Abs((solution.Objective ?? objective) - objective) <= Findings.Tolerance * Findings.Scale(objective),
            $"the objective is reported as {solution.Objective}, but the levels give {objective}");
    }

    /// <summary>How far a sum lies outside an interval. Only a violated bound counts towards the scale.</summary>
    public static Residual Outside(ExactSum sum, double lower, double upper)
    {
        double below = double.IsFinite(lower) ? -sum.Minus(lower) : lower;
        double above = double.IsFinite(upper) ? sum.Minus(upper) : -upper;
        return below > 0 ? new Residual(below, Math.Max(sum.LargestTerm, Math.Abs(lower)))
            : above > 0 ? new Residual(above, Math.Max(sum.LargestTerm, Math.Abs(upper)))
            : new Residual(0, sum.LargestTerm);
    }

    private static Residual OutsideDomain(Problem problem, int column, double level)
    {
        if (problem.KindOf(column) is VariableKind.Semicontinuous or VariableKind.SemiInteger
            && Math.Abs(level) <= Findings.Tolerance)
        {
            return default;
        }

        double lower = problem.ColumnLower[column], upper = problem.ColumnUpper[column];
        return level < lower ? new Residual(lower - level, Math.Abs(lower))
            : level > upper ? new Residual(level - upper, Math.Abs(upper))
            : default;
    }

    private static void CheckDiscrete(Problem problem, double[] levels, Findings findings)
    {
        var fractions = levels.Select((level, column) =>
            new Residual(problem.KindOf(column) is VariableKind.Integer or VariableKind.SemiInteger
                ? Math.Abs(level - Math.Round(level))
                : 0, 1));
        findings.RequireSmall(Worst.Of(fractions), column => $"{problem.VariableName(column)} misses an integer", IntegerTolerance);

        bool IsNonzero(int member) => Math.Abs(levels[member]) > Findings.Tolerance;
        var broken = Array.Find(
            problem.OrderedSets, set =>
                Array.FindLastIndex(set.Members, IsNonzero) - Array.FindIndex(set.Members, IsNonzero) >= set.Order);
        findings.Require(broken is null, $"ordered set {broken?.Name} has nonzero members too far apart");
    }
}
