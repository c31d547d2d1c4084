using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Parallel;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Relaxation;

namespace Farkas.Tests.MixedInteger;

/// <summary>The techniques for plans and schedules, and those that change how the root's relaxation is held.</summary>
[Parallelizable(ParallelScope.All)]
public class PlanningTests
{
    [TestCase("flow paths")]
    [TestCase("cut sets")]
    public void FlowCutsKeepTheEnumeratedOptimum(string name)
    {
        int fired = 0;
        var trial = Trial.Named("FlowCover") with { Fired = other => fired += other == name ? 1 : 0 };
        for (int seed = 0; seed < 40; seed++)
        {
            var problem = name == "flow paths" ? PlanningModels.LotSizing(seed) : PlanningModels.ModularNetwork(seed);
            var truth = new Enumeration(problem);
            Assert.That(trial.Fault(problem, truth.Optimum, truth.Levels), Is.Null, $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(40));
    }

    [TestCase("no presolve")]
    [TestCase("conflicts")]
    [TestCase("clause search")]
    [TestCase(ActiveRows.Name)]
    public void SchedulesAgreeWithTheBestOfAllOrders(string name)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var (problem, optimum) = PlanningModels.Schedule(seed, jobs: 6);
            Assert.That(Trial.Named(name).Fault(problem, optimum), Is.Null, $"seed {seed}");
        }
    }

    /// <summary>Bounds alone would need hundreds of steps to climb to the horizon.</summary>
    [Test]
    public void ACycleOfPrecedencesFailsAtOnceAndBlamesItsBinaries([Range(0, 5)] int seed)
    {
        var model = new SearchModel(PlanningModels.Schedule(seed, jobs: 4).Problem);
        var domain = new Domain(model, new WorkMeter()) { IsThorough = true };
        domain.Propagate();

        // Job 3 is before 0, which has no part in it. Then 1 is before 0, 2 before 1, and 0 before 2.
        Literal[] cycle = [Literal.AtLeast(4, 1), Literal.AtLeast(6, 1), Literal.AtMost(5, 0)];
        Assert.That(domain.Decide(Literal.AtLeast(7, 1)) && domain.Decide(cycle[0]) && domain.Decide(cycle[1]));
        Assert.That(domain.Decide(cycle[2]), Is.False);
        Assert.That(domain.TrailLength, Is.LessThan(100));
        Assert.That(new ConflictAnalysis(model, domain, maxLength: 10).ExplainFailure(), Is.EquivalentTo(cycle));
    }

    [TestCase(2)]
    [TestCase(5)]
    public void HelpersAtTheRootKeepTheOptimumAndRepeat(int threads)
    {
        int fired = 0;
        var trial = Trial.Named("no presolve").WithThreads(threads) with
        {
            Fired = name => Interlocked.Add(ref fired, name == RootHelpers.Name ? 1 : 0),
        };
        for (int seed = 0; seed < 12; seed++)
        {
            var (problem, optimum) = PlanningModels.Schedule(seed, jobs: 6);
            Assert.That(trial.Fault(problem, optimum), Is.Null, $"seed {seed}");
            problem = seed % 2 == 0 ? Models.Knapsacks(seed, items: 25) : RandomModels.Network(seed, 8, 22);
            var (first, second) = (trial.Solve(problem), trial.Solve(problem));
            Assert.That(second.VariableLevels, Is.EqualTo(first.VariableLevels), $"seed {seed}");
            Assert.That(second.Effort, Is.EqualTo(first.Effort), $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(24));
    }
}
