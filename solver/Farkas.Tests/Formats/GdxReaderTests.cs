namespace Farkas.Tests.Formats;

public class GdxReaderTests
{
    [TestCase(5, false)]
    [TestCase(6, true)]
    [TestCase(7, false)]
    [TestCase(7, true)]
    public void ReadsEachVersion(int version, bool compressed) =>
        Assert.That(Samples.ReadAny(GdxSample.Build(version, compressed), "a.gdx"), Is.EqualTo(
        "Minimize obj 7\nx Continuous [-Infinity,9] 1\nk Integer [0,1] -2.5\ncap [-Infinity,4]\nband [1,6]\nA 3@0,0 1@1,0 5@1,1"));

    [Test]
    public void UnsupportedColumnsAreRefusedByName() =>
        Assert.That(
            () => Samples.ReadAny(GdxSample.Build(7, true, "jsc"), "a.gdx"),
            Throws.TypeOf<InputException>().With.Message.Contains("'jsc'"));

    [Test]
    public void EveryTruncationIsRefused()
    {
        byte[] bytes = GdxSample.Build(7, true);
        for (int length = 0; length < bytes.Length; length++)
        {
            Assert.Throws<InputException>(() => Samples.ReadAny(bytes[..length], "a.gdx"));
        }
    }
}
