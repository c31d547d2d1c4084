using System.Net;
using CsvHelper;
using CsvHelper.Configuration;

namespace Farkas.Harness.Reports;

/// <summary>Writes a run's results.csv, report.html and plots.</summary>
internal static class RunReport
{
    public static string Headline(CellResult[] results) => $"{results.Length} cells: " + string.Join(", ", Enum.GetValues<Outcome>()
        .Select(outcome => (Outcome: outcome, Count: results.Count(result => result.Outcome == outcome)))
        .Where(entry => entry.Count > 0 || entry.Outcome <= Outcome.Crashed)
        .Select(entry => $"{entry.Count} {CellResult.NameOf(entry.Outcome)}"))
        + (results.Any(result => result.IsFault) && !results.Any(IsOwnFault) ? "; the faults are all the peers'" : "");

    /// <summary>Returns the path of the page.</summary>
    public static string Write(RunFolder run, CellResult[] results, IEnumerable<RunFolder> earlier)
    {
        WriteCsv(Path.Combine(run.Path, "results.csv"), results);
        var all = Series.Of(results);
        (RunManifest Manifest, Series[] Series)[] history =
            [.. earlier.OrderBy(other => other.Manifest.Started).Select(other => (other.Manifest, Series.Of(other.ReadResults()))),
                (run.Manifest, all)];
        string page = Path.Combine(run.Path, "report.html");
        HtmlPage.Write(page, run.Manifest.Title, Headline(results), !results.Any(IsOwnFault), html =>
        {
            foreach (var table in RunTables.Overview(all).Concat(history.Length > 1 ? [RunTables.History(history)] : []))
            {
                table.WriteHtml(html);
            }

            foreach (var suite in all.GroupBy(series => series.Suite))
            {
                WritePlots(html, run.Path, suite.Key,
                    Charts.OfSuite([.. suite]).Concat(history.Length > 1 ? [Charts.History(suite.Key, history)] : []));
            }

            RunTables.Cells(results, result =>
                File.Exists(run.LogOf(result.Id)) ? $"logs/{Path.GetFileName(run.LogOf(result.Id))}" : null).WriteHtml(html);
            RunTables.Provenance(run.Manifest).WriteHtml(html);
        });
        return page;
    }

    private static bool IsOwnFault(CellResult result) => result.IsFault && result.IsFarkas;

    private static void WritePlots(TextWriter html, string runFolder, string suite, IEnumerable<Chart> charts)
    {
        Directory.CreateDirectory(Path.Combine(runFolder, "plots"));
        html.WriteLine($"<h2>Plots: {WebUtility.HtmlEncode(suite)}</h2>\n<div class=plots>");
        foreach (var chart in charts)
        {
            var (png, svg) = ChartPainter.Paint(chart, suite);
            string name = $"plots/{Texts.FileName(suite)}-{chart.Name}";
            AtomicFile.Write(Path.Combine(runFolder, name + ".png"), stream => stream.Write(png));
            AtomicFile.WriteText(Path.Combine(runFolder, name + ".svg"), text => text.Write(svg));
            html.WriteLine($"<figure><img alt=\"{chart.Title}\" src=\"data:image/png;base64,{Convert.ToBase64String(png)}\">");
            html.WriteLine($"<figcaption><a href=\"{name}.svg\">SVG</a> <a href=\"{name}.png\">PNG</a></figcaption></figure>");
        }

        html.WriteLine("</div>");
    }

    /// <summary>A text that a spreadsheet would take for a formula gets an apostrophe before it.</summary>
    private static void WriteCsv(string path, CellResult[] results) => AtomicFile.WriteText(path, text =>
    {
        using var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture), leaveOpen: true);
        var fields = typeof(CellResult).GetProperties();
        csv.WriteField("format");
        Array.ForEach(fields, field => csv.WriteField(System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(field.Name)));
        csv.NextRecord();
        foreach (var result in results)
        {
            csv.WriteField(StoredJson.Format);
            Array.ForEach(fields, field => csv.WriteField(field.GetValue(result) switch
            {
                string formula and ['=' or '+' or '-' or '@' or '\t' or '\r', ..] => "'" + formula,
                Outcome outcome => CellResult.NameOf(outcome),
                var value => Convert.ToString(value, CultureInfo.InvariantCulture),
            }));
            csv.NextRecord();
        }
    });
}
