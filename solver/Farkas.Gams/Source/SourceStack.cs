using System.Globalization;
using System.Text;

namespace Farkas.Gams;

/// <summary>The files being read, one inside another, and the compile-time variables that each can see.</summary>
internal sealed class SourceStack(string workingDirectory)
{
    private readonly List<Frame> frames = [];
    private readonly Dictionary<string, string> globals = new(StringComparer.OrdinalIgnoreCase);
    private string mainFile = "";
    private int jumps;

    public void Start(TextInput input)
    {
        mainFile = input.Name;
        frames.Add(new Frame(input, []));
    }

    /// <summary>The next line of the innermost file, as it stands there. Null at that file's end.</summary>
    public SourceLine? NextInFile() => frames.Count > 0 && frames[^1] is var frame && frame.Next < frame.Lines.Count
        ? new SourceLine(frame.Name, frame.Next + 1, frame.Lines[frame.Next++])
        : null;

    /// <summary>Leaves the innermost file, and says whether there is one outside it.</summary>
    public bool Leave()
    {
        if (frames.Count > 0)
        {
            frames.RemoveAt(frames.Count - 1);
        }

        return frames.Count > 0;
    }

    public void LeaveAll() => frames.Clear();

    /// <summary>Finds a file beside the one that names it, or else in the working directory.</summary>
    public string? Locate(string name, Place place) =>
        (from folder in new[] { Path.GetDirectoryName(place.Line.File) ?? "", workingDirectory }
         from extension in (string[])["", ".gms"]
         select Path.Combine(folder, name.Replace('\\', '/') + extension)).FirstOrDefault(File.Exists);

    public void Include(string[] arguments, Place place)
    {
        CountJump(place);
        if (frames.Count >= GamsLimits.IncludeDepth)
        {
            LeaveAll();
            throw place.Error($"includes are nested deeper than the limit of {GamsLimits.IncludeDepth}");
        }

        using var input = TextInput.Open(Locate(arguments[0], place) ?? throw place.Error($"there is no file '{arguments[0]}' to include"));
        frames.Add(new Frame(input, arguments));
    }

    public void GoTo(string label, Place place)
    {
        CountJump(place);
        var frame = frames[^1];
        frame.Labels ??= frame.Lines.Index()
            .Select(line => (line.Index, Words: line.Item.TrimStart() is ['$', .. var rest]
                ? rest.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                : []))
            .Where(line => line.Words.Length > 1 && line.Words[0].Equals("label", StringComparison.OrdinalIgnoreCase))
            .ToLookup(line => line.Words[1], line => line.Index, StringComparer.OrdinalIgnoreCase);
        var targets = frame.Labels[label];
        frame.Next = targets.Any()
            ? targets.FirstOrDefault(line => line >= frame.Next, targets.First())
            : throw place.Error($"there is no $label {label}");
    }

    public void Shift() => frames[^1].Arguments = [.. frames[^1].Arguments.Where((_, index) => index != 1)];

    /// <summary>
    /// The variables of the scope that a directive's ending names: <c>global</c>, <c>local</c>, or none for this file and those it
    /// includes.
    /// </summary>
    public Dictionary<string, string> Scope(string ending) =>
        ending switch { "global" => globals, "local" => frames[^1].Local, _ => frames[^1].Scoped };

    public string? ValueOf(string name) =>
        frames[^1].Local.GetValueOrDefault(name)
        ?? frames.FindLast(frame => frame.Scoped.ContainsKey(name))?.Scoped[name]
        ?? globals.GetValueOrDefault(name);

    /// <summary>Replaces <c>%name%</c> and the <c>%1</c> of a batch include. An unknown name stays as it is.</summary>
    public string Substitute(SourceLine line)
    {
        string text = line.Text;
        if (!text.Contains('%'))
        {
            return text;
        }

        var result = new StringBuilder();
        var arguments = frames[^1].Arguments;
        for (int position = 0; position < text.Length; position++)
        {
            int close = text[position] == '%' ? text.IndexOf('%', position + 1) : -1;
            if (text[position] == '%' && arguments.Length > 1 && text.AsSpan(position + 1) is [>= '0' and <= '9', ..])
            {
                result.Append(arguments.ElementAtOrDefault(text[++position] - '0'));
            }
            else if (close > 0 && (ValueOf(text[(position + 1)..close]) ?? BuiltIn(text[(position + 1)..close])) is { } value)
            {
                result.Append(value);
                position = close;
            }
            else
            {
                result.Append(text[position]);
            }

            if (result.Length > text.Length + GamsLimits.ExpandedLine)
            {
                throw new Place(line, position).Error($"substitution makes this line longer than the limit of {GamsLimits.ExpandedLine}");
            }
        }

        return result.ToString();
    }

    private void CountJump(Place place)
    {
        if (++jumps > GamsLimits.Jumps)
        {
            LeaveAll();
            throw place.Error($"there are more jumps and includes than the limit of {GamsLimits.Jumps}");
        }
    }

    /// <summary>Every GAMS command-line parameter is unset.</summary>
    private string? BuiltIn(string name) => name.ToLowerInvariant().Split('.', 2) switch
    {
        ["gams", _] => "",
        ["system", "fn"] => Path.GetFileNameWithoutExtension(mainFile),
        ["system", "dirsep"] => "/",
        ["solprint", "off" or "summary"] => "0",
        ["solprint", "on" or "report"] => "1",
        ["solprint", "silent" or "quiet"] => "2",
        ["modelstat", var status] => NumberOf<ModelStatus>(status),
        ["solvestat", var status] => NumberOf<SolverStatus>(status),
        _ => null,
    };

    private static string? NumberOf<T>(string name)
        where T : struct, Enum =>
        Enum.TryParse(string.Concat(name.Where(char.IsAsciiLetter)), true, out T value)
            ? Convert.ToInt32(value, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)
            : null;

    private sealed class Frame
    {
        public Frame(TextInput input, string[] arguments)
        {
            (Name, Arguments) = (input.Name, arguments);
            while (input.ReadLine() is { } line)
            {
                Lines.Add(line);
            }
        }

        public string Name { get; }

        public List<string> Lines { get; } = [];

        public int Next { get; set; }

        public string[] Arguments { get; set; }

        public ILookup<string, int>? Labels { get; set; }

        public Dictionary<string, string> Scoped { get; } = new(StringComparer.OrdinalIgnoreCase);

        public Dictionary<string, string> Local { get; } = new(StringComparer.OrdinalIgnoreCase);
    }
}
