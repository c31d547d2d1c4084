namespace Farkas.Verifier;

/// <summary>Judges a solution against its problem, in exact arithmetic and with no code in common with the optimizers.</summary>
public static class SolutionVerifier
{
    /// <summary>Checks every claim that a solution makes, and its agreement with a reference where there is one.</summary>
    public static VerificationReport Verify(Problem problem, Solution solution, Expectation? expected = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(solution);
        expected ??= new Expectation();
        var findings = new Findings();
        CheckStatuses(solution, findings);
        switch (solution.SolutionStatus)
        {
            case SolutionStatus.Optimal when !problem.IsDiscrete:
                CheckOptimal(problem, solution, findings);
                break;
            case SolutionStatus.Optimal or SolutionStatus.IntegerOptimal:
                CheckPoint(problem, solution, findings);
                CheckGap(problem, solution, expected, findings);
                break;
            case SolutionStatus.PrimalFeasible or SolutionStatus.NearIntegerOptimal:
                CheckPoint(problem, solution, findings);
                findings.Gap = findings.Objective is { } objective && solution.Bound is { } bound
                    ? RelativeGap(objective, bound)
                    : null;
                break;
            case SolutionStatus.DualFeasible:
                MarginalsOf(problem.Relax(), solution, ray: false, findings)?.RequireFeasible(solution.Basis is null, findings);
                break;
            case SolutionStatus.PrimalInfeasibleCer:
                MarginalsOf(problem.Relax(), solution, ray: true, findings)?.RequireRay(findings);
                break;
            case SolutionStatus.DualInfeasibleCer when LevelsOf(problem, solution, findings) is { } ray:
                ImprovingRayCheck.Run(problem.Relax(), ray, findings);
                break;
        }

        ReferenceCheck.Run(problem, solution, expected, findings);
        return findings.Report(WhyUnsolved(problem, solution, expected));
    }

    /// <summary>Checks the levels for feasibility, and returns the functions at them where there are any.</summary>
    internal static Functions? CheckPoint(Problem problem, Solution solution, Findings findings)
    {
        var functions = LevelsOf(problem, solution, findings);
        if (functions is not null)
        {
            PrimalCheck.Run(problem, solution, functions, interior: solution.Basis is null && !problem.IsDiscrete, findings);
        }

        return functions;
    }

    private static void CheckStatuses(Solution solution, Findings findings)
    {
        bool consistent = solution.SolutionStatus switch
        {
            SolutionStatus.Optimal or SolutionStatus.IntegerOptimal or SolutionStatus.PrimalFeasible =>
                solution.ProblemStatus is not (ProblemStatus.PrimalInfeasible or ProblemStatus.PrimalAndDualInfeasible)
                && (solution.SolutionStatus is SolutionStatus.PrimalFeasible
                || solution.ProblemStatus is not ProblemStatus.DualInfeasible),
            SolutionStatus.PrimalInfeasibleCer =>
                solution.ProblemStatus is not (ProblemStatus.PrimalAndDualFeasible or ProblemStatus.PrimalFeasible),
            SolutionStatus.DualInfeasibleCer =>
                solution.ProblemStatus is not (ProblemStatus.PrimalAndDualFeasible or ProblemStatus.DualFeasible),
            _ => true,
        };
        findings.Require(consistent, $"{solution.SolutionStatus.ToSymbol()} contradicts {solution.ProblemStatus.ToSymbol()}");
    }

    private static void CheckOptimal(Problem problem, Solution solution, Findings findings)
    {
        if (CheckPoint(problem, solution, findings) is not { } functions || findings.Objective is not { } objective)
        {
            return;
        }

        if (DualCheck.Create(problem, solution, functions, ray: false, findings) is { } dual)
        {
            dual.RequireFeasible(solution.Basis is null, findings);
            findings.Gap = RelativeGap(objective, dual.Objective);
            findings.Require(
                findings.Gap <= Findings.Tolerance, $"the objective {objective} and the dual objective {dual.Objective} differ");
            findings.Require(
                RelativeGap(dual.Objective, solution.Bound ?? dual.Objective) <= Findings.Tolerance,
                $"the bound is reported as {solution.Bound}, but the marginals give {dual.Objective}");
        }

        if (solution.Basis is { } basis)
        {
            BasisCheck.Run(problem, basis, functions, findings);
        }
    }

    private static void CheckGap(Problem problem, Solution solution, Expectation expected, Findings findings)
    {
        double bound = solution.Bound ?? double.NaN;
        if (findings.Require(double.IsFinite(bound), $"the bound is missing") && findings.Objective is { } objective)
        {
            // The objectives of a continuous solve agree to t only, so no search can close a gap further.
            double floor = Findings.Tolerance * Findings.Scale(objective);
            double gap = problem.Sense is ObjectiveSense.Minimize ? objective - bound : bound - objective;
            findings.Gap = RelativeGap(objective, bound);
            findings.Require(
                gap >= -floor && gap <= Math.Max(floor, ReferenceCheck.RequestedGap(expected, objective, bound)),
                $"the bound {bound} is not within the requested gap of the objective {objective}");
        }
    }

    private static double RelativeGap(double objective, double bound) => Math.Abs(objective - bound) / Findings.Scale(objective);

    private static Functions? LevelsOf(Problem problem, Solution solution, Findings findings) =>
        findings.RequireValues(solution.VariableLevels, problem.VariableCount, "levels")
            ? new Functions(problem, solution.VariableLevels ?? [])
            : null;

    /// <summary>The levels serve only as the point of linearization, and zero stands in where there are none.</summary>
    private static DualCheck? MarginalsOf(Problem problem, Solution solution, bool ray, Findings findings)
    {
        var functions = problem.IsLinear || solution.VariableLevels is null
            ? new Functions(problem, new double[problem.VariableCount])
            : LevelsOf(problem, solution, findings);
        return functions is null ? null : DualCheck.Create(problem, solution, functions, ray, findings);
    }

    private static bool MovesNonlinearTerm(Problem problem, Solution ray) => ray.Levels.Length == problem.VariableCount
        && problem.NonlinearRows.Select(row => row.Expression).Append(problem.NonlinearObjective)
            .Any(term => term is not null && term.Variables.Any(column => ray.Levels[column] != 0));

    private static string? WhyUnsolved(Problem problem, Solution solution, Expectation expected) => solution switch
    {
        { Termination: Termination.Nonconvex } =>
            expected.Status is ExpectedStatus.Nonconvex ? null : $"refused as nonconvex: {solution.Message}",
        { SolutionStatus: SolutionStatus.Unknown, ProblemStatus: ProblemStatus.PrimalInfeasible } =>
            !problem.IsDiscrete ? "infeasibility is claimed without a certificate"
            : expected.Status is ExpectedStatus.Infeasible ? null
            : "integer infeasibility has no certificate, and there is no reference to confirm it",
        { SolutionStatus: SolutionStatus.DualInfeasibleCer } when expected.Status is ExpectedStatus.Infeasible =>
            "the ray is right, but does not show that the problem is infeasible",
        { SolutionStatus: SolutionStatus.DualInfeasibleCer } when MovesNonlinearTerm(problem, solution) =>
            "the ray moves a variable of a nonlinear term, whose growth cannot be checked",
        { IsProved: true } => null,
        _ => $"{solution.SolutionStatus.ToSymbol()} ({solution.Termination.ToSymbol()})",
    };
}
