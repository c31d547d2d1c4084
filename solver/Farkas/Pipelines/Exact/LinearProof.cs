using System.Diagnostics;
using Farkas.Exact;
using Farkas.Exact.Linear;
using Farkas.Exact.Numbers;
using Farkas.Exact.Proofs;

namespace Farkas.Pipelines.Exact;

/// <summary>
/// The steps for a linear problem: solve it in floating point, solve exactly from that basis, and check.
/// </summary>
internal static class LinearProof
{
    public static void Run(ExactSolve solve, Solution? start)
    {
        var (model, axioms, context) = (solve.Model, solve.Axioms, solve.Context);
        var options = context.Options with { Crossover = new() };
        var guess = Pipeline.Run(model.Problem, context with { Options = options }, start).Solution;
        solve.Effort = guess.Effort;
        solve.Guess = guess.Objective is null ? null : guess;
        if (guess.Termination is Termination.IterationLimit)
        {
            solve.Limit = guess.Termination;
            return;
        }

        LimitReachedException.Check(context, 0);
        var program = axioms.ProgramOf(axioms.Rows, place => axioms.Bounds[place]);
        var answer = RefuteOnSupport(solve, program, guess)
            ?? solve.Simplex.Solve(
                program, guess.Basis is { } basis ? [.. basis.Variables, .. basis.Constraints] : null);
        if (answer.Outcome != LinearOutcome.Infeasible)
        {
            solve.Offer(answer.Levels);
        }

        solve.Ray = answer.Ray;
        if (answer.Outcome != LinearOutcome.Unbounded)
        {
            var prover = new Prover(model, new BoundTrail(axioms.Bounds), solve.Proof, context.Work);
            prover.Load(axioms.Rows, answer.Marginals.Numerators.AsSpan(model.ColumnCount));
            var closure = answer.Outcome == LinearOutcome.Infeasible ? prover.TryRefute()
                : solve.Best.Point is null ? null
                : prover.TryBound(solve.Best.Value, answer.Marginals.Denominator);
            solve.Establish(closure ?? throw new UnreachableException("an exact answer has failed its check"));
        }

        solve.Answer = answer;
    }

    /// <summary>A floating-point ray comes with no basis, but the rows that it uses are nearly always enough.</summary>
    private static LinearAnswer? RefuteOnSupport(ExactSolve solve, RationalProgram program, Solution guess)
    {
        if (guess is not { SolutionStatus: SolutionStatus.PrimalInfeasibleCer, ConstraintMarginals: { } ray })
        {
            return null;
        }

        var (axioms, first) = (solve.Axioms, program.ColumnCount);
        int[] support = [.. Enumerable.Range(0, ray.Length).Where(row => ray[row] != 0)];
        var part = axioms.ProgramOf(Array.ConvertAll(support, row => axioms.Rows[row]), place => axioms.Bounds[place]);
        var answer = solve.Simplex.Solve(part with { Objective = new IntegerRow([], []) }, start: null);
        Whole[] marginals = [.. answer.Marginals.Numerators[..first], .. new Whole[ray.Length]];
        foreach (var (place, row) in support.Index())
        {
            marginals[first + row] = answer.Marginals.Numerators[first + place];
        }

        return answer.Outcome == LinearOutcome.Infeasible
            ? answer with { Marginals = answer.Marginals with { Numerators = marginals } }
            : null;
    }
}
