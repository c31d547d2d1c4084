using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// The lexer. What a run of characters means in GAMS depends on where it stands (<c>1990-91</c> is a label or a
/// difference, and a line's end closes explanatory text), so the parser asks for the kind of token that it expects.
/// </summary>
internal sealed class Scanner(Func<SourceLine?> nextLine, SourceLine origin)
{
    public const char EndOfLine = '\n';
    public const char EndOfFile = '\uFFFF';

    private readonly List<SourceLine> lines = [origin with { Text = "" }];
    private int line;
    private int column;
    private int nesting;
    private string text = "";

    /// <summary>Where the scanner stands. Setting it goes back there.</summary>
    public (int Line, int Column) Mark
    {
        get => (line, column);
        set => (line, column, text) = (value.Line, value.Column, lines[value.Line].Text);
    }

    /// <summary>The place of the next token.</summary>
    public Place Here
    {
        get
        {
            Peek();
            return new Place(lines[line], column);
        }
    }

    public bool AtEnd => Peek() == EndOfFile;

    /// <summary>Whether the next token is the first of its line.</summary>
    public bool AtLineStart => !AtEnd && text.AsSpan(0, column).IsWhiteSpace();

    public bool AtOpening => Peek() is '(' or '[' or '{';

    public bool AtQuote => Peek() is '"' or '\'';

    public bool AtNumber => char.IsAsciiDigit(Peek()) || (Raw(0) == '.' && char.IsAsciiDigit(Raw(1)));

    /// <summary>
    /// Whether <c>file.</c> comes next, which is an attribute of the current file and no declaration.
    /// </summary>
    public bool AtCurrentFile => AtKeyword("file") && Raw("file".Length) == '.';

    /// <summary>The identifier that comes next, or nothing.</summary>
    public ReadOnlySpan<char> Word => AtEnd ? [] : text.AsSpan(column, WordLength(text.AsSpan(column)));

