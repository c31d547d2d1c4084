using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// Runs put statements. A file is written whole when it is closed or the program ends, and only under the working directory.
/// </summary>
internal sealed class PutFiles(SymbolTable symbols, Evaluator evaluator, GamsHost host)
{
    private const int MostDecimals = 20;

    private readonly Dictionary<FileSymbol, (PutFile File, string? Path)> open = [];
    private FileSymbol? current;

    public void Execute(PutStatement put)
    {
        foreach (var item in put.Items)
        {
            current = item.File ?? current ?? throw put.Place.Error("no file is chosen yet; start with put and a file's name");
            if (!open.TryGetValue(current, out var target))
            {
                open[current] = target = (new PutFile(current), host.WritesFiles ? Confine(current.Path, put.Place) : null);
            }

            Write(target.File, item);
        }

        if (put.Closes && current is not null)
        {
            Save(current);
        }
    }

    public void SaveAll() => open.Keys.ToList().ForEach(Save);

    private void Save(FileSymbol symbol)
    {
        if (open.Remove(symbol, out var target) && target.Path is { } path)
        {
            AtomicFile.Write(path, stream =>
            {
                stream.Write(target.File["ap"] > 0 && File.Exists(path) ? File.ReadAllBytes(path) : []);
                stream.Write(System.Text.Encoding.UTF8.GetBytes(target.File.Finish()));
            });
        }
    }

    /// <summary>The full path of a file, unless it leads out of the working directory, as a link on the way could.</summary>
    private string Confine(string name, Place place)
    {
        string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(host.WorkingDirectory));
        string path = name.Contains('\0') ? root : Path.GetFullPath(name.Replace('\\', '/'), root);
        for (string? part = path; part != root || path == root; part = Path.GetDirectoryName(part))
        {
            if (part is null || new FileInfo(part).LinkTarget is not null)
            {
                throw place.Error($"the put file '{name}' is refused: it must lie under the working directory, with no link on the way");
            }
        }

        return path;
    }

    private void Write(PutFile file, PutItem item)
    {
        int? Size(Node? node) => node is null ? null : PutFile.Bounded(evaluator.Evaluate(node));
        void Put(string text, char kind) => file.Write(text, kind, Size(item.Width), item.Alignment);
        switch (item.Kind)
        {
            case PutKind.NewLine:
                file.EndLine();
                break;
            case PutKind.Column:
                file.MoveTo(Size(item.Value) ?? 1);
                break;
            case PutKind.Text:
                Put(item.Text, 't');
                break;
            case PutKind.Label:
                Put(symbols.Join(Array.ConvertAll(item.Selectors!, evaluator.LabelOf), '.'), 'l');
                break;
            case PutKind.MemberText when item.Value is Reference { Symbol: SetSymbol set } member:
                int[] key = Array.ConvertAll(member.Selectors, evaluator.LabelOf);
                Put(set.Root.MemberTexts.GetValueOrDefault(string.Join('.', key)) ?? symbols.Join(key, '.'), 't');
                break;
            case PutKind.Value when item.Value!.IsSetValued:
                Put(evaluator.Holds(item.Value) ? "YES" : "NO", 's');
                break;
            case PutKind.Value:
                Put(Format(evaluator.Evaluate(item.Value!), Math.Min(Size(item.Decimals) ?? file["nd"], MostDecimals), file["nr"]), 'n');
                break;
        }
    }

    /// <summary>Rounding 0 shows a tiny number with an exponent, 1 rounds it to zero, and 2 gives every number an exponent.</summary>
    private string Format(double value, int decimals, int rounding) => rounding == 0 || !(double.IsNormal(value) || value == 0)
        ? symbols.Format(value, decimals)
        : value.ToString($"0.{new string('0', decimals)}{(rounding == 2 ? "E+00" : "")}", CultureInfo.InvariantCulture) is var text
            && text.Trim('-', '0', '.').Length == 0
            ? text.TrimStart('-')
            : text;
}
