using Farkas.Analysis.Checking;
using Farkas.Optimizers.Crossover;
using Farkas.Options;
using Farkas.Pipelines.Linear;
using Farkas.Transforms.Presolve;
using Farkas.Transforms.Presolve.Reductions;

namespace Farkas.Pipelines;

/// <summary>
/// The pipeline for linear problems: presolve, optimize, postsolve, check, and further work while the check fails.
/// </summary>
internal sealed class LinearSolver(Problem problem)
{
    /// <summary>The share of a large problem's entries that presolve must remove, if it removes no row.</summary>
    private const double LeastShrinkage = 0.05;

    public static CheckedAnswer Solve(Problem problem, SolveContext context, Solution? start)
    {
        var answer = Prove(problem, context, start);
        MemoryBudget.Reclaim(problem.Matrix.EntryCount);
        return answer.Solution switch
        {
            { SolutionStatus: SolutionStatus.Optimal, Basis: null } when context.Options.Crossover.EstimatesBasis =>
                answer.WithBasisEstimate(BasisIdentification.Estimate(problem, answer.Solution, context)),
            { SolutionStatus: SolutionStatus.DualInfeasibleCer } =>
                context.Try(() => UnlessInfeasible(answer, context)) ?? answer,
            _ => answer,
        };
    }

    /// <summary>Solves a problem that is known to have a feasible point.</summary>
    public static CheckedAnswer SolveFeasible(Problem problem, SolveContext context) =>
        SolveWithRemedies(problem, context, start: null);

    /// <summary>
    /// An improving ray reads as "unbounded", which would mislead if there is no feasible point either.
    /// </summary>
    private static CheckedAnswer UnlessInfeasible(CheckedAnswer ray, SolveContext context)
    {
        var problem = ray.Problem;
        var quiet = context with { Options = context.Options with { Data = new DataOptions() }, Listener = null };
        var feasibility = Prove(problem with { Costs = new double[problem.VariableCount] }, quiet, null).Solution;
        var answer = feasibility.SolutionStatus == SolutionStatus.PrimalInfeasibleCer
            ? CheckedAnswer.Of(problem, feasibility, context)
            : ray;
        return answer.With(ray.Solution.Effort + feasibility.Effort);
    }

    /// <summary>Where every ray found has failed its check, the one that proves the most is the last resort.</summary>
    private static CheckedAnswer Prove(Problem problem, SolveContext context, Solution? start)
    {
        var answer = SolveWithRemedies(problem, context, start);
        if (!Remedies.AreNeeded(answer.Solution) || answer.Solution.ProblemStatus == ProblemStatus.PrimalFeasible)
        {
            return answer;
        }

        context.Report(new Recovery("minimizing the violation of the constraints"));
        var quiet = ElasticProblem.Quiet(context);
        var careful = quiet with { Options = Remedies.Careful(quiet.Options) };
        return Remedies.Better(
            answer, CheckedAnswer.Attempt(problem, careful, () => ElasticProblem.Solve(problem, careful)));
    }

    private static CheckedAnswer SolveWithRemedies(Problem problem, SolveContext context, Solution? start)
    {
        var solver = new LinearSolver(problem);
        var optimizer = OptimizerFor(context.Options.General.Optimizer, context);
        start = UsableStart(start, optimizer, context.Options);
        var best = start is null ? solver.SolveCold(optimizer, context) : solver.SolveHot(optimizer, context, start);
        var latest = best;
        foreach (var remedy in Remedies.For(context.Options).TakeWhile(_ => Remedies.AreNeeded(best.Solution)))
        {
            if (!remedy.IsHot || latest.Solution.Basis is not null)
            {
                context.Report(new Recovery(remedy.Description));
                var changed = context with { Options = remedy.Options };
                latest = CheckedAnswer.Attempt(problem, changed, () => remedy.IsHot
                    ? solver.SolveHot(remedy.Optimizer, changed, latest.Solution)
                    : solver.SolveCold(remedy.Optimizer, changed));
                best = Remedies.Better(best, latest);
            }
        }

        return best;
    }

    private static Optimizer OptimizerFor(Optimizer requested, SolveContext context)
    {
        if (requested == Optimizer.MixedInt)
        {
            context.Report(new Warning("the problem has no integer variables, so the optimizer is chosen freely"));
        }

        return requested switch
        {
            Optimizer.Conic or Optimizer.Qcone => Optimizer.Intpnt,
            Optimizer.MixedInt => Optimizer.Free,
            _ => requested,
        };
    }

    private static Solution? UsableStart(Solution? start, Optimizer optimizer, SolverOptions options)
    {
        bool mayStartHot = optimizer is not (Optimizer.Intpnt or Optimizer.FirstOrder or Optimizer.Concurrent);
        bool isUsable = mayStartHot && options.Presolve.Use != PresolveMode.On
            && options.Simplex.HotStart switch
            {
                HotStart.None => false,
                HotStart.StatusKeys => start?.Basis is not null,
                _ => start?.Basis is not null || (start?.VariableLevels is not null && optimizer != Optimizer.Free),
            };
        return isUsable ? start : null;
    }

