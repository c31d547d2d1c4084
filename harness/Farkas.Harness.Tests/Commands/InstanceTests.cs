using Farkas.Peers;

namespace Farkas.Harness.Tests.Commands;

public class InstanceTests : Workspace
{
    [Test]
    public void AFolderBecomesASuiteWithReferencesFromASoluFileOrFromPeers()
    {
        Assume.That(Peer.Named("highs").IsInstalled());
        Write("mine/feed.mps", File.ReadAllText(Path.Combine(Examples, "feed.mps")));
        Write("mine/sack.lp", File.ReadAllText(Path.Combine(Examples, "knapsack.lp")));
        Write("mine.solu", "=opt= feed 286\n=best= sack 30\n");
        Harness(0, "lock @mine --solu @mine.solu --peer highs,scip");
        Assert.That(
            string.Join("; ", InstanceLock.Read(At("mine.lock.json"))
                .Select(instance => $"{instance.Class} {instance.Objective} {instance.Source}")),
            Is.EqualTo("LP 286 mine.solu; MIP 33 highs and scip agree"));

        UseCannedAnswers();
        Assert.That(
            Harness(1, "run --lock @mine.lock.json --instance feed --output @run"),
            Does.Contain("is not the reference 286"));
        File.AppendAllText(At("mine/feed.mps"), "\n");
        Assert.That(
            Harness(2, "run --lock @mine.lock.json --instance feed --output @again"),
            Does.Contain("changed since it was locked"));
        Assert.That(
            Harness(2, "lock @mine --solu", Write("bad.solu", "\n=opt= feed many")),
            Does.Contain("bad.solu:2:"));
    }

    [Test]
    public void WhatGivesNoReferenceIsNamed()
    {
        string model = File.ReadAllText(Path.Combine(Examples, "knapsack.lp"));
        Array.ForEach(["a.lp", "b.lp", "c.lp", "deep/d.lp", "deep/a.lp"], name => Write($"mine/{name}", model));
        Write("mine.solu", "=opt= a.lp 33\n=best= b 30\n=opt= typo 1\n=opt= d 33\n");
        Assert.That(
            Harness(0, "lock @mine --solu @mine.solu"),
            Does.Contain("match no model: typo, d\n")
                .And.Contain("prove no optimum: b\n")
                .And.Contain("does not name: c\n")
                .And.Contain("without --recursive: deep/a.lp, deep/d.lp")
                .And.Contain("3 instances, 1 with a reference"));

        Assert.That(Harness(0, "lock @mine --solu @mine.solu --recursive"), Does.Not.Contain("subfolders"));
        Assert.That(
            InstanceLock.Read(At("mine.lock.json")).Select(instance => $"{instance.Name} {instance.Objective}"),
            Is.EqualTo(["a.lp 33", "b ", "c ", "deep/a.lp ", "d 33"]));
        Assert.That(
            Harness(2, "lock @mine --solu", Write("other.solu", "=opt= z 1")),
            Does.Contain("no line names any"));
        Assert.That(
            Harness(2, "lock @mine --solu", Write("twice.solu", "=opt= a 1\n=inf= a")),
            Does.Contain("twice.solu:2:"));
    }

    [Test]
    public void AManifestBecomesALock()
    {
        Write("manifest.csv",
            $"suite,name,file,url,sha256,class,relax,status,objective,tolerance,solve,source\n"
                + $"s,n,n.gdx,http://127.0.0.1/n,{new string('a', 64)},LP,1,optimal,-2.5,1e-05,,\"a, b\"\n"
                + $"s,none,none.mps,http://127.0.0.1/none,{new string('b', 64)},MIP,0,infeasible,,,,proof\n");
        Harness(0, "lock @manifest.csv --output @lock.json");
        Snapshot.Match(File.ReadAllText(At("lock.json")));
    }

    [TestCase("transport")]
    [TestCase("staircase")]
    public void GeneratedModelsHaveTheSizeAskedForAndAnOptimum(string kind)
    {
        Harness(0, $"generate {kind} 1e4 @model.mps");
        var problem = ModelFile.Read(At("model.mps"));
        Assert.That(problem.Matrix.EntryCount, Is.EqualTo(10_000).Within(5).Percent);
        Assert.That(
            SolutionVerifier.Verify(problem, Solver.Solve(problem), new() { Status = ExpectedStatus.Optimal })
                .ToString(),
            Is.EqualTo("Verified"));
    }

