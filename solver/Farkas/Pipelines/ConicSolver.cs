using Farkas.Analysis.Checking;
using Farkas.Curvatures;
using Farkas.Optimizers;
using Farkas.Options;
using Farkas.Pipelines.Conic;
using Farkas.Pipelines.Linear;
using Farkas.Transforms;

namespace Farkas.Pipelines;

/// <summary>
/// The pipeline for continuous quadratic and conic problems: check convexity, turn quadratic rows into cones, presolve,
/// optimize, and check the answer on the problem as given. A failure is followed by a search for a ray in a problem
/// that is made for it, and by attempts with other settings.
/// </summary>
internal sealed class ConicSolver
{
    /// <summary>
    /// A translation gains the digits that the last point had, so a second one reaches all that doubles hold.
    /// </summary>
    private const int MostTranslations = 2;

    private static readonly (string Remedy, Func<InteriorPointOptions, InteriorPointOptions> Change)[] OtherSettings =
    [
        ("solving without presolve, with other scaling", options => options with
        {
            Scaling = ScalingMode.Aggressive,
            StartingPoint = StartingPointRule.Guess,
        }),
        ("solving without presolve or scaling, in shorter steps", options => options with
        {
            Scaling = ScalingMode.None,
            RelativeStep = Math.Min(options.RelativeStep, 0.9),
            DifferentSteps = false,
        }),
    ];

    private readonly Problem problem;
    private readonly ConicForm form;
    private readonly ConicJudge judge;

    private ConicSolver(Problem problem, ConicForm form, SolveContext context)
    {
        (this.problem, this.form) = (problem, form);
        judge = new ConicJudge(problem, form.RowCones, context);
    }

    public static CheckedAnswer Solve(Problem problem, SolveContext context)
    {
        if (context.Options.General.Optimizer
            is Optimizer.PrimalSimplex or Optimizer.DualSimplex or Optimizer.PrimalDualSimplex or Optimizer.FreeSimplex)
        {
            throw new InputException(
                "the simplex optimizers solve linear problems only, and this one is quadratic or conic");
        }

        if (context.Options.General.Optimizer == Optimizer.FirstOrder)
        {
            throw new InputException(
                "the first-order optimizer solves linear problems only, and this one is quadratic or conic");
        }

        if (Convexity.Reformulate(problem, context, out var refusal) is not { } form)
        {
            return CheckedAnswer.Of(problem, refusal, context);
        }

        context.Report(new OptimizerStarted(OptimizerFamily.InteriorPoint));
        var answer = new ConicSolver(problem, form, context).SolveWithRemedies(context);
        context.Report(new OptimizerFinished(OptimizerFamily.InteriorPoint, context.ElapsedSeconds));
        return WithConvexityProved(answer, form, context);
    }

    /// <summary>
    /// One attempt on a problem that has only cones, which ends at the optimizer's own tolerances and is checked once.
    /// It serves a search, which needs the tangents of many such problems and a proof of few.
    /// </summary>
    public static CheckedAnswer SolveOnce(Problem problem, SolveContext context)
    {
        var split = new PowerConeSplitting(problem);
        var rotations = new HiddenRotations(split.Problem);
        var presolved = new ConicPresolve(rotations.Problem, isWanted: true, hasRowCones: false, context);
        var solution = SemidefiniteForm.Optimize(presolved.Reduced, presolved.Context);
        return CheckedAnswer.Of(problem, split.Restore(rotations.Restore(presolved.Postsolve(solution))), context);
    }

    /// <summary>
    /// The option may put the objective's test off, but no claim that rests on tangents goes without it.
    /// </summary>
    private static CheckedAnswer WithConvexityProved(CheckedAnswer answer, ConicForm form, SolveContext context)
    {
        var (problem, solution) = (answer.Problem, answer.Solution);
        bool isUntested = problem.QuadraticObjective is not null
            && context.Options.InteriorPoint.CheckConvexity != ConvexityCheck.Full;
        if (isUntested && !AnswerCheck.IsRay(solution.SolutionStatus)
            && !Convexity.FactorsObjective(problem, form.NegativeCurvature, context))
        {
            // Without its marginals, a stationary point is judged as just a point.
            var refusal = Convexity.Refusal(problem, NonlinearFunction.Objective, context);
            var point = refusal with { VariableLevels = solution.VariableLevels, Effort = solution.Effort };
            return CheckedAnswer.Of(problem, point, context);
        }

        return CurvatureCharge.Weaken(problem, solution, form.NegativeCurvature) is { } weakened
            ? CheckedAnswer.Of(problem, weakened, context)
            : answer;
    }

