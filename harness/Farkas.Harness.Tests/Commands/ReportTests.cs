using System.Text.RegularExpressions;
using System.Xml.Linq;
using Farkas.Peers;
using SkiaSharp;

namespace Farkas.Harness.Tests.Commands;

public class ReportTests : Workspace
{
    private const string Hostile = "=cmd|'x'!A1\"><script>alert(1)</script>\u0001\n[a](b)";

    [Test]
    public void TheSummaryChargesUnverifiedRunsTheLimit()
    {
        // By hand: farkas has (2 · 4 · 64)^⅓ − 1 = 7, and highs (2 · 2 · 2)^⅓ − 1 = 1.
        Store("old", 3, (_, cell) => cell with { Seconds = 9 });
        Store("run", 3, (index, cell) => !cell.IsFarkas ? cell : index == 2
            ? cell with { Outcome = Outcome.Unsolved, Reason = "UNKNOWN (STALL)" }
            : cell with { Seconds = 1 + (2 * index) });
        Snapshot.Match(Harness(0, "report @run --history @old").Replace(Folder, "", StringComparison.Ordinal), "Summary");
        Snapshot.Match(File.ReadAllText(At("run/results.csv")), "Csv");
        Snapshot.Match(
            Regex.Replace(File.ReadAllText(At("run/report.html")),
                "(?s)(?<=base64,)[^\"]*|(?<=<style>).*(?=</style>)|(?<=<script>).*(?=</script>)", ""), "Html");
        var profile = Charts.OfSuite(Series.Of(Results("run"))).First().Curves;
        Assert.That(string.Join(' ', profile.SelectMany(curve => curve.Points).Select(point => $"{point.X}:{point.Y:F0}")),
            Is.EqualTo("1:33 3:67 1:33 1:67 1:100"));
    }

    [Test]
    public void PlotsHaveTextWithoutSystemFonts()
    {
        Store("run", 3, (_, cell) => cell);

        // A private mount namespace hides the fonts from this one process.
        string[] fontless = !Directory.Exists("/usr/share/fonts")
            ? []
            : ["unshare", "-rm", "sh", "-c", "mount -t tmpfs none /usr/share/fonts && exec \"$@\"", "sh"];
        Assume.That(Programs.Run(["env", .. fontless, "true"]).ExitCode, Is.Zero, "the system's fonts cannot be hidden");
        Assert.That(Programs.Run([.. fontless, .. ChildProcess.Sibling("farkas-harness"), "report", At("run")]).ExitCode, Is.Zero);
        using var picture = SKBitmap.Decode(At("run/plots/made-time-profile.png"));
        Assert.That(picture.Pixels.Take(30 * picture.Width).Count(pixel => pixel.Red < 128), Is.GreaterThan(200), "the ink of the title");
        Assert.That(File.ReadAllText(At("run/plots/made-time-profile.svg")), Does.Contain("Performance profile"));
    }

    [Test]
    public void AHostileNameStaysText()
    {
        Store("old", 2, (_, cell) => cell, Hostile);
        Store("run", 2, (_, cell) => cell with { Outcome = Outcome.Wrong, Reason = Hostile, Seconds = 2 }, Hostile);
        Assert.That(Harness(1, "report @run --history @old") + Harness(1, "compare @old @run"), Does.Not.Contain("\u0001"));
        Assert.That(File.ReadAllText(At("run/report.html")) + File.ReadAllText(At("run/comparison.html")),
            Does.Not.Contain("<script>alert").And.Contain("&lt;script&gt;alert"));
        Assert.That(File.ReadAllText(At("run/results.csv")), Does.Contain("\"'=cmd").And.Not.Match("[,\"]=cmd"));
        Assert.That(File.ReadAllText(At("run/comparison.md")), Does.Contain(@"\<script\>").And.Contain(@"cmd\|").And.Contain(@"\[a\]"));
        Assert.That(XDocument.Load(At("run/comparison.xml")).Descendants("failure")
            .Select(failure => failure.Attribute("message").Value), Has.Exactly(2).Contains("<script>alert"));
    }

