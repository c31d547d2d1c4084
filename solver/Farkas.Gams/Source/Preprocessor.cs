using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// Dollar control. It hands the scanner one line of statements at a time and obeys the directives between them, so that a
/// directive sees the symbols declared above it. It also echoes the source into the listing.
/// </summary>
internal sealed class Preprocessor(SourceStack sources, SymbolTable symbols, Diagnostics diagnostics, TextWriter? listing, TextWriter? log)
{
    /// <summary>
    /// Directives about the layout of GAMS's listing and its cross-reference maps, or that allow what is always allowed here.
    /// </summary>
    private static readonly HashSet<string> WithoutEffect =
    [
        "label", "hidden", "remark", "eject", "lines", "single", "double", "stars", "version",
        .. from name in "upper symxref symlist uellist uelxref include dollar digit empty warning".Split(' ')
           from state in (string[])["on", "off"]
           select state + name,
    ];

    private readonly LineCleaner cleaner = new();
    private readonly Macros macros = new();

    /// <summary>For each open <c>$ifThen</c>: its place, whether its lines count now, and whether a branch is past being chosen.</summary>
    private readonly Stack<(Place Place, bool Active, bool Settled)> branches = [];
    private char commentMark = '*';
    private bool echoes = true;
    private bool delimited;
    private bool skipsNextLine;

    private bool Active => branches.Count == 0 || branches.Peek().Active;

    public SourceLine? NextLine()
    {
        while (!diagnostics.IsFull && sources.NextInFile() is var line && (line is not null || sources.Leave()))
        {
            try
            {
                if (line is not null && Process(line) is { } statement)
                {
                    return statement;
                }
            }
            catch (GamsException error)
            {
                diagnostics.Add(error);
            }
        }

        if (branches.TryPop(out var open))
        {
            diagnostics.Add(open.Place, "this $ifThen has no $endIf");
        }

        return null;
    }

    /// <summary>Takes a word or a quoted text off the front, without its quotes.</summary>
    private static string TakeArgument(ref string rest, bool keepQuotes = false, bool stopAtEquals = false)
    {
        int length = rest.Length > 0 ? LineCleaner.QuotedLength(rest) : 0;
        bool quoted = length > 1;
        while (!quoted && length < rest.Length && rest[length] > ' ' && !(stopAtEquals && rest.AsSpan(length).StartsWith("==")))
        {
            length++;
        }

        length = stopAtEquals && rest.StartsWith("==", StringComparison.Ordinal) ? 0 : length;
        string argument = quoted && !keepQuotes ? rest[1..(length - 1)] : rest[..length];
        rest = rest[length..].TrimStart();
        return argument;
    }

    private static string Unquote(string text) => text.Length > 1 && LineCleaner.QuotedLength(text) == text.Length ? text[1..^1] : text;

    private static int WholeNumber(string rest, int least, Place place) =>
        int.TryParse(TakeArgument(ref rest), CultureInfo.InvariantCulture, out int number) && number >= least
            ? number
            : throw place.Error($"this directive takes a whole number, at least {least}");

    private SourceLine? Process(SourceLine line)
    {
        Echo(line);
        if (line.Text.StartsWith(commentMark) || skipsNextLine)
        {
            skipsNextLine = false;
            return null;
        }

        var place = new Place(line, 0);
        string text = sources.Substitute(line);
        text = text.AsSpan().TrimStart().StartsWith("$$") ? text.TrimStart()[1..] : text;
        while (text.StartsWith('$'))
        {
            text = text[1..].TrimStart();
            string name = text[..Scanner.WordLength(text)].ToLowerInvariant(), rest = text[name.Length..];
            text = Obey(name, (rest is ['.', ..] ? rest[(1 + Scanner.WordLength(rest.AsSpan(1)))..] : rest).Trim(), place);
        }

        if (!Active || string.IsNullOrWhiteSpace(text = cleaner.Clean(text)))
        {
            return null;
        }

        string? expanded;
        while ((expanded = macros.Expand(text, place)) is null)
        {
            var next = sources.NextInFile() ?? throw place.Error("the arguments of this macro do not end");
            text += next.Text.StartsWith(commentMark) ? "" : $" {cleaner.Clean(sources.Substitute(next))}";
        }

        return line with { Text = expanded, Delimited = delimited };
    }

