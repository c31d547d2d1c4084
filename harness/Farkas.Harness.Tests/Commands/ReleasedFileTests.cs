using System.Text.Json;
using System.Text.Json.Nodes;
using Farkas.Harness.Logs;

namespace Farkas.Harness.Tests.Commands;

/// <summary>The files in Released/ were written by the build of commit 68f62cc, and are never written again.</summary>
public class ReleasedFileTests : Workspace
{
    [SetUp]
    public void CopyTheFiles()
    {
        string released = InCheckout("harness/Farkas.Harness.Tests/Released");
        foreach (string file in Directory.GetFiles(released, "*", SearchOption.AllDirectories))
        {
            Write(Path.GetRelativePath(released, file), File.ReadAllText(file));
        }
    }

    [Test]
    public void TheAnswersToAProgramAreVerifiedWithoutLaterHelpers() => Assert.That(
        Harness(0, "verify", At("programs/helpers.gms"), At("programs/helpers.json")), Does.StartWith("Verified"));

    [Test]
    public void EveryFieldIsRead()
    {
        var run = RunFolder.Open(At("run"));
        AssertKept(File.ReadAllText(At("run/run.json")), run.Manifest);
        AssertKept(File.ReadAllText(At("models.lock.json")), StoredJson.Read<InstanceLock>(At("models.lock.json")));
        AssertKept(File.ReadAllText(At("logs/settings.json")), StoredJson.Read<Settings>(At("logs/settings.json")));
        string[] lines = File.ReadAllLines(At("run/results.jsonl"));
        Assert.That(run.ReadResults().Select(result => result.Id), Is.EqualTo(run.Cells.Select(cell => cell.Id)));
        Assert.That(lines, Has.Length.EqualTo(run.Cells.Length));
        foreach (var (line, result) in lines.Zip(run.ReadResults()))
        {
            AssertKept(line, result);
        }
    }

    [Test]
    public void TheMatrixPlansTheSameCells()
    {
        string planned = Harness(0, "run --matrix @matrix.json --dry-run");
        Assert.That(planned, Does.Contain("18 cells"));
        Assert.That(Results("run").Where(result => !planned.Contains(result.Id, StringComparison.Ordinal)), Is.Empty);
    }

    [Test]
    public void TheTableKeepsItsColumnsInTheirPlaces()
    {
        string[] released = File.ReadAllLines(At("run/results.csv"));
        Harness(0, "report @run");
        string[] now = File.ReadAllLines(At("run/results.csv"));
        Assert.That(
            now.Zip(released, (line, old) => line[..(old.Length + 1)]),
            Is.EqualTo(released.Select(line => line + ",")));
    }

    [Test]
    public void TheRunServesAsABaseline()
    {
        Assume.That(InstructionSet.Level3.RunsHere);
        UseCannedAnswers((problem, right) => problem.Name == "bakery" ? new Solution() : right);
        Variables["FARKAS_INSTANCES"] = "bakery,infeasible";
        Harness(0, "run --matrix @matrix.json --seed 0 --instruction-set x86-64-v3 --output @new");
        Assert.That(
            Harness(1, "compare @run @new --ignore-time"),
            Does.Contain("2 newly unsolved").And.Contain("no reading of the work meter")
                .And.Not.Contain("cannot be compared"));
    }

    [Test]
    public void TheLogsAreReadWholeAndChecked()
    {
        foreach (string path in Directory.GetFiles(At("logs"), "*.log"))
        {
            ReferenceLog.Read(path).Write(At("copy.log"));
            Assert.That(File.ReadAllText(At("copy.log")), Is.EqualTo(File.ReadAllText(path)));
        }

        Assert.That(
            Harness(1, "logs check --references @logs --instance bakery --set MSK_IPAR_OPTIMIZER=INTPNT"),
            Does.Contain("interior-point iterations: 0, now").And.Contain("1 of 1 logs differ"));
    }

    private static void AssertKept(string json, object read) =>
        AssertKept(JsonNode.Parse(json), JsonSerializer.SerializeToNode(read, StoredJson.Compact));

    private static void AssertKept(JsonNode stored, JsonNode read)
    {
        switch (stored)
        {
            case JsonObject fields:
                fields.ToList().ForEach(field => AssertKept(field.Value, read[field.Key]));
                break;
            case JsonArray items:
                Assert.That(read.AsArray(), Has.Count.EqualTo(items.Count), stored.GetPath());
                items.Zip(read.AsArray()).ToList().ForEach(pair => AssertKept(pair.First, pair.Second));
                break;
            default:
                Assert.That(JsonNode.DeepEquals(stored, read), $"{stored.GetPath()}: {stored}, read as {read}");
                break;
        }
    }
}
