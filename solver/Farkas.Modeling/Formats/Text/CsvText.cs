using System.Text;

namespace Farkas.Modeling.Formats;

/// <summary>
/// Reads the rows of a CSV file. Unless told, it sees from the first whether commas, semicolons or tabs part the cells.
/// </summary>
internal sealed class CsvText(TextInput input, char? separator = null)
{
    public static string Join(IEnumerable<string> cells) => string.Join(',', cells.Select(Quote));

    /// <summary>
    /// The next row that is not empty, or null at the end. Blanks around a cell without quotes are dropped.
    /// </summary>
    public List<string>? ReadRow()
    {
        while (input.ReadLine() is { } line)
        {
            if (line.AsSpan().ContainsAnyExcept(",;\t "))
            {
                separator ??= line.Split('"').Where((_, piece) => piece % 2 == 0).SelectMany(piece => piece)
                    .FirstOrDefault(letter => letter is ',' or ';' or '\t', ',');
                return Split(line, separator.Value);
            }
        }

        return null;
    }

    private static string Quote(string cell) =>
        cell.AsSpan().ContainsAny(",;\t\"") || cell != cell.Trim()
            || cell.Length == 0 ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;

    private List<string> Split(string line, char mark)
    {
        var cells = new List<string>();
        for (int position = 0; position <= line.Length; position++)
        {
            position = line.Length - line.AsSpan(position).TrimStart(' ').Length;
            string? quoted = line.AsSpan(position) is ['"', ..] ? TakeQuoted(line, ref position) : null;
            int end = line.IndexOf(mark, position) is >= 0 and var found ? found : line.Length;
            string plain = line[position..end].Trim();
            cells.Add(quoted is null ? plain : plain.Length == 0
                ? quoted
                : throw input.Error("text follows a closing quote"));
            position = end;
        }

        return cells;
    }

    private string TakeQuoted(string line, ref int position)
    {
        var text = new StringBuilder();
        do
        {
            int close = line.IndexOf('"', position + 1);
            text.Append(close >= 0 ? line[position..close] : throw input.Error("a quote is not closed on its line"));
            position = close + 1;
        }
        while (line.AsSpan(position) is ['"', ..]);
        return text.ToString()[1..];
    }
}
