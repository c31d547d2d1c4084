using Farkas.Exact;
using Farkas.Exact.Linear;
using Farkas.Exact.Numbers;

namespace Farkas.Pipelines.Exact;

/// <summary>
/// Turns what an exact solve has established into a solution: its fractions, and the doubles nearest to them.
/// </summary>
internal sealed class ExactReport(ExactSolve solve, ObjectiveSense sense)
{
    private readonly RationalModel model = solve.Model;

    /// <summary>The solution of the minimization, but with its fractions in the given sense.</summary>
    public Solution ToSolution(Termination stop)
    {
        var solution = solve.Bound == Rational.Infinity ? Infeasible()
            : solve is { Ray: { } ray, Best.Point: not null } ? Unbounded(ray)
            : Bounded(stop);
        var counts = solve.Counts;
        var effort = solve.Effort with { SimplexIterations = counts.SimplexIterations, Nodes = counts.Relaxations };
        return solution with { Effort = effort };
    }

    /// <summary>A ray's entries, scaled so that the largest is about one.</summary>
    private static RationalVector Normalized(RationalVector ray, Range part) =>
        new(ray.Numerators, Whole.PowerOfTwo(ray.Numerators[part].Select(entry => entry.Bits).DefaultIfEmpty().Max()));

    private string? Text(Rational value) =>
        value.IsFinite ? (sense == ObjectiveSense.Maximize ? -value : value).ToString() : null;

    private double[] Columns(RationalVector vector, Rational scale) =>
        [.. Enumerable.Range(0, model.ColumnCount).Select(column => Entry(vector, column, scale))];

    private double[] Rows(RationalVector vector, Func<Rational, Rational> scaleOf) =>
        [.. model.Scales.Select((scale, row) => Entry(vector, model.ColumnCount + row, scaleOf(scale)))];

    private static double Entry(RationalVector vector, int index, Rational scale) => vector.Numerators[index].IsZero
        ? 0
        : Rational.Quotient(vector.Numerators[index].Big * scale.Numerator, vector.Denominator.Big * scale.Denominator);

    private Solution Infeasible()
    {
        var verdict = new Solution { ProblemStatus = ProblemStatus.PrimalInfeasible };
        if (solve.Answer is not { Outcome: LinearOutcome.Infeasible, Marginals: var marginals })
        {
            return verdict;
        }

        var ray = Normalized(marginals, ..);
        return verdict with
        {
            SolutionStatus = SolutionStatus.PrimalInfeasibleCer,
            VariableMarginals = Columns(ray, 1),
            ConstraintMarginals = Rows(ray, scale => scale),
        };
    }

    private Solution Unbounded(RationalVector direction)
    {
        var ray = Normalized(direction, ..model.ColumnCount);
        return new Solution
        {
            ProblemStatus = ProblemStatus.DualInfeasible,
            SolutionStatus = SolutionStatus.DualInfeasibleCer,
            VariableLevels = Columns(ray, 1),
            ExactLevels = LevelsOf(ray),
        };
    }

    private Func<int, string> LevelsOf(RationalVector vector)
    {
        var columns = vector with { Numerators = vector.Numerators[..model.ColumnCount] };
        return column => columns[column].ToString();
    }

    /// <summary>A feasible point that there was no time to make exact is handed out with no claim.</summary>
    private Solution WithGuess(Solution solution) => solve is
    {
        Ray: null,
        Guess: { ProblemStatus: ProblemStatus.PrimalFeasible or ProblemStatus.PrimalAndDualFeasible } guess,
    }
        ? solution with
        {
            Objective = guess.Objective,
            VariableLevels = guess.VariableLevels,
            ConstraintLevels = guess.ConstraintLevels,
            Message = "the levels are feasible within tolerances only",
        }
        : solution;

    private Solution Bounded(Termination stop)
    {
        var (best, bound) = (solve.Best, model.Unscale(solve.Bound));
        var solution = new Solution
        {
            Termination = stop,
            Bound = bound.IsFinite ? bound.RoundDown() : null,
            ExactBound = Text(bound),
        };
        if (best.Point is not { } point)
        {
            return WithGuess(solution);
        }

        var objective = solve.Bound == best.Value ? bound : model.Unscale(best.Value);
        bool isOptimal = best.IsClosedBy(solve.Bound), isDiscrete = model.Problem.IsDiscrete;
        solution = solution with
        {
            ProblemStatus = isOptimal && !isDiscrete
                ? ProblemStatus.PrimalAndDualFeasible
                : ProblemStatus.PrimalFeasible,
            SolutionStatus = isOptimal ? (isDiscrete ? SolutionStatus.IntegerOptimal : SolutionStatus.Optimal)
                : solve.IsSettled ? SolutionStatus.NearIntegerOptimal
                : SolutionStatus.PrimalFeasible,
            Termination = isOptimal ? Termination.Ok : solve.IsSettled ? Termination.NearGap : stop,
            Objective = objective.ToDouble(),
            Bound = objective == bound ? objective.ToDouble() : solution.Bound,
            ExactObjective = objective == bound ? solution.ExactBound : Text(objective),
            ExactLevels = LevelsOf(point),
            VariableLevels = Columns(point, 1),
        };
        if (solve.Answer is not (LinearOutcome.Optimal, { Statuses: var statuses }, var marginals))
        {
            var activities = new RationalVector(
                [.. point.Numerators[..model.ColumnCount], .. model.Rows.Select(row => row.Dot(point.Numerators))],
                point.Denominator);
            return solution with { ConstraintLevels = Rows(activities, scale => 1 / scale) };
        }

        return solution with
        {
            ConstraintLevels = Rows(point, scale => 1 / scale),
            VariableMarginals = Columns(marginals, 1 / model.ObjectiveScale),
            ConstraintMarginals = Rows(marginals, scale => scale / model.ObjectiveScale),
            Basis = new Basis(statuses[..model.ColumnCount], statuses[model.ColumnCount..]),
        };
    }
}
