using System.Net;

namespace Farkas.Harness.Reports;

/// <summary>A table of plain texts, which each output escapes in its own way.</summary>
internal sealed record Table(string Title, string Note, string[] Headings, string[][] Rows)
{
    /// <summary>For each row, where its first text links to.</summary>
    public string?[]? Links { get; init; }

    public static string EscapeMarkdown(string item) =>
        string.Concat(Texts.OneLine(item).Select(letter => @"\`*_[]<>|&#@~$".Contains(letter) ? $"\\{letter}" : $"{letter}"));

    public void WriteText(TextWriter text)
    {
        string[][] lines = [Headings, .. Rows.Select(row => Array.ConvertAll(row, Texts.OneLine))];
        int[] widths = [.. Headings.Select((_, column) => lines.Max(line => line[column].Length))];
        bool[] numeric = NumericColumns();
        text.WriteLine($"\n{Title}");
        foreach (string[] line in lines)
        {
            text.WriteLine(
                string.Join(
                    "  ", line.Select((item, column) =>
                        numeric[column] ? item.PadLeft(widths[column]) : item.PadRight(widths[column]))).TrimEnd());
        }
    }

    public void WriteMarkdown(TextWriter text)
    {
        text.WriteLine($"\n### {Title}\n\n{Note}\n");
        foreach (string[] line in (string[][])[Headings, [.. NumericColumns().Select(numeric => numeric ? "--:" : "---")], .. Rows])
        {
            text.WriteLine($"| {string.Join(" | ", line.Select(EscapeMarkdown))} |");
        }
    }

    public void WriteHtml(TextWriter html)
    {
        bool[] numeric = NumericColumns();
        html.WriteLine(
            $"<section>\n<h2>{WebUtility.HtmlEncode(Title)}</h2>\n<p>{WebUtility.HtmlEncode(Note)}</p>\n<div class=scroll><table>");
        var headings = Headings.Select((heading, column) =>
            $"<th{(numeric[column] ? " class=n" : "")}>{WebUtility.HtmlEncode(heading)}");
        html.WriteLine($"<thead><tr>{string.Concat(headings)}</thead>\n<tbody>");
        foreach (var (index, row) in Rows.Index())
        {
            html.Write("<tr>");
            foreach (var (column, item) in row.Index())
            {
                string style = numeric[column] ? " class=n" : Headings[column] == "verdict"
                    ? $" class=\"{WebUtility.HtmlEncode(item)}\""
                    : "";
                string content = WebUtility.HtmlEncode(Texts.OneLine(item));
                html.Write(column == 0 && Links?[index] is { } link
                    ? $"<td><a href=\"{WebUtility.HtmlEncode(link)}\">{content}</a>"
                    : $"<td{style}>{content}");
            }

            html.WriteLine();
        }

        html.WriteLine("</tbody></table></div>\n</section>");
    }

    private bool[] NumericColumns() =>
        [.. Headings.Select(
            (_, column) =>
                Rows.All(row => row[column] is ""
                    || double.TryParse(row[column], NumberStyles.Float, CultureInfo.InvariantCulture, out double _)))];
}