    [Test]
    public void NoiseRaisesNoAlarmButASlowdownDoes()
    {
        var random = new Random(1);
        CellResult Noisy(int index, CellResult cell, double factor) => cell with
        {
            Seconds = factor * (0.05 + (0.03 * index)) * Math.Exp(0.4 * (random.NextDouble() - 0.5)),
        };
        Store("base", 40, (index, cell) => Noisy(index, cell, 1));
        for (int repeat = 0; repeat < 10; repeat++)
        {
            // Every other run has half a processor.
            double share = repeat % 2 == 0 ? 1 : 0.5;
            Store($"same{repeat}", 40, (index, cell) => Noisy(index, cell, 1 / share) with { RunningShare = share });
            Harness(0, $"compare @base @same{repeat}");
        }

        Store("slow", 40, (index, cell) => Noisy(index, cell, 1.3));
        Assert.That(Harness(1, "compare @base @slow"), Does.Match(@"time is up \d\d% on made \[farkas\]"));
        Harness(0, "compare @base @slow --ignore-time");
        Harness(0, "compare @slow @base");
    }

    [Test]
    public void LostAnswersAndMoreWorkAreNamed()
    {
        Store("base", 16, (index, cell) => index == 3 ? cell with { Seconds = 50 } : cell);
        Store("new", 16, (index, cell) => index switch
        {
            0 => cell with { Outcome = Outcome.Wrong, Reason = "row c1 is violated" },
            1 => cell with { Outcome = Outcome.Unsolved, Reason = "UNKNOWN (STALL)" },
            2 => null,
            3 => cell with { Outcome = Outcome.Unsolved, Reason = "UNKNOWN (TIME_LIMIT)", Seconds = 63 },
            _ => cell with { SimplexIterations = index == 4 ? 150 : 108 },
        });
        Harness(1, "compare @base @new");
        Snapshot.Match(File.ReadAllText(At("new/comparison.md")), "Markdown");
        Assert.That(XDocument.Load(At("new/comparison.xml")).Descendants("failure").Count(), Is.EqualTo(4));
    }

    [Test]
    public void LoadAndAnotherVectorWidthExcuseLostAnswersButNotWrongOnes()
    {
        CellResult[] before = [.. Enumerable.Range(0, 12).Select(index => new CellResult
        {
            Id = $"{index}", Suite = "", Instance = "", Configuration = "", Solver = "farkas", Seconds = 1, TimeLimit = 60,
        })];
        bool Fails(Func<CellResult, CellResult> change, bool timed, bool samePath) =>
            new Comparison(before, before.Select(change), timed, samePath).Fails;
        static CellResult Late(CellResult cell) => cell with { Outcome = Outcome.Unsolved, Termination = "TIME_LIMIT" };
        static CellResult Stalled(CellResult cell) => cell with { Outcome = Outcome.Unsolved, Termination = "STALL" };

        Assert.That(Fails(Late, timed: true, samePath: true), Is.True);
        Assert.That(Fails(Late, timed: false, samePath: true), Is.False);
        Assert.That(Fails(Stalled, timed: false, samePath: true), Is.True);
        Assert.That(Fails(Stalled, timed: false, samePath: false), Is.False);
        Assert.That(Fails(cell => cell with { Nodes = 50 }, timed: false, samePath: false), Is.False);
        Assert.That(Fails(cell => cell with { Outcome = Outcome.Wrong }, timed: false, samePath: false), Is.True);
    }

    [Test]
    public void TheSignedRankTestAgreesWithCountingAllSigns()
    {
        double[] differences = [1, -2, 3, 4, -5, 6, 7, 8, -9, 10, 11, 12];
        double exact = Enumerable.Range(0, 1 << 12)
            .Count(signs => Enumerable.Range(1, 12).Sum(rank => ((signs >> (rank - 1)) & 1) * rank) >= 62) / 4096.0;
        Assert.That(Statistics.SignedRankChance([0, .. differences]), Is.EqualTo(exact).Within(0.002));
    }

