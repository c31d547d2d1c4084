namespace Farkas.Analysis.Checking;

/// <summary>
/// The engine's own check of an answer to a minimization, by the rules of docs/proofs.md, for the steps of a pipeline.
/// It judges the tidied values, so those are the ones to keep. What leaves the engine is a <see cref="CheckedAnswer"/>.
/// </summary>
internal static class AnswerCheck
{
    public const double Tolerance = Allowance.OfScale;

    /// <summary>
    /// Tidies the values and fills in what follows from them: the row levels, the objective and the bound.
    /// </summary>
    public static Solution Complete(Problem problem, Solution solution) => new Assessment(problem, solution).Solution;

    /// <summary>
    /// Whether the tidied values prove the solution's status. Of an integer optimum, only the point is judged.
    /// </summary>
    public static bool Holds(Problem problem, Solution solution) =>
        new Assessment(problem, solution).Proves(solution.SolutionStatus);

    /// <summary>
    /// The worst violation over its allowance, which is at most 1 if the status holds, and the rule that it breaks.
    /// </summary>
    public static (double Ratio, string What) Excess(Problem problem, Solution solution, Func<bool>? isOverdue = null)
    {
        var assessment = new Assessment(problem, solution, isOverdue);
        double excess = assessment.Excess(solution.SolutionStatus);
        return (double.IsNaN(excess) ? double.PositiveInfinity : excess, assessment.WorstRule());
    }

    /// <summary>
    /// The tidied solution, with its status if that holds, and otherwise with the strongest one that does.
    /// </summary>
    public static Solution Judge(Problem problem, Solution solution) => Judge(new Assessment(problem, solution));

    public static Solution Judge(Assessment assessment)
    {
        var solution = assessment.Solution;
        if (solution is { ProblemStatus: ProblemStatus.IllPosed, SolutionStatus: SolutionStatus.Unknown })
        {
            // That is no claim.
            return solution;
        }

        double excess = assessment.Excess(solution.SolutionStatus);
        if (excess <= 1)
        {
            return solution with { ProblemStatus = ProblemStatusOf(solution.SolutionStatus) };
        }

        var feasibility = assessment.Proves(SolutionStatus.PrimalFeasible) ? SolutionStatus.PrimalFeasible
            : assessment.Proves(SolutionStatus.DualFeasible) ? SolutionStatus.DualFeasible
            : SolutionStatus.Unknown;
        var near = excess <= Allowance.NearFactor ? NearFormOf(solution.SolutionStatus) : null;
        return solution with
        {
            ProblemStatus = ProblemStatusOf(feasibility),
            SolutionStatus = near ?? feasibility,
            Termination = solution.Termination == Termination.Ok ? Termination.NumericalProblem : solution.Termination,
        };
    }

    /// <summary>
    /// Makes each discrete choice as the levels suggest, moves the other variables into their bounds however far that
    /// is, and returns that point if it is feasible. Levels beyond the problem's columns are ignored. It takes a few
    /// passes over the matrix and shares nothing, so the workers of a search may call it at once.
    /// </summary>
    /// <param name="problem">The problem, with its discrete variables marked as such.</param>
    /// <param name="levels">The point.</param>
    /// <param name="share">The share of the allowances that the point may use, for a stricter test.</param>
    public static (double[] Levels, double Objective)? Admit(
        Problem problem, ReadOnlySpan<double> levels, double share = 1)
    {
        var primal = new PrimalMeasures(problem, new TidyPoint(problem, levels, movesFreely: true));
        return primal.Excess <= Math.Min(1, share) ? (primal.Point.Levels, primal.Objective) : null;
    }

    /// <summary>What one check charges to a work meter.</summary>
    public static long Operations(Problem problem) =>
        (12L * (problem.Matrix.EntryCount + (problem.QuadraticObjective?.EntryCount ?? 0)))
        + (60L * (problem.VariableCount + problem.ConstraintCount));

    /// <summary>About how long it takes to map a point back and to check it.</summary>
    public static double ClosingSeconds(Problem problem) => 2e-9 * Operations(problem);

    public static bool IsRay(SolutionStatus status) => status
        is SolutionStatus.PrimalInfeasibleCer or SolutionStatus.NearPrimalInfeasibleCer
        or SolutionStatus.DualInfeasibleCer or SolutionStatus.NearDualInfeasibleCer;

    public static SolutionStatus? NearFormOf(SolutionStatus status) => status switch
    {
        SolutionStatus.Optimal => SolutionStatus.NearOptimal,
        SolutionStatus.PrimalInfeasibleCer => SolutionStatus.NearPrimalInfeasibleCer,
        SolutionStatus.DualInfeasibleCer => SolutionStatus.NearDualInfeasibleCer,
        _ => null,
    };

    /// <summary>What a solution status that holds says of the problem.</summary>
    private static ProblemStatus ProblemStatusOf(SolutionStatus status) => status switch
    {
        SolutionStatus.Optimal => ProblemStatus.PrimalAndDualFeasible,
        SolutionStatus.PrimalFeasible or SolutionStatus.IntegerOptimal or SolutionStatus.NearIntegerOptimal =>
            ProblemStatus.PrimalFeasible,
        SolutionStatus.DualFeasible => ProblemStatus.DualFeasible,
        SolutionStatus.PrimalInfeasibleCer => ProblemStatus.PrimalInfeasible,
        SolutionStatus.DualInfeasibleCer => ProblemStatus.DualInfeasible,
        _ => ProblemStatus.Unknown,
    };
}
