using Farkas.Checking;
using Farkas.Linear;
using Farkas.Options;

namespace Farkas.Infeasibility;

/// <summary>
/// Minimizes the total violation of the rows of a linear problem. The multipliers of that optimum are the Farkas ray that proves
/// the most among those with no row multiplier above 1, so it shows the whole conflict and not just the first part found.
/// </summary>
internal static class ElasticProblem
{
    /// <summary>That certificate if it passes the check, or else the given one.</summary>
    public static Solution StrongestCertificate(Problem problem, Solution certificate, SolveContext context) =>
        Solve(problem, Quiet(context)) is { IsProved: true } strongest ? strongest with { Effort = certificate.Effort } : certificate;

    /// <summary>That certificate if it passes the check, or else, with no claim, the point of least violation.</summary>
    public static Solution Solve(Problem problem, SolveContext context)
    {
        var optimum = LinearSolver.SolveFeasible(Build(problem), context with { Listener = null });
        var certificate = optimum.ConstraintMarginals is { } ray ? Rays.Farkas(problem, ray) with { Effort = optimum.Effort } : null;
        return certificate is not null && AnswerCheck.Holds(problem, certificate) ? certificate : AnswerCheck.Complete(problem, new Solution
        {
            Termination = context.ShouldStop ? context.StopReason : Termination.NumericalProblem,
            VariableLevels = optimum.VariableLevels?[..problem.VariableCount],
            Effort = optimum.Effort,
        });
    }

    /// <summary>A context for auxiliary solves: silent, with default options, and under the same time limit.</summary>
    public static SolveContext Quiet(SolveContext context) => context with
    {
        Listener = null,
        Options = new SolverOptions { General = new GeneralOptions { MaxTime = context.Options.General.MaxTime } },
    };

    private static Problem Build(Problem problem)
    {
        var matrix = problem.Matrix;
        (int Row, double Sign)[] slacks =
        [
            .. Enumerable.Range(0, problem.ConstraintCount).Where(row => double.IsFinite(problem.RowLower[row])).Select(row => (row, 1.0)),
            .. Enumerable.Range(0, problem.ConstraintCount).Where(row => double.IsFinite(problem.RowUpper[row])).Select(row => (row, -1.0)),
        ];
        return new Problem(
            new SparseMatrix(
                matrix.RowCount,
                [.. matrix.Starts, .. Enumerable.Range(matrix.EntryCount + 1, slacks.Length)],
                [.. matrix.Indices, .. slacks.Select(slack => slack.Row)],
                [.. matrix.Values, .. slacks.Select(slack => slack.Sign)]),
            [.. new double[problem.VariableCount], .. Enumerable.Repeat(1.0, slacks.Length)],
            [.. problem.ColumnLower, .. new double[slacks.Length]],
            [.. problem.ColumnUpper, .. Enumerable.Repeat(double.PositiveInfinity, slacks.Length)],
            problem.RowLower,
            problem.RowUpper);
    }
}
