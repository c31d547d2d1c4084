using Farkas.Options;
using Farkas.Tests.Optimizers.InteriorPoint;
using Farkas.Tests.Pipelines.Linear;
using Farkas.Transforms;
using Farkas.Transforms.Presolve;
using Farkas.Transforms.Presolve.Reductions;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Transforms.Presolve;

[Parallelizable(ParallelScope.All)]
public class PresolveTests
{
    private static readonly SolveContext Defaults = new(new SolverOptions());

    private static IEnumerable<string> ReductionNames =>
        Presolver.StandardReductions(Defaults, needsBasis: false).Select(reduction => reduction.Name);

    [Test]
    public void PointsBasesAndRaysComeBackRight([Values] bool isBasic)
    {
        for (int seed = 0; seed < 3000; seed++)
        {
            var problem = seed % 4 == 0
                ? Minimization.Of(PlantedLinear.Create(seed, (PlantedKind)(seed % 3), 12).Problem)
                : ReducibleModels.Create(seed);
            Assert.That(
                PostsolveCheck.Fault(problem, Presolver.StandardReductions(Defaults, isBasic), isBasic),
                Is.Null,
                $"seed {seed}");
        }
    }

    [TestCaseSource(nameof(ReductionNames))]
    public void EachReductionActsAndIsUndoneAlone(string name)
    {
        int count = 0;
        for (int seed = 0; seed < 500; seed++)
        {
            var reduction = Presolver.StandardReductions(Defaults, needsBasis: false)
                .Single(reduction => reduction.Name == name);
            string fault = PostsolveCheck.Fault(
                ReducibleModels.Create(seed), [reduction], reduction is not Sparsification, progress =>
                    count += (progress as PresolveFinished)?.Tallies[0].Count ?? 0);
            Assert.That(fault, Is.Null, $"seed {seed}");
        }

        Assert.That(count, Is.GreaterThan(10));
    }

    [Test]
    public void QuadraticAndConicPartsSurvive()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var planted = new PlantedConicProblem(seed, (Features)(1 + (seed % 7))).WithOptimum();
            var problem = seed % 2 == 0 ? planted : Convexity.Reformulate(planted, Defaults, out _).Problem;
            Assert.That(
                PostsolveCheck.Fault(problem, Presolver.StandardReductions(Defaults, false), isBasic: false),
                Is.Null,
                $"seed {seed}");
        }
    }

    [TestCase("", "PRESOLVE_ELIMINATOR_USE=0", Eliminator.Title)]
    [TestCase("", "PRESOLVE_ELIM_FILL=0", Eliminator.Title)]
    [TestCase("PRESOLVE_ELIMINATOR_USE=0", "PRESOLVE_LINDEP_USE=0", DependentEquations.Title)]
    [TestCase("PRESOLVE_ELIMINATOR_USE=0", "PRESOLVE_LINDEP_WORK_LIM=1000000", DependentEquations.Title)]
    public void AnOptionHoldsItsReductionBack(string common, string setting, string reduction) =>
        Assert.That(Count($"{common} {setting}", reduction), Is.LessThan(Count(common, reduction)));

    [Test]
    public void PresolveCanBeSwitchedOff()
    {
        var problem = ReducibleModels.Create(1);
        Assert.That(
            Presolver.Run(problem, new SolveContext(OptionsOf("PRESOLVE_USE=OFF"))).Reduced,
            Is.SameAs(problem));
    }

    [Test]
    public void AStoppedPresolveLeavesTheProblemWhole()
    {
        var problem = ReducibleModels.Create(1);
        var reduced = Presolver.Run(problem, Defaults with { Cancellation = new CancellationToken(canceled: true) })
            .Reduced;
        Assert.That(reduced.Matrix.Values, Is.EqualTo(problem.Matrix.Values));
    }

    [Test]
    public void SortedBoundsOnOneColumnTakeLinearWork()
    {
        long WorkFor(int rows)
        {
            var matrix = new SparseMatrix(
                rows, [0, rows], [.. Enumerable.Range(0, rows)], [.. Enumerable.Repeat(1.0, rows)]);
            double[] sides = [.. Enumerable.Range(0, rows).Select(row => (double)row)];
            var problem = new Problem(matrix, [1], [0], [1e6], sides, [.. sides.Select(_ => double.PositiveInfinity)]);
            var solution = Solve(problem, "").Solution;
            AssertVerified(problem, solution);
            Assert.That((solution.Objective, solution.Effort.SimplexIterations), Is.EqualTo((rows - 1.0, 0)));
            return solution.Effort.Work;
        }

        Assert.That(WorkFor(30_000), Is.LessThan(15 * WorkFor(3000)));
    }

    [Test]
    public void TheLogHasTheSummaryAndAtLevelTwoTheCounts()
    {
        var problem = ReducibleModels.Create(1);
        Assert.That(
            Solve(problem, "").Log,
            Does.Contain("Presolve started.").And.Contain("Lin. dep.  - number").And.Not.Contain("- left"));
        Assert.That(Solve(problem, "LOG_PRESOLVE=2").Log, Does.Contain("Presolve   - left"));
        Assert.That(Solve(problem, "LOG_PRESOLVE=0").Log, Does.Not.Contain("Presolve"));
    }

    /// <summary>
    /// The count of a reduction on sparse equations in bounded and free columns, the last few being sums of two others.
    /// </summary>
    private static int Count(string settings, string reduction)
    {
        const int Rows = 60, Sums = 5, Columns = 90;
        var random = new Random(1);
        List<MatrixEntry> entries = [.. Enumerable.Range(0, 4 * Columns)
            .Select(entry => new MatrixEntry(random.Next(Rows), entry / 4, random.Next(1, 4)))];
        entries.AddRange([
            .. entries.Where(entry => entry.Row < 2 * Sums)
                .Select(entry => entry with { Row = Rows + (entry.Row / 2) }),
        ]);
        double[] upper =
        [
            .. Enumerable.Range(0, Columns).Select(column => column % 3 == 0 ? double.PositiveInfinity : 1),
        ];
        double[] sides = new double[Rows + Sums];
        var problem = new Problem(
            SparseMatrix.FromEntries(Rows + Sums, Columns, [.. entries]),
            new double[Columns],
            [.. upper.Select(bound => -bound)],
            upper,
            sides,
            sides);
        int count = 0;
        Presolver.Run(problem, new SolveContext(OptionsOf(settings))
        {
            Listener = progress =>
                count += (progress as PresolveFinished)?.Tallies.Where(tally => tally.Name == reduction)
                    .Sum(tally => tally.Count) ?? 0,
        });
        return count;
    }
}
