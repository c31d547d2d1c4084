using System.Net;

namespace Farkas.Harness.Reports;

/// <summary>A page that needs no other file: its style and script are inside it.</summary>
internal static class HtmlPage
{
    public static void Write(string path, string title, string headline, bool good, Action<TextWriter> writeBody) =>
        AtomicFile.WriteText(path, html =>
    {
        html.WriteLine($"""
            <!DOCTYPE html>
            <html lang=en>
            <meta charset=utf-8>
            <meta name=viewport content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{Resource("report.css")}</style>
            <h1>{WebUtility.HtmlEncode(title)}</h1>
            <p class="headline {(good ? "verified" : "wrong")}">{WebUtility.HtmlEncode(headline)}</p>
            """);
        writeBody(html);
        html.WriteLine($"<footer>Farkas is independent of MOSEK ApS and GAMS.</footer>\n<script>{Resource("report.js")}</script>\n</html>");
    });

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
