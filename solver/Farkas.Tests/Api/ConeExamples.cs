using Farkas.Verifier;
using static Farkas.Formula;

namespace Farkas.Tests.Api;

/// <summary>The worked examples of docs/cones.md, and what the methods that add cones refuse.</summary>
internal sealed class ConeExamples
{
    /// <summary>A point with coordinates on the line x + y = 1, as near as can be to both (3, 0) and (0, 3).</summary>
    [Test]
    public void AVariableMayBeInManyCones()
    {
        var model = new Model();
        var (x, reach) = (model.AddVariable(), model.AddVariable());
        model.AddQuadraticCone([reach, x - 3, 1 - x]);
        model.AddQuadraticCone([reach, x, 1 - x - 3]);
        model.Minimize(reach);
        Assert.That(Solved(model).Objective, Is.EqualTo(Math.Sqrt(6.5)).Within(1e-6));
    }

    [Test]
    public void TheDieOfGreatestEntropy()
    {
        var model = new Model();
        Variable[] p = [.. Enumerable.Range(0, 6).Select(_ => model.AddVariable())];
        Variable[] h = [.. p.Select(_ => model.AddVariable(double.NegativeInfinity))];
        for (int face = 0; face < 6; face++)
        {
            model.AddExponentialCone(1, p[face], h[face]);
        }

        model.AddConstraint(Sum(p).EqualTo(1));
        model.AddConstraint(Sum(p.Select((chance, face) => (face + 1) * chance)).EqualTo(4.5));
        model.Maximize(Sum(h));
        var result = Solved(model);
        Assert.That(result.Objective, Is.EqualTo(1.613581).Within(1e-6));
        Assert.That(result.Level(p[5]), Is.EqualTo(0.34749407).Within(1e-7));
    }

    [Test]
    public void TheBestOutputForABudget()
    {
        var model = new Model();
        var (labour, capital, land, output) =
            (model.AddVariable(), model.AddVariable(), model.AddVariable(), model.AddVariable());
        var cone = model.AddPowerCone([2, 1, 1], [labour, capital, land, output]);
        model.AddConstraint(labour + (2 * capital) + (8 * land) <= 32);
        model.Maximize(output);
        var result = Solved(model);
        Assert.That(result.Objective, Is.EqualTo(Math.Sqrt(32)).Within(1e-6));
        Assert.That(result.Level(labour), Is.EqualTo(16).Within(1e-3));
        Assert.That(result.Marginal(cone, 3), Is.EqualTo(1).Within(1e-6));
    }

    [Test]
    public void TheLargestEigenvalue()
    {
        double[][] a = [[2], [1, 2], [0, 1, 2]];
        var model = new Model();
        var t = model.AddVariable();
        var matrix = model.AddSemidefiniteCone(3, (i, j) => i == j ? t - a[i][j] : -a[i][j]);
        model.Minimize(t);
        var result = Solved(model);
        Assert.That(result.Objective, Is.EqualTo(2 + Math.Sqrt(2)).Within(1e-6));
        Assert.That(result.Marginal(matrix, 0, 1), Is.EqualTo(Math.Sqrt(2) / 4).Within(1e-4));
    }

    [Test]
    public void DualConesHaveTheirOwnShapes()
    {
        var model = new Model();
        var (u, v) = (model.AddVariable(), model.AddVariable());
        model.AddExponentialCone(u, -3, -1, isDual: true);
        model.AddPowerCone([1, 1], [v, 1, 6], isDual: true);
        model.Minimize(u + v);
        Assert.That(Solved(model).Objective, Is.EqualTo(Math.Exp(2) + 9).Within(1e-5));
    }

    [Test]
    public void ABadConeChangesNothing()
    {
        var model = new Model();
        var x = model.AddVariable();
        Assert.That(() => model.AddExponentialCone(x + 1, 1, x * x), Throws.ArgumentException);
        Assert.That(() => model.AddExponentialCone(x + 1, 1, new Model().AddVariable()), Throws.ArgumentException);
        Assert.That(() => model.AddPowerCone([1, 0], [x + 1, 1, x]), Throws.ArgumentException);
        Assert.That(() => model.AddPowerCone([1, 1, 1], [x + 1, 1]), Throws.ArgumentException);
        Assert.That((model.Variables.Count, model.Constraints.Count), Is.EqualTo((1, 0)));
    }

    private static Result Solved(Model model)
    {
        var result = model.Solve();
        Assert.That(SolutionVerifier.Verify(result.Problem, result.Solution).Verdict, Is.EqualTo(Verdict.Verified));
        return result;
    }
}
