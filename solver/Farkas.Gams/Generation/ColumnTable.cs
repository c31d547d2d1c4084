using System.Runtime.InteropServices;

namespace Farkas.Gams;

/// <summary>A record of a variable or an equation.</summary>
internal readonly record struct Member(IndexedSymbol Symbol, int Record)
{
    public Span<double> Fields => Symbol.Records.FieldsOf(Record);

    public ReadOnlySpan<int> Key => Symbol.Records.Keys[Record];

    public double this[Field field] => SpecialValues.Plain(Fields[(int)field]);

    /// <summary>
    /// A function that gives the records of the same labels again, even after their symbols have been cleared.
    /// </summary>
    public static Func<Member[]> Keep(Member[] members)
    {
        var keys = Array.ConvertAll(members, member => member.Symbol.Records.Keys);
        return () =>
            [.. members.Select(
                (member, place) => member with { Record = member.Symbol.Records.Ensure(keys[place][member.Record]) })];
    }
}

/// <summary>
/// Numbers the variables of a model as its equations meet them, and at the end puts them in GAMS's order.
/// </summary>
internal sealed class ColumnTable
{
    /// <summary>
    /// For each variable, its records that are columns. Others may be far more, as in a loop over scenarios.
    /// </summary>
    private readonly Dictionary<VariableSymbol, List<int>> used = [];

    private readonly List<VariableSymbol> added = [];
    private readonly List<bool> isBinary = [];

    public int Count => isBinary.Count;

    public bool IsBinary(int column) => isBinary[column];

    /// <summary>Adds a free variable that the program does not declare.</summary>
    public int Add(string name)
    {
        added.Add(new VariableSymbol(name) { Domain = [], IsHelper = true });
        return ColumnOf(added[^1], []);
    }

    public int ColumnOf(VariableSymbol variable, ReadOnlySpan<int> key)
    {
        var list = variable.Columns;
        int record = variable.Records.Ensure(key);
        while (list.Count <= record)
        {
            list.Add(0);
        }

        if (list[record] == 0)
        {
            isBinary.Add(variable.Type == VariableType.Binary);
            list[record] = Count;
            (CollectionsMarshal.GetValueRefOrAddDefault(used, variable, out _) ??= []).Add(record);
        }

        return list[record] - 1;
    }

    /// <summary>
    /// The columns by declaration and then by label, and for each number given so far its place among them. This ends
    /// the numbering.
    /// </summary>
    public (Member[] Members, int[] PlaceOf) Order(SymbolTable symbols)
    {
        var (members, placeOf) = (new Member[Count], new int[Count]);
        int place = 0;
        foreach (var variable in symbols.All.OfType<VariableSymbol>().Where(used.ContainsKey).Concat(added))
        {
            var list = variable.Columns;
            foreach (int record in variable.Records.Sort([.. used[variable]]))
            {
                placeOf[list[record] - 1] = place;
                list[record] = 0;
                members[place++] = new Member(variable, record);
            }
        }

        return (members, placeOf);
    }
}
