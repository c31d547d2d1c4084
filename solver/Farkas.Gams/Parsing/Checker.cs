namespace Farkas.Gams;

/// <summary>
/// An index as it is written: a label, or a set with a lag or with indices of its own, as in <c>arc(i,j)</c>.
/// </summary>
internal sealed record IndexSyntax(
    Place Place, SetSymbol? Set, int Label = 0, List<IndexSyntax>? Inner = null, Node? Offset = null,
    bool IsCircular = false)
{
    /// <summary>
    /// A condition that stands among controlling indices, as <c>sameas(i,j)</c> may. Its sets are the inner ones.
    /// </summary>
    public bool IsDiagonal { get; init; }
}

/// <summary>
/// The checker. It knows which sets are under control where the parser stands, and turns written indices into selectors
/// and domains. It refuses an index that is not controlled, a wrong number of indices, and any index outside its
/// declared domain.
/// </summary>
internal sealed class Checker(SymbolTable symbols, Diagnostics diagnostics)
{
    private readonly List<Slot> controlled = [];

    /// <summary>The symbol that each statement so far changes.</summary>
    private readonly List<Symbol> changed = [];
    private readonly Dictionary<Symbol, Place> earlyUses = [];

    /// <summary>
    /// While a controlling list is parsed, the sets in its lags, which that same list may yet take control of.
    /// </summary>
    private List<IndexSyntax>? awaitingControl;

    /// <summary>Whether an equation is being defined, so that a variable may stand for its unknown value.</summary>
    public bool AllowsVariables { get; set; }

    /// <summary>The count of controlled slots. Setting it back releases those taken since.</summary>
    public int Level
    {
        get => controlled.Count;
        set => controlled.RemoveRange(value, controlled.Count - value);
    }

    /// <summary>
    /// The first logical operation on a variable in the equation in hand, which only a logic equation may have.
    /// </summary>
    public Place? LogicOnVariables { get; set; }

    public int ChangeCount => changed.Count;

    public bool HasChanged(Symbol symbol, int since) =>
        changed.IndexOf((symbol as SetSymbol)?.Root ?? symbol, since) >= 0;

    /// <summary>The sets and parameters that are read and never get data, each with its first use.</summary>
    public IEnumerable<KeyValuePair<Symbol, Place>> UsedWithoutData =>
        earlyUses.Where(use => !use.Key.IsDefined && !HasChanged(use.Key, 0));

    public void NoteChanges(IEnumerable<Symbol> targets) => changed.AddRange(targets);

    public void NoteUse(Place place, Symbol symbol) =>
        _ = symbol is (SetSymbol or ParameterSymbol) and { IsDefined: false } && earlyUses.TryAdd(symbol, place);

    /// <summary>Notes that a statement gives a symbol data, unless it is a set that must stay as it is.</summary>
    public void NoteChange(Place place, Symbol symbol)
    {
        if (symbol is SetSymbol set && (set.Root.IsUsedAsDomain || IsControlled(set)))
        {
            throw place.Error(
                $"the set '{set.Name}' cannot be assigned, because it "
                    + $"{(set.Root.IsUsedAsDomain ? "is a domain" : "controls this loop")}");
        }

        changed.Add((symbol as SetSymbol)?.Root ?? symbol);
        symbol.IsDefined |= symbol is SetSymbol or ParameterSymbol;
    }

    public bool IsControlled(SetSymbol set) =>
        set.Domain is not null && controlled.Contains(set.Slots.FirstOrDefault()!);

    /// <summary>
    /// Takes control of the sets among some indices. On the left of an assignment, those under control already stay so.
    /// </summary>
    public (List<IndexSyntax> Indices, Domain Domain) Control(Func<List<IndexSyntax>> parseIndices, bool isTarget)
    {
        var (outer, inLags) = (awaitingControl, awaitingControl = []);
        List<IndexSyntax> indices;
        try
        {
            indices = parseIndices();
        }
        finally
        {
            awaitingControl = outer;
        }

        var (slots, filters, copies) = (new List<Slot>(), new List<Reference>(), new List<(Slot, Selector)>());
        Node? condition = null;
        void Take(IndexSyntax index, bool mayBeControlled)
        {
            if (index.IsDiagonal)
            {
                index.Inner!.ForEach(part => Take(part, true));
                condition = ExpressionParser.Both(condition, Same(index.Place, index.Inner, isSetValued: true));
                return;
            }

            if (index.Set is not { } set)
            {
                return;
            }

            if (index.Inner is { } inner)
            {
                inner.ForEach(part => Take(part, true));
                filters.Add(Resolve(index.Place, set, null, inner, allowsTuples: true));
                if (!IsControlled(set))
                {
                    copies.AddRange(set.Slots.Zip(filters[^1].Selectors));
                    controlled.AddRange(set.Slots);
                }
            }
            else if (!IsControlled(set))
            {
                slots.AddRange(set.Slots);
                controlled.AddRange(set.Slots);
                if (set.Dimension != 1)
                {
                    filters.Add(
                        new Reference(index.Place, set, null, [.. set.Slots.Select(slot => new Selector(slot))]));
                }
            }
            else if (!mayBeControlled)
            {
                diagnostics.Add(index.Place, $"the set '{set.Name}' is under control already; use an alias");
            }
        }

        indices.ForEach(index => Take(index, isTarget));
        inLags.ForEach(RequireControl);
        return (indices, new Domain([.. slots], [.. filters], [.. copies], condition));
    }

