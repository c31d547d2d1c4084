using System.Text;
using Farkas.Analysis.Checking;
using Farkas.Tests.Formats;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Optimizers.InteriorPoint;

internal sealed class SemidefiniteTests
{
    private const Features Mixed = Features.Matrices | Features.Cones | Features.QuadraticObjective;

    private static readonly ExpectedStatus[] Statuses =
        [ExpectedStatus.Optimal, ExpectedStatus.Infeasible, ExpectedStatus.Unbounded];

    [Test]
    public void PlantedAnswersAreVerified(
        [Values] Shape shape, [ValueSource(nameof(Statuses))] ExpectedStatus status, [Values] bool isBadlyScaled) =>
        Assert.That(Unsolved(shape, status, isBadlyScaled, shape < Shape.SparseVariables ? 15 : 2), Is.Zero);

    [Test, Category("Nightly"), Explicit]
    public void HundredsOfPlantedAnswersAreNeverWrong(
        [Values] Shape shape, [ValueSource(nameof(Statuses))] ExpectedStatus status, [Values] bool isBadlyScaled) =>
        Assert.That(Unsolved(shape, status, isBadlyScaled, 300), Is.LessThanOrEqualTo(6));

    /// <summary>These have dependent rows and no interior, so a few may stay unsolved.</summary>
    [Test]
    public void MatricesMixWithOtherConesInEitherForm(
        [Values(Mixed, Mixed | Features.BadScaling, Mixed | Features.QuadraticRows)] Features features,
        [Values("PRIMAL", "DUAL")] string form)
    {
        var verdicts = Enumerable.Range(0, 15).Select(seed =>
        {
            var planted = new PlantedConicProblem(seed, features);
            var problem = planted.WithOptimum();
            var solution = Solve(problem, $"INTPNT_SOLVE_FORM={form}").Solution;
            return SolutionVerifier.Verify(problem, solution, new Expectation { Objective = planted.Optimum }).Verdict;
        }).ToArray();
        Assert.That(verdicts, Has.None.EqualTo(Verdict.Wrong));
        Assert.That(verdicts.Count(verdict => verdict != Verdict.Verified), Is.LessThanOrEqualTo(1));
    }

