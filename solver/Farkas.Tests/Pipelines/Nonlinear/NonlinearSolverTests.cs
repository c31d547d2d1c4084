using Farkas.Modeling.Expressions;
using Farkas.Options;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Nonlinear.Term;

namespace Farkas.Tests.Pipelines.Nonlinear;

internal sealed class NonlinearSolverTests
{
    private static readonly Problem Entropy =
        Minimize(
            Sum(Enumerable.Range(0, 5).Select(index => X(index) * Log(X(index)))), 5, 0, Infinity,
            (10, Sum(Enumerable.Range(0, 5).Select(X)), 10));

    [Test]
    public void FindsPlantedOptimaFromNearAndFar([Values(0, 30)] double distance)
    {
        var failures = new List<string>();
        for (int seed = 0; seed < 150; seed++)
        {
            var (problem, optimum) = Planted(seed);
            var random = new Random(seed);
            var start = new Solution
            {
                VariableLevels = [.. problem.Costs.Select(_ => distance * (random.NextDouble() - 0.5))],
            };
            var report = SolutionVerifier.Verify(
                problem, Solver.Solve(problem, null, null, start, default), new Expectation { Objective = optimum });
            failures.AddRange(report.Verdict == Verdict.Verified ? [] : [$"{seed}: {report}"]);
        }

        Assert.That(failures, Is.Empty);
    }

    /// <summary>
    /// By symmetry the levels are equal. The dense term adds to the Hessian of −log Σx, and takes from that of
    /// log Σ exp x; written out, each would have 2·10⁸ entries.
    /// </summary>
    [Test]
    public void FunctionsOfLongSumsAreSolved()
    {
        const int Size = 20_000;
        Term[] levels = [.. Enumerable.Range(0, Size).Select(X)];
        var objective = Log(Sum(levels.Select(Exp))) - Log(Sum(levels));
        var problem = Minimize(
            objective, Size, 0.1, 5, (-Infinity, Sum(levels.Select(x => x.Power(2))).Power(0.5), 100));
        var start = new Solution { VariableLevels = [.. levels.Select((_, index) => 0.2 + (index % 3))] };
        double level = 100 / Math.Sqrt(Size);
        var report = SolutionVerifier.Verify(
            problem,
            Solver.Solve(problem, null, null, start, default),
            new Expectation { Objective = level - Math.Log(level) });
        Assert.That(report.Verdict, Is.EqualTo(Verdict.Verified), $"{report}");
    }

    [Test]
    public void CertifiesPlantedInfeasibility()
    {
        var failures = new List<string>();
        for (int seed = 0; seed < 60; seed++)
        {
            // The objective becomes a row that must beat its optimum.
            var (solvable, optimum) = Planted(seed);
            int row = solvable.ConstraintCount;
            var problem = solvable with
            {
                Matrix = SparseMatrix.FromEntries(
                    row + 1,
                    solvable.VariableCount,
                    [.. solvable.Costs.Select((cost, column) => new MatrixEntry(row, column, cost))]),
                NonlinearRows = [.. solvable.NonlinearRows, new NonlinearRow(row, solvable.NonlinearObjective)],
                RowLower = [.. solvable.RowLower, -Infinity],
                RowUpper = [.. solvable.RowUpper, optimum - 1],
            };
            var solution = Solver.Solve(problem);
            var report = SolutionVerifier.Verify(problem, solution);
            failures.AddRange(
                report.Verdict == Verdict.Verified && solution.SolutionStatus == SolutionStatus.PrimalInfeasibleCer
                    ? []
                    : [$"{seed}: {report}"]);
        }

        Assert.That(failures, Is.Empty);
    }

    [Test]
    public void MaximizesFromOutsideTheDomain()
    {
        var problem = Minimize(Log(X(0) + X(1) + -1000) - X(0) - (X(1) - X(0)).Power(2) - X(1), 2, -Infinity, Infinity);
        AssertOptimum(problem with { Sense = ObjectiveSense.Maximize }, -1001);
    }

    [Test]
    public void TreatsADefiningEquationAsAnInequality()
    {
        var solution = AssertOptimum(Minimize(X(1) - X(0), 2, -Infinity, Infinity, (0, Exp(X(0)) - X(1), 0)), 1);
        Assert.That(solution.AssumesConvexity, Is.False);
    }

    [Test]
    public void MeetsAnEquationThatNothingPushes() =>
        AssertOptimum(
            Minimize((X(0) + -1).Power(4) + X(0).Power(2) + (-2 * X(0)), 2, -9, 9, (0, Exp(X(0)) - X(1), 0)),
            -1);

    [Test]
    public void SendsAQuadraticEquationToTheConicOptimizer() =>
        AssertOptimum(
            new Problem(
                SparseMatrix.FromEntries(1, 2, [new(0, 1, -1)]),
                [-2, 1],
                [-Infinity, -Infinity],
                [Infinity, Infinity],
                [0],
                [0])
            {
                QuadraticRows = [new(0, [new(0, 0, 2)])],
            },
            -1);

    [Test]
    public void RefusesWhatIsNotConvexByName()
    {
        (Problem Problem, string Subject)[] cases =
        [
            (Minimize(X(0).Apply(Operation.Sin), 1, -3, 3), "the objective obj"),
            (Minimize(X(0), 2, 0, 9, (1, X(0) + X(1), 5), (1, Exp(X(0)) + Exp(X(1)), Infinity)), "the constraint c2"),
            (
                Minimize(X(0).Power(2) + X(1).Power(2), 2, -9, 9, (1, X(0).Power(4) + X(1).Power(4), 1)),
                "the constraint c1"),
        ];
        foreach (var (problem, subject) in cases)
        {
            var solution = Solver.Solve(problem);
            Assert.That(
                (solution.Termination, solution.SolutionStatus),
                Is.EqualTo((Termination.Nonconvex, SolutionStatus.Unknown)));
            Assert.That(solution.Message, Does.StartWith($"{subject} is not convex"));
        }
    }

