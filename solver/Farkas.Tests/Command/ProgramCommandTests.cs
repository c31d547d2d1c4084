using Farkas.Modeling.Formats;
using Farkas.Tests.Formats;
using Farkas.Tests.Gams;
using static Farkas.Tests.Command.CommandTests;

namespace Farkas.Tests.Command;

/// <summary>What the command line says to a GAMS program, and the command for GDX files.</summary>
public sealed class ProgramCommandTests : IDisposable
{
    /// <summary>
    /// Equal weights and values leave a gap that a search closes only by finding a sum that fits exactly.
    /// </summary>
    private const string Knapsack = """
        Set i / 1*40 /; Parameter w(i); w(i) = uniform(100, 200);
        Binary Variable x(i); Variable z; Equations worth, room;
        worth.. z =e= sum(i, w(i) * x(i)); room.. sum(i, w(i) * x(i)) =l= 450; Model m / all /;
        option optcr = 0.5; solve m using mip max z;
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Test]
    public void ParametersReachTheProgramAndItsResultsBecomeTables()
    {
        string model = folder.Write("a.gms", $"{GamsRuns.Depots}need('a') = %need%; solve m using lp min cost;");
        var (code, _, error) = Run(
            "solve", "--need=10", model, $"gdx={folder["a"]}", "--typo=1", $"o={folder["a.lst"]}", "--threads=1");
        Assert.That((code, error.TrimEnd()), Is.EqualTo((0, $"Warning: {model}:1: the program does not use --typo")));
        Assert.That(Run("gdx", folder["a.gdx"], "--symbol", "cost").Output, Does.Contain("120,0,-INF,+INF,1"));
        Run("gdx", folder["a.gdx"], folder["tables"]);
        Run("gdx", folder["tables"], folder["b.gdx"], "--compress");
        Assert.That(
            GdxFileTests.Describe(GdxFileTests.Read(File.ReadAllBytes(folder["b.gdx"]))),
            Is.EqualTo(GdxFileTests.Describe(GdxFileTests.Read(File.ReadAllBytes(folder["a.gdx"])))));
    }

    [TestCase("solve")]
    [TestCase("stats")]
    public void OnlyTheFlagLetsAProgramStartAnother(string command)
    {
        string model = folder.Write("b.gms", $"$call exit 0\n{GamsRuns.Depots}solve m using lp min cost;");
        var (code, _, error) = Run(command, model, $"o={folder["b.lst"]}", "--allow_exec=1");
        Assert.That((code, error.Contains("only with --allow-exec")), Is.EqualTo((2, true)));
        Assert.That(Run(command, model, $"o={folder["b.lst"]}", "--allow-exec").Code, Is.Zero);
    }

    [TestCase("MSK_IPAR_MIO_SEED=3", SolutionStatus.NearIntegerOptimal)]
    [TestCase("MSK_DPAR_MIO_TOL_REL_GAP=0.01", SolutionStatus.IntegerOptimal)]
    public void AProgramsGapGivesANearOptimumUnlessTheCommandLineHasItsOwn(string setting, SolutionStatus status)
    {
        var (code, _, _) = Run(
            "solve", folder.Write("c.gms", Knapsack), $"o={folder["c.lst"]}", "--json", folder["c.json"], "--threads",
            "1", "--set", setting);
        Assert.That((code, SolutionJson.Read(folder["c.json"]).Solution.SolutionStatus), Is.EqualTo((0, status)));
    }

    [Test]
    public void OptionsOfMosekThatTheManualLacksAreTakenOrNamed()
    {
        string model = folder.Write("d.lp", "max x + y st x + 2 y <= 4 3 x + y <= 6 end");
        var (code, output, _) = Run(
            "solve", model, "--options", folder.Write("d.opt", "MSK_IPAR_LOG 0\nmsk_ipar_license_wait MSK_ON"));
        Assert.That(code, Is.Zero);
        Assert.That(
            output, Does.Contain("d.opt:2: MSK_IPAR_LICENSE_WAIT is an option of MOSEK").And.Not.Contain("Presolve"));
        Assert.That(Run("solve", model, "--set", "MSK_IPAR_LOGG=0").Code, Is.EqualTo(2));
    }

    [TestCase(256, true)]
    [TestCase(256 + 4096, false)]
    [TestCase(0, false)]
    public void ACutLevelFromTheManualsBitsKeepsOurOwnFamilies(int level, bool hasCliques) => Assert.That(
        (new Farkas.Options.SolverOptions().With("MSK_IPAR_MIO_CUT_LEVEL_ROOT", $"{level}")
            .MixedInteger.RootCuts & 8192) != 0,
        Is.EqualTo(hasCliques));
}