    private static CheckedAnswer Optimize(LinearForm form, Optimizer optimizer) => optimizer switch
    {
        Optimizer.FirstOrder => FirstOrderRun.Solve(form),
        Optimizer.Intpnt => form.SolveBy(optimizer, InteriorRun.Solve),
        Optimizer.Concurrent => ConcurrentRun.Solve(form.Original, form.Context, (runner, own) =>
            new OptimizerFrames(own).Run(OptimizerFrames.FamilyOf(runner), () => Optimize(form.Under(own), runner))),
        _ => form.SolveBy(optimizer, suited =>
            optimizer is Optimizer.DualSimplex or Optimizer.FreeSimplex
            && SiftingRun.Suits(suited.Problem, suited.Context.Options)
                ? SiftingRun.Solve(suited, workLimit: long.MaxValue)!
                : SimplexRun.Solve(suited, optimizer, start: null)),
    };

    /// <summary>Frees what reading has left before it, and its own working copy after it.</summary>
    private PresolvedProblem Presolve(Optimizer optimizer, bool needsBasis, SolveContext context)
    {
        MemoryBudget.Reclaim(problem.Matrix.EntryCount);
        var presolved = Reduce(optimizer, needsBasis, context);
        MemoryBudget.Reclaim(problem.Matrix.EntryCount);
        return presolved;
    }

    /// <summary>
    /// A first-order method does not mind dependent rows. Nor does it get slack singletons, which hide the cost of a
    /// row's violation from its gap.
    /// </summary>
    private PresolvedProblem Reduce(Optimizer optimizer, bool needsBasis, SolveContext context)
    {
        if (context.Options.Presolve.Use == PresolveMode.Off)
        {
            return new PresolvedProblem(problem);
        }

        var reductions = Presolver.StandardReductions(context, needsBasis).Where(reduction =>
            optimizer != Optimizer.FirstOrder || reduction is not (SlackSingletons or DependentEquations));
        var presolved = Presolver.Run(problem, context, reductions);
        bool isWorthKeeping = presolved.Verdict != PresolveVerdict.Open || IsWorthItsMemory(presolved.Reduced);
        return isWorthKeeping ? presolved : new PresolvedProblem(problem);
    }

    /// <summary>A large problem must lose more than a few columns, since its copy lives as long as the solve.</summary>
    private bool IsWorthItsMemory(Problem reduced)
    {
        int entries = problem.Matrix.EntryCount;
        bool hasShrunk = entries < MemoryBudget.LargeEntries
            ? (reduced.VariableCount, reduced.Matrix.EntryCount) != (problem.VariableCount, entries)
            : reduced.Matrix.EntryCount < (1 - LeastShrinkage) * entries;
        return hasShrunk || reduced.ConstraintCount != problem.ConstraintCount;
    }

    private CheckedAnswer SolveHot(Optimizer optimizer, SolveContext context, Solution start) =>
        new OptimizerFrames(context).Run(
            OptimizerFamily.Simplex, () => SimplexRun.Solve(new LinearForm(problem, context), optimizer, start));

    private CheckedAnswer SolveCold(Optimizer optimizer, SolveContext context)
    {
        var frames = new OptimizerFrames(context);
        return optimizer == Optimizer.Free
            ? SolveFreely(frames, context)
            : frames.Run(OptimizerFrames.FamilyOf(optimizer), () => SolveBy(optimizer, context));
    }

    private CheckedAnswer SolveBy(Optimizer optimizer, SolveContext context)
    {
        bool needsBasis = optimizer switch
        {
            Optimizer.Intpnt => context.Options.Crossover.Rule != BasisRule.Never,
            Optimizer.FirstOrder => context.Options.FirstOrder.IdentifiesBasis,
            _ => true,
        };
        var form = new LinearForm(problem, context).Through(Presolve(optimizer, needsBasis, context));
        return Optimize(Folding.Apply(form, needsBasis, context), optimizer);
    }

    private CheckedAnswer SolveFreely(OptimizerFrames frames, SolveContext context)
    {
        var presolved = Presolve(Optimizer.Free, needsBasis: true, frames.Ahead);
        var form = new LinearForm(problem, context).Through(presolved);
        if (presolved.Verdict == PresolveVerdict.Infeasible && RowConflict.Prove(form) is { } conflict)
        {
            return frames.Run(OptimizerFamily.Simplex, () => conflict);
        }

        form = Folding.Apply(form, needsBasis: true, frames.Ahead);
        return OptimizerChoice.IsSmall(form.Problem)
            ? frames.Run(OptimizerFamily.Simplex, () => Optimize(form, Optimizer.DualSimplex))
            : FreeRun.Solve(form, frames);
    }
}
