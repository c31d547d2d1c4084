namespace Farkas.Harness.Execution;

/// <summary>An answer, and what the verifier made of it.</summary>
internal sealed record Judgement(Solution Solution, VerificationReport Report);

/// <summary>Reads an answer from its file and has it verified.</summary>
internal static class Judge
{
    /// <summary>
    /// A <c>.sol</c> file carries no proof of optimality, so its point is verified only by reaching the reference.
    /// </summary>
    public static Judgement File(Problem problem, string path, Expectation expected)
    {
        bool bare = SolFile.IsSol(path);
        var solution = bare ? SolFile.Read(path, problem) : SolutionJson.Read(path, problem);
        var promoted = solution with { SolutionStatus = SolutionStatus.IntegerOptimal, Bound = expected.Objective };
        var gap = problem.IsDiscrete ? expected : expected with { RelativeGap = 0 };
        var reference = gap with
        {
            AbsoluteGap = Math.Max(gap.AbsoluteGap, expected.Tolerance * Math.Max(1, Math.Abs(expected.Objective ?? 0))),
        };
        return (bare && expected.Objective is not null ? IfVerified(problem, promoted, reference) : null)
            ?? Answer(problem, solution, expected);
    }

    /// <summary>
    /// A peer's own idea of accuracy is not held against it: an answer that it calls inaccurate counts if it passes.
    /// </summary>
    public static Judgement Peer(Problem problem, string path, Expectation expected)
    {
        // A peer's file leaves out the lists that it has no values for.
        var stored = SolutionJson.Read(path).Solution;
        var solution = stored with
        {
            ConstraintLevels = null,
            ConeMarginals = problem.Cones.Length > 0 ? stored.ConeMarginals : null,
        };
        bool doubted = solution.SolutionStatus is SolutionStatus.NearOptimal || solution.Termination is Termination.Stall;
        return (doubted ? IfVerified(problem, solution with { SolutionStatus = SolutionStatus.Optimal }, expected) : null)
            ?? Answer(problem, solution, expected);
    }

    public static Judgement Answer(Problem problem, Solution solution, Expectation expected) =>
        new(solution, SolutionVerifier.Verify(problem, solution, expected));

    private static Judgement? IfVerified(Problem problem, Solution solution, Expectation expected) =>
        Answer(problem, solution, expected) is { Report.Verdict: Verdict.Verified } judgement ? judgement : null;
}
