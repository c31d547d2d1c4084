using Farkas.MixedInteger.Symmetry;
using Farkas.MixedInteger.Tree;

namespace Farkas.Tests.MixedInteger;

/// <summary>The techniques that need a tree of some size, or a structure that random models lack.</summary>
[Parallelizable(ParallelScope.All)]
public class LargerSearchTests
{
    private const double Infinity = double.PositiveInfinity;

    [Test]
    public void DenseSubtreesAgreeWithBruteForceAtEveryMagnitude()
    {
        int fired = 0;
        const string name = DenseSchedule.Name;
        var trial = Trial.Named(name) with { Fired = other => fired += other == name ? 1 : 0 };
        for (int seed = 0; seed < 90; seed++)
        {
            var (problem, optimum) = MarketSplit(seed, Math.Pow(1000, seed % 4), unit: Math.Pow(100, seed % 3));
            Assert.That(trial.Fault(problem, optimum), Is.Null, $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(60));
    }

    [TestCase(1)]
    [TestCase(2)]
    public void DenseSubtreesAgreeWithTheBareSearch(int threads)
    {
        var trial = Trial.Named(DenseSchedule.Name).WithThreads(threads);
        for (int seed = 0; seed < 150; seed++)
        {
            var problem = seed % 2 == 0 ? RandomModels.Larger(seed) : RandomModels.Network(seed, 8, 22);
            Assert.That(trial.Fault(problem), Is.Null, $"seed {seed}");
        }
    }

    [Test]
    public void SymmetriesOfGeneralIntegersKeepAnOptimum()
    {
        int fired = 0;
        var symmetry = Trial.Named(SymmetryGroup.Name);
        var trial = symmetry with
        {
            IsEnabled = name => name is SymmetryGroup.Name or DenseSchedule.Name,
            Fired = name => fired += name == SymmetryGroup.Name ? 1 : 0,
        };
        for (int seed = 0; seed < 60; seed++)
        {
            Assert.That(trial.Fault(Rolls(seed)), Is.Null, $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(60));
    }

    [Test]
    public void CutsAndConflictsSurviveRestarts()
    {
        int fired = 0;
        var trial = Trial.Named("defaults") with
        {
            IsEnabled = name => name != DenseSchedule.Name,
            Fired = name => fired += name == Legacy.Name ? 1 : 0,
        };
        for (int seed = 0; seed < 20; seed++)
        {
            Assert.That(trial.Fault(Models.Knapsacks(seed, items: 30, rows: 3)), Is.Null, $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(20));
    }

    [Test]
    public void SwitchedColumnsAreReplacedByTheirBinaries()
    {
        int fired = 0;
        const string name = "dual substitutions";
        var trial = Trial.Named(name) with { Fired = other => fired += other == name ? 1 : 0 };
        for (int seed = 0; seed < 100; seed++)
        {
            var problem = Switched(seed);
            Assert.That(trial.Fault(problem, new Enumeration(problem).Optimum), Is.Null, $"seed {seed}");
        }

        Assert.That(fired, Is.GreaterThan(30));
    }

    /// <summary>
    /// Two sums of binaries should meet their targets, and each unit that one misses by costs a penalty.
    /// </summary>
    private static (Problem Problem, double Optimum) MarketSplit(int seed, double penalty, double unit)
    {
        const int items = 14, rows = 2;
        var random = new Random(seed);
        int[] Draw(int end) => [.. Enumerable.Range(0, items).Select(_ => random.Next(1, end))];
        var (costs, weights) = (Draw(10), Enumerable.Range(0, rows).Select(_ => Draw(300)).ToArray());
        var growth = Models.Empty();
        Array.ForEach(costs, cost => growth.AddColumn(0, 1, cost, VariableKind.Integer));
        foreach (int[] row in weights)
        {
            var (under, over) = (growth.AddColumn(0, Infinity, penalty), growth.AddColumn(0, Infinity, penalty));
            double target = unit * (row.Sum() / 2);
            growth.AddRow(
                target, target, [.. row.Select((weight, item) => (item, unit * weight)), (under, unit), (over, -unit)]);
        }

        double CostOf(int subset)
        {
            int Sum(int[] values) => values.Where((_, item) => ((subset >> item) & 1) == 1).Sum();
            return Sum(costs) + (penalty * weights.Sum(row => Math.Abs(Sum(row) - (row.Sum() / 2))));
        }

        return (growth.Build(), Enumerable.Range(0, 1 << items).Min(CostOf));
    }

    /// <summary>Cuts pieces of three lengths from four like rolls, for the most value.</summary>
    private static Problem Rolls(int seed)
    {
        var random = new Random(seed);
        var growth = Models.Empty();
        int[] lengths = [random.Next(5, 9), random.Next(9, 14), random.Next(14, 20)];
        int[] values = Array.ConvertAll(lengths, length => length + random.Next(4));
        int[] demands = Array.ConvertAll(lengths, _ => growth.AddRow(-Infinity, random.Next(3, 8)));
        double capacity = random.Next(30, 45);
        for (int roll = 0; roll < 4; roll++)
        {
            int row = growth.AddRow(-Infinity, capacity);
            for (int piece = 0; piece < lengths.Length; piece++)
            {
                int column = growth.AddColumn(0, 6, -values[piece], VariableKind.Integer);
                growth.AddEntry(row, column, lengths[piece]);
                growth.AddEntry(demands[piece], column, 1);
            }
        }

        return growth.Build();
    }

    /// <summary>
    /// Sites serve two demands once they are open. Some servings cost, and some sites cannot do both.
    /// </summary>
    private static Problem Switched(int seed)
    {
        var random = new Random(seed);
        var growth = Models.Empty();
        int[] demands = [growth.AddRow(random.Next(1, 3), Infinity), growth.AddRow(random.Next(1, 3), Infinity)];
        for (int site = 0; site < 3; site++)
        {
            bool isNegated = random.Next(3) == 0;
            double capacity = random.Next(1, 4);
            int row = growth.AddRow(-Infinity, isNegated ? capacity : 0);
            int open = growth.AddColumn(0, 1, (isNegated ? -1 : 1) * random.Next(1, 9), VariableKind.Integer);
            growth.AddEntry(row, open, isNegated ? capacity : -capacity);
            foreach (int demand in demands)
            {
                var kind = random.Next(2) == 0 ? VariableKind.Integer : VariableKind.Continuous;
                int serving = growth.AddColumn(0, 1, random.Next(-2, 2), kind);
                growth.AddEntry(row, serving, 1);
                growth.AddEntry(demand, serving, 1);
            }
        }

        return growth.Build();
    }
}
