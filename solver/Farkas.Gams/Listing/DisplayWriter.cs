namespace Farkas.Gams;

/// <summary>
/// Writes displays into the listing: a scalar on its line, one index as a list, and more as a table of the nonzeros.
/// </summary>
internal sealed class DisplayWriter(SymbolTable symbols, TextWriter? text)
{
    private const int PageWidth = 120;
    private const int CellWidth = 12;

    public Dictionary<Symbol, LayoutStatement> Layouts { get; } = [];

    public void Write(Place place, DisplayItem[] items, int decimals)
    {
        foreach (var (message, symbol, suffix) in text is null ? [] : items)
        {
            text!.Write($"\n---- {place.Line.Number,6} ");
            if (symbol is null)
            {
                text.WriteLine(message);
                continue;
            }

            var layout = Layouts.GetValueOrDefault(symbol);
            string title = $"{symbol.Noun.ToUpperInvariant()} "
                + $"{symbol.Name}{(suffix is null ? "" : $".{suffix.ToUpperInvariant()}")}";
            var field = Suffixes.FieldOf(suffix ?? "") ?? Field.Level;
            string Show(double value) =>
                symbol is SetSymbol ? "YES" : symbols.Format(value, layout?.Decimals ?? decimals);
            if (symbol is IndexedSymbol { Dimension: > 0 } indexed)
            {
                text.WriteLine($"{$"{title}  {symbol.Text}".TrimEnd()}\n");
                WriteRecords(text, indexed, field, layout, Show);
                continue;
            }

            double scalar = symbol switch
            {
                IndexedSymbol single => Evaluator.ValueOf(single.Records.FieldsOf([]), field),
                AttributedSymbol owner => owner[suffix!],
                _ => ((AcronymSymbol)symbol).Value,
            };
            string shown = symbol is SetSymbol && scalar == 0 ? "NO" : Show(scalar);
            text.WriteLine($"{title,-30} = {shown,CellWidth}  {symbol.Text}".TrimEnd());
        }
    }

    private void WriteRecords(
        TextWriter writer, IndexedSymbol symbol, Field field, LayoutStatement? layout, Func<double, string> show)
    {
        var records = symbol.Records;
        var entries = records.Sort([.. Enumerable.Range(0, records.Keys.Count)])
            .Select(record =>
                (Key: records.Keys[record].ToArray(), Value: Evaluator.ValueOf(records.FieldsOf(record), field)))
            .Where(entry => entry.Value != 0).Select(entry => (entry.Key, Text: show(entry.Value))).ToList();
        if (entries.Count == 0)
        {
            writer.WriteLine(
                symbol is SetSymbol ? "( EMPTY )" : field <= Field.Marginal ? "( ALL 0 )" : "( ALL DEFAULT )");
        }
        else if (symbol.Dimension == 1 || layout?.RowIndices == 0)
        {
            int width = entries.Max(entry => symbols.Join(entry.Key, '.').Length),
            valueWidth = entries.Max(entry => entry.Text.Length);
            var cells = entries.Select(entry =>
                symbols.Join(entry.Key, '.')
                    .PadRight(width) + (symbol is SetSymbol ? "" : $" {entry.Text.PadLeft(valueWidth)}"));
            int perLine = layout is { RowIndices: 0, ColumnIndices: > 0 and var count }
                ? count
                : Math.Max(1, PageWidth / (width + valueWidth + 6));
            writer.WriteLine(
                string.Join(",\n", cells.Chunk(perLine).Select(line => string.Join(",    ", line))).TrimEnd());
        }
        else
        {
            WriteTable(
                writer, entries, symbol.Dimension - Math.Clamp(layout?.ColumnIndices ?? 1, 1, symbol.Dimension - 1));
        }
    }

    /// <summary>
    /// Writes a block for as many columns as fit the page, with only the rows that have an entry in them.
    /// </summary>
    private void WriteTable(TextWriter writer, List<(int[] Key, string Text)> entries, int rowIndices)
    {
        string RowOf(int[] key) => symbols.Join(key.AsSpan(0, rowIndices), '.');
        string ColumnOf(int[] key) => symbols.Join(key.AsSpan(rowIndices), '.');
        var byColumn = Comparer<int[]>.Create(
            (left, right) => left.AsSpan(rowIndices).SequenceCompareTo(right.AsSpan(rowIndices)));
        string[] columns =
            [.. entries.Select(entry => entry.Key).DistinctBy(ColumnOf).Order(byColumn).Select(ColumnOf)];
        var placeOf = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        int rowWidth = entries.Max(entry => RowOf(entry.Key).Length);
        int width = Math.Max(
            CellWidth, 1 + Math.Max(columns.Max(column => column.Length), entries.Max(entry => entry.Text.Length)));
        int perBlock = Math.Max(1, (PageWidth - rowWidth) / width);
        foreach (var block in entries.GroupBy(entry => placeOf[ColumnOf(entry.Key)] / perBlock)
            .OrderBy(block => block.Key))
        {
            var headings = columns.Skip(block.Key * perBlock).Take(perBlock).Select(column => column.PadLeft(width));
            string margin = block.Key == 0 ? "".PadRight(rowWidth) : $"\n{"+".PadRight(rowWidth)}";
            writer.WriteLine($"{margin}{string.Concat(headings)}\n");
            foreach (var row in block.GroupBy(entry => RowOf(entry.Key)))
            {
                writer.WriteLine(row.Aggregate(row.Key, (line, entry) =>
                    line + entry.Text.PadLeft(
                        rowWidth + (((placeOf[ColumnOf(entry.Key)] % perBlock) + 1) * width) - line.Length)));
            }
        }
    }
}
