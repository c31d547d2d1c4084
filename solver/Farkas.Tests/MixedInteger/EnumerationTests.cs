namespace Farkas.Tests.MixedInteger;

[Parallelizable(ParallelScope.All)]
public class EnumerationTests
{
    [Test]
    public void EachPartAloneFiresAndAgreesWithEnumeration()
    {
        var idle = Trial.All.Where(trial => trial.Technique is not null).Select(trial => trial.Name).ToHashSet();
        var trials = Array.ConvertAll(Trial.All, trial => trial with
        {
            Fired = technique => idle.Remove(technique == trial.Technique ? trial.Name : ""),
        });
        Check(RandomModels.Linear, 0, 400, trials);

        // Some need more room than enumeration can cover, and are compared with the bare search.
        Problem[] larger =
        [
            Models.OddCycle(),
            .. Enumerable.Range(0, 30).Select(RandomModels.Larger),
            Models.Knapsacks(seed: 2, items: 12, rows: 2),
            Models.Bins(0, items: 8, bins: 3),
            Models.Knapsacks(seed: 1, items: 30),
            Models.StableSet(),
        ];
        foreach (var (problem, trial) in larger.SelectMany(_ => trials, (problem, trial) => (problem, trial)))
        {
            Assert.That(idle.Contains(trial.Name) ? trial.Fault(problem) : null, Is.Null);
        }

        // Region search needs hundreds of integers, and has a test of its own.
        Assert.That(idle, Is.SubsetOf(["region search"]));
    }

    /// <summary>Probing implies a bound for an integer that then becomes binary with that very bound.</summary>
    [Test]
    public void AnOutdatedImplicationMakesNoClique() => Check(RandomModels.Linear, 2349, 2350, Trial.All);

    /// <summary>The tangents alone would let the members of a rotated cone leave zero while its head is zero.</summary>
    [Test]
    public void AFlatConeDoesNotLeak() => Check(RandomModels.Convex, 635, 636, Trial.All[..3]);

    [Test]
    public void TheDefaultsAgreeWithEnumeration() => Check(RandomModels.Linear, 400, 2500, Trial.All[..2]);

    [Test]
    public void ConvexProblemsAgreeWithEnumeration() => Check(RandomModels.Convex, 0, 120, Trial.All[..3]);

    [Test]
    public void NonlinearProblemsAgreeWithEnumeration() => Check(RandomModels.Nonlinear, 0, 60, Trial.All[..3]);

    [Test]
    public void NetworksAgreeWithEnumeration() =>
        Check(
            seed => RandomModels.Network(seed, 4, 6),
            0,
            200,
            [.. Trial.All.Where(trial => trial.Name is "defaults" or "FlowCover")]);

    [Test]
    public void LargerNetworksAgreeWithTheBareSearch()
    {
        for (int seed = 0; seed < 600; seed++)
        {
            Assert.That(
                Trial.All[seed % 3 / 2].Fault(RandomModels.Network(seed, 4 + (seed % 7), 22)), Is.Null, $"seed {seed}");
        }
    }

    [Test]
    public void LargerProblemsAgreeWithTheBareSearch()
    {
        for (int seed = 0; seed < 600; seed++)
        {
            Assert.That(Trial.All[seed % 2].Fault(RandomModels.Larger(seed)), Is.Null, $"seed {seed}");
        }
    }

    [TestCase(2)]
    [TestCase(5)]
    public void SeveralThreadsAgreeWithOne(int threads)
    {
        for (int seed = 0; seed < 120; seed++)
        {
            var trial = Trial.All[seed % 3].WithThreads(threads);
            Assert.That(
                trial.Fault(seed % 2 == 0 ? RandomModels.Larger(seed) : RandomModels.Network(seed, 8, 22)),
                Is.Null,
                $"seed {seed}");
        }

        Check(RandomModels.Convex, 0, 40, [Trial.All[1].WithThreads(threads)]);
    }

    [Test]
    [Category("Nightly")]
    [Explicit("Takes some minutes.")]
    public void TensOfThousandsAgreeWithEnumeration()
    {
        Check(RandomModels.Linear, 0, 30_000, Trial.All);
        Check(RandomModels.Convex, 0, 3000, Trial.All[..3]);
        Check(RandomModels.Linear, 0, 10_000, [.. Trial.All[..3].Select(trial => trial.WithThreads(2))]);
    }

    /// <summary>
    /// Where the engine could not solve some choice of a nonlinear model, the bare search is the oracle.
    /// </summary>
    private static void Check(Func<int, Problem> create, int firstSeed, int endSeed, Trial[] trials)
    {
        for (int seed = firstSeed; seed < endSeed; seed++)
        {
            var problem = create(seed);
            var truth = new Enumeration(Widen(problem));
            foreach (var trial in trials)
            {
                Assert.That(
                    truth.IsCertain ? trial.Fault(problem, truth) : trial.Fault(problem), Is.Null, $"seed {seed}");
            }
        }
    }

    /// <summary>
    /// The rows pass through a planted point only to rounding, which exact arithmetic would hold against it.
    /// </summary>
    private static Problem Widen(Problem problem)
    {
        var margins = new double[problem.ConstraintCount];
        static bool IsRounded(double number) => double.IsFinite(number) && !double.IsInteger(2 * number);
        bool HasRounding(MatrixEntry entry) =>
            IsRounded(entry.Value) || IsRounded(problem.RowLower[entry.Row]) || IsRounded(problem.RowUpper[entry.Row]);
        foreach (var (row, _, value) in problem.Matrix.Entries().Where(HasRounding))
        {
            margins[row] += 1e-12 * Math.Abs(value);
        }

        return !Enumeration.IsExactFor(problem) ? problem : problem with
        {
            RowLower = [.. problem.RowLower.Zip(margins, (bound, margin) => bound - margin)],
            RowUpper = [.. problem.RowUpper.Zip(margins, (bound, margin) => bound + margin)],
        };
    }
}
