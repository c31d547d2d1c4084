using Farkas.Analysis.Checking;

namespace Farkas.Pipelines.Conic;

/// <summary>
/// Tells an answer from a point far along an asymptote, in problems with exponential, power or semidefinite cones.
/// <para>
/// No matrix [0, 1; 1, x] is semidefinite, yet [1/x, 1; 1, x] comes as close as any tolerance asks, and so do the rays
/// that would prove the opposite. What gives them away is that the error never falls faster than the members grow. So
/// an answer counts only if its error, times the size of its members, is small beside the square of what it shows.
/// </para>
/// </summary>
internal static class AsymptoteRule
{
    /// <summary>That product is near 1 on an asymptote. An answer must keep it below this.</summary>
    private const double Share = 1e-3;

    /// <summary>Rounding in logarithms and factors hides a ray's relative errors below this.</summary>
    private const double HiddenError = 3e-15;

    /// <summary>
    /// Whether a solution that has passed the check owes nothing to an asymptote. If an earlier one is suspected of
    /// that, and no objective draws the point outwards, then the error that rounding may hide counts too.
    /// </summary>
    public static bool Holds(Problem problem, Solution solution, bool isSuspect, Func<bool> isOverdue)
    {
        if (Array.TrueForAll(problem.Cones, cone => cone.IsSecondOrder))
        {
            return true;
        }

        if (solution is { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } levels })
        {
            bool hasNoObjective = problem.QuadraticObjective is null && !problem.Costs.Any(cost => cost != 0);
            return PointHolds(problem, levels, isSuspect && hasNoObjective ? HiddenError : 0, isOverdue);
        }

        bool isRay = solution.IsProved && AnswerCheck.IsRay(solution.SolutionStatus);
        return (isRay ? new Assessment(problem, solution, isOverdue) : null) switch
        {
            { FarkasRay: { } ray } =>
                RayHolds(ray.Excess, ray.Gain, Largest(problem, ray.ConeMarginals) * TypicalBound(problem, ray)),
            { ImprovingRay: { } ray } =>
                RayHolds(ray.Excess, -ray.Slope, Largest(problem, ray.Levels) * TypicalCost(problem, ray.Levels)),
            _ => true,
        };
    }

    private static bool PointHolds(Problem problem, double[] levels, double hiddenShare, Func<bool> isOverdue)
    {
        double data = Math.Max(1, PrimalMeasures.LargestBound(problem)), size = Largest(problem, levels) / data;
        if (size * Allowance.OfScale <= Share)
        {
            return true;
        }

        var primal = new PrimalMeasures(problem, new TidyPoint(problem, levels), isOverdue);
        double error = Math.Max(primal.Rows.Largest, primal.Cones.Violation.Largest) + (hiddenShare * size * data);
        return size * error <= Share * data;
    }

    private static bool RayHolds(double excess, double gain, double size) =>
        ((excess * Allowance.Cancellation) + HiddenError) * size * size <= Share * gain * gain;

    private static double Largest(Problem problem, double[]? values) => problem.Cones
        .Where(cone => !cone.IsSecondOrder)
        .Max(cone => cone.Members.Max(member => Math.Abs(values?[member] ?? 0)));

    /// <summary>The mean size of the bounds that make up a certificate's gain, in the units of the variables.</summary>
    private static double TypicalBound(Problem problem, FarkasRay ray)
    {
        var mean = default(RayLeak);
        void Add(double[] marginals, double[] lower, double[] upper, double[]? sizes)
        {
            foreach (var (index, marginal) in marginals.Index().Where(entry => entry.Item != 0))
            {
                mean.AddTerm(marginal, Lagrangian.BoundOf(marginal, lower[index], upper[index]), sizes?[index] ?? 1);
            }
        }

        Add(ray.RowMarginals, problem.RowLower, problem.RowUpper, RayCleaning.RowSizes(problem));
        Add(ray.VariableMarginals, problem.ColumnLower, problem.ColumnUpper, null);
        return mean.MeanDatum;
    }

    private static double TypicalCost(Problem problem, double[] direction)
    {
        var mean = default(RayLeak);
        foreach (var (step, cost) in direction.Zip(problem.Costs))
        {
            mean.AddTerm(step, cost, 1);
        }

        return mean.MeanDatum;
    }
}