    private void Echo(SourceLine line)
    {
        if (echoes)
        {
            listing?.WriteLine($"{line.Number,5}  {line.Text}".TrimEnd());
        }
    }

    /// <summary>Obeys a directive, and returns what is left of its line to be processed.</summary>
    private string Obey(string name, string rest, Place place)
    {
        if (name == "ontext")
        {
            SkipText(place);
        }
        else if (name is "ifthen" or "iftheni" or "ifthene" or "elseif" or "elseifi" or "elseife" or "else" or "endif")
        {
            Branch(name, rest, place);
        }
        else if (Active && name is "if" or "ifi" or "ife")
        {
            bool holds = Holds(name[2..], ref rest, place);
            skipsNextLine = !holds && rest.Length == 0;
            return holds ? rest : "";
        }
        else if (Active && (WithoutEffect.Contains(name) || TrySwitch(name)))
        {
            // Several switches may share a line.
            return name is ['o', ..] or "single" or "double" or "eject" && rest is [>= 'A' and <= 'z' or '$', ..]
                ? $"${rest.TrimStart('$')}"
                : "";
        }
        else if (Active && !TrySetting(name, rest, place))
        {
            Act(name, rest, place);
        }

        return "";
    }

    private bool TrySwitch(string name)
    {
        bool on = name.StartsWith("on", StringComparison.Ordinal);
        Action? set = (on ? name[2..] : name.StartsWith("off", StringComparison.Ordinal) ? name[3..] : "") switch
        {
            "listing" => () => echoes = on,
            "delim" => () => delimited = on,
            "eolcom" => () => cleaner.EndOfLineOn = on,
            "inline" => () => cleaner.InlineOn = on,
            "multi" => () => symbols.AllowsMoreData = on,
            "eps" => () => symbols.ReadsZeroAsEps = on,
            "order" => () => symbols.RequiresOrder = on,
            _ => null,
        };
        set?.Invoke();
        return set is not null;
    }

    private bool TrySetting(string name, string rest, Place place)
    {
        string Mark() => rest.Length > 0 ? TakeArgument(ref rest, keepQuotes: true) : throw place.Error($"${name} needs its characters");
        Action? set = name switch
        {
            "eolcom" => () => (cleaner.EndOfLineMark, cleaner.EndOfLineOn) = (Mark(), true),
            "inlinecom" => () => (cleaner.InlineMarks, cleaner.InlineOn) = ((Mark(), Mark()), true),
            "comment" => () => commentMark = Mark()[0],
            "maxcol" => () => cleaner.LastColumn = WholeNumber(rest, 1, place),
            "mincol" => () => cleaner.FirstColumn = WholeNumber(rest, 1, place),
            "tabin" => () => cleaner.TabWidth = Math.Min(WholeNumber(rest, 1, place), byte.MaxValue),
            "set" or "setglobal" or "setlocal" => () => sources.Scope(name[3..])[Mark()] = Unquote(rest),
            "eval" or "evalglobal" or "evallocal" =>
                () => sources.Scope(name[4..])[Mark()] = NumberText.Format(Evaluate(Unquote(rest), place)),
            "drop" or "dropglobal" or "droplocal" => () => sources.Scope(name[4..]).Remove(Mark()),
            "title" or "stitle" => () => listing?.Write(echoes ? "" : $"{rest}\n"),
            "log" => () => log?.WriteLine(rest),
            "shift" => sources.Shift,
            "stop" => sources.LeaveAll,
            "exit" => () => sources.Leave(),
            _ => null,
        };
        set?.Invoke();
        return set is not null;
    }

