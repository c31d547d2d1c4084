using System.Buffers;
using System.Text;

namespace Farkas.Modeling.Formats;

internal enum LpToken
{
    End,
    Section,

    /// <summary>A name with its colon.</summary>
    Label,
    Name,
    Number,
    Sign,
    Less,
    Equal,
    Greater,

    /// <summary>One of <c>[ ] * ^ / :</c>.</summary>
    Mark,
}

internal enum LpSection
{
    None,
    Minimize,
    Maximize,
    Constraints,
    Bounds,
    General,
    Binary,
    Semicontinuous,
    Sets,
    End,
    Unsupported,
}

/// <summary>
/// The tokens of an LP file. A keyword opens a section only as the first word of a line, and not as a label or before a comparison.
/// </summary>
internal sealed class LpLexer(TextInput input)
{
    private const int LongestKeyword = 15;

    private static readonly SearchValues<byte> NameEnds =
        SearchValues.Create([.. Enumerable.Range(0, ' ' + 1).Select(code => (byte)code), .. "+-<>=:*^[]\\"u8]);

    private byte[] line = new byte[256];
    private int length;
    private int start;
    private int end;
    private int position;

    public LpToken Token { get; private set; }

    public LpSection Section { get; private set; }

    /// <summary>The value of a number, or 1 or -1 for a sign.</summary>
    public double Value { get; private set; }

    public bool StartsLine { get; private set; }

    /// <summary>Whether a comment has said that Farkas wrote the file, so that names starting with <c>#</c> have its meanings.</summary>
    public bool SawNotice { get; private set; }

    public ReadOnlySpan<byte> Text => line.AsSpan(start, end - start);

    public bool IsComparison => Token is LpToken.Less or LpToken.Equal or LpToken.Greater;

    private ReadOnlySpan<byte> Rest => line.AsSpan(position, length - position);

    /// <summary>The section that a word opens, given the word that follows it.</summary>
    public static LpSection SectionOf(string word, string next, out bool takesNext)
    {
        takesNext = (word, next) is ("SUBJECT", "TO") or ("SUCH", "THAT") or ("SEMI", "-CONTINUOUS") or ("LAZY" or "GENERAL", "CONSTRAINTS")
            or ("USER", "CUTS");
        return word switch
        {
            "SUBJECT" or "SUCH" when takesNext => LpSection.Constraints,
            "LAZY" or "USER" or "GENERAL" when takesNext => LpSection.Unsupported,
            "MIN" or "MINIMIZE" or "MINIMISE" or "MINIMUM" => LpSection.Minimize,
            "MAX" or "MAXIMIZE" or "MAXIMISE" or "MAXIMUM" => LpSection.Maximize,
            "ST" or "S.T." or "ST." => LpSection.Constraints,
            "BOUND" or "BOUNDS" => LpSection.Bounds,
            "GEN" or "GENERAL" or "GENERALS" or "INTEGER" or "INTEGERS" => LpSection.General,
            "BIN" or "BINARY" or "BINARIES" => LpSection.Binary,
            "SEMI" or "SEMIS" => LpSection.Semicontinuous,
            "SOS" => LpSection.Sets,
            "END" => LpSection.End,
            "PWLOBJ" or "PWL" or "GENCONS" => LpSection.Unsupported,
            _ => LpSection.None,
        };
    }

    public bool IsWord(ReadOnlySpan<byte> word) => Token == LpToken.Name && Ascii.EqualsIgnoreCase(Text, word);

    public bool TakeMark(char mark)
    {
        bool found = Token == LpToken.Mark && line[start] == mark;
        if (found)
        {
            Advance();
        }

        return found;
    }

    public InputException Expected(string what) =>
        input.Error(Token == LpToken.End ? $"the file ends where {what} should be" : $"expected {what}, not {TextInput.Quote(Text)}");

    public void Advance()
    {
        StartsLine = false;
        while (SkipBlanks() == '\\')
        {
            if (!input.TryReadLine(out var next))
            {
                (Token, start, end) = (LpToken.End, 0, 0);
                return;
            }

            SawNotice |= Token == LpToken.End && next.IndexOf(NameEscapes.Notice) >= 0;
            line = next.Length > line.Length ? new byte[next.Length + (next.Length >> 1)] : line;
            next.CopyTo(line);
            (length, position, StartsLine) = (next.Length, 0, true);
        }

        start = position++;
        byte first = line[start];
        if (first is (byte)'<' or (byte)'>' or (byte)'=')
        {
            position += Rest is [(byte)'=', ..] || (first == '=' && Rest is [(byte)'<' or (byte)'>', ..]) ? 1 : 0;
            end = position;
            Token = Text.Contains((byte)'<') ? LpToken.Less : Text.Contains((byte)'>') ? LpToken.Greater : LpToken.Equal;
        }
        else if (first is (byte)'+' or (byte)'-')
        {
            (Token, Value, end) = Rest is [(byte)'>', ..]
                ? throw input.Error("indicator constraints are not supported")
                : (LpToken.Sign, first == '-' ? -1 : 1, position);
        }
        else if ("[]*^/:"u8.Contains(first))
        {
            (Token, end) = (LpToken.Mark, position);
        }
        else if (IsDigit(start) || (first == '.' && IsDigit(position)))
        {
            ScanNumber();
        }
        else
        {
            ScanName();
        }
    }

    /// <summary>Moves to the next character of the line and returns it. The line's end counts as a comment's start.</summary>
    private int SkipBlanks()
    {
        while (position < length && line[position] <= ' ')
        {
            position++;
        }

        return position < length ? line[position] : '\\';
    }

    private bool IsDigit(int place) => place < length && char.IsAsciiDigit((char)line[place]);

    private void ScanNumber()
    {
        while (IsDigit(position) || Rest is [(byte)'.', ..] || (Rest is [(byte)',', ..] && IsDigit(position + 1)))
        {
            position++;
        }

        if (Rest is [(byte)'e' or (byte)'E' or (byte)'d' or (byte)'D', var sign, ..])
        {
            int place = position + (sign is (byte)'+' or (byte)'-' ? 2 : 1);
            while (IsDigit(place))
            {
                position = ++place;
            }
        }

        (Token, end) = (LpToken.Number, position);
        Value = input.Number(Text);
    }

    private void ScanName()
    {
        // Some programs write subscripts in brackets, which then belong to the name.
        while (true)
        {
            position += Rest.IndexOfAny(NameEnds) is >= 0 and var stop ? stop : Rest.Length;
            if (Rest is not [(byte)'[', ..] || Rest[1..].IndexOfAny(" \t[]"u8) is not (> 0 and var close) || Rest[close + 1] != ']')
            {
                break;
            }

            position += close + 2;
        }

        end = position;
        int following = SkipBlanks();
        Token = following == ':' ? LpToken.Label : LpToken.Name;
        position += following == ':' ? 1 : 0;
        if (Token == LpToken.Name && StartsLine && Text.Length <= LongestKeyword && following is not ('<' or '>' or '='))
        {
            int nextLength = Rest.IndexOfAny(" \t\\"u8) is >= 0 and var blank ? blank : Rest.Length;
            string next = nextLength <= LongestKeyword ? TextInput.Decode(Rest[..nextLength]).ToUpperInvariant() : "";
            Section = SectionOf(TextInput.Decode(Text).ToUpperInvariant(), next, out bool takesNext);
            if (Section != LpSection.None && next != "FREE")
            {
                Token = LpToken.Section;
                end = takesNext ? position += nextLength : end;
            }
        }
    }
}