    private CheckedAnswer SolveWithRemedies(SolveContext context)
    {
        var best = Attempt(form, solution => solution, presolves: true, context);
        bool NeedsRemedy() => Remedies.AreNeeded(best.Solution) && !context.ShouldStop
            && !(problem.HasMatrices && best.Solution.ProblemStatus == ProblemStatus.IllPosed);
        SolveContext WhatIsLeft() => context.AfterInterior(best.Solution.Effort);

        var last = best;
        int translations = MostTranslations + (form.RowCones.Any(cone => cone.Heads.Length == 0) ? 1 : 0);
        for (int count = 0; count < translations && NeedsRemedy(); count++)
        {
            // The second of three origins is the centre of the convex rows.
            bool isCentred = count == 1 && translations > MostTranslations;
            if (context.Try(() => AttemptAround(last.Solution, isCentred, WhatIsLeft())) is not { } next)
            {
                break;
            }

            (best, last) = (Remedies.Better(best, next), next);
        }

        if (NeedsRemedy() && problem.HasMatrices && SemidefiniteForm.OtherForm(form.Problem, context) is { } other)
        {
            context.Report(new Recovery($"solving the {(other == SolveForm.Dual ? "dual" : "primal")} form"));
            var options = WhatIsLeft().Options.InteriorPoint with { Form = other };
            var changed = context with { Options = context.Options with { InteriorPoint = options } };
            var next = context.Try(() => Attempt(form, solution => solution, presolves: true, changed));
            best = next is null ? best : Remedies.Better(best, next);
        }

        if (NeedsRemedy())
        {
            best = context.Try(() => new RaySearch(problem, form, judge, context).Improve(best)) ?? best;
        }

        foreach (var (remedy, change) in OtherSettings.TakeWhile(_ => NeedsRemedy()))
        {
            context.Report(new Recovery(remedy));
            var options = context.Options with
            {
                InteriorPoint = change(WhatIsLeft().Options.InteriorPoint),
                Presolve = context.Options.Presolve with { Use = PresolveMode.Off },
            };
            var changed = context with { Options = options };
            var next = context.Try(() => Attempt(form, solution => solution, presolves: false, changed));
            best = next is null ? best : Remedies.Better(best, next);
        }

        best = judge.SeemsIllPosed && !context.ShouldStop ? best.AsIllPosed() : best;
        return Remedies.AreNeeded(best.Solution) ? best.StoppedBy(context.StopReason) : best;
    }

    /// <summary>An attempt with the origin at an earlier answer's point. Null if that can change nothing.</summary>
    private CheckedAnswer? AttemptAround(Solution earlier, bool isCentred, SolveContext context)
    {
        bool isPoint = earlier.SolutionStatus != SolutionStatus.NearDualInfeasibleCer;
        if (!form.HasConvexForms || !isPoint || earlier.VariableLevels is not { } levels
            || !levels.All(double.IsFinite))
        {
            return null;
        }

        context.Report(new Recovery($"solving with the origin at the {(isCentred ? "rows' centre" : "last point")}"));
        levels = isCentred ? Translation.Centre(problem, form.RowCones, levels, context.Work) : levels;
        var translation = new Translation(problem, form.RowCones, levels);
        return Convexity.Reformulate(translation.Problem, context with { Listener = null }, out _) is { } translated
            ? Attempt(translated, translation.Restore, presolves: false, context)
            : null;
    }

    private CheckedAnswer Attempt(
        ConicForm conic, Func<Solution, Solution> restore, bool presolves, SolveContext context)
    {
        var split = new PowerConeSplitting(conic.Problem);
        var rotations = new HiddenRotations(split.Problem);
        var columns = new RotatedColumns(rotations.Problem);
        var ordered = new Renumbering(columns.Problem);
        bool hasRowCones = form.RowCones.Count > 0;
        bool isDualized = !hasRowCones && DualChoice.PrecedesPresolve(ordered.Problem, context.Options);
        var presolved = new ConicPresolve(ordered.Problem, presolves && !isDualized, hasRowCones, context);
        Solution? last = null;
        Solution Restore(Solution reduced)
        {
            last = split.Restore(rotations.Restore(columns.Restore(ordered.Restore(presolved.Postsolve(reduced)))));
            return restore(conic.Restore(last));
        }

        var answer = judge.Optimize(presolved.Reduced, Restore, presolved.Context);
        var polishing = new RayPolishing(conic.Problem, ray => judge.Judge(restore(conic.Restore(ray))), context);
        return answer.Solution.IsProved || last is null || context.ShouldStop
            ? answer
            : context.Try(() => polishing.Certificate(last))?.With(answer.Solution.Effort) ?? answer;
    }
}
