namespace Farkas.Harness.Reports;

internal sealed record Curve(string Label, (double X, double Y)[] Points);

internal enum ChartKind
{
    /// <summary>The share of models, in per cent, that are at or below each value of a logarithmic axis.</summary>
    Distribution,

    /// <summary>Points on two logarithmic axes, with the diagonal.</summary>
    Scatter,

    /// <summary>Lines over named places, with a logarithmic height.</summary>
    Timeline,
}

internal sealed record Chart(string Name, string Title, string XLabel, string YLabel, ChartKind Kind, Curve[] Curves)
{
    public string[] Places { get; init; } = [];
}

/// <summary>The numbers behind the plots.</summary>
internal static class Charts
{
    /// <summary>More curves than this cannot be told apart; the tables have the rest.</summary>
    private const int MostCurves = 10;

    /// <summary>Times below the first are noise, and residuals below the second are rounding.</summary>
    private const double LeastSeconds = 1e-3, LeastResidual = 1e-16;

    public static IEnumerable<Chart> OfSuite(Series[] suite)
    {
        Series[] shown =
            [.. suite.Where(series => series.IsFarkas).Take(Math.Max(1, MostCurves - suite.Count(series => !series.IsFarkas))),
                .. suite.Where(series => !series.IsFarkas)];
        Chart Spread(string name, string title, string axis, Func<CellResult, double?> value) =>
            new(name, title, axis, "models (%)", ChartKind.Distribution,
                Array.ConvertAll(shown, series => Distribution(series, value)));
        Chart[] charts =
        [
            Spread("time-profile", "Performance profile: time", "time over the best", OverBest(shown, Seconds)),
            Spread("solved", "Verified against time", "seconds", Verified(Seconds)),
            Scatter(shown),
            Spread("iteration-profile", "Performance profile: iterations", "iterations over the fewest",
                OverBest(shown, cell => Math.Max(1, cell.Iterations))),
            Spread("memory-profile", "Performance profile: memory", "peak memory over the least",
                OverBest(shown, cell => Math.Max(1, cell.PeakMegabytes ?? 0))),
            Spread("residuals", "Accuracy: worst residual", "relative residual", cell =>
                Floored(new[] { cell.PrimalResidual, cell.DualResidual }.Max())),
            Spread("gaps", "Accuracy: gap", "relative gap", cell => Floored(cell.Gap)),
            Spread("primal-integrals", "Primal integral", "seconds", cell =>
                cell.PrimalIntegral is { } area ? Math.Max(area, LeastSeconds) : null),
        ];
        return charts.Where(chart => chart.Curves.Any(curve => curve.Points.Length > 0));
    }

    public static Chart History(string suite, (RunManifest Manifest, Series[] Series)[] runs) => new(
        "history", "History", "", "shifted geometric mean (s)", ChartKind.Timeline,
        [.. runs.SelectMany((run, place) => run.Series.Where(series => series.Suite == suite)
            .Select(series => (series.Label, Point: ((double)place, Math.Max(series.MeanSeconds, LeastSeconds)))))
            .GroupBy(entry => entry.Label, (label, entries) => new Curve(label, [.. entries.Select(entry => entry.Point)]))
            .Take(MostCurves)])
    { Places = [.. runs.Select(run => run.Manifest.Title)] };

    /// <summary>Dolan and Moré's ratio: a verified cell's measure over the best verified one on its model.</summary>
    private static Func<CellResult, double?> OverBest(Series[] shown, Func<CellResult, double> measure)
    {
        var best = shown.SelectMany(series => series.Cells).Where(cell => cell.Outcome is Outcome.Verified)
            .GroupBy(cell => cell.Model).ToDictionary(model => model.Key, model => model.Min(measure));
        return Verified(cell => measure(cell) / best[cell.Model]);
    }

    private static Func<CellResult, double?> Verified(Func<CellResult, double> measure) => cell =>
        cell.Outcome is Outcome.Verified ? measure(cell) : null;

    private static double Seconds(CellResult cell) => Math.Max(cell.ChargedSeconds, LeastSeconds);

    private static double? Floored(double? residual) =>
        residual is { } value && double.IsFinite(value) ? Math.Max(value, LeastResidual) : null;

    private static Curve Distribution(Series series, Func<CellResult, double?> value) =>
        new(series.Label,
            [.. series.Cells.Select(value).OfType<double>().Order()
                .Select((x, index) => (x, 100.0 * (index + 1) / series.Cells.Length))]);

    private static Chart Scatter(Series[] shown)
    {
        var against = shown.FirstOrDefault(series => !series.IsFarkas) ?? shown[0];
        Curve[] curves = [.. shown.Select(series => new Curve(
            series.Label, series == against
                ? []
                : [.. series.PairedWith(against).Select(pair => (Seconds(pair.Other), Seconds(pair.Own)))]))];
        return new Chart("scatter", "Time on each model", $"seconds of {against.Label}", "seconds", ChartKind.Scatter, curves);
    }
}
