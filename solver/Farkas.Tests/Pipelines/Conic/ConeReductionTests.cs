using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Transforms;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Pipelines.Conic;

internal sealed class ConeReductionTests
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>One attempt has no remedy to hide a fault in the way back.</summary>
    [Test]
    public void ReducedConesGetTheirDualsBack()
    {
        var statuses = new List<SolutionStatus>();
        for (int seed = 0; seed < 600; seed++)
        {
            var problem = MostlyFixed(seed);
            var plain = Solve(problem, "PRESOLVE_USE=OFF").Solution;
            if (plain.IsProved && new ConeReduction(problem).Problem.Cones.Length == 0)
            {
                var reduced = ConicSolver.SolveOnce(problem, new SolveContext(new SolverOptions())).Solution;
                AssertVerified(problem, reduced, new Expectation { Objective = plain.Objective }, $"seed {seed}");
                statuses.Add(reduced.SolutionStatus);
            }
        }

        Assert.That(statuses.CountBy(status => status).Select(pair => pair.Value), Has.Exactly(3).GreaterThan(3));
    }

    /// <summary>h + k = 1 and h - k = t with h ≥ ‖(k, u)‖ say t ≥ u².</summary>
    [Test]
    public void ARotationInTheColumnsIsUncovered()
    {
        MatrixEntry[] entries = [new(0, 0, 1), new(0, 1, 1), new(1, 0, 1), new(1, 1, -1), new(1, 3, -1)];
        var problem = new Problem(
            SparseMatrix.FromEntries(2, 4, entries), [0.5, 0, 0, 1], [0, -Infinity, 300, 0],
            [Infinity, Infinity, Infinity, Infinity], [1, 0], [1, 0])
        {
            Cones = [new Cone("square", ConeKind.Quadratic, [0, 1, 2])],
        };
        Assert.That(new RotatedColumns(problem).Problem.Cones[0].Kind, Is.EqualTo(ConeKind.Rotated));
        var (solution, log) = Solve(problem, "");
        AssertVerified(problem, solution, new Expectation { Objective = (1.25 * 300 * 300) + 0.25 });
        Assert.That(log, Does.Not.Contain("No answer has passed"));
    }

    /// <summary>Two cones of up to four members, most of them fixed, and two rows across them.</summary>
    private static Problem MostlyFixed(int seed)
    {
        var random = new Random(seed);
        ConeKind[] kinds = [ConeKind.Quadratic, ConeKind.Rotated, ConeKind.Exponential];
        var (cones, bounds) = (new List<Cone>(), new List<(double Lower, double Upper)>());
        for (int count = 0; count < 2; count++)
        {
            int kind = random.Next(3), size = kind == 2 ? 3 : random.Next(kind + 1, 5);
            var cone = new Cone($"k{count}", kinds[kind], [.. Enumerable.Range(bounds.Count, size)]);
            for (int place = 0; place < size; place++)
            {
                double level = place < cone.HeadCount ? random.Next(4) : random.Next(-1, 2);
                bounds.Add(random.Next(7) switch
                {
                    0 or 1 => (-Infinity, Infinity),
                    2 => (level - 1, random.Next(2) == 0 ? Infinity : level),
                    _ => (level, level),
                });
            }

            cones.Add(cone);
        }

        double Small() => random.Next(2) * random.Next(-2, 3);
        MatrixEntry[] entries =
            [.. Enumerable.Range(0, 2 * bounds.Count).Select(place => new MatrixEntry(place % 2, place / 2, Small()))];
        return new Problem(
            SparseMatrix.FromEntries(2, bounds.Count, [.. entries.Where(entry => entry.Value != 0)]),
            [.. bounds.Select(_ => Small())],
            [.. bounds.Select(range => range.Lower)],
            [.. bounds.Select(range => range.Upper)],
            [-4.1, -Infinity],
            [Infinity, 3.3])
        {
            Cones = [.. cones],
        };
    }
}
