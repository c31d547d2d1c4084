namespace Farkas.Gams;

/// <summary>Something that a program declares.</summary>
internal abstract class Symbol(string name)
{
    public string Name => name;

    public string Text { get; set; } = "";

    /// <summary>Whether a data statement, an assignment or a definition has given it contents.</summary>
    public virtual bool IsDefined { get; set; }

    public abstract string Noun { get; }
}

/// <summary>
/// A symbol with records. One that is declared without a domain gets its dimension from its first use.
/// </summary>
internal abstract class IndexedSymbol(string name) : Symbol(name)
{
    private RecordTable? records;

    /// <summary>
    /// For each index its set, or null for any label. Null as a whole while the dimension is unknown.
    /// </summary>
    public virtual SetSymbol?[]? Domain { get; set; }

    public int Dimension => Domain?.Length ?? 0;

    public virtual RecordTable Records =>
        Domain is null ? new RecordTable(0, Defaults) : records ??= new RecordTable(Dimension, Defaults);

    /// <summary>A bit for each index that is declared as <c>i&lt;</c>, whose data give that set its members.</summary>
    public int ImplicitAxes { get; set; }

    /// <summary>Whether generation has added it to a model, unknown to the program.</summary>
    public bool IsHelper { get; init; }

    protected virtual double[] Defaults => [0];

    public bool Defines(int axis) => ((ImplicitAxes >> axis) & 1) != 0;

    /// <summary>Makes a label of its data a member of the domain, if this index defines that.</summary>
    public void Admit(int axis, int label)
    {
        if (Defines(axis) && Domain![axis] is { } set)
        {
            set.Records.Set([label], Field.Level, 1);
            set.IsDefined = true;
        }
    }

    /// <summary>Forgets all its data, or those of one field.</summary>
    public virtual void Clear(Field? field = null)
    {
        if (field is null)
        {
            Records.Clear();
        }
        else if (field != Field.Fixed)
        {
            Records.Reset(field.Value);
        }
    }
}

/// <summary>A set, or an alias, which shares its original's members and is controlled apart from it.</summary>
internal sealed class SetSymbol(string name, SetSymbol? original = null) : IndexedSymbol(name)
{
    /// <summary>The explanatory texts of members, by their joined label numbers.</summary>
    private readonly Dictionary<string, string> texts = [];
    private Slot[]? slots;

    public override string Noun => "set";

    public SetSymbol Root => original?.Root ?? this;

    public override SetSymbol?[]? Domain
    {
        get => original is null ? base.Domain : original.Domain;
        set => _ = original is null ? base.Domain = value : original.Domain = value;
    }

    public override RecordTable Records => original?.Records ?? base.Records;

    public override bool IsDefined
    {
        get => original?.IsDefined ?? base.IsDefined;
        set => _ = original is null ? base.IsDefined = value : original.IsDefined = value;
    }

    public bool IsSingleton { get; init; }

    /// <summary>
    /// Whether its members were listed in another order than the one in which the program first met those labels.
    /// </summary>
    public bool IsUnordered { get; set; }

    public bool IsUsedAsDomain { get; set; }

    /// <summary>One slot for each component of a member. Asking for them settles an unknown dimension at one.</summary>
    public Slot[] Slots =>
        slots ??= [.. Enumerable.Range(0, (Domain ??= [null]).Length).Select(axis => new Slot(this, axis))];

    public string? TextOf(int[] member) =>
        Root.texts.Count == 0 ? null : Root.texts.GetValueOrDefault(string.Join('.', member));

    public void SetText(int[] member, string text) => Root.texts[string.Join('.', member)] = text;

    /// <summary>The member that is some places after another, or zero if there is none.</summary>
    public int Shift(int label, double places, bool isCircular)
    {
        int[] members = Records.Members;
        int start = members.AsSpan().BinarySearch(label);
        double position = start + Math.Round(places);
        position = isCircular ? ((position % members.Length) + members.Length) % members.Length : position;
        return start >= 0 && position >= 0 && position < members.Length ? members[(int)position] : 0;
    }

