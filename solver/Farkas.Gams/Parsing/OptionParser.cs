namespace Farkas.Gams;

/// <summary>Parses the items of an option statement.</summary>
internal sealed class OptionParser(Scanner scanner, SymbolTable symbols, ExpressionParser expressions)
{
    private const int MostDecimals = 15;

    private static readonly string[] SolverChoices =
        "solver lp rmip mip qcp rmiqcp miqcp nlp dnlp rminlp minlp mcp cns mpec rmpec emp".Split(' ');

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

    private Statement ParseItem()
    {
        var place = scanner.Here;
        string word = scanner.TakeWord("an option"), name = word.ToLowerInvariant();
        if (symbols.Find(word) is { } symbol && scanner.Peek() is ':' or '<')
        {
            int? Next(int most) => scanner.Take(':') ? (int)Math.Min(scanner.TakeNumber(), most) : null;
            int decimals = Next(MostDecimals) ?? throw place.Error("projections in option statements are not supported; use sum");
            return new LayoutStatement(place, symbol, decimals, Next(GamsLimits.Dimension), Next(GamsLimits.Dimension));
        }

        bool taken = ModelSettings.Taken.Contains(name) || name is "decimals" or "seed";
        if (!taken && !ModelSettings.PassedOver.Contains(name) && !SolverChoices.Contains(name) && name is not ("clear" or "kill"))
        {
            throw place.Error($"the option '{word}' is not supported");
        }

        if (name == "eject")
        {
            return new OptionStatement(place, name, 0);
        }

        scanner.Expect('=');
        if (name is "clear" or "kill")
        {
            var cleared = expressions.TakeSymbol<IndexedSymbol>("a set, parameter, variable or equation");
            return cleared is SetSymbol { Root.IsUsedAsDomain: true }
                ? throw place.Error("a domain cannot be cleared")
                : new ClearStatement(place, cleared);
        }

        if (SolverChoices.Contains(name))
        {
            return new NoteStatement(place, $"option {name}={scanner.TakeWord("a solver")} is passed over: Farkas solves every model");
        }

        double sign = scanner.Take('-') ? -1 : 1;
        var valuePlace = scanner.Here;
        double value = scanner.AtNumber ? sign * scanner.TakeNumber() : scanner.TakeWord("a value").ToLowerInvariant() switch
        {
            "off" or "replace" => 0,
            "on" or "merge" => 1,
            "silent" or "clear" => 2,
            "inf" => sign * double.PositiveInfinity,
            _ => throw valuePlace.Error($"this is not a value of {name}"),
        };
        return new OptionStatement(place, name, name == "decimals" ? Math.Clamp(value, 0, MostDecimals) : value);
    }
}
