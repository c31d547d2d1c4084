namespace Farkas.Verifier;

/// <summary>
/// Checks marginals, as a dual point or as a ray. With y on the rows, z on the bounds and s on the cones, the gradient
/// Σ yᵢ∇rowᵢ + z + s − ∇objective must vanish. The dual objective is then y and z times the bounds that they point at,
/// plus the intercept of the Lagrangian's tangent at the levels. A ray is the same thing without the objective.
/// </summary>
internal sealed class DualCheck
{
    private readonly Problem problem;
    private readonly Residual[] gradient;
    private readonly Residual[] strayRows;
    private readonly Residual[] cones;

    private DualCheck(Problem problem, Solution solution, Functions functions, bool ray)
    {
        this.problem = problem;
        double sign = ray || problem.Sense is ObjectiveSense.Minimize ? 1 : -1;
        double[] rowMarginals = solution.ConstraintMarginals ?? [], boundMarginals = solution.VariableMarginals ?? [];
        var objective = new ExactSum();
        functions.AddTangentIntercept(objective, ray ? 0 : 1, rowMarginals);

        // Adds a marginal's share of the dual objective; false where it points at an infinite bound.
        bool TryPrice(double marginal, double lower, double upper)
        {
            double bound = sign * marginal > 0 ? lower : upper;
            objective.Add(marginal, double.IsFinite(bound) ? bound : 0);
            return double.IsFinite(bound);
        }

        strayRows = [.. rowMarginals.Select((marginal, row) =>
            new Residual(TryPrice(marginal, problem.RowLower[row], problem.RowUpper[row]) ? 0 : Math.Abs(marginal), 0))];

        // A cone marginal on a variable outside every cone is left out, so that it shows as residual.
        var coneMarginals = new double[problem.VariableCount];
        foreach (int member in problem.Cones.SelectMany(cone => cone.Members))
        {
            coneMarginals[member] = solution.ConeMarginals?[member] ?? 0;
        }

        cones = ConeDistance.Of(problem.Cones, coneMarginals, sign);
        gradient = [.. functions.Gradient(ray ? 0 : 1, rowMarginals).Select((sum, column) =>
        {
            double marginal = boundMarginals[column];
            sum.Add(TryPrice(marginal, problem.ColumnLower[column], problem.ColumnUpper[column]) ? marginal : 0);
            sum.Add(coneMarginals[column]);
            return new Residual(Math.Abs(sum.Value), sum.LargestTerm);
        })];
        Objective = objective.Value;
    }

    public double Objective { get; }

    /// <summary>Null, with a failure recorded, where the marginals are not all there.</summary>
    public static DualCheck? Create(Problem problem, Solution solution, Functions functions, bool ray, Findings findings) =>
        findings.RequireValues(solution.ConstraintMarginals, problem.ConstraintCount, "row marginals")
        && findings.RequireValues(solution.VariableMarginals, problem.VariableCount, "variable marginals")
        && (solution.ConeMarginals is null
        || findings.RequireValues(solution.ConeMarginals, problem.VariableCount, "cone marginals"))
            ? new DualCheck(problem, solution, functions, ray)
            : null;

    public void RequireFeasible(bool interior, Findings findings)
    {
        double leastScale = interior ? Math.Max(1, Worst.LargestScale(gradient)) : 1;
        findings.DualResidual = Require(Worst.Of(gradient, leastScale), Worst.Of(strayRows, leastScale), Worst.Of(cones), findings);
    }

    public void RequireRay(Findings findings)
    {
        if (findings.Require(Objective > 0, $"the certificate's objective is {Objective}, not positive"))
        {
            double scale = Math.Min(Objective, Worst.LargestScale(gradient));
            Worst Against(Residual[] family) => Worst.Of(family.Select(residual => residual with { Scale = 0 }), scale);
            findings.DualResidual = Require(Against(gradient), Against(strayRows), Against(cones), findings);
        }
    }

    private double Require(Worst component, Worst strayRow, Worst cone, Findings findings) => Math.Max(
        findings.RequireSmall(component, column => $"the marginals do not balance at {problem.VariableName(column)}"),
        Math.Max(
            findings.RequireSmall(strayRow, row => $"the marginal of row {problem.ConstraintName(row)} points at an infinite bound"),
            findings.RequireSmall(cone, index => $"the dual of cone {problem.Cones[index].Name} lies outside it")));
}
