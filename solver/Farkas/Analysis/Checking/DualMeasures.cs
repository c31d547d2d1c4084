using Farkas.LinearAlgebra;

namespace Farkas.Analysis.Checking;

/// <summary>
/// The tidied marginals of a minimization, how far they are from dual feasible, and how far the objective at the levels
/// can be from the optimum.
/// <para>
/// The two objectives differ by Σ marginal · slack + Σ residual · level + s'x. Those terms are added by size, so that a
/// violation cannot hide a slack, and the sum covers what violations are worth as well as the gap.
/// </para>
/// </summary>
internal sealed class DualMeasures
{
    private readonly Problem problem;
    private readonly TidyPoint point;
    private readonly ObjectiveScale scale;
    private readonly bool isBasic;
    private readonly bool isLinear;
    private Violation gradient;
    private TermSum objective;
    private double complementarity;

    /// <summary>By how much the residuals can have lifted the dual objective above the optimum.</summary>
    private double overshoot;

    public DualMeasures(
        Problem problem, PrimalMeasures primal, Solution solution, double[] rows, double[] columns,
        Func<bool>? isOverdue)
    {
        (this.problem, point, scale) = (problem, primal.Point, new ObjectiveScale(problem));
        (isBasic, isLinear) = (solution.Basis is not null, problem.IsLinear);
        ConeMarginals = solution.ConeMarginals;
        if (scale.LargestCoefficient == 0 && solution.SolutionStatus == SolutionStatus.Optimal)
        {
            // With no objective every feasible point is optimal, and zeros prove that exactly.
            (rows, columns) = (new double[rows.Length], new double[columns.Length]);
            ConeMarginals = ConeMarginals is null ? null : new double[columns.Length];
        }

        var lagrangian = new Lagrangian(problem, point.Levels, rows, ConeMarginals, hasObjective: true);
        (RowMarginals, objective) = (lagrangian.RowMarginals, lagrangian.Constant);
        var drift = default(TermSum);
        for (int row = 0; row < rows.Length; row++)
        {
            if (RowMarginals[row] is var marginal and not 0)
            {
                double bound = Lagrangian.BoundOf(marginal, problem.RowLower[row], problem.RowUpper[row]);
                complementarity += Math.Abs(marginal) * primal.Slack(row, bound);
                drift.Add(marginal, primal.Distance(row, bound));
            }
        }

        VariableMarginals = new double[columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            var slope = lagrangian.SlopeOf(column);
            VariableMarginals[column] = TidyMarginal(column, columns[column], slope);
            Count(column, VariableMarginals[column], slope);
        }

        Cones = ConeMoves.OfMarginals(problem, ConeMarginals, scale.Least, isOverdue);
        overshoot += Cones.Worth(point.Levels);
        complementarity += primal.Cones.Worth(ConeMarginals) + ConeMoves.Gap(problem, point.Levels, ConeMarginals);
        if (isBasic)
        {
            // Σ marginal · slack is exactly how far the objective is from that of its basis. The slacks' last places
            // are no excuse for that, because they cancel in the sum if each level is right to its own last place.
            double lastPlaces = Allowance.LastPlaces(Math.Max(primal.LargestObjectiveTerm, drift.LargestTerm));
            complementarity = Math.Max(complementarity, Allowance.Beyond(drift.Value, lastPlaces));
        }

        GapAllowance = scale.GapAllowance(primal.Objective);
    }

    public double[] RowMarginals { get; }

    public double[] VariableMarginals { get; }

    public double[]? ConeMarginals { get; }

    public double Objective => objective.Value;

    public Violation Gradient => gradient;

    public ConeMoves Cones { get; }

    /// <summary>
    /// The most by which the objective at feasible levels can differ from the optimum of a convex problem.
    /// </summary>
    public double Gap => complementarity + overshoot;

    public double GapAllowance { get; }

    /// <summary>
    /// At most 1 if the marginals are dual feasible, and closely enough for their objective to be a bound.
    /// </summary>
    public double Excess => Math.Max(
        Math.Max(gradient.Excess, Cones.Violation.Excess),
        overshoot / scale.GapAllowance(Objective));

    private double BoundOf(int column, double marginal) =>
        Lagrangian.BoundOf(marginal, problem.ColumnLower[column], problem.ColumnUpper[column]);

    /// <summary>
    /// A variable's marginal follows from the other marginals. That value replaces the given one where it adds nothing
    /// to the gap, and, unless a basis fixes the signs, where the given one would fail.
    /// </summary>
    private double TidyMarginal(int column, double given, in TermSum slope)
    {
        given = double.IsFinite(BoundOf(column, given)) ? given + 0.0 : 0;
        double bound = BoundOf(column, slope.Value);
        if (given != 0 && bound == point.Levels[column])
        {
            return slope.Value + 0.0;
        }

        if (Math.Abs(slope.Minus(given)) <= AllowanceOf(column, slope.LargestTerm))
        {
            return given;
        }

        bool mayReplace = !isBasic || bound == point.Levels[column];
        return !mayReplace ? given : double.IsFinite(bound) ? slope.Value + 0.0 : 0;
    }

    private void Count(int column, double marginal, in TermSum slope)
    {
        double level = point.Levels[column], residual = slope.Minus(marginal);
        if (marginal != 0)
        {
            double bound = BoundOf(column, marginal);
            objective.Add(marginal, bound);
            complementarity += Math.Abs(marginal * (level - bound));
        }

        if (residual == 0)
        {
            return;
        }

        gradient.Note(Math.Abs(residual), AllowanceOf(column, slope.LargestTerm), column);

        // A curved function's terms grow with the levels, so far along a ray their last places could hide its slope.
        double mostExcused = isLinear ? double.MaxValue : Allowance.NoiseOfScale * scale.OfCost(problem.Costs[column]);
        overshoot += Allowance.Beyond(residual, Math.Min(LastPlaces(slope.LargestTerm), mostExcused)) * Math.Abs(level);

        // In a linear problem a slope stays the same all the way to the bound that it points at.
        double farBound = Lagrangian.BoundOf(residual, point.Lower[column], point.Upper[column]);
        bool isOutweighed = Math.Abs(residual) <= Allowance.LastPlaces(Math.Abs(marginal));
        if (isLinear && double.IsFinite(farBound) && !isOutweighed)
        {
            // Huge marginals that cancel can hide a whole cost in their last places, so here those excuse only so much.
            double costScale = scale.OfCost(problem.Costs[column]);
            double noise = Allowance.Noise(slope.LargestTerm, costScale)
                + Math.Min(LastPlaces(slope.LargestTerm), Allowance.NoiseOfScale * costScale);
            overshoot += Allowance.Beyond(residual, noise) * Math.Abs(farBound - level);
        }
    }

    private double AllowanceOf(int column, double largestTerm)
    {
        double costScale = scale.OfCost(problem.Costs[column]);
        return (Allowance.OfScale * costScale) + Allowance.Noise(largestTerm, costScale) + LastPlaces(largestTerm);
    }

    private double LastPlaces(double largestTerm) => isLinear
        ? Math.Min(
            Allowance.LastPlaces(largestTerm),
            Allowance.LastPlacesOfData * Math.Max(scale.Least, scale.LargestCoefficient))
        : Allowance.LastPlaces(largestTerm);
}
