using System.Globalization;
using System.Text;

namespace Farkas.Gams;

/// <summary>The compile-time variables: the directives that set them, and their substitution in a line.</summary>
internal sealed class Variables(Job job, SourceStack sources, Conditions conditions)
{
    private readonly Dictionary<string, string> globals = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The variables of the command line that the program has not looked at.</summary>
    private readonly HashSet<string> unread = new(job.Host.Parameters.Variables.Keys, StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> Unread => unread.Order(StringComparer.Ordinal);

    /// <summary>
    /// The variables of the scope that a directive's ending names: <c>global</c>, <c>local</c>, or none for this file
    /// and those it includes.
    /// </summary>
    public Dictionary<string, string> Scope(string ending) =>
        ending switch { "global" => globals, "local" => sources.Current.Local, _ => sources.Current.Scoped };

    public string? ValueOf(string name)
    {
        unread.Remove(name);
        return sources.Current.Local.GetValueOrDefault(name)
            ?? sources.Files.LastOrDefault(file => file.Scoped.ContainsKey(name))?.Scoped[name]
            ?? globals.GetValueOrDefault(name);
    }

    /// <summary>Replaces <c>%name%</c> and the <c>%1</c> of a batch include. An unknown name stays as it is.</summary>
    public string Substitute(SourceLine line)
    {
        string text = line.Text;
        if (!text.Contains('%'))
        {
            return text;
        }

        var result = new StringBuilder();
        for (int position = 0; position < text.Length; position++)
        {
            result.Append(text[position] == '%'
                ? Replacement(new Place(line, position), ref position)
                : text.AsSpan(position, 1));
            if (result.Length > text.Length + GamsLimits.ExpandedLine)
            {
                throw new Place(line, position)
                    .Error($"substitution makes this line longer than the limit of {GamsLimits.ExpandedLine}");
            }
        }

        return result.ToString();
    }

    public bool TryObey(Directive directive)
    {
        string name = directive.Name;
        switch (name)
        {
            case "set" or "setglobal" or "setlocal":
                Scope(name[3..])[directive.WithoutRemark().TakeName()] = Directive.Unquote(directive.Rest);
                break;
            case "eval" or "evalglobal" or "evallocal":
                Scope(name[4..])[directive.WithoutRemark().TakeName()] = directive.Suffix == "set"
                    ? LabelOf(directive)
                    : Evaluate(directive);
                break;
            case "drop" or "dropglobal" or "droplocal":
                Scope(name[4..]).Remove(directive.TakeName());
                break;
            case "setenv" or "dropenv":
                job.Shell.Changes[directive.TakeName()] = name == "setenv" ? Directive.Unquote(directive.Rest) : null;
                break;
            case "prefixpath":
                job.Shell.Changes["PATH"] =
                    $"{Directive.Unquote(directive.Rest)}{Path.PathSeparator}{job.Shell.EnvironmentVariable("PATH")}";
                break;
            case "setargs":
                SetAll(directive, sources.Current.Arguments?[1..] ?? []);
                break;
            case "setcomps":
                SetAll(directive, directive.TakeArgument().Split('.'));
                break;
            case "setnames":
                string path = directive.TakeArgument();
                SetAll(
                    directive,
                    [path[..^Path.GetFileName(path).Length], Path.GetFileNameWithoutExtension(path),
                        Path.GetExtension(path)]);
                break;
            case "splitoption":
                SetAll(directive, directive.TakeArgument().TrimStart('-', '/').Split(['=', ' '], 2));
                break;
            case "setddlist":
                RequireListed(directive);
                break;
            case "shift":
                sources.Current.Arguments = sources.Current.Arguments?.Where((_, index) => index != 1).ToArray();
                break;
            case "show":
                foreach (var (variable, value) in sources.Files.SelectMany(file => file.Scoped.Concat(file.Local))
                    .Concat(globals))
                {
                    job.Host.Listing?.WriteLine($"       %{variable}% = {value}");
                }

                break;
            default:
                return false;
        }

        return true;
    }

    /// <summary>What a percent sign stands for. The position moves to the last character that this takes.</summary>
    private string Replacement(Place place, ref int position)
    {
        string text = place.Line.Text;
        if (sources.Current.Arguments is { } arguments && text.AsSpan(position + 1) is [>= '0' and <= '9', ..])
        {
            int number = text[++position] - '0';
            bool hasTwoDigits = number > 0 && text.AsSpan(position + 1) is [>= '0' and <= '9', ..]
                && arguments.Length > 10;
            return arguments.ElementAtOrDefault(hasTwoDigits ? (10 * number) + text[++position] - '0' : number) ?? "";
        }

        int close = text.IndexOf('%', position + 1);
        string? value = close < 0
            ? null
            : ValueOf(text[(position + 1)..close]) ?? Constants.Find(text[(position + 1)..close], job, place);
        position = value is null ? position : close;
        return value ?? "%";
    }

    /// <summary>Fifteen digits hide the last bits of a power, so that a whole number is written as one.</summary>
    private string Evaluate(Directive directive) =>
        conditions.Evaluate(Directive.Unquote(directive.Rest), directive) is var value
            && SpecialValues.WordOf(value) is { } word
            ? word
            : (value + 0).ToString("G15", CultureInfo.InvariantCulture);

    private string LabelOf(Directive directive)
    {
        string[] parts = directive.TakeArgument().ToLowerInvariant().Split('.');
        if (parts is not [var name, "tl" or "firsttl" or "lasttl"] || job.Symbols.Find(name) is not SetSymbol set)
        {
            throw directive.Error("$eval.set takes a set with .tl, .firstTL or .lastTL");
        }

        int[] records = set.Records.Sorted(Field.Level);
        return records.Length == 0
            ? ""
            : job.Symbols.Join(set.Records.Keys[parts[1] == "lasttl" ? records[^1] : records[0]], '.');
    }

    /// <summary>Gives the listed names these values in turn. A star or a dot passes over one.</summary>
    private void SetAll(Directive directive, string[] values)
    {
        for (int index = 0; directive.Rest.Length > 0; index++)
        {
            if (directive.TakeArgument() is not ("*" or "." or "/") and var name)
            {
                Scope("")[name] = values.ElementAtOrDefault(index) ?? "";
            }
        }
    }

    private void RequireListed(Directive directive)
    {
        string[] allowed = directive.Rest.Split([' ', ',', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (job.Host.Parameters.Variables.Keys.Except(allowed, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault() is { } stray)
        {
            throw directive.Error(
                $"--{stray} is not among the parameters that this program takes: {string.Join(", ", allowed)}");
        }
    }
}
