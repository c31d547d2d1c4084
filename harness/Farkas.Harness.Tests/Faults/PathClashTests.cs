namespace Farkas.Harness.Tests.Faults;

/// <summary>An output that would destroy an input or another output is refused, and nothing is changed.</summary>
public class PathClashTests : FaultWorkspace
{
    private static readonly string[] Outputs =
        ["--json", "--solution", "--write-basis", "--ranging", "--iis", "--least-violation", "--pool"];

    [SetUp]
    public void MakeFiles()
    {
        Write("m.lp", Small);
        Write("m.opt", $"MSK_SPAR_PARAM_READ_FILE_NAME {Write("second.opt", "MSK_IPAR_PRESOLVE_USE 0\n")}\n");
        Write("m.bas", "NAME\nENDATA\n");
        Write("data.inc", "Scalar s / 1 /;\n");
        Write("m.gms", $"$include data.inc\n{OneSolve}");
        Directory.CreateDirectory(At("sub"));
        Write("sub/stub.col", "x\ny\n");
        Shell("""
            ln -s m.lp soft.lp; ln -s soft.lp twice.lp; ln m.lp hard.lp; ln -s .. sub/up
            ln -s new dangling; ln -s loop loop; ln m.lp sub/stub.nl; ln -s ../m.lp sub/stub.sol
            """);
    }

    [Test]
    public void NoOutputMayBeTheModel([ValueSource(nameof(Outputs))] string flag)
    {
        string[] spellings = ["m.lp", "./sub/../m.lp", "soft.lp", "twice.lp", "hard.lp", "sub/up/m.lp"];
        foreach (string spelling in spellings)
        {
            RequireRefusal($"solve @m.lp {flag} @{spelling}", $"{flag} would overwrite the model");
            RequireRefusal($"solve @{spelling} {flag} @m.lp", $"{flag} would overwrite the model");
        }
    }

    [Test]
    public void NoTwoOutputsMayShareAFile([ValueSource(nameof(Outputs))] string flag)
    {
        foreach (string spelling in (string[])["new", "dangling", "sub/up/new"])
        {
            foreach (string other in Outputs.Except([flag]))
            {
                RequireRefusal($"solve @m.lp {other} @new {flag} @{spelling}", "would be written to the same file");
            }
        }
    }

    [TestCase("solve @m.lp --options @m.opt --json @m.opt", "would overwrite")]
    [TestCase("solve @m.lp --options @m.opt --json @second.opt", "would overwrite an option file")]
    [TestCase("solve @m.lp --set MSK_SPAR_PARAM_READ_FILE_NAME=@m.opt --json @second.opt", "an option file")]
    [TestCase("solve @m.lp --read-basis @m.bas --json @m.bas", "would overwrite")]
    [TestCase("solve @m.gms --listing @m.gms", "the listing would overwrite the model")]
    [TestCase("solve @m.gms --listing @new --json @dangling", "would be written to the same file")]
    [TestCase("solve @m.gms output=@m.gms", "the listing would overwrite the model")]
    [TestCase("solve @m.gms --listing @data.inc", "the listing would overwrite a file of the program")]
    [TestCase("solve @m.gms --listing @new --json @data.inc", "--json would overwrite a file of the program")]
    [TestCase("solve @m.gms --listing @new --json @all.gdx gdx=@all.gdx", "would be written to the same file")]
    [TestCase("solve @m.lp --exact --proof @soft.lp", "--proof would overwrite the model")]
    [TestCase("solve @m.lp --start @m.bas --solution @m.bas", "would overwrite the file of --start")]
    [TestCase("@sub/stub -AMPL", "the answer would overwrite the model")]
    [TestCase("solve @sub/stub.nl --json @sub/stub.col", "would overwrite the model's names")]
    [TestCase("convert @m.lp @hard.lp --relax", "would overwrite the model")]
    [TestCase("solve @m.lp --json @loop", "its links form a loop")]
    [TestCase("solve @m.lp --json @sub", "it is a folder")]
    [TestCase("solve @m.lp --json /proc/a.json", "cannot be written")]
    public void OtherClashesAreRefused(string line, string cause) => RequireRefusal(line, cause);

    [Test]
    public void ABasisMayBeReadAndThenRenewed()
    {
        Assert.That(Command("solve @m.lp --read-basis @m.bas --write-basis @m.bas").Code, Is.Zero);
        Assert.That(File.ReadAllText(At("m.bas")), Does.Contain(" XU "));
    }

    [Test]
    public void TablesAreNotWrittenOverTheirSource()
    {
        Write("tables/p.csv", "i,value\na,1\n");
        RequireRefusal("gdx @tables @sub/up/tables", "would overwrite the source");
        RequireRefusal("gdx @tables/p.csv @tables/p.csv --symbol p", "would overwrite the source");
    }

    [Test]
    public void RedirectedStreamsAndPutFilesCount()
    {
        Write("put.gms", $"File own / 'put.gms' /; put own 'gone'; putclose own;\n{OneSolve}");
        Write("log", "");
        string[] before = Contents();
        string printed = Shell("""
            $farkas solve - --json m.lp < m.lp; echo $?
            $farkas solve m.lp --json log > log; echo $?
            $farkas solve put.gms --quiet; echo $?
            $farkas stats m.lp >> m.lp; $farkas gdx m.lp >> m.lp
            """);
        Assert.That(printed, Does.Match("overwrite the model.*\n2\n.*same file\n2\n.*overwrite the model.*\n2\n"));
        Assert.That(Contents(), Is.EqualTo(before));
    }

    [TestCase("lock @ --output @soft.lp", "would overwrite a model")]
    [TestCase("lock @ --solu @m.opt --output @m.opt", "would overwrite")]
    [TestCase("lock @m.bas --output @sub/up/m.bas", "would overwrite the source")]
    [TestCase("reduce @m.lp --output @hard.lp", "would overwrite an input")]
    [TestCase("reduce @m.lp --solution @r.lp.sol --output @r.lp", "would overwrite an input")]
    [TestCase("archive @run @sub/up/run", "its own folder")]
    [TestCase("run --matrix @own/run.json --output @own --overwrite", "would overwrite the matrix")]
    public void TheHarnessRefusesClashes(string line, string cause)
    {
        UseCannedAnswers();
        Harness(0, "run --instance bakery --output @run");
        Write("r.lp.sol", "x 1\n");
        Write("own/run.json", "{}");
        string[] before = Contents();
        Assert.That(Harness(2, line), Does.Contain(cause));
        Assert.That(Contents(), Is.EqualTo(before));
    }

    private void RequireRefusal(string line, string cause)
    {
        string[] before = Contents();
        var (code, error) = Command(line);
        Assert.That(code, Is.EqualTo(2), line);
        Assert.That(error, Does.Contain(cause), line);
        Assert.That(Contents(), Is.EqualTo(before), line);
    }
}
