namespace Farkas.Gams;

/// <summary>A checked expression: its names are resolved and each of its indices is under control.</summary>
internal abstract class Node
{
    protected Node(Place place, params ReadOnlySpan<Node?> parts)
    {
        Place = place;
        foreach (var part in parts)
        {
            Depth = Math.Max(Depth, (part?.Depth ?? 0) + 1);
            HasVariables |= part?.HasVariables == true;
            IsRandom |= part?.IsRandom == true;
        }

        if (Depth > GamsLimits.ExpressionDepth)
        {
            throw place.Error($"this expression is deeper than the limit of {GamsLimits.ExpressionDepth} operations");
        }
    }

    public Place Place { get; }

    public bool HasVariables { get; protected init; }

    /// <summary>Whether it draws random numbers, so that it matters how often it is evaluated.</summary>
    public bool IsRandom { get; protected init; }

    /// <summary>Whether it is a set's yes or no, between which plus and minus are union and difference.</summary>
    public bool IsSetValued { get; init; }

    private int Depth { get; }
}

internal sealed class Constant(Place place, double value) : Node(place)
{
    public double Value => value;
}

/// <summary>One index of a reference: a fixed label, or the label in a slot, perhaps moved by a lag or lead.</summary>
internal sealed record Selector(Slot? Slot, int Label = 0, Node? Offset = null, bool IsCircular = false);

/// <summary>A record of a symbol. A variable without a field is the unknown itself.</summary>
internal sealed class Reference : Node
{
    public Reference(Place place, IndexedSymbol symbol, Field? field, Selector[] selectors)
        : base(place, [.. selectors.Select(selector => selector.Offset)])
    {
        (Symbol, Field, Selectors) = (symbol, field ?? Field.Level, selectors);
        HasVariables = symbol is VariableSymbol && field is null;
        IsSetValued = symbol is SetSymbol;
    }

    public IndexedSymbol Symbol { get; }

    public Field Field { get; }

    public Selector[] Selectors { get; }
}

/// <summary>Terms with their signs. A long sum is one node, not a chain.</summary>
internal sealed class Addition(Place place, Node[] terms, double[] signs) : Node(place, terms)
{
    public Node[] Terms => terms;

    public double[] Signs => signs;
}

internal enum Operator
{
    Multiply,
    Divide,
    Power,

    /// <summary>The dollar: the left side where the right one is not zero.</summary>
    When,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
    And,
    Or,
    Xor,
    Implies,
    Equivalent,
}

internal sealed class Binary(Place place, Operator kind, Node left, Node right) : Node(place, left, right)
{
    public Operator Kind => kind;

    public Node Left => left;

    public Node Right => right;
}

internal sealed class Call : Node
{
    public Call(Place place, Intrinsic function, Node[] arguments)
        : base(place, arguments)
    {
        (Function, Arguments) = (function, arguments);
        IsRandom |= function.IsRandom;
    }

    public Intrinsic Function { get; }

    public Node[] Arguments { get; }
}

/// <summary>
/// The tuples that an operation runs over: the slots take all their labels, in order, where each filter and the condition
/// hold. In <c>arc(i,j)</c>, the slots of <c>arc</c> are copies of the labels that <c>i</c> and <c>j</c> select.
/// </summary>
internal sealed record Domain(Slot[] Slots, Reference[] Filters, (Slot Slot, Selector Source)[] Copies, Node? Condition)
{
    public IEnumerable<Slot> Controlled => Slots.Concat(Copies.Select(copy => copy.Slot));

    /// <summary>The references that are not zero at any tuple of the domain.</summary>
    public Reference[] Guards => [.. Filters, .. Sparsity.GuardsOf(Condition)];
}

internal enum Reduction
{
    Sum,
    Prod,
    Smin,
    Smax,
    Sand,
    Sor,
}

internal sealed class Aggregate(Place place, Reduction kind, Domain domain, Node body) : Node(place, domain.Condition, body)
{
    public Reduction Kind => kind;

    public Domain Domain => domain;

    public Node Body => body;

    /// <summary>The references that are not zero at any tuple that matters.</summary>
    public Reference[] Guards { get; } = [.. domain.Guards, .. kind is Reduction.Sum or Reduction.Sor ? Sparsity.GuardsOf(body) : []];
}

/// <summary>A number that describes the label at which a set stands: <c>ord</c>, <c>val</c>, <c>first</c> and the like.</summary>
internal sealed class LabelProperty(Place place, string property, Selector selector) : Node(place)
{
    public string Property => property;

    public Selector Selector => selector;
}

internal sealed class SameLabel(Place place, Selector[] left, Selector[] right) : Node(place)
{
    public Selector[] Left => left;

    public Selector[] Right => right;
}

internal sealed class Cardinality(Place place, IndexedSymbol symbol) : Node(place)
{
    public IndexedSymbol Symbol => symbol;
}

internal sealed class AttributeValue(Place place, AttributedSymbol symbol, string name) : Node(place)
{
    public AttributedSymbol Symbol => symbol;

    public string Name => name;
}
