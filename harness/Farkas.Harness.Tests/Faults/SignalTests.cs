namespace Farkas.Harness.Tests.Faults;

/// <summary>Real signals and caps on memory, in each stage of a command's life.</summary>
public class SignalTests : FaultWorkspace
{
    /// <summary>A line of the search's log, after the first thousand relaxations.</summary>
    private const string InTree = "await grep -qE '^ *[0-9]+ +[0-9]{4,} ' log";

    [TestCase("INT")]
    [TestCase("TERM", Category = "Nightly")]
    [TestCase("HUP", Category = "Nightly")]
    [TestCase("XCPU", Category = "Nightly")]
    public void ASignalInTheSearchGivesTheBestPoint(string signal)
    {
        Write("e.lp", Endless);
        string script =
            $"touch log; $farkas solve e.lp --json a.json > log & {InTree}; kill -{signal} $! $!; wait $!; echo $?";
        Assert.That(Shell(script), Is.EqualTo("1\n"));
        RequirePoint("e.lp", Termination.Interrupted);
    }

    [TestCase("--time-limit 0.3", "", Termination.TimeLimit)]
    [TestCase("", "kill -INT $!", Termination.Interrupted)]
    public void ALimitIsKeptWhileTheModelIsAwaited(string flags, string signal, Termination cause)
    {
        string printed = Shell($"""
            mkfifo m.lp; $farkas solve m.lp --json a.json --quiet {flags} &
            exec 3> m.lp; echo min >&3; {signal}
            wait $!; echo $?
            """);
        Assert.That(printed, Does.EndWith("before the model was read\n1\n"));
        Assert.That((Answer().Termination, Answer().SolutionStatus), Is.EqualTo((cause, SolutionStatus.Unknown)));
    }

    [Test]
    public void ALimitIsKeptWhileAStartIsAwaited()
    {
        Write("e.lp", Endless);
        Shell("mkfifo s.sol; exec 3<> s.sol; $farkas solve e.lp --start s.sol --json a.json --time-limit 0.3");
        Assert.That(Answer().Termination, Is.EqualTo(Termination.TimeLimit));
    }

    /// <summary>The comments fill the reader's buffer, so that it comes to the header and then waits.</summary>
    [Test]
    public void AModellingSystemHearsOfALimitDuringReading()
    {
        string printed = Shell("""
            mkfifo m.nl; exec 3<> m.nl; $farkas m -AMPL timelimit=2 outlev=0 &
            printf 'g3 1 1 0\n2 1 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n2 2\n0 0\n0 0 0 0 0\n' >&3
            printf 'O0 0 #%0300000d\n' 0 >&3; wait $!; echo $?
            """);
        Assert.That(printed, Is.EqualTo("0\n"));
        Assert.That(File.ReadAllText(At("m.sol")), Does.EndWith("\n1\n0\n2\n0\nobjno 0 472\n"));
    }

    [TestCase("$farkas convert m.lp a.mps", 1)]
    [TestCase("$farkas stats m.lp", 1)]
    [TestCase("$farkas gdx m.lp", 1)]
    [TestCase("$harness verify m.lp a.json", 130)]
    public void OtherCommandsEndAtTheFirstSignal(string command, int code) => Assert.That(
        Shell($"mkfifo m.lp; {command} & exec 3> m.lp; kill -TERM $!; wait $!; echo $?"),
        Does.Match($"^(farkas: i|I)nterrupted.*\n{code}\n$"));

    [Test]
    public void ASignalBetweenSolvesIsOnRecord()
    {
        Write(
            "m.gms",
            $"{OneSolve}Scalar s; put_utility 'log' / 'waiting'; s = sleep(100);\nsolve m using lp minimizing z;\n");
        string script = "touch log; $farkas solve m.gms --json a.json > log & await grep -q waiting log\n"
            + "kill -INT $!; wait $!; echo $?";
        Assert.That(Shell(script), Is.EqualTo("1\n"));
        Assert.That((Answer().Termination, Answer().Objective), Is.EqualTo((Termination.Interrupted, 2.0)));
        Assert.That(File.ReadAllText(At("m.lst")), Does.EndWith("**** INTERRUPTED\n"));
    }

    [Test]
    [Category("Nightly")]
    [Explicit("Takes too long for the gate.")]
    public void AFirstSignalLetsTheWritingEndAndASecondDoesNot()
    {
        Write("m.lp", Small);
        string printed = Shell("""
            mkfifo pipe; $farkas solve m.lp --quiet --json a.json --solution pipe &
            await test -e a.json; kill -TERM $!; cat pipe > tables; wait $!; echo $?
            rm a.json; $farkas solve m.lp --quiet --json a.json --solution pipe &
            await test -e a.json; kill -TERM $!; sleep 1.2; kill -TERM $!; wait $!; echo $?
            """);
        Assert.That(printed, Does.StartWith("0\n").And.EndWith("143\n"));
        Assert.That(Answer().Termination, Is.EqualTo(Termination.Ok));
        Assert.That(File.ReadAllText(At("tables")), Does.Contain("BASIC"));
    }

    [TestCase("INT", Category = "Nightly")]
    [TestCase("TERM")]
    public void ASignalEndsARunAndItsChildAndRecordsNoVerdict(string signal)
    {
        UseCannedAnswers(before: $"if [ ! -e '{At("child")}' ]; then echo $$ > '{At("child")}'; sleep 100; fi");
        string printed = Shell($"""
            $harness run --output run --jobs 1 & await test -s child; kill -{signal} $!; wait $!; echo $?
            await test ! -e /proc/$(cat child)
            """);
        Assert.That(printed, Does.Match("^Interrupted.*\n130\n$"));
        Assert.That(Results("run"), Is.Empty);
        Harness(0, "resume @run");
    }

    [TestCase("$farkas solve m.gms --memory-limit 60")]
    [TestCase("DOTNET_GCHeapHardLimit=4000000 $farkas solve m.gms", Category = "Nightly")]
    public void AProgramThatRunsOutOfMemoryKeepsItsSolves(string command)
    {
        Write("m.gms", $"{OneSolve}Set i / 1*5000 /; Alias (i, j); Parameter p(i,j); p(i,j) = 1;\n");
        Assert.That(Shell($"{command} --quiet --json a.json; echo $?"), Is.EqualTo("1\n"));
        Assert.That((Answer().Termination, Answer().Objective), Is.EqualTo((Termination.MemoryLimit, 2.0)));
        Assert.That(File.ReadAllText(At("m.lst")), Does.EndWith("**** MEMORY_LIMIT\n"));
    }

    [Test]
    public void TheHarnessSaysWhenItsOwnMemoryRunsOut() => Assert.That(
        Shell("DOTNET_GCHeapHardLimit=4000000 $harness generate transport 1e8 m.mps; echo $?; ls"),
        Does.Match("^Out of memory.*\n2\n$"));
}
