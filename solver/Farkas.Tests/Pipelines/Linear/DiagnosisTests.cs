using Farkas.Analysis;
using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Pipelines.Linear;

public class DiagnosisTests
{
    [Test]
    public void TheReportNamesAllFiveTransportConstraints([Values("FREE", "INTPNT", "PRIMAL_SIMPLEX")] string optimizer)
    {
        var problem = Transport(demandFactor: 1.6);
        var (solution, log) = Solve(problem, $"OPTIMIZER={optimizer} INFEAS_REPORT_AUTO=ON");
        AssertVerified(problem, solution);
        Assert.That(solution.ConstraintMarginals, Is.EqualTo(new double[] { -1, -1, 1, 1, 1 }).Within(1e-12));
        Assert.That(log, Does.Match(@"1 +supply\(seattle\) +none +3\.500000e\+002 +0\.000000e\+000 +1\.000000e\+000"));
        Assert.That(log, Does.Match(@"5 +demand\(topeka\) +4\.400000e\+002 +none +1\.000000e\+000 +0\.000000e\+000"));
        Assert.That(log, Does.Not.Contain("x("));
    }

    [TestCase(false, "INFEAS_REPORT_LEVEL=0", "5 constraints and 0 bounds", "supply(seattle)")]
    [TestCase(
        false,
        "INFEAS_REPORT_LEVEL=2",
        "demand(topeka): + 1 x(seattle,topeka) + 1 x(san-diego,topeka) >= 440",
        "DUAL INF")]
    [TestCase(false, "INFEAS_REPORT_AUTO=OFF", "PRIMAL_INFEASIBLE_CER", "REPORT")]
    [TestCase(true, "INFEAS_REPORT_LEVEL=0", "DUAL INFEASIBILITY REPORT", "x(")]
    [TestCase(true, "INFEAS_REPORT_LEVEL=1", "x(", "demand(")]
    [TestCase(true, "INFEAS_REPORT_LEVEL=2", "demand(", "PRIMAL INF")]
    public void TheLevelSetsWhatTheReportShows(bool unbounded, string setting, string shown, string hidden)
    {
        var problem = unbounded
            ? Transport() with
            {
                Sense = ObjectiveSense.Maximize,
                RowUpper = [.. Enumerable.Repeat(double.PositiveInfinity, 5)],
            }
            : Transport(demandFactor: 1.6);
        Assert.That(
            Solve(problem, $"INFEAS_REPORT_AUTO=ON {setting}").Log,
            Does.Contain(shown).And.Not.Contain(hidden));
    }

    /// <summary>
    /// Levels rise by at least 1 in each step, and must end lower than that allows. Each step is stated so many times,
    /// and the certificate uses all copies.
    /// </summary>
    [TestCase(30_000, 1)]
    [TestCase(340, 2)]
    public void ALongChainIsItsOwnSubsystem(int steps, int copies)
    {
        int rows = steps * copies;
        var matrix = SparseMatrix.FromEntries(rows, steps + 1, [.. Enumerable.Range(0, rows).SelectMany(row =>
            (MatrixEntry[])[new(row, row / copies, -1), new(row, 1 + (row / copies), 1)])]);
        double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];
        double none = double.PositiveInfinity;
        var problem = new Problem(
            matrix, new double[steps + 1], [0, .. Repeat(-none, steps)], [.. Repeat(none, steps), steps - 1],
            Repeat(1, rows), Repeat(none, rows));
        var certificate = Rays.Farkas(problem, Repeat(1, rows));
        var subsystem = SubsystemRun.Find(problem, certificate, new SolverOptions()).Problem;
        Assert.That((subsystem.ConstraintCount, subsystem.VariableCount), Is.EqualTo((steps, steps + 1)));
    }

    [Test]
    public void SubsystemsAreIrreducible()
    {
        foreach (var problem in Enumerable.Range(0, 200)
                .Select(seed => PlantedLinear.Create(seed, PlantedKind.Infeasible).Problem)
                .Append(Transport(1.6)))
        {
            var subsystem = SubsystemRun.Find(problem, Solver.Solve(problem), new SolverOptions()).Problem;
            var report = SubsystemVerifier.Confirm(subsystem, part => Solver.Solve(part));
            Assert.That(report.Verdict, Is.EqualTo(Verdict.Verified), report.ToString());
        }
    }

    /// <summary>
    /// The oracle is a new solve: from the same basis it needs no pivot just inside a range, and one just outside.
    /// </summary>
    [Test]
    public void RangesEndWhereTheBasisChanges()
    {
        int ends = 0;
        for (int seed = 0; seed < 80; seed++)
        {
            var problem = PlantedLinear.Create(seed, PlantedKind.Optimal, size: 8).Problem;
            var solution = Solver.Solve(problem);
            var ranging = Ranging.Compute(problem, solution);
            for (int column = 0; column < problem.VariableCount; column++)
            {
                if (solution.Basis.Variables[column] == BasisStatus.Basic)
                {
                    ends += CheckEnds(
                        ranging.Costs[column],
                        value => problem with { Costs = With(problem.Costs, column, value) },
                        solution);
                }
            }

            for (int row = 0; row < problem.ConstraintCount; row++)
            {
                if (double.IsFinite(problem.RowUpper[row]) && double.IsInfinity(problem.RowLower[row]))
                {
                    ends += CheckEnds(
                        ranging.Constraints[row].Upper,
                        value => problem with { RowUpper = With(problem.RowUpper, row, value) },
                        solution);
                }
            }
        }

        Assert.That(ends, Is.GreaterThan(100));
    }

    private static double[] With(double[] values, int index, double value) =>
        [.. values[..index], value, .. values[(index + 1)..]];

    private static int CheckEnds(Interval range, Func<double, Problem> change, Solution solution)
    {
        bool Stays(double value) =>
            Solve(change(value), "", solution).Solution
                is { SolutionStatus: SolutionStatus.Optimal, Effort.SimplexIterations: 0 } changed
            && changed.Basis.Variables.SequenceEqual(solution.Basis.Variables)
            && changed.Basis.Constraints.SequenceEqual(solution.Basis.Constraints);

        var ends = new (double End, int Side)[] { (range.From, -1), (range.To, 1) }
            .Where(end => double.IsFinite(end.End))
            .ToArray();
        foreach (var (end, side) in ends)
        {
            Assert.That(Stays(end), $"the basis changes within {range}");
            Assert.That(Stays(end + (side * (1 + Math.Abs(end)))), Is.False, $"the basis stays beyond {range}");
        }

        return ends.Length;
    }
}