    [TestCase(
        "farkas",
        "BRANCHES RELAXS ACT_NDS BEST_INT_OBJ BEST_RELAX_OBJ REL_GAP(%) TIME\n0 1 0 NA 5 NA 1.0\n0 1 0 20 5 75 2.0\n9 9 1 10 9 10 6.0")]
    [TestCase(
        "highs", "Src Proc. InQueue | Leaves Expl. | BestBound BestSol Gap | Cuts InLp Confl. | LpIters Time\n"
            + " J 0 0 0 0.00% -inf 20 Large 0 0 0 0 2.0s\n 5 0 1 9% 9 10 10% 0 0 0 7 6.0s")]
    public void ThePrimalIntegralIsTheAreaUnderTheIncumbentsDistance(string solver, string log)
    {
        var result = new CellResult
        {
            Id = "",
            Suite = "",
            Instance = "",
            Configuration = "",
            Solver = solver,
            Reference = 10,
            Seconds = 9,
        };
        Assert.That(PrimalIntegral.Of(result, log.Split('\n'), 1), Is.EqualTo((2 * 1) + (4 * 0.5)));
    }

    [Test]
    public void TenThousandCellsSortAndFilterInABrowser()
    {
        string browser = Programs.Find("chromium") ?? Programs.Find("google-chrome");
        Assume.That(browser, Is.Not.Null, "no Chromium on the PATH");
        Store("run", 5000, (index, cell) =>
            cell with
            {
                Seconds = ((index * 37) % 5000 / 100.0) + (cell.IsFarkas ? 0.001 : 0.002),
                Outcome = index % 1000 == 7 ? Outcome.Unsolved : Outcome.Verified,
            });
        Harness(0, "report @run");
        File.AppendAllText(At("run/report.html"), """
            <script>
            const section = [...document.querySelectorAll("section")].find(part => part.firstElementChild.textContent === "Cells");
            const input = section.querySelector("input"), seconds = section.querySelectorAll("th")[3], seen = [];
            const look = () => seen.push(`${section.querySelector("output").textContent}: ${section.querySelector("tbody tr").cells[3].textContent}`);
            seconds.click(); look();
            seconds.click(); look();
            input.value = "UNSOLVED -highs"; input.dispatchEvent(new Event("input")); look();
            document.body.textContent = seen.join("; ");
            </script>
            """);
        string[] quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"];
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var (_, page) =
            Programs.Run(
                [browser, "--headless", .. quiet, .. sandbox, $"--user-data-dir={At("profile")}", "--dump-dom",
                    new Uri(At("run/report.html")).AbsoluteUri], 120);
        Assert.That(
            Regex.Match(page, "<body>(.{0,200})").Groups[1].Value,
            Does.StartWith(
                "10000 of 10000 rows, the first 200 shown: 0.0010; "
                    + "10000 of 10000 rows, the first 200 shown: 49.9920; 5 of 10000 rows: 42.5910"));
    }

    /// <summary>
    /// Stores a made-up run of Farkas and HiGHS, in which every cell is verified in a second unless it is changed or dropped.
    /// </summary>
    private void Store(string name, int count, Func<int, CellResult, CellResult> change, string prefix = "model")
    {
        Instance[] instances = [.. Enumerable.Range(0, count).Select(index =>
            new Instance
            {
                Suite = "made",
                Name = prefix + index,
                File = "f",
                Url = "f",
                Sha256 = "",
                Class = "LP",
                Objective = -1.5,
            })];
        var machine = new Machine("0123456789", "abc", ".NET", "Linux", "A processor", 2, "AVX2");
        var settings = new Settings { Peers = ["highs"], TimeLimit = 63, Label = prefix == "model" ? name : prefix };
        var run = RunFolder.Start(At(name), new RunManifest(1, DateTimeOffset.UnixEpoch, "1.0.0", machine, settings, instances));
        using var journal = run.OpenJournal(Shard.Whole);
        journal.Append(run.Cells
            .Select(cell =>
                CellResult.For(cell, 63) with
                {
                    Seconds = 1,
                    SimplexIterations = 100,
                    PeakMegabytes = 20,
                    Objective = -1.5,
                    PrimalResidual = 1e-9,
                    Gap = 0,
                })
            .Select((result, index) => change(index / 2, result))
            .OfType<CellResult>());
    }
}
