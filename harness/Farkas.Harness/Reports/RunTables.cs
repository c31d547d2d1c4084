using static Farkas.Harness.Texts;

namespace Farkas.Harness.Reports;

/// <summary>The tables that describe a run.</summary>
internal static class RunTables
{
    /// <summary>The tables short enough for a terminal, without those that have nothing to show.</summary>
    public static IEnumerable<Table> Overview(Series[] all) =>
        new[] { Summary(all), Peers(all), Threads(all), Effects(all) }.Where(table => table.Rows.Length > 0);

    public static Table Cells(CellResult[] results, Func<CellResult, string?> link) => new(
        "Cells",
        "Residuals and gaps are relative; 1e-6 is the limit. 'farkas-harness replay FOLDER CELL' repeats a cell.",
        ["model", "configuration", "verdict", "seconds", "objective", "reference", "primal", "dual", "gap", "iterations", "nodes",
            "MiB", "status", "reason", "cell", "command"],
        [.. results.Select(cell => new[]
        {
            cell.Model, cell.Configuration, CellResult.NameOf(cell.Outcome), Of(cell.Seconds, "F4"), Of(cell.Objective, "G10"),
            Of(cell.Reference, "G10"),
            Small(cell.PrimalResidual), Small(cell.DualResidual), Small(cell.Gap), cell.WasRun ? Of(cell.Iterations) : "",
            cell.WasRun ? Of(cell.Nodes) : "",
            Of(cell.PeakMegabytes, "F0"), cell.SolutionStatus ?? "", cell.Reason ?? "", cell.Id, cell.Command ?? "",
        })])
    { Links = [.. results.Select(link)] };

    public static Table History(IEnumerable<(RunManifest Manifest, Series[] Series)> runs) => new(
        "History",
        "Times compare only where the processor and the limit are the same.",
        ["run", "date", "processor", "limit (s)", "suite", "configuration", "cells", "verified", "mean (s)"],
        [.. runs.SelectMany(run => run.Series.Select(series => new[]
        {
            run.Manifest.Title, run.Manifest.Started.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            run.Manifest.Machine.Processor, Of(run.Manifest.Settings.TimeLimit),
            series.Suite, series.Label, Of(series.Cells.Length), Of(series.Count(Outcome.Verified)), Of(series.MeanSeconds, "F4"),
        }))]);

    public static Table Provenance(RunManifest run) =>
        new("This run", "run.json has the settings and each instance's checksum.", ["what", "value"],
    [
        ["started", run.Started.ToString("u", CultureInfo.InvariantCulture)],
        ["harness", $"{run.Version}, commit {run.Machine.Commit}"],
        ["farkas",
            $"{(run.Settings.Farkas is null ? "built with the harness, compiled as it runs" : "given with --farkas")}, "
                + $"checksum {run.Machine.FarkasChecksum}"],
        ["runtime", $"{run.Machine.Runtime} on {run.Machine.System}"],
        ["processor", $"{run.Machine.Processor}, {run.Machine.Cores} cores, {run.Machine.InstructionSets}"],
        ["limits",
            $"{Of(run.Settings.TimeLimit)} s, {run.Settings.MemoryLimit} MiB, relative gap {Of(run.Settings.Gap)}, "
                + $"{run.Settings.Jobs} at a time"],
    ]);

    private static Table Summary(Series[] all) => new(
        "Summary",
        "The mean is the geometric mean of time, shifted by 1 s; a run that is not verified counts as the time limit.",
        ["suite", "configuration", "cells", "verified", "unsolved", "wrong", "crashed", "mean (s)", "peak MiB"],
        [.. all.Select(series => (string[])
        [
            series.Suite, series.Label, Of(series.Cells.Length),
            .. new[] { Outcome.Verified, Outcome.Unsolved, Outcome.Wrong, Outcome.Crashed }.Select(outcome => Of(series.Count(outcome))),
            Of(series.MeanSeconds, "F4"), Of(series.Cells.Max(cell => cell.PeakMegabytes), "F0"),
        ])]);

    private static Table Peers(Series[] all) => Ratios(
        "Against peers",
        "Farkas's mean over the peer's: lower is better.",
        from own in all
        where own.IsFarkas
        from peer in all
        where !peer.IsFarkas && peer.Suite == own.Suite && peer.Threads == own.Threads
        select (own, peer));

    private static Table Threads(Series[] all) => Ratios(
        "Thread speed-up",
        "The mean with several threads over that with one.",
        from many in all
        from one in all
        where one.Suite == many.Suite && many.Label == $"{one.Label} threads={many.Threads}"
        select (many, one));

    private static Table Effects(Series[] all) => Ratios(
        "Effect of options",
        "Each configuration against the nearest one before it, which in a sweep is the one without the option.",
        all.Where(series => series.IsFarkas).GroupBy(series => (series.Suite, series.Threads))
            .SelectMany(group => group.Skip(1).Select((series, index) =>
            (series, group.Take(index + 1)
                .MaxBy(earlier => earlier.Label.Split(' ').Intersect(series.Label.Split(' ')).Count())!))));

    private static Table Ratios(string title, string note, IEnumerable<(Series Own, Series Other)> comparisons) => new(
        title,
        note + " The columns after 'both' count only the models that both verified.",
        ["suite", "configuration", "against", "ratio", "verified", "theirs", "both", "time", "iterations", "worst memory",
            "same bits"],
        [.. comparisons.Select(comparison =>
        {
            var pairs = comparison.Own.PairedWith(comparison.Other);
            var both = Array.FindAll(pairs, pair => pair is { Own.Outcome: Outcome.Verified, Other.Outcome: Outcome.Verified });
            double? iterations = both.Length == 0
                ? null
                : Statistics.ShiftedGeometricMean(both.Select(pair => (pair.Own.Iterations + 1.0) / (pair.Other.Iterations + 1)), 0);
            return new[]
            {
                comparison.Own.Suite, comparison.Own.Label, comparison.Other.Label, Of(Series.Ratio(pairs), "F3"),
                Of(pairs.Count(pair => pair.Own.Outcome is Outcome.Verified)),
                Of(pairs.Count(pair => pair.Other.Outcome is Outcome.Verified)), Of(both.Length),
                Of(Series.Ratio(both), "F3"), Of(iterations, "F2"),
                Of(both.Where(pair => pair.Other.PeakMegabytes > 0).Max(pair => pair.Own.PeakMegabytes / pair.Other.PeakMegabytes),
                    "F2"),
                comparison.Other.IsFarkas ? Of(both.Count(pair => pair.Own.AnswerHash == pair.Other.AnswerHash)) : "",
            };
        })]);

    private static string Small(double? value) => value == 0 ? "0" : Of(value, "0.0e+0");
}
