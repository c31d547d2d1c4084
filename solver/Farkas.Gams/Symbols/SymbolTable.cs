using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// The symbols and labels of a program, in any letter case. Labels are numbered from 1 as they are first met, and that
/// is the order of every set.
/// </summary>
internal sealed class SymbolTable
{
    private readonly Dictionary<string, Symbol> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> labelNumbers = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> labels = [""];
    private readonly List<string> acronyms = [];
    private readonly Stack<SetSymbol> shadowed = [];
    private SetSymbol? universe;

    /// <summary>The symbols in the order of their declarations.</summary>
    public List<Symbol> All { get; } = [];

    /// <summary>What <c>file</c> stands for in <c>file.cc</c> and the like.</summary>
    public CurrentFileSymbol CurrentFile { get; } = new();

    /// <summary>The label that <c>$phantom</c> has made stand for no member, or zero.</summary>
    public int Phantom { get; set; }

    public int LabelCount => labels.Count - 1;

    /// <summary>The set of all labels.</summary>
    public SetSymbol Universe
    {
        get
        {
            universe ??= new SetSymbol("*") { Domain = [null], IsDefined = true };
            for (int label = universe.Records.NonzeroCount + 1; label < labels.Count; label++)
            {
                universe.Records.Set([label], Field.Level, 1);
            }

            return universe;
        }
    }

    /// <summary>How many sets an alias of the same name hides. Setting it back brings them out again.</summary>
    public int ShadowCount
    {
        get => shadowed.Count;
        set
        {
            while (shadowed.Count > value)
            {
                byName[shadowed.Peek().Name] = shadowed.Pop();
            }
        }
    }

    /// <summary>A new alias that takes a set's name for a while, as <c>i.local</c> asks.</summary>
    public SetSymbol Shadow(SetSymbol set)
    {
        shadowed.Push(set);
        return (SetSymbol)(byName[set.Name] = new SetSymbol(set.Name, set.Root));
    }

    public Symbol? Find(ReadOnlySpan<char> name) =>
        byName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var symbol) ? symbol : null;

    public T Add<T>(T symbol)
        where T : Symbol
    {
        byName.Add(symbol.Name, symbol);
        All.Add(symbol);
        return symbol;
    }

    public AcronymSymbol NewAcronym(string name)
    {
        acronyms.Add(name);
        return new AcronymSymbol(name, SpecialValues.Acronym(acronyms.Count - 1));
    }

    public int Intern(string label)
    {
        if (labelNumbers.TryAdd(label, labels.Count))
        {
            labels.Add(label);
            universe?.Records.Set([labels.Count - 1], Field.Level, 1);
        }

        return labelNumbers[label];
    }

    /// <summary>The number of a label, or zero if the program has not met it.</summary>
    public int NumberOf(string label) => labelNumbers.GetValueOrDefault(label);

    public string LabelOf(int number) => labels[number];

    public string Join(ReadOnlySpan<int> key, char separator) =>
        string.Join(separator, Array.ConvertAll(key.ToArray(), LabelOf));

    /// <summary>A record's name, as in <c>x(seattle,new-york)</c>.</summary>
    public string NameOf(Symbol symbol, ReadOnlySpan<int> key) =>
        key.IsEmpty ? symbol.Name : $"{symbol.Name}({Join(key, ',')})";

    /// <summary>
    /// A value as listings show it. It takes an exponent where fixed decimals would hide it or overflow a column.
    /// </summary>
    public string Format(double value, int decimals)
    {
        if (SpecialValues.WordOf(value) is { } word)
        {
            return acronyms.ElementAtOrDefault(SpecialValues.AcronymOf(value) ?? -1) ?? word;
        }

        return value != 0
            && (Math.Abs(value) >= 1e10 || (decimals > 0 && Math.Abs(value) < 0.5 * Math.Pow(10, -decimals)))
            ? value.ToString("0.0000E+0", CultureInfo.InvariantCulture)
            : (value + 0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }
}
