using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Presolve;

namespace Farkas.Tests.MixedInteger;

[Parallelizable(ParallelScope.All)]
internal sealed class SwitchedModelTests
{
    [Test]
    public void PerspectiveCutsOfConesKeepTheOptimum() => Check(SwitchedModels.Conic, 0, 40, PerspectiveCuts.Name);

    [Test]
    public void PerspectiveCutsOfFunctionsKeepTheOptimum() =>
        Check(SwitchedModels.Nonlinear, 0, 20, PerspectiveCuts.Name);

    [Test]
    public void HypographBoundsKeepTheOptimum() => Check(SwitchedModels.Conic, 40, 70, new HypographBounds().Name);

    [Test]
    public void MultipleBigMKeepsTheOptimum() => Check(SwitchedModels.Disjunctive, 0, 30, new MultipleBigM().Name);

    [Test]
    [Category("Nightly")]
    public void ManySwitchedModelsAgreeWithEnumeration()
    {
        Check(SwitchedModels.Conic, 100, 500, PerspectiveCuts.Name);
        Check(SwitchedModels.Nonlinear, 100, 200, PerspectiveCuts.Name);
        Check(SwitchedModels.Disjunctive, 100, 400, new MultipleBigM().Name);
    }

    /// <summary>
    /// Runs the defaults and the technique alone. With no heuristic to find the optimum first, the debugging check
    /// sees any cut that removes it; only the dual bound on a hypograph may prefer another point.
    /// </summary>
    private static void Check(Func<int, Problem> create, int firstSeed, int endSeed, string technique)
    {
        int firings = 0;
        for (int seed = firstSeed; seed < endSeed; seed++)
        {
            var problem = create(seed);
            var truth = new Enumeration(problem);
            bool hasFired = false;
            var alone = Trial.All[0] with
            {
                IsEnabled = name => name == technique,
                Fired = name => hasFired |= name == technique,
            };
            bool isFollowed = truth.IsUnique && technique != new HypographBounds().Name;
            if (truth.IsCertain)
            {
                Assert.That(Trial.All[0].Fault(problem, truth.Optimum), Is.Null, $"seed {seed}");
                Assert.That(
                    alone.Fault(problem, truth.Optimum, isFollowed ? truth.Levels : null), Is.Null, $"seed {seed}");
            }

            firings += hasFired ? 1 : 0;
        }

        Assert.That(firings, Is.GreaterThan((endSeed - firstSeed) / 8));
    }
}
