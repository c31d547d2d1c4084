using System.Runtime.InteropServices;

namespace Farkas.Gams;

/// <summary>A record of a variable or an equation.</summary>
internal readonly record struct Member(IndexedSymbol Symbol, int Record)
{
    public Span<double> Fields => Symbol.Records.FieldsOf(Record);

    public ReadOnlySpan<int> Key => Symbol.Records.Keys[Record];

    public double this[Field field] => SpecialValues.Plain(Fields[(int)field]);
}

/// <summary>Numbers the variables of a model as its equations meet them, and at the end puts them in GAMS's order.</summary>
internal sealed class ColumnTable
{
    /// <summary>For each record of a variable, its column plus one, or zero.</summary>
    private readonly Dictionary<VariableSymbol, List<int>> columns = [];

    private readonly List<VariableSymbol> added = [];

    public int Count { get; private set; }

    /// <summary>Adds a free variable that the program does not declare.</summary>
    public int Add(string name)
    {
        added.Add(new VariableSymbol(name) { Domain = [] });
        return ColumnOf(added[^1], []);
    }

    public int ColumnOf(VariableSymbol variable, ReadOnlySpan<int> key)
    {
        var list = CollectionsMarshal.GetValueRefOrAddDefault(columns, variable, out _) ??= [];
        int record = variable.Records.Ensure(key);
        while (list.Count <= record)
        {
            list.Add(0);
        }

        return (list[record] > 0 ? list[record] : list[record] = ++Count) - 1;
    }

    /// <summary>The columns by declaration and then by label, and for each number given so far its place among them.</summary>
    public (Member[] Members, int[] PlaceOf) Order(SymbolTable symbols)
    {
        var (members, placeOf) = (new Member[Count], new int[Count]);
        int place = 0;
        foreach (var variable in symbols.All.OfType<VariableSymbol>().Where(columns.ContainsKey).Concat(added))
        {
            var list = columns[variable];
            foreach (int record in variable.Records.Sort([.. Enumerable.Range(0, list.Count).Where(record => list[record] > 0)]))
            {
                placeOf[list[record] - 1] = place;
                members[place++] = new Member(variable, record);
            }
        }

        return (members, placeOf);
    }
}
