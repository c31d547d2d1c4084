using System.Text;

namespace Farkas.Gams;

/// <summary>The text of one put file, laid out by the file's attributes.</summary>
internal sealed class PutFile(FileSymbol symbol)
{
    private readonly StringBuilder line = new();
    private readonly StringBuilder text = new();
    private int column;

    /// <summary>
    /// The attributes: append; print control; decimals and rounding; and the width and
    /// alignment of numbers, labels, set values and texts.
    /// </summary>
    public static IReadOnlyDictionary<string, double> Defaults { get; } = new Dictionary<string, double>
    {
        ["ap"] = 0,
        ["pc"] = 2,
        ["nd"] = 2,
        ["nr"] = 1,
        ["nw"] = 12,
        ["nj"] = 1,
        ["lw"] = 12,
        ["lj"] = 2,
        ["sw"] = 12,
        ["sj"] = 1,
        ["tw"] = 0,
        ["tj"] = 2,
    };

    public int this[string attribute] => Bounded(symbol.Attributes.GetValueOrDefault(attribute, Defaults[attribute]));

    public static int Bounded(double value) => (int)Math.Clamp(value, 0, GamsLimits.ExpandedLine);

    public void MoveTo(int place) => column = Math.Max(place - 1, 0);

    public void EndLine()
    {
        text.Append(line.ToString().TrimEnd()).Append('\n');
        line.Clear();
        column = 0;
    }

    /// <summary>
    /// Writes an item of a kind: <c>n</c> number, <c>l</c> label, <c>s</c> set value or <c>t</c> text. Only labels and texts are cut
    /// to fit.
    /// </summary>
    public void Write(string item, char kind, int? width, int? alignment)
    {
        if (this["pc"] is >= 4 and <= 6 and var control)
        {
            item = $"{(column == 0 ? "" : " ,\t"[control - 4])}{(kind == 'n' ? item : $"\"{item}\"")}";
        }
        else if ((width ?? this[$"{kind}w"]) is > 0 and var room)
        {
            item = kind is 'l' or 't' && item.Length > room ? item[..room] : item;
            item = (alignment ?? this[$"{kind}j"]) switch
            {
                2 => item.PadRight(room),
                3 => item.PadLeft((room + item.Length) / 2).PadRight(room),
                _ => item.PadLeft(room),
            };
        }

        line.Append(' ', Math.Max(0, column - line.Length));
        line.Remove(column, Math.Min(item.Length, line.Length - column)).Insert(column, item);
        column += item.Length;
    }

    public string Finish()
    {
        if (line.Length > 0)
        {
            EndLine();
        }

        return text.ToString();
    }
}