    public static int WordLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length
            && (char.IsAsciiLetter(text[length]) || text[length] == '_'
                || (length > 0 && char.IsAsciiDigit(text[length]))))
        {
            length++;
        }

        return length;
    }

    /// <summary>A character ahead in this line, with no blanks skipped.</summary>
    public char Raw(int ahead) => column + ahead < text.Length ? text[column + ahead] : EndOfLine;

    public char PeekInLine()
    {
        while (column < text.Length && text[column] <= ' ')
        {
            column++;
        }

        return Raw(0);
    }

    public char Peek()
    {
        while (PeekInLine() == EndOfLine)
        {
            if (line + 1 == lines.Count)
            {
                if (nextLine() is not { } next)
                {
                    return EndOfFile;
                }

                lines.Add(next);
            }

            Mark = (line + 1, 0);
        }

        return text[column];
    }

    public void Skip(int count = 1) => column = Math.Min(column + count, text.Length);

    public bool Take(char mark) => Advance(Peek() == mark, 1);

    public bool TakeInLine(char mark) => Advance(PeekInLine() == mark, 1);

    public bool Take(string marks) =>
        Advance(Peek() == marks[0] && text.AsSpan(column).StartsWith(marks), marks.Length);

    public bool AtKeyword(string keyword) =>
        (Peek() | ' ') == keyword[0] && Word.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a keyword stands some characters ahead in this line.</summary>
    public bool AtKeyword(string keyword, int ahead) => Raw(ahead) != EndOfLine
        && text.AsSpan(column + ahead) is var rest
        && rest[..WordLength(rest)].Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public bool TakeKeyword(string keyword) => Advance(AtKeyword(keyword), keyword.Length);

    public void Expect(char mark)
    {
        if (!Take(mark))
        {
            throw Expected($"'{mark}'");
        }
    }

    public GamsException Expected(string what) =>
        Here.Error(AtEnd ? $"the file ends where {what} should be" : $"expected {what}");

    /// <summary>
    /// Takes an opening bracket of any kind, parses what it holds, and takes the bracket that matches it.
    /// </summary>
    public T Bracketed<T>(Func<T> parse)
    {
        char closing = Peek() switch { '(' => ')', '[' => ']', '{' => '}', _ => throw Expected("'('") };
        column++;
        var result = Nested(parse);
        Expect(closing);
        return result;
    }

    /// <summary>Parses something that may hold its own kind, within the limit on nesting.</summary>
    public T Nested<T>(Func<T> parse)
    {
        try
        {
            return ++nesting <= GamsLimits.Nesting
                ? parse()
                : throw Here.Error($"this is nested deeper than the limit of {GamsLimits.Nesting}");
        }
        finally
        {
            nesting--;
        }
    }

    /// <summary>Parses a bracketed list with commas between its items.</summary>
    public List<T> List<T>(Func<T> parseItem) => Bracketed(() =>
    {
        var items = new List<T> { parseItem() };
        while (Take(','))
        {
            items.Add(parseItem());
        }

        return items;
    });

    public string TakeWord(string what) => Word.Length is > 0 and var length ? TakeText(length) : throw Expected(what);

    /// <summary>The word after a dot that follows at once, in lower case, or null.</summary>
    public string? TakeSuffix() =>
        Advance(Raw(0) == '.' && char.IsAsciiLetter(Raw(1)), 1) ? TakeWord("a suffix").ToLowerInvariant() : null;

    public string TakeQuoted() => AtQuote && LineCleaner.QuotedLength(text.AsSpan(column)) is > 1 and var length
        ? TakeText(length)[1..^1]
        : throw Here.Error("this quote is not closed on its line");

    public string TakeLabel()
    {
        if (AtQuote)
        {
            return TakeQuoted().TrimEnd();
        }

        int length = 0;
        while (char.IsLetterOrDigit(Raw(length)) || Raw(length) == '_' || (length > 0 && Raw(length) is '+' or '-'))
        {
            length++;
        }

        return length > 0 ? TakeText(length) : throw Expected("a label");
    }

    /// <summary>Explanatory text: quoted, or else the rest of the line up to one of some characters.</summary>
    public string TakeExplanation(string ends)
    {
        if (PeekInLine() is '"' or '\'' && LineCleaner.QuotedLength(text.AsSpan(column)) > 1)
        {
            return TakeQuoted();
        }

        return TakeText(text.AsSpan(column).IndexOfAny(ends) is >= 0 and var length ? length : text.Length - column)
            .TrimEnd();
    }

    /// <summary>
    /// A file's name between slashes. Without quotes it may hold slashes, and ends at one before a blank or a mark.
    /// </summary>
    public string TakePath()
    {
        if (AtQuote)
        {
            return TakeQuoted();
        }

        int length = 0;
        while (Raw(length) is not (EndOfLine or ';')
            && !(Raw(length) == '/' && Raw(length + 1) is <= ' ' or ',' or ';'))
        {
            length++;
        }

        return TakeText(length).TrimEnd();
    }

    public double TakeNumber()
    {
        var place = AtNumber ? Here : throw Expected("a number");
        int length = Digits(0);
        length = Raw(length) == '.' && Raw(length + 1) != '.' ? Digits(length + 1) : length;
        int exponent = length + (Raw(length + 1) is '+' or '-' ? 2 : 1);
        length = Raw(length) is 'e' or 'E' or 'd' or 'D'
            && char.IsAsciiDigit(Raw(exponent)) ? Digits(exponent) : length;
        double value = double.Parse(TakeText(length).Replace('d', 'e').Replace('D', 'e'), CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : throw place.Error("this number is too large; write inf for infinity");
    }

    private int Digits(int from)
    {
        while (char.IsAsciiDigit(Raw(from)))
        {
            from++;
        }

        return from;
    }

    private string TakeText(int length) => text[column..(column += length)];

    private bool Advance(bool matches, int length)
    {
        column += matches ? length : 0;
        return matches;
    }
}
