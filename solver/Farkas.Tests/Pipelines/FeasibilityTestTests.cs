using Farkas.Options;
using Farkas.Pipelines.Feasibility;

namespace Farkas.Tests.Pipelines;

internal sealed class FeasibilityTestTests
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>A triangle that holds no integers, along a line: with u = x - z and v = y - z.</summary>
    [TestCase(0.0, false)]
    [TestCase(1.0, true)]
    public void AnEndlessPrismIsDecided(double widening, bool hasPoint)
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 3).Select(_ => model.AddVariable(0, Infinity, true))];
        Formula u = x[0] - x[2], v = x[1] - x[2];
        model.AddConstraint((3 * u) - v >= 1);
        model.AddConstraint((3 * v) - u >= 1);
        model.AddConstraint((2 * u) + (3 * v) <= 4 + widening);
        model.AddConstraint(x[0] + x[1] >= 5000);
        Assert.That(new FeasibilityTest(new SolveContext(new SolverOptions())).HasPoint(model.ToProblem()),
            Is.EqualTo(hasPoint));
    }

    [Test]
    public void APlantedPointFarAwayLeavesOneInTheBoundedRelaxation([Range(1, 25)] int seed)
    {
        var (random, model) = (new Random(seed), new Model());
        double[] planted =
            [.. Enumerable.Range(0, 5).Select(column => random.Next(-900, 900) / (column < 4 ? 1 : 4.0))];
        Variable[] x = [.. planted.Select((level, column) =>
            model.AddVariable(random.Next(4) == 0 ? Math.Floor(level) : -Infinity, Infinity, column < 4))];
        for (int row = 0; row < 4; row++)
        {
            double[] values = [.. x.Select(_ => random.Next(-4, 5) / 10.0)];
            double side = values.Zip(planted, (value, level) => value * level).Sum();
            var body = Formula.Sum(values.Zip(x, (value, variable) => value * variable));
            model.AddConstraint(body.Between(side - 0.01, row < 2 ? side + 0.01 : Infinity));
        }

        var bounded = BoundedRelaxation.Of(model.ToProblem(), new WorkMeter(), part => Solver.Solve(part));
        var answer = Solver.Solve(bounded, new SolverOptions().With("MSK_IPAR_MIO_MAX_NUM_RELAXS", "100000"));
        Assert.That(answer.SolutionStatus, Is.EqualTo(SolutionStatus.IntegerOptimal));
    }
}