    /// <summary>Without polishing, a tenth of these rays lie too near the surface of the cones to pass.</summary>
    [Test]
    public void RaysOnAFaceAreCertificates([Values(Features.Matrices, Mixed)] Features features, [Values] bool isPrimal)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var planted = new PlantedConicProblem(seed, features);
            var problem = isPrimal ? planted.Infeasible() : planted.Unbounded();
            var expected = new Expectation { Status = isPrimal ? ExpectedStatus.Infeasible : ExpectedStatus.Unbounded };
            AssertVerified(problem, Solver.Solve(problem), expected, $"seed {seed}");
        }
    }

    /// <summary>A row holds a diagonal entry at zero, and its marginal of 1e11 makes the least move dear.</summary>
    [Test]
    public void TheMoveOfABoundedDiagonalEntryIsCharged()
    {
        var problem = Samples.Read(
            "VER\n3\nOBJSENSE\nMIN\nPSDVAR\n1\n3\nCON\n1 1\nL- 1\nOBJFCOORD\n1\n0 0 0 1\nFCOORD\n1\n0 0 0 0 1\n",
            "a.cbf");
        int[] members = problem.Cones[0].Members;
        double[] levels = new double[6], marginals = new double[6];
        (levels[members[2]], levels[members[4]], levels[members[5]]) = (1, 1 + 1e-9, 1);
        marginals[members[0]] = 1e11 + 1;
        var answer = new Solution
        {
            SolutionStatus = SolutionStatus.Optimal,
            VariableLevels = levels,
            VariableMarginals = new double[6],
            ConstraintMarginals = [-1e11],
            ConeMarginals = marginals,
        };
        Assert.That(new Assessment(problem, answer).Proves(SolutionStatus.Optimal), Is.False);
        levels[members[4]] = 0.5;
        Assert.That(new Assessment(problem, answer).Proves(SolutionStatus.Optimal));
    }

    [Test]
    public void MatricesMixWithExponentialCones([Values("PRIMAL", "DUAL")] string form)
    {
        // The largest log y + log z with [5 - y, 2; 2, 5 - z] semidefinite is at y = z = 3.
        var problem = Samples.Read(
            "VER\n3\nOBJSENSE\nMAX\nVAR\n4 1\nF 4\nPSDCON\n1\n2\nCON\n6 2\nEXP 3\nEXP 3\nOBJACOORD\n2\n2 1\n3 1\n"
            + "ACOORD\n4\n0 0 1\n2 2 1\n3 1 1\n5 3 1\nBCOORD\n2\n1 1\n4 1\n"
            + "HCOORD\n2\n0 0 0 0 -1\n0 1 1 1 -1\nDCOORD\n3\n0 0 0 5\n0 1 1 5\n0 1 0 2\n",
            "a.cbf");
        AssertVerified(
            problem, Solve(problem, $"INTPNT_SOLVE_FORM={form}").Solution, new Expectation { Objective = Math.Log(9) });
    }

    [TestCase("", "the dual", true)]
    [TestCase("PRESOLVE_USE=OFF", "the dual", false)]
    [TestCase("INTPNT_STARTING_POINT=GUESS", "the dual", true)]
    public void ASparseInequalityIsSolvedByItsCliques(string settings, string form, bool isSplit)
    {
        var problem = Cycle(101, isBalanced: false);
        var (solution, log) = Solve(problem, settings);
        AssertVerified(problem, solution, new Expectation { Objective = 101 * (1 + Math.Cos(Math.PI / 101)) / 2 });
        Assert.That(log, Does.Match($"solved problem +: {form}"));
        Assert.That(log.Contains("cliques", StringComparison.Ordinal), Is.EqualTo(isSplit));
    }

    /// <summary>Asking for two equal halves leaves the dual matrix no interior.</summary>
    [Test]
    public void ASingularFaceIsSolvedInOneRun()
    {
        var problem = Cycle(31, isBalanced: true);
        var (solution, log) = Solve(problem, "");
        AssertVerified(problem, solution, new Expectation { Objective = 31 * (1 + Math.Cos(Math.PI / 31)) / 2 });
        Assert.That(log, Does.Not.Contain("No answer has passed"));
    }

    [TestCase("1\n1\n2\n1\n1 1 1 1 1\n0 1 1 2 -1\n", Description = "[x, 1; 1, 0]")]
    [TestCase("1\n1\n2\n0\n1 1 1 1 1\n1 1 1 2 1\n1 1 2 2 1\n0 1 1 1 -2\n0 1 2 2 2\n", Description = "[x+2, x; x, x-2]")]
    [TestCase(
        "2\n1\n3\n0 0\n1 1 1 1 1\n2 1 2 2 1\n2 1 1 3 1\n0 1 1 2 -1\n", Description = "[x, 1, y; 1, y, 0; y, 0, 0]")]
    [TestCase("2\n1\n2\n-1 0\n1 1 1 2 1\n2 1 2 2 1\n0 1 1 1 -1\n", Description = "the largest x with x² ≤ y")]
    public void AWeakProblemGetsNoProof(string file)
    {
        var solution = Solve(Samples.Read(file, "a.dat-s"), "").Solution;
        Assert.That(solution.IsProved, Is.False);
        Assert.That($"{solution.ProblemStatus} {solution.SolutionStatus}", Does.Match("IllPosed| Near"));
    }

    [Test]
    public void ASchurComplementThatCannotFitIsRefusedWithItsSize()
    {
        var problem =
            new PlantedSemidefiniteProblem(0, Shape.SparseInequalities, ExpectedStatus.Optimal, false).Problem;
        var options = OptionsOf("INTPNT_SOLVE_FORM=PRIMAL PRESOLVE_USE=OFF");
        var solution = Farkas.Pipelines.Conic.SemidefiniteForm.Optimize(
            problem, new SolveContext(options) { Memory = new MemoryBudget(megabytes: 20) });
        Assert.That(solution.Termination, Is.EqualTo(Termination.MemoryLimit));
        Assert.That(solution.Message, Does.Contain($"{problem.Cones[0].Members.Length} dense rows").And.Contain("GiB"));
    }

    [Test]
    public void EveryThreadCountGivesTheSameBits([Values("PRESOLVE_USE=OFF", "")] string settings)
    {
        var problem = Cycle(settings == "" ? 401 : 151, isBalanced: false);
        var (one, three) =
            (Solve(problem, settings).Solution, Solve(problem, $"{settings} INTPNT_NUM_THREADS=3").Solution);
        Assert.That(one.IsProved);
        Assert.That(three.VariableLevels.SequenceEqual(one.VariableLevels));
        Assert.That(three.ConeMarginals.SequenceEqual(one.ConeMarginals));
    }

    /// <summary>The relaxation of the largest cut of an odd cycle, whose optimum is n(1 + cos(π/n))/2.</summary>
    private static Problem Cycle(int nodes, bool isBalanced)
    {
        var text = new StringBuilder($"{nodes + (isBalanced ? 1 : 0)}\n1\n{nodes}\n");
        text.AppendJoin(' ', Enumerable.Repeat(1, nodes)).AppendLine(isBalanced ? " 0" : "");
        for (int node = 1; node <= nodes; node++)
        {
            text.AppendJoin('\n', $"{node} 1 {node} {node} 1", $"0 1 {node} {node} 0.5",
                $"0 1 {node} {(node % nodes) + 1} -0.25\n");
            text.AppendJoin(
                "", Enumerable.Range(1, isBalanced ? node : 0).Select(other => $"{nodes + 1} 1 {other} {node} 1\n"));
        }

        return Samples.Read(text.ToString(), "cycle.dat-s");
    }

    private static int Unsolved(Shape shape, ExpectedStatus status, bool isBadlyScaled, int seeds) =>
        Enumerable.Range(0, seeds).Count(seed =>
        {
            var planted = new PlantedSemidefiniteProblem(seed, shape, status, isBadlyScaled);
            var report = SolutionVerifier.Verify(planted.Problem, Solver.Solve(planted.Problem), planted.Expected);
            Assert.That(report.Verdict, Is.Not.EqualTo(Verdict.Wrong), $"seed {seed}: {report}");
            return report.Verdict != Verdict.Verified;
        });
}
