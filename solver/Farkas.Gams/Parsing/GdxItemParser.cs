using System.Globalization;

namespace Farkas.Gams;

/// <summary>Parses the list of a load or an unload: <c>a, b=c, x.l=p, i&lt;p.dim1, u=*</c>.</summary>
internal sealed class GdxItemParser(Scanner scanner, SymbolTable symbols)
{
    public GdxItem[] Parse()
    {
        var items = new List<GdxItem>();
        for (scanner.Take(','); !scanner.Word.IsEmpty
            && !Keywords.IsReserved(scanner.Word.ToString()); scanner.Take(','))
        {
            items.Add(ParseItem());
        }

        return [.. items];
    }

    private GdxItem ParseItem()
    {
        var place = scanner.Here;
        string name = scanner.TakeWord("a symbol");
        var symbol = symbols.Find(name) ?? throw place.Error($"unknown symbol '{name}'");
        var item = new GdxItem(place, symbol, symbol.Name)
        {
            Field = scanner.TakeSuffix() is { } own ? Suffixes.FieldOf(place, symbol, own) : null,
            ProjectsFromRight = scanner.Take("<=") ? false : scanner.Take('<') ? true : null,
        };
        if (item.Field > Field.Fixed || (item.ProjectsFromRight is not null && symbol is not SetSymbol))
        {
            throw place.Error(item.Field is null
                ? "only a set can take the labels of another symbol"
                : "this suffix cannot be given a value");
        }

        if (item.ProjectsFromRight is null && !scanner.Take('='))
        {
            return item;
        }

        string from = scanner.Take('*') ? "*" : scanner.AtQuote ? scanner.TakeQuoted() : scanner.TakeWord("a name");
        item = item with { Name = from };
        return scanner.TakeSuffix() switch
        {
            null => item,
            ['d', 'i', 'm', .. var digits]
                when int.TryParse(digits, CultureInfo.InvariantCulture, out int axis) && axis > 0 =>
                item with { SourceAxis = axis - 1 },
            var suffix => item with
            {
                SourceField = Suffixes.FieldOf(suffix) ?? throw place.Error($"unknown suffix .{suffix}"),
            },
        };
    }
}