    public SameLabel Same(Place place, List<IndexSyntax> indices, bool isSetValued) =>
        indices.ConvertAll(index => SelectorsOf(index)) is [var left, var right] && left.Length == right.Length
            ? new SameLabel(place, left, right) { IsSetValued = isSetValued }
            : throw place.Error("sameas and diag take two sets or labels");

    public Reference Resolve(
        Place place, IndexedSymbol symbol, Field? field, List<IndexSyntax> indices, bool allowsTuples = false)
    {
        var parts = indices.SelectMany(index =>
            SelectorsOf(index, allowsTuples).Select((selector, axis) => (index, selector, axis))).ToArray();
        RequireDimension(place, symbol, parts.Length);
        foreach (var ((index, selector, axis), domain) in parts.Zip(symbol.Domain!))
        {
            if (selector.Slot is not { } slot)
            {
                CheckLabel(index.Place, symbol, domain, selector.Label);
            }
            else if (domain is not null && !IsWithin(slot, domain) && place.Line.Switches.ChecksDomains
                && !(index.Set!.Slots.ElementAtOrDefault(axis) is { } outer && IsWithin(outer, domain)))
            {
                diagnostics.Add(
                    index.Place,
                    $"domain violation: '{slot.Set.Name}' is not a subset of '{domain.Name}', over which "
                        + $"'{symbol.Name}' is declared");
            }
        }

        return new Reference(place, symbol, field, [.. parts.Select(part => part.selector)]);
    }

    public Selector[] SelectorsOf(IndexSyntax index, bool allowsTuples = false)
    {
        if (index.IsDiagonal)
        {
            throw index.Place.Error("sameas cannot be an index here");
        }

        if (index.Set is not { } set)
        {
            return [new Selector(null, index.Label)];
        }

        if (index.Inner is { } inner)
        {
            return allowsTuples
                ? [.. inner.SelectMany(part => SelectorsOf(part, true))]
                : throw index.Place.Error("a set can have indices of its own only where it takes control");
        }

        RequireControl(index);
        if (index.Offset is not null)
        {
            RequireOrdered(index.Place, set);
        }

        return [.. set.Slots.Select(slot => new Selector(slot, 0, index.Offset, index.IsCircular))];
    }

    public void RequireOrdered(Place place, SetSymbol set)
    {
        if (set.Slots.Length != 1)
        {
            throw place.Error($"the set '{set.Name}' has no order, as it is not one-dimensional");
        }

        if (set.Root.IsUnordered && place.Line.Switches.RequiresOrder)
        {
            diagnostics.Add(place, $"the set '{set.Name}' is not ordered: its labels first appear in another order "
                + "earlier in the program");
        }
    }

    public void CheckLabel(Place place, Symbol symbol, SetSymbol? domain, int label)
    {
        if (domain is not null && domain.Records.Get([label]) == 0 && place.Line.Switches.ChecksDomains)
        {
            diagnostics.Add(
                place, $"domain violation: '{symbols.LabelOf(label)}' is not in '{domain.Name}', over which "
                    + $"'{symbol.Name}' is declared");
        }
    }

    /// <summary>Checks the number of indices, or settles it at a symbol's first use.</summary>
    public static void RequireDimension(Place place, IndexedSymbol symbol, int count)
    {
        if (count > GamsLimits.Dimension || (symbol.Domain ??= new SetSymbol?[count]).Length != count)
        {
            throw place.Error(count > GamsLimits.Dimension
                ? $"a symbol has at most {GamsLimits.Dimension} indices"
                : $"'{symbol.Name}' has {symbol.Dimension} {(symbol.Dimension == 1 ? "index" : "indices")}, not "
                    + $"{count}");
        }
    }

    public static Node RequireKnown(Node node, string role) =>
        node.HasVariables ? throw node.Place.Error(
            $"{role} cannot depend on a variable; use its level, as in x.l") : node;

    public static bool IsWithin(SetSymbol? set, SetSymbol domain)
    {
        while (set is not null && set.Root != domain.Root)
        {
            set = set.Domain?[0];
        }

        return set is not null;
    }

    private void RequireControl(IndexSyntax index)
    {
        if (IsControlled(index.Set!) || index.Set!.Root.IsSingleton)
        {
            return;
        }

        if (awaitingControl is null)
        {
            diagnostics.Add(index.Place, $"the set '{index.Set.Name}' is not under control here");
        }

        awaitingControl?.Add(index);
    }

    private static bool IsWithin(Slot slot, SetSymbol domain) =>
        IsWithin(slot.Set.Dimension == 1 ? slot.Set : slot.Set.Domain![slot.Axis], domain);
}
