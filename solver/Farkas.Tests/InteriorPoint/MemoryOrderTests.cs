using Farkas.InteriorPoint;
using Farkas.Verifier;
using static Farkas.Tests.Linear.LinearRuns;

namespace Farkas.Tests.InteriorPoint;

internal sealed class MemoryOrderTests
{
    private const int Links = 10_000;

    [Test]
    public void AProblemInAGoodOrderKeepsIt() => Assert.That(MemoryOrder.Of(Polyline(isShuffled: false)).Rows, Is.Ordered);

    [Test]
    public void AShuffledProblemGetsNeighboursSideBySideAndTheRightAnswer()
    {
        var problem = Polyline(isShuffled: true);
        int[] places = [.. MemoryOrder.Of(problem).Rows.Index().OrderBy(row => row.Item).Select(row => row.Index)];
        var spreads = problem.Matrix.Entries().GroupBy(entry => entry.Column, entry => places[entry.Row]).Select(met => met.Max() - met.Min());
        Assert.That(spreads.Max(), Is.LessThan(20));
        AssertVerified(problem, Solve(problem, "PRESOLVE_USE=OFF").Solution, new Expectation { Objective = 5 * Links });
    }

    /// <summary>The shortest chain of links from the origin to (3, 4) times their number: a length, two steps and an end for each.</summary>
    private static Problem Polyline(bool isShuffled)
    {
        int[] rows = [.. Enumerable.Range(0, 2 * Links)], columns = [.. Enumerable.Range(0, 5 * Links)];
        if (isShuffled)
        {
            new Random(1).Shuffle(rows);
            new Random(2).Shuffle(columns);
        }

        var entries = new List<MatrixEntry>();
        double[] costs = new double[columns.Length];
        double[] lower = [.. costs.Select(_ => double.NegativeInfinity)], upper = [.. costs.Select(_ => double.PositiveInfinity)];
        for (int index = 0; index < rows.Length; index++)
        {
            int link = index / 2, axis = index % 2, end = (5 * link) + 3 + axis;
            costs[columns[5 * link]] = 1;
            entries.AddRange([new(rows[index], columns[end], 1), new(rows[index], columns[end - 2], -1)]);
            entries.AddRange(link == 0 ? [] : [new MatrixEntry(rows[index], columns[end - 5], -1)]);
            if (link == Links - 1)
            {
                lower[columns[end]] = upper[columns[end]] = (3 + axis) * Links;
            }
        }

        var matrix = SparseMatrix.FromEntries(rows.Length, columns.Length, [.. entries]);
        return new Problem(matrix, costs, lower, upper, new double[rows.Length], new double[rows.Length])
        {
            Cones = [.. columns.Chunk(5).Select(link => new Cone("link", ConeKind.Quadratic, link[..3]))],
        };
    }
}