    public override void Clear(Field? field = null)
    {
        base.Clear(field);
        Root.texts.Clear();
        Root.IsUnordered = false;
    }
}

/// <summary>
/// Holds the label that one component of a controlling set stands at, or zero while the set is not under control.
/// </summary>
internal sealed class Slot(SetSymbol set, int axis)
{
    public SetSymbol Set => set;

    public int Axis => axis;

    public int Label { get; set; }
}

internal sealed class ParameterSymbol(string name) : IndexedSymbol(name)
{
    public override string Noun => "parameter";
}

internal enum VariableType
{
    Free,
    Positive,
    Negative,
    Binary,
    Integer,
    Sos1,
    Sos2,
    Semicont,
    Semiint,
}

internal sealed class VariableSymbol(string name) : IndexedSymbol(name)
{
    public override string Noun => "variable";

    public VariableType Type
    {
        get;
        set
        {
            field = value;
            Records.ChangeDefaults(Defaults);
        }
    }

    /// <summary>While a model is generated, each record's column plus one, or zero.</summary>
    public List<int> Columns { get; } = [];

    protected override double[] Defaults =>
    [
        0, 0,
        Type switch
        {
            VariableType.Free or VariableType.Negative => double.NegativeInfinity,
            VariableType.Semicont or VariableType.Semiint => 1,
            _ => 0,
        },
        Type switch { VariableType.Negative => 0, VariableType.Binary => 1, _ => double.PositiveInfinity },
        1, 1, 1,
    ];
}

internal sealed class EquationSymbol(string name) : IndexedSymbol(name)
{
    public override string Noun => "equation";

    /// <summary>Whether its definition is a formula that needs no relation.</summary>
    public bool IsLogic { get; init; }

    public EquationDefinition? Definition { get; set; }

    protected override double[] Defaults => [0, 0, double.NegativeInfinity, double.PositiveInfinity, 1, 1, 1];
}

/// <summary>A symbol with numerical attributes, such as <c>m.optcr</c> or <c>f.nd</c>.</summary>
internal abstract class AttributedSymbol(string name) : Symbol(name)
{
    public abstract double this[string attribute] { get; set; }

    public abstract bool HasAttribute(string attribute);
}

internal sealed class ModelSymbol(string name) : AttributedSymbol(name)
{
    private readonly Dictionary<string, double> attributes = [];

    public override string Noun => "model";

    public List<EquationSymbol> Equations { get; } = [];

    /// <summary>For some variables, the set of the records that the model may have.</summary>
    public Dictionary<VariableSymbol, SetSymbol> Limits { get; } = [];

    public override double this[string attribute]
    {
        get => attributes.GetValueOrDefault(attribute, SpecialValues.NotAvailable);
        set => attributes[attribute] = value;
    }

    public override bool HasAttribute(string attribute) =>
        ModelSettings.Taken.Contains(attribute) || ModelSettings.PassedOver.Contains(attribute)
            || ModelResults.Names.Contains(attribute);
}

internal sealed class FileSymbol(string name) : AttributedSymbol(name)
{
    public override string Noun => "file";

    public string Path { get; set; } = $"{name}.put";

    public PutFile Output { get; } = new();

    public override double this[string attribute]
    {
        get => Output[attribute];
        set => Output[attribute] = value;
    }

    public override bool HasAttribute(string attribute) => Output.HasAttribute(attribute);
}

/// <summary>Stands for the file that the latest put statement chose.</summary>
internal sealed class CurrentFileSymbol() : AttributedSymbol("file")
{
    private readonly FileSymbol none = new("file");

    public override string Noun => "file";

    public FileSymbol? File { get; set; }

    public override double this[string attribute]
    {
        get => (File ?? none)[attribute];
        set => (File ?? none)[attribute] = value;
    }

    public override bool HasAttribute(string attribute) => none.HasAttribute(attribute);
}

internal sealed class AcronymSymbol(string name, double value) : Symbol(name)
{
    public override string Noun => "acronym";

    public double Value => value;
}
