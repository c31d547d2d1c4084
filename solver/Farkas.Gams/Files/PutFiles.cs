using System.Globalization;
using System.Text;

namespace Farkas.Gams;

/// <summary>Runs put statements. A file is written whole when it is closed or the program ends.</summary>
internal sealed class PutFiles(Job job, Evaluator evaluator)
{
    private const int MostDecimals = 20;

    /// <summary>
    /// The files that have been chosen since they were last written, each with the statement that chose it.
    /// </summary>
    private readonly Dictionary<FileSymbol, Place> open = [];

    /// <summary>The file that put_utility lays its texts out for where the program has chosen none.</summary>
    private readonly FileSymbol spare = new("utility");

    private FileSymbol? Current
    {
        get => job.Symbols.CurrentFile.File;
        set => job.Symbols.CurrentFile.File = value;
    }

    public void Execute(PutStatement put)
    {
        foreach (var item in put.Items)
        {
            Current = item.File ?? Current
                ?? throw put.Place.Error("no file is chosen yet; start with put and a file's name");
            open.TryAdd(Current, put.Place);
            var file = Current.Output;
            Write(file,
                put.Kind switch { PutVerb.Title => file.Title, PutVerb.Header => file.Header, _ => file.Body }, item);
        }

        if (put.Kind == PutVerb.Page)
        {
            Current?.Output.EndPage();
        }
        else if (put.Kind == PutVerb.Clear)
        {
            Current?.Output.Title.Clear();
            Current?.Output.Header.Clear();
        }
        else if (put.Kind == PutVerb.Close && Current is not null)
        {
            Close(Current);
        }
    }

    /// <summary>The lines that the items of a put_utility statement make.</summary>
    public List<string> LinesOf(PutItem[] items)
    {
        List<StringBuilder> lines = [new()];
        foreach (var item in items)
        {
            Current = item.File ?? Current;
            if (item.Kind == PutKind.NewLine)
            {
                lines.Add(new StringBuilder());
            }
            else if (item.Kind >= PutKind.Text && evaluator.Holds(item.Condition))
            {
                lines[^1].Append(TextOf((Current ?? spare).Output, item).Text);
            }
        }

        return lines.ConvertAll(line => line.ToString().Trim());
    }

    /// <summary>Closes the current file, and gives it another path for what follows.</summary>
    public void Rename(string path, Place place)
    {
        var file = Current ?? throw place.Error("no file is chosen yet; name one after put_utility");
        if (!file.Output.IsEmpty)
        {
            Close(file);
        }

        open.Remove(file);
        file.Path = path;
    }

    /// <summary>Copies lines into the current file as they are.</summary>
    public void Copy(IEnumerable<string> lines, Place place) => Execute(new PutStatement(
        place,
        [.. lines.SelectMany(line => (PutItem[])[new(PutKind.Verbatim, Text: line), new(PutKind.NewLine)])],
        PutVerb.Put));

    /// <summary>Writes every open file. One that fails does not keep the others from being written.</summary>
    public void CloseAll()
    {
        foreach (var file in open.Keys.ToList())
        {
            try
            {
                Close(file);
            }
            catch (GamsException error)
            {
                job.Diagnostics.Add(error);
            }
        }
    }

    private void Close(FileSymbol file)
    {
        if (!open.Remove(file, out var place))
        {
            return;
        }

        string text = file.Output.Finish();
        if (file.Path.ToLowerInvariant() is "" or "con" or "con:" or "/dev/tty" or "/dev/stdout")
        {
            job.Host.Log?.Write(text);
        }
        else if (file.Path.ToLowerInvariant() is not ("nul" or "/dev/null"))
        {
            job.Files.WriteText(
                Path.Combine(job.Host.Parameters["putdir"], file.Path), text, file.Output.Whole("ap") > 0, place);
        }
    }

    private int? Size(Node? node) => node is null ? null : PutFile.Bounded(evaluator.Evaluate(node));

    private void Write(PutFile file, PutBlock block, PutItem item)
    {
        switch (item.Kind)
        {
            case PutKind.NewLine:
                file.EndLine(block);
                break;
            case PutKind.Column:
                block.Column = Math.Max(0, (Size(item.Value) ?? 1) - 1);
                break;
            case PutKind.Row:
                (block.Row, block.Column) = (Math.Max(0, (Size(item.Value) ?? 1) - 1), 0);
                break;
            case PutKind.Verbatim:
                block.Write(item.Text);
                break;
            case >= PutKind.Text when evaluator.Holds(item.Condition):
                var (text, kind) = TextOf(file, item);
                file.Write(block, text, kind);
                break;
        }
    }

    private (string Text, char Kind) TextOf(PutFile file, PutItem item)
    {
        int[] key = Array.ConvertAll(item.Selectors ?? (item.Value as Reference)?.Selectors ?? [], evaluator.LabelOf);
        var (text, kind) = item.Kind switch
        {
            PutKind.Text => (item.Text, 't'),
            PutKind.Label => (job.Symbols.Join(key, '.'), 'l'),
            PutKind.MemberText => (MemberText(((Reference)item.Value!).Symbol, key, file.Whole("tf")), 't'),
            PutKind.RecordName => (RecordName(((Reference)item.Value!).Symbol, key), 't'),
            PutKind.ModelStatus => (GamsStatuses.Describe<ModelStatus>(evaluator.Evaluate(item.Value!)), 't'),
            PutKind.SolverStatus => (GamsStatuses.Describe<SolverStatus>(evaluator.Evaluate(item.Value!)), 't'),
            PutKind.PageNumber => (NumberText.Format(file.PagesWritten + 1), 'n'),
            _ when item.Value!.IsSetValued => (evaluator.Holds(item.Value) ? "YES" : "NO", 's'),
            _ => (Format(file, evaluator.Evaluate(item.Value!),
                Math.Min(Size(item.Decimals) ?? file.Whole("nd"), MostDecimals)), 'n'),
        };
        return (file.Pad(text, kind, Size(item.Width), item.Alignment), kind);
    }

    /// <summary>
    /// The fill is 0 for nothing in the place of a missing text, 1 and 2 for the labels there, and more for them
    /// always.
    /// </summary>
    private string MemberText(IndexedSymbol symbol, int[] key, int fill) =>
        (fill <= 2 ? (symbol as SetSymbol)?.TextOf(key) : null) ?? (fill == 0 ? "" : job.Symbols.Join(key, '.'));

    private string RecordName(IndexedSymbol symbol, int[] key) =>
        key.Length == 0
            ? symbol.Name
            : $"{symbol.Name}({string.Join(',', key.Select(label => $"'{job.Symbols.LabelOf(label)}'"))})";

    /// <summary>
    /// Rounding 0 shows a tiny number with an exponent, 1 rounds it to zero, 2 and 3 give every number an exponent, and
    /// 4 gives every digit. Where an exponent could show it, a number below the file's tolerance is zero.
    /// </summary>
    private string Format(PutFile file, double value, int decimals)
    {
        int rounding = file.Whole("nr");
        value = rounding is 0 or 2 && double.IsNormal(value) && Math.Abs(value) < file["nz"] ? 0 : value;
        if (rounding == 0 || SpecialValues.WordOf(value) is not null)
        {
            return job.Symbols.Format(value, decimals);
        }

        string text = rounding >= 4
            ? NumberText.Format(value)
            : value.ToString(
                $"0.{new string('0', decimals)}{(rounding >= 2 ? "E+00" : "")}", CultureInfo.InvariantCulture);
        return text.Trim('-', '0', '.').Length == 0 ? text.TrimStart('-') : text;
    }
}
