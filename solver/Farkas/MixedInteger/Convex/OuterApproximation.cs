using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// The linear master problem of a convex one, and the tangents that refine it in a single tree (Quesada and Grossmann,
/// 1992; Coey, Lubin and Vielma, 2020). The master's first columns are the problem's. It keeps no state, so workers
/// share it.
/// </summary>
internal sealed class OuterApproximation
{
    /// <summary>
    /// A fractional point is cut only if it violates a constraint by this much; branching will move it anyway.
    /// </summary>
    public const double TreeViolation = 1e-4;

    /// <summary>A point that violates no constraint by more than this is offered as it is.</summary>
    private const double Satisfied = 1e-8;

    private readonly IConvexConstraint[] constraints;

    /// <summary>The problem is as <see cref="ConvexForm"/> gives it.</summary>
    public OuterApproximation(Problem problem, SolveContext context)
    {
        Problem = problem;
        var growth = new ProblemGrowth(
            LinearPart.Of(problem) with
            {
                RowLower = problem.RowLower,
                RowUpper = problem.RowUpper,
            });
        var cones = Array.ConvertAll(problem.Cones, IConvexConstraint (cone) =>
            cone.IsSecondOrder ? new ExtendedCone(cone, problem, growth)
            : cone.IsNonsymmetric ? new NonsymmetricTangents(cone, growth)
            : new EigenvectorCuts(cone, problem));
        SeparationWork = problem.Cones.Sum(cone =>
            cone.IsSecondOrder ? 0 : cone.IsNonsymmetric ? 200 : (200L + (2 * cone.Order)) * cone.Members.Length);
        constraints = [.. cones, .. problem.HasExpressions ? ConvexTerms.AllOf(problem, growth, context) : []];
        Master = growth.Build();
        foreach (int head in problem.Cones.SelectMany(cone => cone.NonnegativeMembers()))
        {
            Master.ColumnLower[head] = Math.Max(Master.ColumnLower[head], 0);
        }
    }

    public Problem Problem { get; }

    public IEnumerable<ConvexPart> Parts => constraints.SelectMany(constraint => constraint.Parts);

    public Problem Master { get; }

    /// <summary>The operations of the logarithms and eigenvalues in one round of tangents.</summary>
    public long SeparationWork { get; }

    /// <summary>The bound that a solve of a continuous problem has proved.</summary>
    public static double BoundOf(Solution solution) =>
        solution.IsProved && solution.ProblemStatus == ProblemStatus.PrimalInfeasible ? double.PositiveInfinity
        : solution.SolutionStatus is SolutionStatus.Optimal or SolutionStatus.DualFeasible
            ? solution.Bound ?? double.NegativeInfinity
        : double.NegativeInfinity;

    public bool IsSatisfiedAt(double[] levels) =>
        Array.TrueForAll(constraints, constraint => constraint.ViolationAt(levels) <= Satisfied);

    public void Separate(double[] levels, bool isRay, double minViolation, List<LinearRow> cuts)
    {
        foreach (var constraint in constraints)
        {
            if (isRay || !(constraint.ViolationAt(levels) <= Math.Max(minViolation, Satisfied)))
            {
                constraint.Separate(levels, isRay, cuts);
            }
        }
    }

    public void AddCutsFrom(Solution solution, List<LinearRow> cuts) =>
        Array.ForEach(constraints, constraint => constraint.AddCutsFrom(solution, cuts));
}
