using Farkas.Analysis.Checking;
using Farkas.Transforms;

namespace Farkas.Pipelines.Conic;

/// <summary>
/// The answer check, with the <see cref="AsymptoteRule"/> and two further rules.
/// A row in the shape of a cone is a convex set but no convex function, so
/// its tangent holds for the set only if it is taken at a point of the cone. And a ray must be accurate enough to show
/// the small members of each cone beside its large one.
/// </summary>
internal sealed class ConicJudge(Problem problem, IReadOnlyList<RowCone> rowCones, SolveContext context)
{
    /// <summary>
    /// The error that a ray may have, as a share of the part of a cone's squares that it has to show.
    /// </summary>
    private const double ResolvedShare = 1e-2;

    /// <summary>Squares below this share of a cone's largest are those of rounding errors.</summary>
    private const double NoiseSquares = 1e-26;

    private readonly RowCone[] coneRows = [.. rowCones.Where(cone => cone.Heads.Length > 0)];

    /// <summary>Whether some run has followed an asymptote, has lost both τ and κ, or has found a ray in a face of a
    /// semidefinite cone. It matters only if no answer holds.</summary>
    public bool SeemsIllPosed { get; private set; }

    /// <summary>Runs the interior-point optimizer until its answer, once restored, holds for the problem.</summary>
    public CheckedAnswer Optimize(Problem reduced, Func<Solution, Solution> restore, SolveContext limits)
    {
        CheckedAnswer? last = null;
        bool Accepts(Solution candidate) => (last = Judge(restore(candidate))).Solution.IsProved;
        var result = SemidefiniteForm.Optimize(reduced, limits, Accepts, needsAlignedCones: rowCones.Count > 0);
        SeemsIllPosed |= result.ProblemStatus == ProblemStatus.IllPosed
            || (problem.HasMatrices && AnswerCheck.IsRay(result.SolutionStatus));
        return last is { Solution.IsProved: true } ? last.With(result.Effort) : Judge(restore(result));
    }

    public CheckedAnswer Judge(Solution solution)
    {
        var answer = CheckedAnswer.Of(problem, solution, context);
        var tidied = answer.Solution;
        SolutionStatus? weaker = tidied.SolutionStatus switch
        {
            SolutionStatus.Optimal when !TangentsHold(tidied, new ObjectiveScale(problem).Least, Allowance.OfScale) =>
                SolutionStatus.NearOptimal,
            SolutionStatus.PrimalInfeasibleCer when !CertificateHolds(tidied) => SolutionStatus.NearPrimalInfeasibleCer,
            SolutionStatus.DualInfeasibleCer when !DirectionHolds(tidied) => SolutionStatus.NearDualInfeasibleCer,
            _ => null,
        };
        if (weaker is null && !AsymptoteRule.Holds(problem, tidied, SeemsIllPosed, () => context.IsOverdue))
        {
            (weaker, SeemsIllPosed) = (AnswerCheck.NearFormOf(tidied.SolutionStatus), !context.IsOverdue);
        }

        return weaker is { } status
            ? CheckedAnswer.Of(problem, tidied with { SolutionStatus = status }, context)
            : answer;
    }

    /// <summary>
    /// Whether moving each weighted member by a share of itself, or of a floor, puts the point in the cone.
    /// </summary>
    private static bool Contains(RowCone cone, double[] levels, double weight, double floor, double share)
    {
        double Moved(double member, int way) =>
            weight * member + way * share * Math.Max(floor, weight * Math.Abs(member));
        var (first, second, norm) = cone.MembersAt(levels);
        (first, second, norm) = (Moved(first, 1), Moved(second, 1), Math.Max(0, Moved(norm, -1)));
        return first >= 0 && second >= 0 && 2 * first * second >= norm * norm;
    }

    /// <summary>The marginal times the row's gradient is the cone's dual, and is judged as one.</summary>
    private bool TangentsHold(Solution solution, double floor, double share) =>
        solution is { VariableLevels: { } levels, ConstraintMarginals: { } marginals } && coneRows.All(cone =>
            Contains(cone, levels, Math.Abs(marginals[cone.Row] * cone.Heads[0].Value), floor, share));

    /// <summary>
    /// A tangent off the surface cuts into the set: by (√q - √β)², where the row asks for q = uv - ½‖Fx‖² ≥ β. That
    /// follows from the reversed Cauchy-Schwarz inequality, and the certificate's gain has to cover it.
    /// </summary>
    private bool CertificateHolds(Solution ray)
    {
        double tolerance =
            ToleranceFor(ray.ConeMarginals, ray.VariableLevels, row => ray.ConstraintMarginals?[row] != 0);
        if (!IsWithin(ray, tolerance))
        {
            return false;
        }

        if (coneRows.Length == 0 || ray is not { VariableLevels: { } levels, ConstraintMarginals: { } marginals })
        {
            return coneRows.Length == 0;
        }

        double overcut = coneRows.Sum(cone =>
        {
            var (first, second, norm) = cone.MembersAt(levels);
            double height = Math.Sqrt(Math.Max(0, 2 * first * second - norm * norm));
            return Math.Abs(marginals[cone.Row]) * Math.Pow(height - cone.Constant, 2) / 2;
        });
        double gain = new FarkasRay(problem, marginals, ray.ConeMarginals, levels).Gain;
        return TangentsHold(ray, 0, tolerance) && overcut <= gain / 2;
    }

    /// <summary>The check sees that d'Qd ≤ 0, which the cone's mirror image meets too.</summary>
    private bool DirectionHolds(Solution ray)
    {
        double tolerance = ToleranceFor(ray.VariableLevels, ray.VariableLevels, _ => true);
        return IsWithin(ray, tolerance) && ray.VariableLevels is { } direction
            && coneRows.All(cone => Contains(cone, direction, 1, 0, tolerance));
    }

    private bool IsWithin(Solution ray, double tolerance) => tolerance >= Allowance.Cancellation
        || AnswerCheck.Excess(problem, ray, () => context.IsOverdue).Ratio * Allowance.Cancellation <= tolerance;

    /// <summary>
    /// The relative error that a ray may have. An error of 1e-9 in a cone's large member pays for another member of
    /// 3e-5, so t + 1 ≥ ‖(t - 1, 2u)‖ with u ≥ 1e7 has a ray that passes the check, though t = 1e14 is feasible.
    /// </summary>
    private double ToleranceFor(double[]? members, double[]? levels, Func<int, bool> takesPart)
    {
        var tails = problem.Cones.Where(cone => cone.BoundsNorm)
            .Select(cone => cone.Members.Skip(cone.HeadCount).Select(member => members?[member] ?? 0))
            .Concat(coneRows.Where(cone => takesPart(cone.Row)).Select(cone => cone.Factor
                .Select(terms => terms.Sum(term => term.Value * (levels?[term.Variable] ?? 0)))));
        double tolerance = Allowance.Cancellation;
        foreach (var tail in tails)
        {
            double[] squares = [.. tail.Select(value => value * value).OrderDescending()];
            double smallShare = squares is [> 0 and var largest, .. var others] ? others.Sum() / largest : 0;
            tolerance = smallShare > NoiseSquares ? Math.Min(tolerance, ResolvedShare * smallShare) : tolerance;
        }

        return tolerance;
    }
}
