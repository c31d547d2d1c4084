using System.Diagnostics;
using Farkas.Options;

namespace Farkas.Analysis.Checking;

/// <summary>
/// A solution whose claims hold for the minimization that it remembers. A solve hands out nothing else, and there are
/// four ways to get one: from checked values, from a search, from two bounds that cross, and with no claim at all.
/// </summary>
internal sealed class CheckedAnswer
{
    private CheckedAnswer(Problem problem, Solution solution, MeasuredSide[]? sides = null)
    {
        Debug.Assert(problem.Sense == ObjectiveSense.Minimize, "the check reads marginals as those of a minimization");
        (Problem, Solution, Sides) = (problem, solution, sides);
    }

    public Problem Problem { get; }

    public Solution Solution { get; }

    /// <summary>What the check has measured, if that describes the solution under its final status.</summary>
    public MeasuredSide[]? Sides { get; }

    /// <summary>
    /// The tidied solution with the strongest status that its values prove. It takes no verdict on trust.
    /// </summary>
    public static CheckedAnswer Of(Problem problem, Solution solution, SolveContext context)
    {
        (solution, var sides) = Judge(problem, solution, context);
        if (solution.SolutionStatus is SolutionStatus.IntegerOptimal or SolutionStatus.NearIntegerOptimal)
        {
            solution = Unproved(solution with { SolutionStatus = SolutionStatus.PrimalFeasible });
        }

        if (solution.Termination == Termination.ObjectiveCut && !IsBeyondCuts(solution, context.Options.Data))
        {
            solution = solution with { Termination = Termination.NumericalProblem };
        }

        return new CheckedAnswer(problem, problem.IsDiscrete ? solution with { Bound = null } : solution, sides);
    }

    /// <summary>
    /// The entrance for the two verdicts of a search that leave no certificate: its bound, and that there is no point
    /// at all. The point is checked, and so is its distance from the bound.
    /// </summary>
    public static CheckedAnswer OfSearch(Problem problem, Solution solution, SolveContext context)
    {
        if (!problem.IsDiscrete)
        {
            throw new UnreachableException("a continuous problem has certificates, and needs one");
        }

        if (solution is { ProblemStatus: ProblemStatus.PrimalInfeasible, SolutionStatus: SolutionStatus.Unknown })
        {
            var verdict = new Solution { ProblemStatus = ProblemStatus.PrimalInfeasible, Message = solution.Message };
            verdict = verdict with { AssumesConvexity = solution.AssumesConvexity, Effort = solution.Effort };
            return new CheckedAnswer(problem, verdict);
        }

        (solution, var sides) = Judge(problem, solution, context);
        bool claimsOptimum = solution.SolutionStatus == SolutionStatus.IntegerOptimal;
        if (claimsOptimum && !IsWithinGap(problem, solution, context.Options.MixedInteger))
        {
            solution = Unproved(solution with { SolutionStatus = SolutionStatus.PrimalFeasible });
        }

        return new CheckedAnswer(problem, solution, sides);
    }

    /// <summary>
    /// The verdict on a problem with a lower bound above its upper bound, or null if it has none. One marginal for both
    /// bounds cannot hold this ray, and the two numbers are proof enough.
    /// </summary>
    public static CheckedAnswer? OfCrossedBounds(Problem problem) =>
        DataCheck.FindCrossedBounds(problem) is { } crossing
            ? new(problem, new Solution { ProblemStatus = ProblemStatus.PrimalInfeasible, Message = crossing })
            : null;

    /// <summary>
    /// The answer of an attempt or, if a limit or a lack of memory cuts that short, one that claims nothing and says
    /// why.
    /// </summary>
    public static CheckedAnswer Attempt(Problem problem, SolveContext context, Func<CheckedAnswer> attempt) =>
        context.Try(attempt) ?? new(problem, new Solution { Termination = context.StopReason });

    /// <summary>The same claims, with another account of the solve.</summary>
    public CheckedAnswer With(SolveEffort effort) => new(Problem, Solution with { Effort = effort }, Sides);

    /// <summary>The same unfinished answer, with the reason for which a later attempt stopped.</summary>
    public CheckedAnswer StoppedBy(Termination reason) =>
        Solution.IsProved || reason is Termination.Ok or Termination.ObjectiveCut
            ? this
            : new(Problem, Solution with { Termination = reason }, Sides);

    /// <summary>The same unfinished answer, for a problem that seems to have neither an optimum nor a ray.</summary>
    public CheckedAnswer AsIllPosed() =>
        Solution.IsProved ? this : new(Problem, Solution with { ProblemStatus = ProblemStatus.IllPosed }, Sides);

    public CheckedAnswer WithBasisEstimate(Basis? estimate) =>
        new(Problem, Solution with { BasisEstimate = estimate }, Sides);

    /// <summary>
    /// An optimizer's NEAR_ status and a stop without any are no claims, and stay. All else must hold.
    /// </summary>
    private static (Solution, MeasuredSide[]?) Judge(Problem problem, Solution solution, SolveContext context)
    {
        context.Work.Record(AnswerCheck.Operations(problem));
        var assessment = new Assessment(problem, solution, () => context.IsOverdue);
        bool isNear = solution.SolutionStatus is SolutionStatus.NearOptimal
            or SolutionStatus.NearPrimalInfeasibleCer or SolutionStatus.NearDualInfeasibleCer;
        bool isUndecided = solution.ProblemStatus == ProblemStatus.PrimalInfeasibleOrUnbounded
            && solution.SolutionStatus == SolutionStatus.Unknown;
        if (isUndecided && problem.IsDiscrete)
        {
            return (assessment.Solution, assessment.Sides());
        }

        var judged = AnswerCheck.Judge(assessment);
        judged = isNear ? judged with { SolutionStatus = solution.SolutionStatus } : judged;
        if (judged.Termination != solution.Termination && context.IsOverdue)
        {
            // The check may have been given up, which is no numerical trouble.
            judged = judged with { Termination = context.StopReason };
        }

        bool keepsKind = AnswerCheck.IsRay(judged.SolutionStatus) == AnswerCheck.IsRay(solution.SolutionStatus);
        return (judged, keepsKind ? assessment.Sides() : null);
    }

    private static Solution Unproved(Solution solution) =>
        solution.Termination == Termination.Ok
            ? solution with { Termination = Termination.NumericalProblem }
            : solution;

    private static bool IsBeyondCuts(Solution solution, DataOptions options) =>
        solution.Bound >= options.UpperCutoff
        || (solution.ProblemStatus == ProblemStatus.PrimalFeasible && solution.Objective <= options.LowerCutoff);

    private static bool IsWithinGap(Problem problem, Solution solution, MixedIntegerOptions options)
    {
        if (solution is not { Objective: { } objective, Bound: { } bound })
        {
            return false;
        }

        double rounding = new ObjectiveScale(problem).GapAllowance(objective);
        double requested = Math.Max(options.AbsoluteGap, options.RelativeGap * Math.Abs(objective));
        return bound - objective <= rounding && objective - bound <= Math.Max(requested, rounding);
    }
}
