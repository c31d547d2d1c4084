using System.Text;

namespace Farkas.Gams;

/// <summary>Expands tabs, applies the margins, and blanks end-of-line and in-line comments, leaving every column where it was.</summary>
internal sealed class LineCleaner
{
    private bool inComment;

    public int TabWidth { get; set; } = 8;

    public int FirstColumn { get; set; } = 1;

    public int LastColumn { get; set; } = int.MaxValue;

    public string EndOfLineMark { get; set; } = "!!";

    public bool EndOfLineOn { get; set; }

    public (string Open, string Close) InlineMarks { get; set; } = ("/*", "*/");

    public bool InlineOn { get; set; }

    public string Clean(string line)
    {
        line = line.Contains('\t') ? ExpandTabs(line) : line;
        line = line.Length > LastColumn ? line[..LastColumn] : line;
        if (!EndOfLineOn && !InlineOn && FirstColumn == 1)
        {
            return line;
        }

        var text = line.ToCharArray();
        text.AsSpan(0, Math.Min(FirstColumn - 1, text.Length)).Fill(' ');
        for (int column = 0; column < text.Length;)
        {
            var rest = text.AsSpan(column);
            if (inComment || (InlineOn && rest.StartsWith(InlineMarks.Open)))
            {
                int skipped = inComment ? 0 : InlineMarks.Open.Length, close = rest[skipped..].IndexOf(InlineMarks.Close);
                inComment = close < 0;
                rest[..(inComment ? rest.Length : skipped + close + InlineMarks.Close.Length)].Fill(' ');
                column = inComment ? text.Length : column + 1;
            }
            else if (EndOfLineOn && rest.StartsWith(EndOfLineMark))
            {
                return new string(text, 0, column);
            }
            else
            {
                column += QuotedLength(rest);
            }
        }

        return new string(text);
    }

    /// <summary>The length of the quoted text that a span starts with, or 1 if it starts with none.</summary>
    public static int QuotedLength(ReadOnlySpan<char> text) => text[0] is '"' or '\'' ? text[1..].IndexOf(text[0]) + 2 : 1;

    private string ExpandTabs(string line)
    {
        var text = new StringBuilder(line.Length + 32);
        foreach (char letter in line)
        {
            text.Append(letter == '\t' ? ' ' : letter, letter == '\t' ? TabWidth - (text.Length % TabWidth) : 1);
        }

        return text.ToString();
    }
}
