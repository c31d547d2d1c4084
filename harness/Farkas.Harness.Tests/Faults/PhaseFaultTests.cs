using Farkas.Analysis.Checking;
using Farkas.MixedInteger;
using Farkas.Options;
using Farkas.Pipelines.Linear;

namespace Farkas.Harness.Tests.Faults;

/// <summary>A cancellation or a failed allocation at each event of a solve, and so in each of its phases.</summary>
public class PhaseFaultTests : FaultWorkspace
{
    private static IEnumerable<string> Models =>
        Directory.GetFiles(Examples).Select(Path.GetFileName).Where(name => Path.GetExtension(name) != ".gms").Order();

    [Test]
    public void EveryPhaseEndsWithATrueRecord([ValueSource(nameof(Models))] string name, [Values] bool runsOutOfMemory)
    {
        var problem = ModelFile.Read(Path.Combine(Examples, name));
        Optimizer[] optimizers = problem is { IsLinear: true, IsDiscrete: false }
            ? [.. Enum.GetValues<Optimizer>()
                .Except([Optimizer.Conic, Optimizer.Qcone, Optimizer.MixedInt, Optimizer.Concurrent])]
            : [Optimizer.Free];
        var settings = optimizers.Select(optimizer => new SolverOptions
        {
            General = new() { Optimizer = optimizer },
            Presolve = new() { Use = optimizer == Optimizer.Free ? PresolveMode.Free : PresolveMode.Off },
        });
        var exact = new SolverOptions().WithExactMode(At("proof"));
        foreach (var options in problem.IsLinear && !runsOutOfMemory ? settings.Append(exact) : settings)
        {
            for (int moment = 0; InjectAt(moment, problem, options, runsOutOfMemory); moment += 1 + (moment / 20))
            {
            }
        }
    }

    [Test]
    public void ALoopThatOnlyChargesIsUnwoundAtEachKindOfLimit(
        [Values(Termination.TimeLimit, Termination.Interrupted, Termination.MemoryLimit)] Termination limit)
    {
        var general = new GeneralOptions
        {
            MaxTime = limit == Termination.TimeLimit ? 0 : -1,
            MaxMemory = limit == Termination.MemoryLimit ? 0 : -1,
        };
        var context = new SolveContext(new SolverOptions { General = general })
        {
            Cancellation = new CancellationToken(limit == Termination.Interrupted),
        };
        void Spin()
        {
            for (var meter = context.Work.Fork(); context.ElapsedSeconds < 60;)
            {
                meter.Charge(1000);
            }
        }

        Assert.That((context.Try(Spin), context.StopReason), Is.EqualTo((false, limit)));
        Assert.DoesNotThrow(() => context.Work.Charge(long.MaxValue / 2), "outside a step nothing is unwound");
    }

    [TestCase(10, true, SolutionStatus.PrimalFeasible)]
    [TestCase(1000, false, SolutionStatus.PrimalFeasible)]
    [TestCase(1000, true, SolutionStatus.Unknown)]
    public void OnlyTheCheckOfALargeMatrixYieldsToALimit(int order, bool isOverdue, SolutionStatus status)
    {
        double[] identity = [.. Enumerable.Range(0, order).SelectMany(row => new double[row].Append(1))];
        double[] zeros = new double[identity.Length], most = [.. zeros.Select(_ => 2.0)];
        var problem = new Problem(SparseMatrix.FromEntries(0, zeros.Length, []), zeros, zeros, most, [], [])
        {
            Cones = [new Cone("X", ConeKind.Semidefinite, [.. Enumerable.Range(0, zeros.Length)])],
        };
        var context = new SolveContext(new SolverOptions());
        context.Memory.Spend(isOverdue ? -1 : double.PositiveInfinity);
        var point = new Solution { SolutionStatus = SolutionStatus.PrimalFeasible, VariableLevels = identity };
        var answer = CheckedAnswer.Of(problem, point, context).Solution;
        var cause = status == SolutionStatus.Unknown ? Termination.MemoryLimit : Termination.Ok;
        Assert.That((answer.SolutionStatus, answer.Termination), Is.EqualTo((status, cause)));
        Assert.That(answer.VariableLevels.SequenceEqual(identity));
    }

    [Test]
    public void AProblemThatIsSlowToCheckStopsEarly()
    {
        var options = new SolverOptions { General = new() { MaxTime = 0.2 } };
        var context = new SolveContext(options) { ClosingSeconds = 1e6 };
        SpinWait.SpinUntil(() => context.ElapsedSeconds >= 0.1);
        Assert.That(context.StopReason, Is.EqualTo(Termination.TimeLimit));
    }

