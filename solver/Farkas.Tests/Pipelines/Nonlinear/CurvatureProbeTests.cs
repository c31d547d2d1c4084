using Farkas.Tests.Gams;

namespace Farkas.Tests.Pipelines.Nonlinear;

/// <summary>Each program minimizes z, from a start at which the Hessians show nothing.</summary>
internal sealed class CurvatureProbeTests
{
    [TestCase("sqr(x + 0.3)", "abs(x) =g= 1")]
    [TestCase("sqr(x + 0.3)", "abs(x) =e= 1")]
    [TestCase("sqr(x + 0.3)", "sqrt(sqr(x)) =g= 1")]
    [TestCase("sqr(x + 0.3)", "max(x - 1, -x - 1) =g= 0")]
    [TestCase("sqr(x - 1e6) + sqr(y)", "abs(x - y - 1e6) =g= 1")]
    [TestCase("10 * sqr(x) - 0.01 * abs(x + 40)", "y =e= 0")]
    [TestCase("sqr(abs(x) - 1) + 0.1 * x", "y =e= 0")]
    [TestCase("min(sqr(x - 2) + 1, sqr(x + 2))", "y =e= 0")]
    [TestCase("power(x, 4) - 3 * sqr(x) + x", "y =e= 0")]
    [TestCase("power(x, 4) - 3 * sqr(x) + x", "x + y =e= 1.5")]
    [TestCase("power(x, 4) - 3 * sqr(x) + x", "sqr(x) + sqr(y) =l= 9")]
    [TestCase("x + 1 / x", "y =e= 0")]
    public void AFunctionThatBendsTheWrongWayAwayFromTheStartIsRefused(string objective, string row) =>
        Assert.That(Solve(objective, row).Termination, Is.EqualTo(Termination.Nonconvex));

    [TestCase("sqr(x + 0.3)", "abs(x) =g= 1", "x =g= 0.5", 1.69)]
    [TestCase("power(x, 3)", "x =g= 1", "y =e= 0", 1)]
    [TestCase("x + 1 / (x - y)", "x - y =g= 0.5", "y =g= 0", 2)]
    [TestCase("sqr(x - 3) + 2 * abs(x) - abs(2 * x)", "x =l= 5", "y =e= 0", 0)]
    public void OneThatDoesSoOnlyWhereTheRowsFailIsSolved(string objective, string row, string other, double least) =>
        Assert.That(Solve(objective, row, other).Objective, Is.EqualTo(least).Within(1e-5));

    [Test]
    public void AKinkIsRefusedInADiscreteProblemToo() => Assert.That(
        Solve("sqr(x + 0.3)", "abs(x) =g= 1", declarations: "Integer Variable x; x.lo = -9; x.up = 9;").Termination,
        Is.EqualTo(Termination.Nonconvex));

    private static Solution Solve(string objective, string row, string other = "y =n= 0", string declarations = "")
    {
        var request = GamsRuns.Run(
            $"""
            Variables x, y, z; {declarations} Equations o, r, s; o.. z =e= {objective}; r.. {row}; s.. {other};
            x.l = 1.5; Model m /all/; solve m min z using minlp;
            """,
            solves: false).Solves[0].Request;
        return Solver.Solve(request.Problem, null, null, request.Start, default);
    }
}
