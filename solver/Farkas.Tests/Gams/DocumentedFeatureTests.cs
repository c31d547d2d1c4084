using static Farkas.Tests.Gams.GamsRuns;

namespace Farkas.Tests.Gams;

/// <summary>Less common parts of the language, each with a value that shows its effect.</summary>
internal sealed class DocumentedFeatureTests
{
    [TestCase("""
        Scalar s / 0 /;
        $set n 1
        $label again
        $ifThen %n% == 1 s = s + 1;
        $elseIf %n% == 2 s = s + 10 * %n%;
        $else s = s + 100 * %n%;
        $endIf $eval n %n% + 1
        $ifThen a == b s = -1;
        $ifThen a == a s = -2;
        $endIf s = -3;
        $endIf $if not %n% == 4 $goto again
        """, "s", "321")]
    [TestCase("Scalar s;\n   * s = 2;\ns = 1; * s = 3;", "s", "1")]
    [TestCase("Set i / a*c /; Parameter p(i);\n$macro six sum(i.local, ord(i))\np(i) = six + ord(i);", "p('b')", "8")]
    [TestCase("$phantom none\nSet i / none /, j / a, none /;", "10 * card(i) + card(j)", "1")]
    [TestCase("$onWarning\nSet i / a /; Parameter p(i) / a 1, b 2 /;", "p('b')", "2")]
    [TestCase("$offStrictSingleton\nSingleton Set s / 3, 4 /;", "s.val", "3")]
    [TestCase("$macro f 1\n$onEps\nScalar s;\n$if macType f $if onState eps $if not onState delim s = 1;", "s", "1")]
    [TestCase("Set i / 1*30 /; Parameter p(i); option shuffle = p;", "sum(i, p(i)) + sor(i, p(i) > ord(i))", "466")]
    [TestCase("Set i / 1*30 /, s(i) / 1*7 /; option shuffle = s;", "card(s) + (smax(s(i), ord(i)) > 7)", "8")]
    [TestCase("", "gammaReg(2, 1) + gammaReg(0.5, 1) + exp(-2) + exp(-0.5)", "2")]
    [TestCase("", "gammaReg(4.5, 0.5) - 2 * errorf(3)", "-1")]
    [TestCase("", "betaReg(0.25, 2, 3) + betaReg(0.9, 1, 2)", "1.25171875")]
    [TestCase("", "lseMaxSc(2, 1, 1) - log(2) / 2", "1")]
    public void GivesItsValue(string program, string expression, string value) =>
        Assert.That(ValueOf(program, expression), Is.EqualTo(value));

    [Test]
    public void AModelMayLimitTheRecordsOfAVariable()
    {
        const string Program = $"""
            {Depots}
            Set open(d,s) / north.(a,b), south.(b,c) /; Model few / m, ship(open) /, same / few /;
            open('north','b') = no; open('north','a') = yes;
            solve same minimizing cost using lp;
            """;
        Assert.That(ValueOf(Program, "1000 * same.numvar + cost.l"), Is.EqualTo("4177.5"));
    }

    [Test]
    public void DataThatAreNeverGivenAreNamed()
    {
        string listing = Run("Parameter p, q, r, s; Variable z; Equation e; e.. z =e= p + q; q = 1; s = q;").Listing;
        Assert.That(listing, Does.Contain("'p' is used, but never gets data").And.Not.Match("'[qrs]' is used"));
    }

    [TestCase("sum(i, abs(sqr(ord(i)) - x - y * ord(i)))", "dnlp", "7")]
    [TestCase("smax(i, abs(sqr(ord(i)) - x - y * ord(i)))", "dnlp", "2")]
    [TestCase("max(x - 1, 2 - x, sqr(y) + 0.25) + 3", "dnlp", "3.5")]
    [TestCase("-min(x, 4 - x, 9) + sqr(y - 1)", "dnlp", "-2")]
    [TestCase("abs(x) + abs(y) + sqr(x - 2) + x * y + sqr(y)", "dnlp", "1.666667")]
    [TestCase("abs(x - 1) + exp(y) - y", "dnlp", "1")]
    [TestCase("abs(x) + 2 * sqrt(sqr(x - 1) + sqr(y))", "dnlp", "1")]
    [TestCase("3 * edist(x - 1, y - 1) + edist(x - 4, y - 5)", "nlp", "5")]
    [TestCase("abs(sum(i, sqr(ord(i)) * b(i)) - 11.5)", "minlp", "1.5")]
    public void AnOptimumAtAKinkIsFound(string objective, string type, string least)
    {
        string program = $"""
            Set i / 1*5 /; Variables x, y, z; Binary Variable b(i); Equations o, far;
            o.. z =e= {objective}; far.. abs(x - 40) =l= 99;
            Model m / all /; solve m minimizing z using {type};
            abort$(m.modelstat <> 1 or abs(far.l - 40 + x.l) > 1e-6 or m.numequ <> 2) 'wrong';
            """;
        Assert.That(ValueOf(program, "round(z.l, 6)"), Is.EqualTo(least));
    }
}