    /// <summary>The first turn of the floating-point search is long enough to be the one that is stopped.</summary>
    [Test]
    public void ExactModeKeepsThePointOfASearchThatIsStopped()
    {
        var problem = ModelFile.Read(Write("e.lp", Endless));
        var options = new SolverOptions { General = new() { MaxWork = 50_000 } }.WithExactMode(null);
        var solution = Solver.Solve(problem, options);
        Assert.That(solution.Termination, Is.EqualTo(Termination.WorkLimit));
        Assert.That(solution.VariableLevels, Has.Length.EqualTo(problem.VariableCount));
        Assert.That(SolutionVerifier.Verify(problem, solution).Verdict, Is.Not.EqualTo(Verdict.Wrong));
    }

    [Test]
    public void ALimitOnBranchesDoesNotHideAnInterruption()
    {
        using var signal = new CancellationTokenSource();
        var options = new SolverOptions { MixedInteger = new() { MaxBranches = 0 } };
        void Cancel(ProgressEvent progress)
        {
            if (progress is SearchProgress)
            {
                signal.Cancel();
            }
        }

        var solution = Solver.Solve(ModelFile.Read(Write("e.lp", Endless)), options, null, null, signal.Token, Cancel);
        Assert.That(solution.Termination, Is.EqualTo(Termination.Interrupted));
    }

    [Test]
    public void ASearchByTwoThreadsSurvivesAFailedAllocation()
    {
        var problem = ModelFile.Read(Write("e.lp", Endless));
        int failures = 0;
        void Fail(ProgressEvent progress)
        {
            if (progress is SearchProgress { Branches: > 200 } && failures++ == 0)
            {
                throw new InsufficientMemoryException();
            }
        }

        var options = new SolverOptions { General = new() { Threads = 2 } };
        SolutionJson.Write(At("a.json"), problem, Solver.Solve(problem, options, null, null, default, Fail));
        RequirePoint("e.lp", Termination.MemoryLimit);
    }

    [Test]
    public void AMemoryLimitInTheSearchGivesTheBestPoint([Values(1, 2)] int threads)
    {
        const int Room = 200 << 20;
        var problem = ModelFile.Read(Write("e.lp", Endless));
        var ballast = new List<byte[]>();
        void Grow(ProgressEvent progress)
        {
            if (progress is SearchProgress { Branches: > 200 } && ballast.Count < 4)
            {
                ballast.Add(GC.AllocateUninitializedArray<byte>(Room));
            }
        }

        double limit = (GC.GetTotalMemory(true) + Room) / MemoryBudget.BytesPerMegabyte;
        var options = new SolverOptions { General = new() { Threads = threads, MaxMemory = limit, MaxTime = 60 } };
        SolutionJson.Write(At("a.json"), problem, Solver.Solve(problem, options, null, null, default, Grow));
        RequirePoint("e.lp", Termination.MemoryLimit);
    }

    /// <summary>False if the solve had ended before that event.</summary>
    private static bool InjectAt(int moment, Problem problem, SolverOptions options, bool runsOutOfMemory)
    {
        using var signal = new CancellationTokenSource();
        var (events, hasPoint) = (0, false);
        void Inject(ProgressEvent progress)
        {
            hasPoint |= events <= moment && progress is IncumbentFound
                or InteriorSolutionFound { Solution.SolutionStatus: SolutionStatus.Optimal };

            // Between an optimizer's end and the answer, nothing large is allocated that could fail.
            bool isPast = progress is OptimizerFinished or FormChanged;
            if (!(isPast && runsOutOfMemory) && events++ == moment)
            {
                (runsOutOfMemory ? throw new InsufficientMemoryException() : signal).Cancel();
            }
        }

        var solution = Solver.Solve(problem, options, null, null, signal.Token, Inject);
        string place = $"{options.General.Optimizer} at event {moment}";
        var cause = runsOutOfMemory ? Termination.MemoryLimit : Termination.Interrupted;
        Assert.That(
            solution.Termination, solution.IsProved ? Is.AnyOf(Termination.Ok, cause) : Is.EqualTo(cause), place);
        Assert.That(SolutionVerifier.Verify(problem, solution).Verdict, Is.Not.EqualTo(Verdict.Wrong), place);
        Assert.That(!hasPoint || solution is { Objective: not null, VariableLevels: not null }, place);
        return events > moment;
    }
}
