namespace Farkas.Gams;

/// <summary>Parses the items of an option statement.</summary>
internal sealed class OptionParser(Scanner scanner, SymbolTable symbols, ExpressionParser expressions, Checker checker)
{
    private const int MostDecimals = 15;

    public List<Statement> Parse()
    {
        var statements = new List<Statement>();
        do
        {
            statements.Add(ParseItem());
        }
        while (scanner.Take(',') || (!scanner.Word.IsEmpty && !Keywords.IsReserved(scanner.Word.ToString())));
        return statements;
    }

    private static SetSymbol? SetAt(IndexedSymbol symbol, int axis) =>
        (symbol.Domain![axis] ?? (symbol.Dimension == 1 ? symbol as SetSymbol : null))?.Root;

    private Statement ParseItem()
    {
        var place = scanner.Here;
        string word = scanner.TakeWord("an option"), name = word.ToLowerInvariant();
        if (symbols.Find(word) is { } symbol && scanner.Peek() is ':' or '<')
        {
            int? Next(int most) => scanner.Take(':') ? (int)Math.Min(scanner.TakeNumber(), most) : null;
            return Next(MostDecimals) is { } decimals
                ? new LayoutStatement(place, symbol, decimals, Next(GamsLimits.Dimension), Next(GamsLimits.Dimension))
                : ParseProjection(place, symbol);
        }

        if (!ModelSettings.IsOption(name) && !ModelSettings.ModelTypes.Contains(name)
            && name is not ("clear" or "kill" or "shuffle"))
        {
            throw place.Error($"the option '{word}' is not supported");
        }

        bool hasValue = scanner.Take('=') || scanner.AtNumber;
        if (!hasValue && ModelSettings.PassedOver.Contains(name))
        {
            return new OptionStatement(place, name, new Constant(place, 0));
        }

        if (name is "clear" or "kill")
        {
            var cleared = expressions.TakeSymbol<IndexedSymbol>("a set, parameter, variable or equation");
            checker.NoteChange(place, cleared);
            return new ClearStatement(place, cleared);
        }

        if (name == "shuffle")
        {
            var shuffled = expressions.TakeSymbol<IndexedSymbol>("a set or parameter");
            checker.NoteChange(place, shuffled);
            return shuffled is (SetSymbol or ParameterSymbol) and { Domain: [not null] }
                ? new ShuffleStatement(place, shuffled)
                : throw place.Error("shuffle takes a set or parameter that is declared over one set");
        }

        if (ModelSettings.ModelTypes.Contains(name))
        {
            return new SolverStatement(place, name, scanner.TakeWord("a solver"));
        }

        double sign = scanner.Take('-') ? -1 : 1;
        _ = scanner.Take('+');
        var valuePlace = scanner.Here;
        double value = sign * (scanner.AtNumber
            ? scanner.TakeNumber()
            : ModelSettings.ValueOfWord(scanner.TakeWord("a value"))
                ?? throw valuePlace.Error($"this is not a value of {name}"));
        return new OptionStatement(place, name, new Constant(place, value));
    }

    /// <summary>
    /// Indices are matched by their sets: from the right of the source for <c>&lt;</c>, and from its left for
    /// <c>&lt;=</c>.
    /// </summary>
    private ProjectionStatement ParseProjection(Place place, Symbol symbol)
    {
        bool fromRight = !scanner.Take("<=") && scanner.Take('<');
        var source = expressions.TakeSymbol<IndexedSymbol>("a set or parameter");
        if (symbol is not (IndexedSymbol target and (SetSymbol or ParameterSymbol)) || target.Domain is null
            || source.Domain is null)
        {
            throw place.Error(
                "a projection needs a set or parameter on the left, and both symbols declared with their domains");
        }

        checker.NoteChange(place, target);
        int[] axes = Projection.Match(
            target.Dimension, source.Dimension, fromRight, (own, other) => SetAt(target, own) == SetAt(source, other))
            ?? Projection.Match(target.Dimension, source.Dimension, fromRight, (own, other) =>
                target.Domain[own] is not { } domain || Checker.IsWithin(SetAt(source, other), domain))
            ?? throw place.Error($"the domain of '{target.Name}' is not part of that of '{source.Name}'");
        return new ProjectionStatement(place, target, source, axes);
    }
}