    [Test]
    public void AShuffledModelIsTheSameModel(
        [Values("feed.mps", "portfolio.lp", "distance.cbf", "knapsack.lp")] string file)
    {
        var problem = ModelFile.Read(Path.Combine(Examples, file));
        var shuffled = Rearrangement.Shuffle(problem, 1);
        Assert.That(Enumerable.Range(0, 3).Select(shuffled.VariableName),
            Is.Not.EqualTo(Enumerable.Range(0, 3).Select(problem.VariableName)));
        SolutionJson.Write(At("answer.json"), shuffled, Solver.Solve(shuffled));
        Assert.That(Harness(0, "verify", Path.Combine(Examples, file), At("answer.json")), Does.StartWith("Verified"));
    }

    [TestCase("=obj= 33\nstove 1\nrope 1\nlamp 1", "", 0, "Feasible")]
    [TestCase("objective value: 33\nstove 1 (obj:15)\nrope 1\nlamp 1", " --objective 33", 0, "Verified")]
    [TestCase("tent 1", " --objective 33", 1, "Feasible")]
    [TestCase("=obj= 34\nstove 1\nrope 1\nlamp 1", "", 1, "objective is reported")]
    [TestCase("tent 1\nrope 1", "", 1, "row poles is violated")]
    [TestCase("tent 0.5", "", 1, "misses an integer")]
    [TestCase("tent 0.5", " --relax", 0, "Feasible")]
    [TestCase("=infeas=", " --status optimal", 1, "contradicts")]
    [TestCase("tent 1\nkettle 1", "", 2, "answer.sol:2: the model has no variable 'kettle'")]
    [TestCase("tent NaN", "", 2, "answer.sol:1:")]
    [TestCase("", "", 2, "no solution")]
    public void AnySolversAnswerCanBeJudged(string answer, string options, int exitCode, string message) =>
        Assert.That(
            Harness(exitCode, "verify" + options, Path.Combine(Examples, "knapsack.lp"), Write("answer.sol", answer)),
            Does.Contain(message));

    [Test]
    public void AReplayStartsAProgramOnlyWhenItIsAllowedTo()
    {
        const string Program = "Variable z; Equation e; e.. z =g= 1; Model m /e/; solve m minimizing z using lp;";
        Gams.GamsProgram.Run(Write("plain.gms", Program), request =>
        {
            var solution = Solver.Solve(request.Problem);
            SolutionJson.Write(At("answer.json"), [(request.Problem, solution)]);
            return solution;
        });
        string model = Write("calls.gms", $"$call exit 3\n$if not errorLevel 3 $abort\n{Program}");
        Assert.That(Harness(2, "verify", model, At("answer.json")), Does.Contain("only with --allow-exec"));
        Assert.That(Harness(0, "verify --allow-exec", model, At("answer.json")), Does.StartWith("Verified"));
    }

    [Test]
    public void EverySolveOfAGamsProgramIsJudged()
    {
        string model = Path.Combine(Examples, "harvest.gms");
        List<(Problem Problem, Solution Solution)> solves = [];
        Gams.GamsProgram.Run(model, request =>
        {
            solves.Add((request.Problem, Solver.Solve(request.Problem)));
            return solves[^1].Solution;
        });
        SolutionJson.Write(At("right.json"), solves);
        SolutionJson.Write(
            At("wrong.json"), [(solves[0].Problem, solves[0].Solution with { Objective = 1 }), solves[1]]);
        SolutionJson.Write(At("short.json"), solves[..1]);
        Harness(0, "verify --objective 420", model, At("right.json"));
        Assert.That(
            Harness(1, "verify", model, At("wrong.json")),
            Does.Contain("solve 1: the objective is reported as 1"));
        Assert.That(Harness(2, "verify", model, At("short.json")), Does.Contain("more solves"));

        string strict = Write(
            "strict.gms", File.ReadAllText(model).Replace("labour = labour", "abort 'no plan'; labour = labour"));
        SolutionJson.Write(At("stalled.json"), [(solves[0].Problem, new Solution { Termination = Termination.Stall })]);
        Assert.That(Harness(1, "verify", strict, At("stalled.json")), Does.StartWith("Unsolved"));
        Assert.That(Harness(2, "verify", strict, At("short.json")), Does.Contain("no plan"));
    }
}
