using static Farkas.Formula;

namespace Farkas.Tests.Api;

internal sealed class ModelTests
{
    [Test]
    public void ExpandsLongChainsAndSharedSums()
    {
        var model = new Model();
        var x = model.AddVariable();
        Formula chain = 0, doubled = x + 1;
        for (int term = 0; term < 100_000; term++)
        {
            chain += x;
            doubled = term < 40 ? doubled + doubled : doubled;
        }

        model.Minimize(chain + doubled + ((x + 1) * (x - 3)));
        var problem = model.ToProblem();
        Assert.That((x.Cost, problem.ObjectiveConstant, problem.QuadraticObjective.Values.Single()), Is.EqualTo((99_998 + Math.Pow(2, 40), Math.Pow(2, 40) - 3, 2.0)));
    }

    [Test]
    public void LoadsRowsInBulkAndSolvesAgainFromTheBasis()
    {
        var model = new Model();
        Variable x = model.AddVariable(), y = model.AddVariable();
        model.AddConstraints([0, 2, 4], [0, 1, 0, 1], [4, 2, 1, 3], [20, 15], [99, 99]);
        model.Minimize((2 * x) + (3 * y));
        var copy = Model.From(model.ToProblem());
        var settings = new SolveSettings { Options = new Options.SolverOptions().With("MSK_IPAR_PRESOLVE_USE", "OFF") };
        Assert.That(copy.Solve(settings).Solution.Effort.SimplexIterations, Is.Positive);
        copy.Constraints[0].Lower = 30;
        var again = copy.Solve(settings);
        Assert.That((again.Objective, again.Solution.Effort.SimplexIterations), Is.EqualTo((21.0, 0L)).Within(1e-9));
        Assert.That(again.IsBasic(copy.Variables[0]) && !again.IsBasic(copy.Constraints[0]));
    }

    [Test]
    public void RefusesMisuse()
    {
        var model = new Model();
        Variable x = model.AddVariable(), foreign = new Model().AddVariable();
        model.Maximize(x);
        var result = model.Solve();
        Assert.That(result.Ray(x), Is.Positive);
        Assert.That(() => result.Objective, Throws.InvalidOperationException);
        Assert.That(() => result.Ray(model.AddVariable()), Throws.ArgumentException);
        Assert.That(() => model.AddConstraint(x + Exp(foreign) <= 1), Throws.ArgumentException);
        Assert.That(() => model.AddConstraints([0, 1], [7], [1], [0], [1]), Throws.ArgumentException);
        Assert.That(() => model.AddCone([x, x]), Throws.ArgumentException);
        Assert.That(() => model.Solve(new SolveSettings { Threads = 0 }), Throws.TypeOf<InputException>());
        Assert.That(model.Constraints, Is.Empty);
        model.AddConstraint(double.NaN * x <= 1);
        Assert.That(() => model.Solve(), Throws.TypeOf<InputException>());
    }

    [Test]
    public void ReportsProgressAndStops()
    {
        var model = new Model();
        var x = model.AddVariable();
        model.Maximize(Log(x) - (x / 2));
        Assert.That(model.Solve(new SolveSettings { TimeLimit = TimeSpan.Zero }).Solution.Termination, Is.EqualTo(Termination.TimeLimit));
        Assert.That(model.Solve(null, new CancellationToken(true)).Solution.Termination, Is.EqualTo(Termination.Interrupted));
        var reports = new Reports();
        model.Solve(new SolveSettings { Progress = reports });
        Assert.That(reports[^1].Objective, Is.EqualTo(Math.Log(2) - 1).Within(1e-6));
    }

    [Test]
    public void ModelsSolveSideBySide() => Parallel.For(1, 17, size =>
    {
        var model = new Model();
        var x = model.AddVariable(isInteger: true);
        model.AddConstraint(x * x <= (size * size) + 0.5);
        model.Maximize(x);
        Assert.That(model.Solve().Objective, Is.EqualTo(size).Within(1e-5));
    });

    private sealed class Reports : List<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value);
    }
}
