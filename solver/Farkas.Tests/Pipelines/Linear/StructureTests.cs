using Farkas.Transforms.Folding;
using Farkas.Verifier;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Pipelines.Linear;

/// <summary>Folding, sifting and the free choice. No remedy may step in, since it would hide their faults.</summary>
[Parallelizable(ParallelScope.All)]
public class StructureTests
{
    private const string Remedy = "No answer has passed";

    [Test]
    public void AFoldedProblemGivesTheAnswerOfTheWhole(
        [Values("FREE", "DUAL_SIMPLEX", "INTPNT", "FIRST_ORDER")] string optimizer)
    {
        const int Copies = 100;
        int folded = 0;
        for (int seed = 0; seed < 9; seed++)
        {
            var planted = PlantedLinear.Create(seed, (PlantedKind)(seed % 3), size: 80);
            var problem = ShapedLinear.Covering(planted.Problem, Copies, seed);
            var (solution, log) = Solve(problem, $"OPTIMIZER={optimizer} FIRST_ORDER_BASIS=ON");
            AssertVerified(problem, solution, (planted with { Objective = Copies * planted.Objective }).Expectation);
            Assert.That(solution.Basis is not null, Is.EqualTo(planted.Kind == PlantedKind.Optimal));
            Assert.That(log, Does.Not.Contain(Remedy));
            folded += log.Contains("Folding", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.That(folded, Is.GreaterThan(2));
    }

    [Test]
    public void ALastPlaceBreaksTheSymmetry()
    {
        var cover = ShapedLinear.Cover(30, seed: 1);
        var problem = ShapedLinear.Covering(cover, copies: 20, seed: 1);
        Assert.That(FoldedProblem.Of(problem, new WorkMeter()).Folded.VariableCount, Is.EqualTo(cover.VariableCount));
        Assert.That(Solve(problem, "PRESOLVE_FOLDING=OFF").Log, Does.Not.Contain("Folding"));
        Assert.That(Solve(problem, "").Log, Does.Contain("Folding"));
        problem.Matrix.Values[0] = Math.BitIncrement(problem.Matrix.Values[0]);
        Assert.That(FoldedProblem.Of(problem, new WorkMeter()), Is.Null);
    }

    [Test]
    public void SiftingAgreesWithTheWholeProblem([Values(0.99, 1, 1.3)] double supply, [Range(1, 3)] int seed)
    {
        var problem = ShapedLinear.Transport(50, 140, seed, supply);
        var (whole, wholeLog) = Solve(problem, "OPTIMIZER=DUAL_SIMPLEX SIM_SIFTING=OFF");
        var (sifted, log) = Solve(problem, "OPTIMIZER=DUAL_SIMPLEX");
        var status = supply < 1 ? ExpectedStatus.Infeasible : ExpectedStatus.Optimal;
        AssertVerified(problem, sifted, new Expectation { Status = status, Objective = whole.Objective });
        Assert.That(log, Does.Contain("SIFTING").And.Not.Contain(Remedy));
        Assert.That(wholeLog, Does.Not.Contain("SIFTING"));
    }

    [Test]
    public void SiftingFindsARayOutsideItsFirstSet()
    {
        var problem = ShapedLinear.Transport(50, 140, seed: 1);
        problem.RowUpper[0] = double.PositiveInfinity;
        int route = Array.FindIndex(problem.ColumnUpper, double.IsPositiveInfinity);
        problem.Costs[route] = -1;
        var (solution, log) = Solve(problem, "OPTIMIZER=DUAL_SIMPLEX PRESOLVE_USE=OFF");
        AssertVerified(problem, solution, new Expectation { Status = ExpectedStatus.Unbounded });
        Assert.That(log, Does.Contain("SIFTING").And.Not.Contain(Remedy));
    }

    [Test]
    public void SiftingStopsAtTheIterationLimit()
    {
        var problem = ShapedLinear.Transport(50, 140, seed: 1);
        var solution = Solve(problem, "OPTIMIZER=DUAL_SIMPLEX SIM_MAX_ITERATIONS=150").Solution;
        Assert.That(
            (solution.Termination, solution.Effort.SimplexIterations), Is.EqualTo((Termination.IterationLimit, 150)));
        Assert.That(SolutionVerifier.Verify(problem, solution).Verdict, Is.EqualTo(Verdict.Unsolved));
    }

    [Test]
    public void TheFreeChoiceFollowsTheEvidence([Values("Simplex", "Interior-point")] string optimizer)
    {
        var problem =
            optimizer == "Simplex" ? ShapedLinear.Cover(900, seed: 3, 0.02) : ShapedLinear.Equations(900, seed: 3);
        var (solution, log) = Solve(problem, "PRESOLVE_USE=OFF");
        AssertVerified(problem, solution);
        Assert.That(log, Does.StartWith($"{optimizer} optimizer started"));
        Assert.That(solution.Effort.InteriorIterations > 0, Is.EqualTo(optimizer != "Simplex"));
    }

    /// <summary>The factor is dense, so there is no race, and the trial goes on beside the first iterations.</summary>
    [Test]
    public void ATrialOnItsOwnThreadChangesNeitherAnswerNorLog()
    {
        var winners = new HashSet<string>();
        foreach (var problem in (Problem[])[ShapedLinear.Cover(2000, seed: 4), ShapedLinear.Equations(1500, seed: 4)])
        {
            var (alone, aloneLog) = Solve(problem, "INTPNT_NUM_THREADS=1");
            var (shared, sharedLog) = Solve(problem, "INTPNT_NUM_THREADS=2");
            AssertVerified(problem, shared);
            Assert.That(shared.Effort, Is.EqualTo(alone.Effort));
            Assert.That(shared.VariableLevels, Is.EqualTo(alone.VariableLevels));
            Assert.That(FirstWords(sharedLog), Is.EqualTo(FirstWords(aloneLog)));
            bool wasOrdered = sharedLog.Contains("reordering started", StringComparison.Ordinal);
            winners.Add(shared.Effort.InteriorIterations > 0 ? "interior point" : wasOrdered ? "retrial" : "trial");
        }

        Assert.That(winners, Does.Contain("retrial").And.Contain("interior point"));

        static string[] FirstWords(string log) => [.. log.Split('\n').Select(line => line.Split(' ')[0])];
    }

    [Test]
    public void ARaceRepeatsToTheBit([Values(0.2, 0.4, 0.6, 1)] double neededShare)
    {
        var problem = ShapedLinear.Cover(700, seed: 4, neededShare);
        Solution[] runs = [.. Enumerable.Range(0, 4).Select(_ => Solve(problem, "INTPNT_NUM_THREADS=4").Solution)];
        AssertVerified(problem, runs[0]);
        Assert.That(runs.Select(run => run.Effort), Is.All.EqualTo(runs[0].Effort));
        Assert.That(runs.Select(run => run.VariableLevels), Is.All.EqualTo(runs[0].VariableLevels));
    }
}
