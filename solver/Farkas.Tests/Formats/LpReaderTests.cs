namespace Farkas.Tests.Formats;

public class LpReaderTests
{
    [Test]
    public void AgreesWithTheSameModelInMps() => Assert.That(
        Samples.Describe(Samples.Read(Samples.Lp, "a.lp")),
        Is.EqualTo(Samples.Describe(Samples.Read(Samples.Mps, "a.mps") with { Cones = [] })));

    [TestCase("2x+3y=<4", "c1 [-Infinity,4]\nA 2@0,0 3@0,1")]
    [TestCase("x - - x + 1\n - y => -inf", "c1 [-Infinity,Infinity]\nA 2@0,0 -1@0,1")]
    [TestCase("end: x + 1 = 3 bin : x - x < 0", "end [2,2]\nbin [-Infinity,0]\nA 1@0,0")]
    [TestCase("5 >= y[1,2] >= -1", "c1 [-1,5]\nA 1@0,1")]
    [TestCase("2 <= x\n c1: >= -3", "c1_ [2,Infinity]\nc1 [-3,Infinity]\nA 1@0,0")]
    public void ReadsConstraints(string constraints, string expected) =>
        Assert.That(Samples.Describe(Samples.Read($"min x\nst\n{constraints}\nend", "a.lp")), Does.EndWith(expected));

    [TestCase("x free", "[-Infinity,Infinity]")]
    [TestCase("-inf <= x <= -2", "[-Infinity,-2]")]
    [TestCase("3 >= x\n x >= -1e30", "[-Infinity,3]")]
    [TestCase("x = 4", "[4,4]")]
    [TestCase("x <= -2", "[0,-2]")]
    public void ReadsBounds(string bounds, string expected) =>
        Assert.That(Samples.Describe(Samples.Read($"min x\nbounds\n{bounds}\nend", "a.lp")), Does.Contain($"x Continuous {expected}"));

    [TestCase("End", "", "17: the file ends where End should be")]
    [TestCase("1.5 x", "1,5 x", "3: '1,5' has a comma")]
    [TestCase("1.5 x", "NaN x", "3: expected a variable, not 'NaN'")]
    [TestCase("1.5 x", "2d1", "3: a term such as 2d1 is ambiguous")]
    [TestCase(">= 0", ">= 2 x", "6: expected the end of the constraint")]
    [TestCase(">= 0", "= 1 -> x <= 0", "6: indicator constraints are not supported")]
    [TestCase("t <= 3", "t >= 3", "7: the two comparisons")]
    [TestCase("x ^2", "x ^3", "5: expected 2")]
    [TestCase("floor:", "band:", "7: row 'band' is declared twice")]
    [TestCase("Bounds", "Lazy Constraints", "8: the section 'Lazy Constraints' is not supported")]
    public void FaultsAreNamedWithTheirLine(string right, string wrong, string message) => Assert.That(
        Assert.Throws<InputException>(() => Samples.Read(Samples.Lp.Replace(right, wrong), "a.lp")).Message,
        Does.StartWith($"a.lp:{message}"));
}
