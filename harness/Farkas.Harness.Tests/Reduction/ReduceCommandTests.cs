using Farkas.Harness.Tests.Commands;

namespace Farkas.Harness.Tests.Reduction;

/// <summary>
/// The solvers are scripts that fail while the model holds the number 7777 twice, and otherwise give up.
/// </summary>
public class ReduceCommandTests : Workspace
{
    private const string IsPlanted = "[ \"$(grep -ow 7777 \"$2\" | wc -l)\" -ge 2 ]";

    [Test]
    public void AFalseClaimOfInfeasibilityOnAThousandRowsComesDownToThePlantedOnes()
    {
        WriteModel(1000);
        string output = Harness(0, "reduce @big.mps --output @small.lp --matrix", Peer("echo =infeas= > \"$answer\""));
        Assert.That(output, Does.Contain("Start:   1000 rows").And.Contain("it calls the model infeasible"));
        Assert.That(ModelFile.Read(At("small.lp")).ConstraintNames, Is.Not.Empty.And.All.AnyOf("c4", "c12"));
        Assert.That(Harness(0, "verify @small.lp @small.lp.sol"), Does.StartWith("Feasible"));
    }

    [Test]
    public void ACellThatCrashesIsReducedAndStaysTheSameCrash()
    {
        WriteModel(30);
        Write("own/big.mps", File.ReadAllText(At("big.mps")));
        Harness(0, "lock @own --output @own.json");
        Variables["FARKAS_FARKAS"] = Script($"{IsPlanted} && exit 7\nexit 9");
        string failed = Harness(1, "run --lock @own.json --suite own --output @run");
        string cell = Results("run")[0].Id;
        Assert.That(failed, Does.Contain("farkas-harness reduce").And.Contain(cell));
        Assert.That(Harness(2, $"reduce @run {cell} --threads 2"), Does.Contain("a cell keeps the settings"));
        Assert.That(
            Harness(0, $"reduce @run {cell} --output @small.mps"),
            Does.Contain("Reduced: 2 rows").And.Contain("exit code 7"));
    }

    [Test]
    public void AnOptimumThatTheGivenPointBeatsIsAFault()
    {
        Write("m.lp", "min\n x + y + z\nst\n a: 7777 x + y >= 0\n b: z + 7777 y >= 0\n c: x + z >= 0\nend\n");
        Write("m.sol", "x 0\n");
        string peer = Peer("printf 'solution status: optimal solution found\\nx1 5\\n' > \"$answer\"");
        string output = Harness(0, "reduce @m.lp --solution @m.sol --output @small.lp --matrix", peer);
        Assert.That(
            output, Does.Contain("anything better than 5, and the known point has 0").And.Contain("Reduced: 2 rows"));
    }

    [Test]
    public void WithoutAFaultOrWithBadInputNothingIsWritten()
    {
        string model = Write("m.lp", "min\n x\nst\n x + y >= 1\nend\n");
        Write("best.sol", "y 1\n");
        Write("bad.sol", "y 0.5\n");
        Assert.That(Harness(1, "reduce @m.lp --solution @best.sol --output @small.lp"), Does.Contain("shows no fault"));
        Assert.That(
            Harness(2, "reduce @m.lp --solution @bad.sol --output @small.lp"), Does.Contain("no feasible point"));
        Assert.That(Harness(2, "reduce @m.lp --output", model), Does.Contain("would overwrite an input"));
        Assert.That(Harness(2, "reduce @m.lp --output @small.txt"), Does.Contain(".mps or .lp"));
        Assert.That(Harness(2, "reduce @m.lp --threads 1,2 --output @small.lp"), Does.Contain("one solver"));
        Assert.That(Harness(2, "reduce @"), Does.Contain("name the cell"));
        Assert.That(At("small.lp"), Does.Not.Exist);
    }

    private void WriteModel(int rows) => ModelFile.Write(ReducerTests.Planted(rows, 3, 11).Problem, At("big.mps"));

    /// <summary>The settings of a peer whose fault is this command.</summary>
    private string Peer(string fault)
    {
        string script = Script(
            $"if {IsPlanted}; then {fault}; else echo 'solution status: time limit reached' > \"$answer\"; fi");
        string words = $$"""["{{script}}", "solve", "{model}", "{solution}"]""";
        return Write("peer.json", $$"""{ "peers": ["mock"], "commands": { "mock": {{words}} } }""");
    }
}
