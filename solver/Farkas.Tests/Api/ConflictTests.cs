using Farkas.Options;
using Farkas.Verifier;

namespace Farkas.Tests.Api;

internal sealed class ConflictTests
{
    [Test]
    public void ConflictsOfDiscreteModelsAreIrreducible() => Confirm(1, 20);

    [Test]
    [Category("Nightly")]
    [Explicit("Takes too long for the gate.")]
    public void ManyConflictsOfDiscreteModelsAreIrreducible() => Confirm(1000, 400);

    [Test]
    public void AConflictNamesItsMembers()
    {
        var model = new Model();
        var gone = model.AddConstraint(model.AddVariable() >= 1);
        Variable x = model.AddVariable(0, 9, true, "x"), y = model.AddVariable(0, 0.25, name: "y");
        var half = model.AddConstraint((x + y).EqualTo(2.5), "half");
        model.AddConstraint(x - y <= 7);
        var result = model.Solve();
        model.Remove(gone);
        var conflict = result.FindConflict();
        Assert.That(conflict.Constraints, Is.EqualTo([half]));
        Assert.That(conflict.Discrete.Concat(conflict.LowerBounds).Concat(conflict.UpperBounds), Is.EqualTo([x, y, y]));
        Assert.That(conflict.IsIrreducible);
    }

    [Test]
    public void BoundsThatLeaveNoValueAreAConflict([Values] bool isInteger)
    {
        var model = new Model();
        var x = model.AddVariable(0.25, isInteger ? 0.75 : 0, isInteger);
        model.AddConstraint(x + model.AddVariable() >= 1);
        var conflict = model.Solve().FindConflict();
        Assert.That((conflict.Constraints.Count, conflict.Discrete.Count), Is.EqualTo((0, isInteger ? 1 : 0)));
        Assert.That(conflict.LowerBounds.Concat(conflict.UpperBounds), Is.EqualTo([x, x]));
    }

    [TestCase(2, 0.5, 0, false)]
    [TestCase(4, 1, 0.25, false)]
    [TestCase(4, 1, 1, true)]
    [TestCase(3, 1, 0, true)]
    public void ARowOfUnboundedIntegersIsSettledByItsDivisor(double coefficient, double side, double room, bool holds)
    {
        var model = new Model();
        Variable x = model.AddVariable(isInteger: true), y = model.AddVariable(isInteger: true);
        model.AddConstraint(((coefficient * x) - (2 * y) + model.AddVariable(0, room)).EqualTo(side));
        var result = model.Solve(new SolveSettings { NodeLimit = 100 });
        Assert.That((result.Solution.IsProved, result.HasPoint), Is.EqualTo((true, holds)));
    }

    [Test]
    public void ARowWithNoWholeNumberBetweenItsSidesClosesTheRoot()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 4).Select(_ => model.AddVariable(-1e6, 1e6, true))];
        model.AddConstraint((x[0] - x[1] + x[2] - x[3]).Between(0.25, 0.75));
        var solution = Solver.Solve(model.ToProblem(), new SolverOptions().With("MSK_IPAR_MIO_PRESOLVE_USE", "OFF"));
        Assert.That((solution.ProblemStatus, solution.Effort.Nodes), Is.EqualTo((ProblemStatus.PrimalInfeasible, 0)));
    }

    [Test]
    public void AStoppedFilterClaimsNoIrreducibility()
    {
        var model = new Model();
        model.AddConstraint((2 * model.AddVariable(0, 9, true)).EqualTo(3));
        var result = model.Solve();
        Assert.That(result.FindConflict(new CancellationToken(true)).IsIrreducible, Is.False);
        Assert.That(
            () => result.FindIrreducibleSubsystem(new CancellationToken(true)), Throws.InvalidOperationException);
    }

    /// <summary>A model with every kind of condition, and tight enough to be infeasible as a rule.</summary>
    private static Model RandomModel(int seed)
    {
        var (random, model) = (new Random(seed), new Model());
        Variable[] variables =
        [
            .. Enumerable.Range(0, 2).Select(_ => model.AddVariable(0, 1, true)),
            .. Enumerable.Range(0, 3).Select(_ => model.AddVariable(0, random.Next(1, 5), true)),
            model.AddSemicontinuous(2, 3, isInteger: random.Next(2) == 0),
            .. Enumerable.Range(0, 2).Select(_ => model.AddVariable(0, random.Next(1, 3) / 2.0)),
        ];
        model.AddOrderedSet(variables[^4..], random.Next(1, 3));
        for (int row = 0; row < 6; row++)
        {
            var terms = variables.Where(_ => random.Next(3) == 0).Select(x => (x, Value: random.Next(-3, 4))).ToList();
            double side = Math.Round(terms.Sum(term => term.Value * term.x.Upper)) / 2;
            var relation = Formula.Sum(terms.Select(term => term.Value * term.x)).Between(side, side + (row % 2 / 2.0));
            _ = row < 3 ? model.AddConstraint(relation) : model.AddIndicator(variables[row % 2], row < 5, relation);
        }

        return model;
    }

    /// <summary>The problem with a bound on each integer that has none, so that any search ends.</summary>
    private static Problem Boxed(Problem problem, double size)
    {
        bool IsInteger(int column) => problem.KindOf(column) is VariableKind.Integer or VariableKind.SemiInteger;
        double[] Finite(double[] bounds) =>
            [.. bounds.Select((end, column) =>
                IsInteger(column) && double.IsInfinity(end) ? Math.Sign(end) * size : end)];
        return problem with { ColumnLower = Finite(problem.ColumnLower), ColumnUpper = Finite(problem.ColumnUpper) };
    }

    private static void Confirm(int firstSeed, int count)
    {
        var conflicts = Enumerable.Range(firstSeed, count)
            .Select(seed => (Seed: seed, Result: RandomModel(seed).Solve()))
            .Where(trial => !trial.Result.HasPoint)
            .Select(trial => (trial.Seed, Conflict: trial.Result.FindConflict()))
            .ToList();
        foreach (var (seed, conflict) in conflicts)
        {
            Assert.That(conflict.IsIrreducible, $"seed {seed}: {conflict}");
            var report = SubsystemVerifier.Confirm(conflict.Problem, part => Solver.Solve(Boxed(part, 100)));
            Assert.That(report.Verdict, Is.EqualTo(Verdict.Verified), $"seed {seed}: {report}\n{conflict}");

            // The verifier takes a search's verdict on trust, and enumeration does not.
            Assert.That(
                new MixedInteger.Enumeration(Boxed(conflict.Problem, 3)).Optimum, Is.GreaterThan(0), $"seed {seed}");
        }

        TestContext.Out.WriteLine($"{conflicts.Count} conflicts");
        Assert.That(conflicts.Count(found => found.Conflict.Problem.IsDiscrete), Is.GreaterThan(count / 10));
    }
}
