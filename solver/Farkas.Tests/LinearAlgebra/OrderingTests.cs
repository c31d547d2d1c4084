using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;
using Farkas.LinearAlgebra.Ordering;

namespace Farkas.Tests.LinearAlgebra;

internal sealed class OrderingTests
{
    [Test]
    public void GreedyOrdersLeaveATreeWithoutFill(
        [Values(OrderingMethod.MinimumDegree, OrderingMethod.MinimumFill)] OrderingMethod method)
    {
        const int Size = 500;
        var random = new Random(3);
        var tree = new SymmetricPattern(
            [0, .. Enumerable.Range(0, Size)], [.. Enumerable.Range(1, Size - 1).Select(child => random.Next(child))]);
        Assert.That(Analyse(tree, method).FactorNonzeros, Is.EqualTo((2 * Size) - 1));
    }

    [Test]
    public void AFullRowGoesLast()
    {
        const int Size = 2000;
        var arrow = new SymmetricPattern([.. Enumerable.Range(0, Size + 1)], new int[Size]);
        Assert.That(Analyse(arrow, OrderingMethod.MinimumDegree).Permutation[^1], Is.Zero);
    }

    /// <summary>Hubs of many sizes are postponed, and come back at different times.</summary>
    [Test]
    public void LeavesGoBeforeTheirHubs(
        [Values(OrderingMethod.MinimumDegree, OrderingMethod.MinimumFill)] OrderingMethod method)
    {
        const int Hubs = 40, Size = 8000;
        var random = new Random(5);
        int[] parents =
            [.. Enumerable.Range(1, Size - 1).Select(child => random.Next(1 + random.Next(Math.Min(child, Hubs))))];
        var tree = new SymmetricPattern([0, .. Enumerable.Range(0, Size)], parents);
        Assert.That(Analyse(tree, method).FactorNonzeros, Is.LessThan((2 * Size) + Hubs));
    }

    [Test]
    public void EveryVertexIsOrderedOnceWhereDegreesAreUneven(
        [Values(OrderingMethod.Quick, OrderingMethod.MinimumFill, OrderingMethod.NestedDissection)]
        OrderingMethod method)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            const int Size = 1200;
            var random = new Random(seed);
            int degree = 1 + (seed % 4);
            var pattern = new SymmetricPattern(
                [.. Enumerable.Range(0, Size + 1).Select(column => degree * column)],
                [.. Enumerable.Range(0, degree * Size).Select(_ => (int)(Size * Math.Pow(random.NextDouble(), 4)))]);
            Assert.That(Analyse(pattern, method).Permutation.Order(), Is.EqualTo(Enumerable.Range(0, Size)));
        }
    }

    /// <summary>In each period, every stock meets the same stock of the last one and most shared resources.</summary>
    [Test]
    public void AModelOfManyPeriodsGetsABand()
    {
        const int Stocks = 20, Height = Stocks + 12, Size = 300 * Height;
        var random = new Random(1);
        List<int> starts = [0], rows = [];
        for (int vertex = 0; vertex < Size; vertex++)
        {
            int place = vertex % Height, firstResource = Math.Max(Stocks, place);
            rows.AddRange(Enumerable.Range(vertex - place + firstResource, Height - firstResource)
                .Where(_ => place >= Stocks || random.Next(8) > 0));
            rows.AddRange(place < Stocks && vertex >= Height ? [vertex - Height] : []);
            starts.Add(rows.Count);
        }

        var periods = new SymmetricPattern([.. starts], [.. rows]);
        Assert.That(Analyse(periods, OrderingMethod.Quick).FactorNonzeros, Is.LessThan(1.5 * Height * Size));
        Assert.That(Analyse(periods, OrderingMethod.MinimumDegree).FactorNonzeros, Is.GreaterThan(2 * Height * Size));
    }

    [Test]
    public void DissectionSavesWorkOnACubeAndIsChosen()
    {
        var cube = SymmetricSample.Grid(24, 24, 24).Pattern;
        Assert.That(
            Analyse(cube, OrderingMethod.NestedDissection).Flops,
            Is.LessThan(0.75 * Analyse(cube, OrderingMethod.MinimumDegree).Flops));
        Assert.That(Analyse(cube, OrderingMethod.Automatic).Ordering, Is.EqualTo(OrderingMethod.NestedDissection));
    }

    [Test]
    public void ACheapFactorGetsOnlyMinimumDegree() =>
        Assert.That(
            Analyse(SymmetricSample.Grid(3000, 2, 1).Pattern, OrderingMethod.Automatic).Ordering,
            Is.EqualTo(OrderingMethod.MinimumDegree));

    [TestCase(24, 24, 24, OrderingMethod.NestedDissection)]
    [TestCase(20_000, 2, 1, OrderingMethod.MinimumDegree)]
    public void ADissectionBegunInAdvanceDoesNotChangeTheOrder(int length, int width, int height, OrderingMethod winner)
    {
        var grid = SymmetricSample.Grid(length, width, height).Pattern;
        var shared = Analyse(grid, OrderingMethod.Automatic, threads: 2);
        Assert.That(shared.Ordering, Is.EqualTo(winner));
        Assert.That(shared.Permutation, Is.EqualTo(Analyse(grid, OrderingMethod.Automatic).Permutation));
    }

    [Test]
    public void SeparatorsSeparate()
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var pattern = SymmetricSample.Random(seed, 900).Pattern;
            var graph = Graph.OfSymmetric(pattern.Starts, pattern.Indices);
            var weighted = new WeightedGraph(graph, [.. Enumerable.Repeat(1, graph.Size)], null, graph.Size);
            var sides = new VertexSeparator(graph.Size, new Random(seed), null).Split(weighted, 2);
            var crossing = Enumerable.Range(0, graph.Size)
                .Where(vertex => graph.Of(vertex).ToArray().Any(other => sides[vertex] + sides[other] == 1));
            Assert.That(crossing, Is.Empty);
        }
    }

    [Test]
    public void DissectionStopsWhenAsked()
    {
        using var team = new WorkerTeam(2);
        Assert.That(
            SymbolicFactor.Analyse(SymmetricSample.Grid(40, 40, 1).Pattern, OrderingMethod.NestedDissection, team, () =>
                true),
            Is.Null);
    }

    private static SymbolicFactor Analyse(SymmetricPattern pattern, OrderingMethod method, int threads = 1)
    {
        using var team = new WorkerTeam(threads);
        return SymbolicFactor.Analyse(pattern, method, team);
    }
}
