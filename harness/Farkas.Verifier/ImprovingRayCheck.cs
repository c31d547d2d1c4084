namespace Farkas.Verifier;

/// <summary>
/// Checks a certificate of dual infeasibility: a direction d along which the objective improves, no row or variable
/// moves towards a finite bound, the cones are kept, and no convex quadratic curves (Qd = 0).
/// </summary>
internal static class ImprovingRayCheck
{
    public static void Run(Problem problem, Functions functions, Findings findings)
    {
        double[] ray = functions.Point;
        var sum = new ExactSum();
        for (int column = 0; column < ray.Length; column++)
        {
            sum.Add(problem.Costs[column], ray[column]);
        }

        double gain = problem.Sense is ObjectiveSense.Minimize ? -sum.Value : sum.Value;
        if (!findings.Require(gain > 0, $"the objective changes by {sum.Value} along the ray, which is no improvement"))
        {
            return;
        }

        Residual[] rows = [.. Enumerable.Range(0, problem.ConstraintCount).Select(row =>
        {
            functions.AddLinearRow(sum.Clear(), row);
            return Approach(sum, problem.RowLower[row], problem.RowUpper[row]);
        })];
        Residual[] bounds = [.. ray.Select((step, column) =>
        {
            sum.Clear().Add(step);
            return Approach(sum, problem.ColumnLower[column], problem.ColumnUpper[column]);
        })];

        double scale = Math.Min(gain, Worst.LargestScale(rows.Concat(bounds)));
        double Require(IEnumerable<Residual> family, Func<int, string> describe) =>
            findings.RequireSmall(Worst.Of(family.Select(residual => residual with { Scale = 0 }), scale), describe);
        findings.PrimalResidual = new[]
        {
            Require(rows, row => $"the ray leaves row {problem.ConstraintName(row)}"),
            Require(bounds, column => $"the ray leaves the bounds of {problem.VariableName(column)}"),
            Require(ConeDistance.Of(problem.Cones, ray), cone => $"the ray leaves cone {problem.Cones[cone].Name}"),
            Require([Curvature(Functions.EntriesOf(problem.QuadraticObjective), ray, sum)], _ =>
                "the objective curves along the ray"),
            Require(
                problem.QuadraticRows.Select(row => Curvature(problem, row, functions, sum)),
                index => $"row {problem.ConstraintName(problem.QuadraticRows[index].Row)} curves along the ray"),
        }.Max();
    }

    private static Residual Approach(ExactSum step, double lower, double upper) =>
        PrimalCheck.Outside(step, double.IsFinite(lower) ? 0 : lower, double.IsFinite(upper) ? 0 : upper);

    /// <summary>A row such as x'x − t² ≤ 0 is a cone, which asks only d'Qd ≤ 0; dividing by a root makes that a length.</summary>
    private static Residual Curvature(Problem problem, QuadraticRow row, Functions functions, ExactSum sum)
    {
        bool hasUpper = double.IsFinite(problem.RowUpper[row.Row]), hasLower = double.IsFinite(problem.RowLower[row.Row]);
        if (!hasUpper && !hasLower)
        {
            return default;
        }

        double sign = hasUpper ? 1 : -1;
        var convex = row.Entries.Where(entry => entry.Row == entry.Column && sign * entry.Value > 0).Select(entry => entry.Row)
            .ToHashSet();
        if (hasUpper == hasLower || Array.TrueForAll(row.Entries, entry => convex.Contains(entry.Row)))
        {
            return Curvature(row.Entries, functions.Point, sum);
        }

        functions.AddHalfForm(sum.Clear(), row.Entries, sign);
        return sum.Value > 0 ? new Residual(sum.Value / Math.Sqrt(sum.LargestTerm), 0) : default;
    }

    private static Residual Curvature(IEnumerable<MatrixEntry> entries, double[] ray, ExactSum sum)
    {
        double largest = 0;
        foreach (var column in entries.GroupBy(entry => entry.Column))
        {
            sum.Clear();
            foreach (var entry in column)
            {
                sum.Add(entry.Value, ray[entry.Row]);
            }

            largest = Math.Max(largest, Math.Abs(sum.Value));
        }

        return new Residual(largest, 0);
    }
}
