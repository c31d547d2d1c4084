using Farkas.Analysis.Checking;
using Farkas.MixedInteger;
using Farkas.Optimizers;
using Farkas.Options;
using Farkas.Sequences;

namespace Farkas;

/// <summary>One call that solves a <see cref="Model"/>, with its callbacks. All its solves share the limits.</summary>
internal sealed class ModelRun
{
    private readonly Model model;
    private readonly SolveSettings settings;
    private readonly CancellationToken cancellation;
    private readonly SolverOptions options;
    private readonly SharedLimits limits;
    private readonly Variable[] variables;
    private readonly Dictionary<Problem, ModelSnapshot> snapshots = new(ReferenceEqualityComparer.Instance);
    private int? firstViolation;

    public ModelRun(Model model, SolveSettings settings, CancellationToken cancellation, int goalCount = 1)
    {
        (this.model, this.settings, this.cancellation) = (model, settings, cancellation);
        options = settings.ToOptions();
        if (options.Exact is not null && (goalCount > 1 || settings.PoolSize > 1))
        {
            throw new ArgumentException("exact mode proves one solve, so it takes one goal and no pool size");
        }

        limits = new SharedLimits(options);
        model.Data.Tidy();
        variables = [.. model.Variables];
        model.Solves++;
    }

    /// <summary>The variables' own starting levels, with NaN where there is none. Null if none has one.</summary>
    private Solution? GivenStart => Array.Exists(variables, variable => variable.Start is not null)
        ? new Solution
        {
            VariableLevels = Array.ConvertAll(variables, variable => variable.Start ?? double.NaN),
            Basis = model.Data.WarmStart.Last?.Basis,
        }
        : null;

    public Result Solve() => Finish(() => [Solve(problem => problem, GivenStart)])[0];

    public Result[] SolveInOrder(List<Objective> objectives) =>
        Finish(() => Lexicographic.Solve(objectives, GivenStart, Solve));

    public Result FindLeastViolation(double[]? weights)
    {
        // The rows after the model's own define helper variables, and must hold.
        double WeightOf(int row) => row < model.Constraints.Count ? weights?[row] ?? 1 : double.PositiveInfinity;
        Problem Relax(Problem problem)
        {
            firstViolation = problem.VariableCount;
            return RowRelaxation.Of(problem, [.. Enumerable.Range(0, problem.ConstraintCount).Select(WeightOf)]);
        }

        return Finish(() => [Solve(Relax, GivenStart)])[0];
    }

    /// <summary>Solves, and gives the last answer its pool.</summary>
    private Result[] Finish(Func<List<Answer>> solve)
    {
        try
        {
            var answers = solve();
            var best = settings.PoolSize is { } size
                ? BestSolutions.Find(answers[^1], size, (shape, start) => Solve(shape, start, isAside: true))
                : null;
            return [.. answers.Select((answer, stage) => ResultOf(answer.Problem, answer.Solution)
                .WithPool(() => (stage == answers.Count - 1 ? best : null) ?? BestSolutions.Met(answer)))];
        }
        finally
        {
            model.Solves--;
        }
    }

    private Answer Solve(Func<Problem, Problem> shape, Solution? start) => Solve(shape, start, isAside: false);

    /// <summary>A search takes lazy constraints as it goes. A continuous model is solved again with them.</summary>
    /// <param name="shape">Makes the problem to solve of the model's.</param>
    /// <param name="start">Null for the model's last answer.</param>
    /// <param name="isAside">Whether to keep the solve out of the log, the reports and the next start.</param>
    private Answer Solve(Func<Problem, Problem> shape, Solution? start, bool isAside)
    {
        for (double seconds = 0; ; start = null)
        {
            var problem = shape(model.ToProblem());
            var snapshot = snapshots[problem] = new ModelSnapshot(variables, [.. model.Constraints]);
            LazyConstraints? lazyRows = settings.LazyConstraints is not null && problem.IsDiscrete
                ? levels => Separate(ResultAt(problem, levels))
                : null;
            var fitted = WarmStart.Fit(start ?? (isAside ? null : model.Data.WarmStart.Last), problem);
            bool usesStart = start is not null;
            var answer = limits.Solve(problem, shape, usesStart, (remaining, listener) => Solver.Solve(
                problem, remaining, isAside ? null : settings.Log, fitted, cancellation,
                isAside ? listener : listener + (progress => Tell(problem, progress)), lazyRows));
            var solution = answer.Solution with { Seconds = seconds += answer.Solution.Seconds };
            var result = ResultOf(problem, solution);
            if (!isAside)
            {
                model.Data.WarmStart.Remember(result, snapshot.Constraints.Length, variables.Length);
            }

            if (problem.IsDiscrete || !result.HasPoint
                || !Separate(result).Exists(row => row.IsBrokenAt(solution.VariableLevels ?? [])))
            {
                return answer with { Solution = solution };
            }

            if (solution.Termination != Termination.Ok)
            {
                return answer with { Solution = new() { Termination = solution.Termination, Seconds = seconds } };
            }

            snapshots.Remove(problem);
        }
    }

    private Result ResultOf(Problem problem, Solution solution) =>
        new(snapshots[problem], problem, solution, options) { FirstViolation = firstViolation };

    private Result ResultAt(Problem problem, double[] levels)
    {
        var point = new Solution
        {
            SolutionStatus = SolutionStatus.PrimalFeasible,
            VariableLevels = [.. levels],
        };
        return ResultOf(problem, AnswerCheck.Judge(problem, point));
    }

    private void Tell(Problem problem, ProgressEvent progress)
    {
        double sign = problem.Sense == ObjectiveSense.Maximize ? -1 : 1;
        switch (progress)
        {
            case InteriorIteration { Accuracy: var accuracy } iteration:
                settings.Progress?.Report(
                    new(iteration.Seconds, sign * accuracy.PrimalObjective, sign * accuracy.DualObjective));
                break;
            case SearchProgress search:
                settings.Progress?.Report(new(search.Seconds, sign * search.Objective, sign * search.Bound));
                break;
            case IncumbentFound incumbent:
                settings.IncumbentFound?.Invoke(ResultAt(problem, incumbent.Levels));
                break;
        }
    }

    /// <summary>
    /// Adds to the model the constraints that the caller finds a point to break, and gives each finite side as a row.
    /// </summary>
    private List<LazyInequality> Separate(Result point)
    {
        var rows = new List<LazyInequality>();
        foreach (var relation in settings.LazyConstraints?.Invoke(point).ToList() ?? [])
        {
            var expansion = new Expansion(model, relation.Body);
            var terms = expansion.Linear.GroupBy(term => term.Column, term => term.Value)
                .Where(group => group.Sum() != 0).ToList();
            if (relation.Body.Degree > 1
                || terms.Exists(term => term.Key >= variables.Length || !double.IsFinite(term.Sum())))
            {
                throw new ArgumentException(
                    "a lazy constraint must be linear and finite, in variables that were there before the solve");
            }

            var added = model.AddConstraint(relation);
            foreach (var (sign, side) in (ReadOnlySpan<(int, double)>)[(1, added.Upper), (-1, -added.Lower)])
            {
                if (side < double.PositiveInfinity)
                {
                    rows.Add(
                        new([.. terms.Select(term => term.Key)], [.. terms.Select(term => sign * term.Sum())], side));
                }
            }
        }

        return rows;
    }
}
