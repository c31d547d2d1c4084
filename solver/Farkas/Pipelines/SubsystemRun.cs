using Farkas.Analysis.Checking;
using Farkas.Analysis.Infeasibility;
using Farkas.Options;
using Farkas.Pipelines.Feasibility;
using Farkas.Pipelines.Linear;

namespace Farkas.Pipelines;

/// <summary>
/// The search for an irreducible infeasible subsystem. If the relaxation is infeasible, it starts from the certificate
/// that shows the whole of that conflict. Otherwise discreteness is part of the conflict, and searches find it.
/// </summary>
internal static class SubsystemRun
{
    /// <summary>
    /// Null if a constraint is not linear, the answer is no proof of infeasibility, or a limit or a cancellation stops
    /// the reduction of a certificate.
    /// </summary>
    public static Subsystem? Find(
        Problem problem, Solution answer, SolverOptions options, CancellationToken cancellation = default)
    {
        var system = Subsystem.WithoutObjective(problem);
        if (!system.IsLinear || answer is not { ProblemStatus: ProblemStatus.PrimalInfeasible, IsProved: true })
        {
            return null;
        }

        var context = ElasticProblem.Quiet(new SolveContext(options) { Cancellation = cancellation });
        var relaxed = system.Enforcing(_ => false).Relax();
        var given = answer.SolutionStatus == SolutionStatus.PrimalInfeasibleCer && problem.IsLinear
            ? CheckedAnswer.Of(relaxed, answer, context)
            : context.Try(() => Pipeline.Dispatch(relaxed, context));
        if (given?.Solution.SolutionStatus != SolutionStatus.PrimalInfeasibleCer)
        {
            return new DiscreteFilter(
                system, answer.Effort.Work, context, (part, limits) => new FeasibilityTest(limits).HasPoint(part))
                .Find();
        }

        return context.Try(() => IrreducibleSubsystem.Find(
            ElasticProblem.StrongestCertificate(given, context),
            context,
            part => LinearSolver.Solve(part, context, start: null)));
    }
}
