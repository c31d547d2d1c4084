using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Farkas.Harness.Reports;

/// <summary>
/// Draws charts with ScottPlot, in a typeface that the harness carries: without one, ScottPlot leaves out all text.
/// </summary>
internal static class ChartPainter
{
    private const int Width = 720, Height = 480;

    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted];

    static ChartPainter()
    {
        Fonts.FontResolvers.Insert(0, new CarriedFont());
        Fonts.Default = CarriedFont.Name;
    }

    public static (byte[] Png, string Svg) Paint(Chart chart, string suite)
    {
        using var plot = new Plot();
        plot.Title(Texts.OneLine($"{chart.Title} ({suite})"));
        plot.XLabel(Texts.OneLine(chart.XLabel), 14);
        plot.YLabel(chart.YLabel, 14);
        (double X, double Y)[] points = [.. chart.Curves.SelectMany(curve => curve.Points)];
        var (left, right) = Span(chart.Kind switch
        {
            ChartKind.Distribution => points.Select(point => point.X),
            ChartKind.Scatter => points.SelectMany(point => new[] { point.X, point.Y }),
            _ => points.Select(point => point.Y),
        });
        foreach (var (index, curve) in chart.Curves.Index().Where(entry => entry.Item.Points.Length > 0))
        {
            double[] xs = [.. curve.Points.Select(point => chart.Kind is ChartKind.Timeline ? point.X : Math.Log10(point.X))];
            double[] ys = [.. curve.Points.Select(point => chart.Kind is ChartKind.Distribution ? point.Y : Math.Log10(point.Y))];
            var line = chart.Kind is ChartKind.Distribution
                ? plot.Add.ScatterLine((double[])[xs[0], .. xs, right], (double[])[0, .. ys, ys[^1]])
                : plot.Add.Scatter(xs, ys);
            line.Color = plot.Add.Palette.GetColor(index);
            line.LegendText = Texts.OneLine(curve.Label);
            line.LineWidth = chart.Kind is ChartKind.Scatter ? 0 : 2;
            line.LinePattern = Patterns[index % Patterns.Length];
            line.ConnectStyle = chart.Kind is ChartKind.Distribution ? ConnectStyle.StepHorizontal : ConnectStyle.Straight;
        }

        SetAxes(plot, chart, left, right);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = 13;
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.ShadowColor = plot.Legend.OutlineColor = Colors.Transparent;
        return (plot.GetImageBytes(Width, Height, ImageFormat.Png), plot.GetSvgXml(Width, Height)
            .Replace($"font-family=\"{CarriedFont.Name}", "font-family=\"Inter, sans-serif", StringComparison.Ordinal));
    }

    private static void SetAxes(Plot plot, Chart chart, double low, double high)
    {
        switch (chart.Kind)
        {
            case ChartKind.Distribution:
                plot.Axes.SetLimits(low, high, 0, 102);
                plot.Axes.Bottom.TickGenerator = LogarithmicTicks(low, high);
                break;
            case ChartKind.Scatter:
                plot.Add.Line(low, low, high, high).Color = Colors.Gray;
                plot.Axes.SetLimits(low, high, low, high);
                (plot.Axes.Bottom.TickGenerator, plot.Axes.Left.TickGenerator) =
                    (LogarithmicTicks(low, high), LogarithmicTicks(low, high));
                break;
            default:
                plot.Axes.SetLimits(-0.5, chart.Places.Length - 0.5, low, high);
                plot.Axes.Bottom.TickGenerator = new NumericManual(
                    [.. chart.Places.Select((_, place) => (double)place)], Array.ConvertAll(chart.Places, Texts.OneLine));
                plot.Axes.Left.TickGenerator = LogarithmicTicks(low, high);
                break;
        }
    }

    /// <summary>The logarithms that an axis runs between: a little beyond the values, and wide enough for two ticks.</summary>
    private static (double Low, double High) Span(IEnumerable<double> values)
    {
        double low = Math.Log10(values.Min()), high = Math.Max(Math.Log10(values.Max()), low + 0.7), margin = (high - low) / 40;
        return (low - margin, high + margin);
    }

    private static NumericManual LogarithmicTicks(double low, double high)
    {
        var ticks = new NumericManual();
        int stride = 1 + (int)((high - low) / 9);
        for (int decade = (int)Math.Floor(low); decade <= high; decade++)
        {
            foreach (int digit in high - low < 3 ? [1, 2, 5] : decade % stride == 0 ? [1] : (int[])[])
            {
                ticks.AddMajor(decade + Math.Log10(digit), Texts.Of(digit * Math.Pow(10, decade), Math.Abs(decade) > 4 ? "0e0" : "0.####"));
            }
        }

        return ticks;
    }

    /// <summary>The regular weight of Inter, cut from the embedded package file, which holds TrueType files end to end.</summary>
    private sealed class CarriedFont : IFontResolver
    {
        public const string Name = "Inter";

        private readonly SKTypeface typeface = Load();

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => typeface;

        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => typeface;

        private static SKTypeface Load()
        {
            using var bytes = new MemoryStream();
            typeof(CarriedFont).Assembly.GetManifestResourceStream("fonts")!.CopyTo(bytes);
            ReadOnlySpan<byte> rest = bytes.ToArray(), signature = [0, 1, 0, 0, 0];
            for (int start; (start = rest.IndexOf(signature)) >= 0; rest = rest[(start + 1)..])
            {
                // A font's first table record, twelve bytes in, starts with a tag in letters.
                if (rest[start..] is { Length: > 16 } font && !font[12..16].ContainsAnyExceptInRange((byte)'A', (byte)'z')
                    && SKTypeface.FromData(SKData.CreateCopy(font)) is { FontWeight: (int)SKFontStyleWeight.Normal } regular)
                {
                    return regular;
                }
            }

            throw new InvalidOperationException("The embedded fonts hold no regular typeface.");
        }
    }
}
