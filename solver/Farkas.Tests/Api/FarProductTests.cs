using Farkas.Tests.Gams;
using Farkas.Verifier;

namespace Farkas.Tests.Api;

/// <summary>Multiplied out in doubles, (x - 1e9)² + 1 has no 1.</summary>
internal sealed class FarProductTests
{
    private const double Infinity = double.PositiveInfinity;

    [TestCase("z =e= sqr(x - 1e9) + 1", 1)]
    [TestCase("z =g= power(x - 1e9, 2) + sqr(x - y) + 1", 1)]
    [TestCase("z =e= (x - 1e9) * (x - 1e9 - 2) + 3", 2)]
    [TestCase("z =e= sqr(x - 1e9) + (x - 1e9) * (y + 1e8) + sqr(y + 1e8) + 1", 1)]
    public void AProgramKeepsTheSmallTerms(string equation, double least)
    {
        string program = $"Variables x, y, z; Equation e; e.. {equation}; Model m /e/; solve m min z using qcp;";
        Assert.That(double.Parse(GamsRuns.ValueOf(program, "z.l")), Is.EqualTo(least).Within(1e-6));
    }

    [Test]
    public void ProductsOfBinariesAreStillLinearized()
    {
        const string Program = """
            Binary Variables a, b; Variable z; Equation e; e.. z =e= (1e5 - 3e5 * a) * (1e5 - 2e5 * b);
            Model m /e/; solve m min z using miqcp;
            """;
        var solution = Solver.Solve(GamsRuns.ProblemOf(Program));
        Assert.That((solution.SolutionStatus, solution.Objective), Is.EqualTo((SolutionStatus.IntegerOptimal, -2e10)));
    }

    [Test]
    public void AModelKeepsTheSmallTermsThroughItsChanges([Values] bool isInteger)
    {
        var model = new Model();
        Variable gone = model.AddVariable(0, 0), x = model.AddVariable(isInteger: isInteger);
        var distance = Formula.Power(x + gone - 1e9, 2);
        model.Minimize(distance + 1);
        AssertOptimum(model, 1);

        var y = model.AddVariable(-Infinity);
        var disc = model.AddConstraint(distance + Formula.Power(y + 1e8, 2) <= 25);
        model.AddConstraint(y >= -1e8 + 4);
        model.Remove(gone);
        model.Minimize(((x - 1e9 - 10) * (x - 1e9 - 12)) + 2);
        var result = AssertOptimum(model, (7 * 9) + 2);
        Assert.That((model.Variables.Count, model.Constraints.Count), Is.EqualTo((2, 2)));
        Assert.That(result.ValueOf(Formula.Power(x - 1e9, 2) + 1), Is.EqualTo(10).Within(1e-4));

        model.Remove(disc);
        Assert.That(model.Solve().Objective, Is.EqualTo(1).Within(1e-6));
    }

    [Test]
    public void TheLeastViolationMovesOnlyTheModelsOwnRows()
    {
        var model = new Model();
        var x = model.AddVariable(1e6 + 5);
        var disc = model.AddConstraint(Formula.Power(x - 1e6, 2) <= 9);
        Assert.That(model.FindLeastViolation().Violation(disc), Is.EqualTo(16).Within(1e-4));
    }

    private static Result AssertOptimum(Model model, double least)
    {
        var result = model.Solve();
        Assert.That(result.Objective, Is.EqualTo(least).Within(1e-4));
        Assert.That(SolutionVerifier.Verify(model.ToProblem(), result.Solution).Verdict, Is.EqualTo(Verdict.Verified));
        return result;
    }
}