    [Test]
    public void SaysWhenOptimalityRestsOnConvexity()
    {
        var problem = Minimize(X(0).Power(2) + X(0).Apply(Operation.Cos), 1, -5, 5);
        using var log = new StringWriter();
        Assert.That(Solver.Solve(problem, null, log).AssumesConvexity);
        Assert.That(log.ToString(), Does.Contain("the objective obj was neither proved nor refuted"));
    }

    [Test]
    public void ClaimsNothingWithoutAnOptimumOrADomain()
    {
        Assert.That(Solver.Solve(Minimize(Exp(-1 * X(0)) - X(0), 1, 0, Infinity)).IsProved, Is.False);
        Assert.That(
            Solver.Solve(Minimize(-1 * Log(X(0)), 1, -2, -1)).Message,
            Does.StartWith("no point was found at which the objective"));
    }

    [Test]
    public void StopsAtItsLimits()
    {
        Assert.That(Solve("MSK_IPAR_INTPNT_MAX_ITERATIONS", "2").Termination, Is.EqualTo(Termination.IterationLimit));
        Assert.That(Solve("MSK_DPAR_OPTIMIZER_MAX_TIME", "0").Termination, Is.EqualTo(Termination.TimeLimit));
        Assert.That(() => Solve("MSK_IPAR_OPTIMIZER", "MSK_OPTIMIZER_DUAL_SIMPLEX"), Throws.TypeOf<InputException>());
    }

    [TestCase("MSK_DPAR_INTPNT_NL_MERIT_BAL", "0.99")]
    [TestCase("MSK_DPAR_INTPNT_NL_TOL_DFEAS", "0")]
    [TestCase("MSK_DPAR_INTPNT_NL_TOL_PFEAS", "0")]
    [TestCase("MSK_DPAR_INTPNT_NL_TOL_MU_RED", "1e-3")]
    [TestCase("MSK_DPAR_INTPNT_NL_TOL_REL_GAP", "1e-13")]
    public void AnOptionChangesTheRun(string name, string value)
    {
        double[] Levels(SolverOptions options) =>
            [
                .. Enumerable.Range(0, 20)
                    .SelectMany(seed => Solver.Solve(Planted(seed).Problem, options).VariableLevels),
            ];
        Assert.That(Levels(new SolverOptions().With(name, value)).SequenceEqual(Levels(new SolverOptions())), Is.False);
    }

    private static Solution Solve(string name, string value) =>
        Solver.Solve(Entropy, new SolverOptions().With(name, value));

    private static Solution AssertOptimum(Problem problem, double optimum)
    {
        var solution = Solver.Solve(problem);
        var report = SolutionVerifier.Verify(problem, solution, new Expectation { Objective = optimum });
        Assert.That(report.Verdict, Is.EqualTo(Verdict.Verified), $"{report} {solution.Message}");
        return solution;
    }

    /// <summary>
    /// Convex rows, active or not, and costs that make a chosen point satisfy the optimality conditions.
    /// </summary>
    private static (Problem Problem, double Optimum) Planted(int seed)
    {
        var random = new Random(seed);
        int size = random.Next(2, 12);
        double[] point = [.. Enumerable.Range(0, size).Select(_ => 0.2 + (2 * random.NextDouble()))],
            costs = new double[size];
        Term Affine() =>
            Sum([.. Enumerable.Range(0, 2).Select(_ => (random.NextDouble() - 0.5) * X(random.Next(size)))]);
        Term Convex() => (random.Next(7), X(random.Next(size))) switch
        {
            (0, _) => Exp(Affine()),
            (1, var x) => x * Log(x),
            (2, _) => Log(Exp(Affine()) + Exp(Affine())),
            (3, _) => (Affine().Power(2) + Affine().Power(2) + 0.1).Power(0.5),
            (4, var x) => Affine().Power(2) / x,
            (5, var x) => -1 * Log(x),
            _ => Affine().Power(4),
        };
        double Price(Term term, double multiplier)
        {
            var tape = new Modeling.Derivatives.FunctionTape(term.Build(), []);
            double value = tape.Evaluate(point);
            tape.Differentiate();
            Array.ForEach([.. Enumerable.Range(0, tape.Variables.Length)], place =>
                costs[tape.Variables[place]] -= multiplier * tape.Gradient[place]);
            return value;
        }

        var rows = new (double, Term, double)[random.Next(1, size + 3)];
        for (int row = 0; row < rows.Length; row++)
        {
            int kind = random.Next(4);
            var term = Math.Pow(10, random.Next(-1, 3)) * (kind == 0 ? Affine() : Convex() + Convex() + Affine());
            double value = Price(term, kind == 3 ? 0 : random.NextDouble());
            rows[row] = (kind == 0 ? value : -Infinity, term, kind == 3 ? value + 1 : value);
        }

        var objective =
            Convex() + Convex() + Sum([.. Enumerable.Range(0, size).Select(index => 0.1 * X(index).Power(2))]);
        double optimum = Price(objective, 1) + point.Zip(costs, (level, cost) => level * cost).Sum();
        return (Minimize(objective, size, 0, seed % 2 == 0 ? Infinity : 50, rows) with { Costs = costs }, optimum);
    }
}
