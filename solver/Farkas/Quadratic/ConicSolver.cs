using Farkas.Checking;
using Farkas.InteriorPoint;
using Farkas.Options;
using Farkas.Presolve;

namespace Farkas.Quadratic;

/// <summary>
/// The pipeline for continuous quadratic and conic problems: check convexity, turn quadratic rows into cones, presolve,
/// optimize, and check the answer on the problem as given. A stall is followed by attempts with other settings.
/// </summary>
internal static class ConicSolver
{
    /// <summary>The rank of the NEAR_ statuses: above a feasible point, below a proof.</summary>
    private const int NearStrength = 2;

    public static Solution Solve(Problem problem, SolveContext context)
    {
        if (context.Options.General.Optimizer
            is Optimizer.PrimalSimplex or Optimizer.DualSimplex or Optimizer.PrimalDualSimplex or Optimizer.FreeSimplex)
        {
            throw new InputException("the simplex optimizers solve linear problems only, and this one is quadratic or conic");
        }

        if (Convexity.Reformulate(problem, context, out var refusal) is not { } form)
        {
            return refusal;
        }

        context.Report(new OptimizerStarted(OptimizerFamily.InteriorPoint));
        var best = Attempt(problem, form, Presolver.Run(form.Problem, context), context);
        var effort = best.Effort;
        foreach (var (remedy, changed) in Remedies(context.Options.InteriorPoint))
        {
            if (best.IsProved || best.Termination is not (Termination.Stall or Termination.NumericalProblem) || context.ShouldStop)
            {
                break;
            }

            context.Report(new Recovery(remedy));
            var options = changed with { MaxIterations = changed.MaxIterations - (int)effort.InteriorIterations };
            var next = Attempt(
                problem, form, new PresolvedProblem(form.Problem),
                context with { Options = context.Options with { InteriorPoint = options } });
            effort += next.Effort;
            best = Strength(next) > Strength(best) ? next : best;
        }

        context.Report(new OptimizerFinished(OptimizerFamily.InteriorPoint, context.ElapsedSeconds));
        return best with { Effort = effort };
    }

    private static (string Remedy, InteriorPointOptions Options)[] Remedies(InteriorPointOptions options) =>
    [
        ("solving without presolve, with other scaling",
            options with { Scaling = ScalingMode.Aggressive, StartingPoint = StartingPointRule.Guess }),
        ("solving without presolve or scaling, in shorter steps", options with
        {
            Scaling = ScalingMode.None,
            RelativeStep = Math.Min(options.RelativeStep, 0.9),
            DifferentSteps = false,
        }),
    ];

    private static Solution Attempt(Problem problem, ConicForm form, PresolvedProblem presolved, SolveContext context)
    {
        Solution Judge(Solution reduced) => AnswerCheck.Judge(problem, form.Restore(presolved.Postsolve(reduced)));
        var result = InteriorPointOptimizer.Solve(presolved.Reduced, context, answer => Judge(answer).IsProved);

        // The check knows no relaxed tolerances, and would take a NEAR_ status away. It would also call a stalled point
        // feasible only because its terms are huge.
        return Strength(result) is 0 or NearStrength
            ? AnswerCheck.Complete(problem, form.Restore(presolved.Postsolve(result)))
            : Judge(result);
    }

    private static int Strength(Solution solution) => solution.SolutionStatus switch
    {
        SolutionStatus.Unknown => 0,
        SolutionStatus.PrimalFeasible or SolutionStatus.DualFeasible => 1,
        _ => solution.IsProved ? NearStrength + 1 : NearStrength,
    };
}
