using Farkas.Tests.Formats;
using static Farkas.Tests.Gams.GamsRuns;

namespace Farkas.Tests.Gams;

/// <summary>No program may start in these runs, and their files stay in memory.</summary>
internal sealed class CsvImportTests
{
    private const string Wide = "$onEcho > t.csv\nfrom,x,\"y, z\",w\nb,1,2,\na,0,-inf,4.5\n$offEcho\n";

    [TestCase("$call csv2gdx t.csv id=d index=1 values=2..lastCol useHeader=y trace=0", "d('a','w')", "4.5")]
    [TestCase("$call =CSV2GDX.exe t.csv ID=d Index =1 Values=(2, 3) UseHeader=Y", "card(d) + d('b','y, z')", "5")]
    [TestCase("$callTool csvRead t.csv id=d index=1 values=2,4 useHeader=y autoCol=c", "d('a','c2')", "4.5")]
    [TestCase("$call gamstool csvread t.csv id=d autoRow=r values=2 valueDim=y useHeader=y", "d('r1','x')", "1")]
    [TestCase("$call csv2gdx t.csv id=d index=1 values=2,3 useHeader=y", "sum(i, ord(i) * d(i,'x')) + card(j)", "3")]
    public void ATableIsLoaded(string call, string expression, string value) => Assert.That(
        ValueOf($"{Wide}{call}\nSet i, j; Parameter d(i,j);\n$gdxIn t\n$load i=Dim1 j=Dim2 d", expression),
        Is.EqualTo(value));

    [Test]
    public void SetsAndOtherSeparatorsAreRead()
    {
        const string Program = """
            $onEcho > t.csv
            a;u;1,5;first
            b;v;0;second
            $offEcho
            $call csv2gdx t.csv output=p id=p index=1,2 values=3 fieldSep=semiColon decimalSep=comma storeZero=y
            $call csv2gdx t.csv output=s.gdx id=s index=2 text=4 fieldSep=semiColon
            Parameter p(*,*); Set s(*);
            $onEps
            $gdxLoad p p
            $gdxLoad s s
            """;
        Assert.That(ValueOf(Program, "p('a','u') + 10 * card(p) + 100 * sum(s, s.tlen)"), Is.EqualTo("1121.5"));
    }

    [TestCase("t.csv id=d index=2 values=1", "t.csv:1: 'from' is not a number")]
    [TestCase("t.csv id=d index=1 values=2..7 useHeader=y", "'7' in values is none of the 4 columns")]
    [TestCase("t.csv id=d values=3 useHeader=y", "t.csv:3: these labels are given twice")]
    [TestCase("t.csv id=d index=4 values=2 useHeader=y", "t.csv:2: the label in column 4 is empty")]
    [TestCase("t.csv id=d index=1 values=2,3", "useHeader or autoCol")]
    [TestCase("t.csv id=d && touch x", "'&&' is not supported as a setting")]
    [TestCase("none.csv id=d", "there is no file 'none.csv'")]
    public void AFaultIsNamed(string arguments, string cause) =>
        Assert.That(ErrorOf($"{Wide}$call csv2gdx {arguments}"), Does.Contain(cause));

    [Test]
    public void TheOutputStaysInTheWorkingDirectory()
    {
        using var folder = new ScratchFolder();
        string inner = Directory.CreateDirectory(folder["inner"]).FullName;
        Assert.That(
            ErrorOf($"{Wide}$call csv2gdx t.csv id=d index=1 useHeader=y output=../out.gdx", inner),
            Does.Contain("must lie under the working directory"));
        Assert.That(File.Exists(folder["out.gdx"]), Is.False);
    }
}
