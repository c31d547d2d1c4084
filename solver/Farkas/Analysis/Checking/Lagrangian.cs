using Farkas.LinearAlgebra;

namespace Farkas.Analysis.Checking;

/// <summary>
/// The tangent at the levels of L(x) = f(x) - Σ yᵢ(gᵢ(x) - bᵢ) - s'x, for row marginals y and cone marginals s, where
/// bᵢ is the bound that yᵢ points at. A Farkas ray has no f. If L is convex, the least value of its tangent within the
/// variables' bounds is a bound on the optimum (Wolfe, 1961).
/// </summary>
internal sealed class Lagrangian
{
    private readonly Problem problem;
    private readonly double[]? coneMarginals;
    private readonly bool hasObjective;

    /// <summary>Null in a linear problem, whose slopes are quicker to compute than to store.</summary>
    private readonly TermSum[]? slopes;
    private TermSum constant;

    public Lagrangian(
        Problem problem, double[]? levels, double[] rowMarginals, double[]? coneMarginals, bool hasObjective)
    {
        (this.problem, this.coneMarginals, this.hasObjective) = (problem, coneMarginals, hasObjective);
        RowMarginals = new double[problem.ConstraintCount];
        for (int row = 0; row < RowMarginals.Length; row++)
        {
            double bound = BoundOf(rowMarginals[row], problem.RowLower[row], problem.RowUpper[row]);
            if (double.IsFinite(bound))
            {
                RowMarginals[row] = rowMarginals[row] + 0.0;
                constant.Add(rowMarginals[row], bound);
            }
        }

        constant.Add(hasObjective ? problem.ObjectiveConstant : 0);
        if (!problem.IsLinear)
        {
            levels ??= new double[problem.VariableCount];
            slopes = [.. Enumerable.Range(0, problem.VariableCount).Select(LinearSlopeOf)];
            QuadraticTerms.AddTangents(problem, levels, RowMarginals, hasObjective, slopes, ref constant);
            NonlinearTerms.AddTangents(problem, levels, RowMarginals, hasObjective, slopes, ref constant);
        }
    }

    /// <summary>The row marginals, with zero for those that point at an infinite bound.</summary>
    public double[] RowMarginals { get; }

    /// <summary>The tangent's value at zero.</summary>
    public TermSum Constant => constant;

    /// <summary>The bound that a marginal points at, and zero for no marginal.</summary>
    public static double BoundOf(double marginal, double lower, double upper) =>
        marginal > 0 ? lower : marginal < 0 ? upper : 0;

    /// <summary>The tangent's coefficient of a variable, which that variable's own marginal should equal.</summary>
    public TermSum SlopeOf(int column) => slopes?[column] ?? LinearSlopeOf(column);

    private TermSum LinearSlopeOf(int column)
    {
        var slope = default(TermSum);
        slope.Add(hasObjective ? problem.Costs[column] : 0);
        if (coneMarginals is not null)
        {
            slope.Add(-coneMarginals[column]);
        }

        var rows = problem.Matrix.IndicesOf(column);
        var values = problem.Matrix.ValuesOf(column);
        for (int entry = 0; entry < rows.Length; entry++)
        {
            if (RowMarginals[rows[entry]] != 0)
            {
                slope.Add(-values[entry], RowMarginals[rows[entry]]);
            }
        }

        return slope;
    }
}