    private void Act(string name, string rest, Place place)
    {
        switch (name)
        {
            case "include" or "batinclude":
                var arguments = new List<string>
                {
                    name == "include" && sources.Locate(rest, place) is not null ? rest : TakeArgument(ref rest).TrimEnd(';'),
                };
                while (name == "batinclude" && rest.Length > 0)
                {
                    arguments.Add(TakeArgument(ref rest, keepQuotes: rest[0] == '\''));
                }

                sources.Include([.. arguments], place);
                break;
            case "goto":
                sources.GoTo(TakeArgument(ref rest), place);
                branches.Clear();
                break;
            case "macro":
                while (rest.EndsWith('\\') && sources.NextInFile() is { } next)
                {
                    rest = $"{rest[..^1]} {sources.Substitute(next).Trim()}";
                }

                macros.Define(cleaner.Clean(rest), place);
                break;
            case "abort":
                sources.LeaveAll();
                throw place.Error($"$abort: {Unquote(rest)}");
            case "error":
                throw place.Error($"$error: {Unquote(rest)}");
            case "call" or "hiddencall" or "calltool" or "onembeddedcode" or "funclibin":
                throw place.Error($"${name} is refused: Farkas never runs a program");
            default:
                throw place.Error(name == "offtext" ? "$offText has no $onText" : $"the directive ${name} is not supported");
        }
    }

    private void SkipText(Place place)
    {
        for (SourceLine line; ;)
        {
            Echo(line = sources.NextInFile() ?? throw place.Error("this $onText has no $offText"));
            if (line.Text.TrimStart() is ['$', .. var rest]
                && rest.TrimStart('$', ' ').StartsWith("offtext", StringComparison.OrdinalIgnoreCase))
            {
                return;
            }
        }
    }

    private void Branch(string name, string rest, Place place)
    {
        bool opens = name[0] == 'i', settled = !Active;
        if (!opens)
        {
            settled = branches.TryPop(out var branch) ? branch.Settled : throw place.Error($"${name} has no $ifThen");
        }

        if (name != "endif")
        {
            branches.Push((place, false, settled));
            if (!settled && (name == "else" || Holds(name[6..], ref rest, place)))
            {
                branches.Pop();
                branches.Push((place, true, true));
            }
        }
    }

    /// <summary>Takes a condition off the front. The mode is <c>i</c> to ignore case and <c>e</c> for a numerical expression.</summary>
    private bool Holds(string mode, ref string rest, Place place)
    {
        bool negated = rest.StartsWith("not ", StringComparison.OrdinalIgnoreCase);
        rest = negated ? rest[4..].TrimStart() : rest;
        if (mode == "e")
        {
            return Evaluate(TakeArgument(ref rest).Replace("==", "="), place) != 0 != negated;
        }

        string first = TakeArgument(ref rest, stopAtEquals: true);
        if (rest.StartsWith("==", StringComparison.Ordinal))
        {
            rest = rest[2..].TrimStart();
            return first.Equals(
                TakeArgument(ref rest), mode == "i" ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal) != negated;
        }

        return negated != first.ToLowerInvariant() switch
        {
            "set" => sources.ValueOf(TakeArgument(ref rest)) is not null,
            "setglobal" or "setlocal" => sources.Scope(first[3..].ToLowerInvariant()).ContainsKey(TakeArgument(ref rest)),
            "exist" => sources.Locate(TakeArgument(ref rest), place) is not null,
            "declared" => symbols.Find(TakeArgument(ref rest)) is not null,
            "defined" => symbols.Find(TakeArgument(ref rest))?.IsDefined == true,
            "errorfree" => diagnostics.Count == 0,
            _ => throw place.Error($"the condition '{first}' is not supported"),
        };
    }

    private double Evaluate(string text, Place place)
    {
        var lines = new Queue<SourceLine>([place.Line with { Text = text }]);
        var scanner = new Scanner(() => lines.TryDequeue(out var line) ? line : null, place.Line);
        var expression = new ExpressionParser(scanner, symbols, new Checker(symbols, diagnostics)).Parse();
        return scanner.AtEnd ? new Evaluator(symbols, diagnostics, default).Evaluate(expression) : throw scanner.Expected("an operator");
    }
}
