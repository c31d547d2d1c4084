using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Farkas.Gams;

/// <summary>
/// Does the work of GAMS's tool <c>csv2gdx</c>, which is also called <c>csvRead</c>, without starting a program. The
/// GDX file gets one symbol, and for each of its indices a set <c>Dim1</c>, <c>Dim2</c> and so on.
/// </summary>
internal sealed partial class CsvImport
{
    private static readonly string[] Settings =
    [
        "id", "output", "index", "values", "useheader", "fieldsep", "decimalsep", "autorow", "autocol", "valuedim",
        "storezero", "text", "colcount", "trace",
    ];

    private readonly Dictionary<string, string> settings = [];
    private readonly string source;
    private readonly Place place;
    private readonly GdxFile file = new();
    private readonly Dictionary<string, int> labels = new(StringComparer.OrdinalIgnoreCase);
    private readonly SortedDictionary<int[], double> records =
        new(Comparer<int[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right)));

    private CsvImport(string arguments, Place place)
    {
        this.place = place;
        var words = Words().Matches(arguments);
        source = words is [{ Groups: var first }, ..] && !first["name"].Success
            ? Directive.Unquote(first["value"].Value)
            : throw place.Error("csv2gdx needs a file");
        foreach (var word in words.Skip(1))
        {
            string name = word.Groups["name"].Value.ToLowerInvariant() switch
            {
                "o" or "gdxout" => "output",
                "value" => "values",
                var other => other,
            };
            settings[name] = Settings.Contains(name)
                ? Directive.Unquote(word.Groups["value"].Value)
                : throw place.Error($"'{word.Value}' is not supported as a setting of csv2gdx");
        }
    }

    /// <summary>Runs a command if it is a call of the tool.</summary>
    public static bool TryRun(string command, Workspace files, Place place)
    {
        if (Call().Match(command) is not { Success: true } call)
        {
            return false;
        }

        var import = new CsvImport(command[call.Length..], place);
        try
        {
            using var input = new TextInput(files.Open(files.Require(import.source, ".csv", place)));
            import.Read(input);
            string output = import.settings.GetValueOrDefault("output")
                ?? $"{Path.GetFileNameWithoutExtension(import.source.Replace('\\', '/'))}.gdx";
            files.Write(GdxUnloader.WithExtension(output), GdxWriter.ToBytes(import.file, false), false, place);
            return true;
        }
        catch (InputException error)
        {
            throw place.Error(error.Message);
        }
    }

    [GeneratedRegex(@"^(csv2gdx(\.exe)?|gamstool(\.exe)?\s+(data\.)?csvread)\s", RegexOptions.IgnoreCase)]
    private static partial Regex Call();

    [GeneratedRegex(@"((?<name>\w+)\s*=\s*)?(?<value>""[^""]*""|'[^']*'|\([^)]*\)|\S+)")]
    private static partial Regex Words();

    private bool IsOn(string name) => settings.GetValueOrDefault(name) is ['y' or 'Y' or '1', ..];

    private string Word(string name) => settings.GetValueOrDefault(name, "").ToLowerInvariant();

    /// <summary>The columns, from 0, of a list such as <c>(1,3..lastCol)</c>.</summary>
    private int[] Columns(string name, int width)
    {
        int Number(string text) => text == "lastcol" ? width
            : int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number > 0 && number <= width ? number
            : throw place.Error($"'{text}' in {name} is none of the {width} columns of {source}");
        return
        [
            .. from part in Word(name).Split([',', '(', ')', ' '], StringSplitOptions.RemoveEmptyEntries)
               let ends = part.Split("..")
               from column in Enumerable.Range(Number(ends[0]), Math.Max(0, Number(ends[^1]) - Number(ends[0]) + 1))
               select column - 1,
        ];
    }

    private int NumberOf(string label)
    {
        if (labels.TryAdd(label, file.Labels.Count))
        {
            file.Labels.Add(label);
        }

        return labels[label];
    }

    private void Read(TextInput input)
    {
        var table = new CsvText(input, Word("fieldsep") switch
        {
            "" or "comma" => ',',
            "semicolon" => ';',
            "tab" => '\t',
            var other => throw place.Error($"fieldSep is comma, semicolon or tab, not '{other}'"),
        });
        var first = table.ReadRow() ?? throw input.Error("the file is empty");
        int width = int.TryParse(Word("colcount"), CultureInfo.InvariantCulture, out int count) ? count : first.Count;
        int[] indices = Columns("index", width), values = Columns("values", width), texts = Columns("text", width);
        string? rowPrefix = settings.GetValueOrDefault("autorow"), prefix = settings.GetValueOrDefault("autocol");
        string[] headings = values.Length > 1 || (values.Length == 1 && IsOn("valuedim"))
            ? [.. values.Select((column, order) =>
                prefix is not null ? FormattableString.Invariant($"{prefix}{order + 1}")
                : IsOn("useheader") ? first.ElementAtOrDefault(column) ?? ""
                : throw place.Error("several values need useHeader or autoCol to name them"))]
            : [];
        int[] headingNumbers = Array.ConvertAll(headings, NumberOf);

        int rows = 0;
        var keys = new List<int[]>();
        for (var row = IsOn("useheader") ? table.ReadRow() : first; row is not null; row = table.ReadRow())
        {
            string Cell(int column) => row.ElementAtOrDefault(column) ?? "";
            int[] key =
            [
                .. rowPrefix is null ? [] : (int[])[NumberOf(FormattableString.Invariant($"{rowPrefix}{++rows}"))],
                .. indices.Select(column => Cell(column) is { Length: > 0 } label
                    ? NumberOf(label)
                    : throw input.Error($"the label in column {column + 1} is empty")),
            ];
            keys.Add(key);
            if (values.Length == 0)
            {
                file.MemberTexts.AddRange(texts.Take(1).Select(Cell));
                records[key] = texts.Length > 0 ? file.MemberTexts.Count - 1 : 0;
            }

            foreach (var (order, column) in values.Index().Where(value => Cell(value.Item).Length > 0))
            {
                double value = ValueOf(Cell(column), input);
                if ((value != 0 || IsOn("storezero"))
                    && !records.TryAdd([.. key, .. headingNumbers.Skip(order).Take(1)], value))
                {
                    throw input.Error("these labels are given twice");
                }
            }
        }

        int rowIndices = indices.Length + (rowPrefix is null ? 0 : 1);
        var members = Enumerable.Range(0, rowIndices).Select(axis => keys.Select(key => key[axis]))
            .Concat(headings.Length > 0 ? [headingNumbers] : []);
        Describe([.. members], values.Length > 0 ? GdxKind.Parameter : GdxKind.Set);
    }

    private double ValueOf(string cell, TextInput input)
    {
        string text = Word("decimalsep") == "comma" ? cell.Replace(',', '.') : cell;
        return SpecialValues.OfWord(text.TrimStart('+', '-')) is { } special
            ? (text[0] == '-' && double.IsInfinity(special) ? -special : special)
            : NumberText.TryParse(Encoding.UTF8.GetBytes(text), out double number) ? number
            : throw input.Error($"'{cell}' is not a number");
    }

    private void Describe(IEnumerable<int>[] members, GdxKind kind)
    {
        string[] domain = [.. members.Select((_, axis) => FormattableString.Invariant($"Dim{axis + 1}"))];
        foreach (var (name, used) in domain.Zip(members))
        {
            int[] sorted = [.. used.Distinct().Order()];
            file.Symbols.Add(new GdxSymbol(
                name, GdxKind.Set, ["*"], handle => Array.ForEach(sorted, label => handle([label], [0]))));
        }

        string id = settings.GetValueOrDefault("id") ?? throw place.Error("csv2gdx needs id=NAME");
        file.Symbols.Add(new GdxSymbol(id, kind, domain, handle =>
        {
            foreach (var (key, value) in records)
            {
                handle(key, [value]);
            }
        }));
    }
}
