namespace Farkas.Gams;

/// <summary>Parses declarations, which enter their symbols and data into the symbol table at once.</summary>
internal sealed class DeclarationParser(
    Scanner scanner, SymbolTable symbols, ExpressionParser expressions, DataParser data)
{
    /// <summary>Whether the declaration in hand is one of logic equations.</summary>
    private bool isLogic;

    public void Parse()
    {
        var place = scanner.Here;
        isLogic = scanner.TakeKeyword("logic");
        string keyword = scanner.TakeWord("a declaration").ToLowerInvariant();
        VariableType? type = Enum.TryParse(
            keyword == "nonnegative" ? "positive" : keyword, true, out VariableType parsed) ? parsed : null;
        bool singleton = keyword == "singleton";
        string noun = singleton ? "set" : type is not null ? "variable" : keyword == "alias"
            ? keyword
            : keyword.TrimEnd('s');
        if ((singleton || type is not null) && !scanner.TakeKeyword(noun) && !scanner.TakeKeyword($"{noun}s"))
        {
            throw scanner.Expected($"'{noun}'");
        }

        if (keyword == "table" || scanner.TakeKeyword("table"))
        {
            var symbol = DeclareIndexed(noun, type, singleton, textEnds: ";");
            new TableParser(scanner, data, symbol).Parse(place);
            return;
        }

        do
        {
            ParseItem(noun, type, singleton);
        }
        while ((scanner.Take(',') || !scanner.Word.IsEmpty || (keyword == "alias" && scanner.AtOpening))
            && AtItem(keyword == "alias"));
    }

    private bool AtItem(bool isAlias) => isAlias
        ? scanner.AtOpening
        : scanner.Peek() is not (';' or Scanner.EndOfFile) && !Keywords.StartsStatement(scanner.Word);

    private void ParseItem(string noun, VariableType? type, bool singleton)
    {
        switch (noun)
        {
            case "alias":
                ParseAlias();
                break;
            case "acronym":
                Declare(symbols.NewAcronym).Text = scanner.TakeExplanation(",;");
                break;
            case "model":
                ParseModel();
                break;
            case "file":
                var file = Declare(name => new FileSymbol(name));
                file.Text = scanner.TakeExplanation(",/;");
                if (scanner.Take('/'))
                {
                    file.Path = scanner.TakePath();
                    scanner.Expect('/');
                }

                break;
            default:
                var place = scanner.Here;
                var symbol = DeclareIndexed(noun, type, singleton, textEnds: ",/;");
                if (scanner.Take('/'))
                {
                    data.ParseList(symbol, place);
                }

                break;
        }
    }

    /// <summary>Declares the next name, or finds it if it is declared as the same kind of symbol.</summary>
    private T Declare<T>(Func<string, T> create)
        where T : Symbol
    {
        var place = scanner.Here;
        string name = scanner.TakeWord("a name");
        return symbols.Find(name) switch
        {
            null => Keywords.IsReserved(name)
                ? throw place.Error($"'{name}' is a reserved word")
                : symbols.Add(create(name)),
            T symbol when symbol is not SetSymbol set || set.Root == set => symbol,
            var other =>
                throw place.Error($"'{name}' is declared already, as {(other is T ? "an alias" : $"a {other.Noun}")}"),
        };
    }

    private IndexedSymbol DeclareIndexed(string noun, VariableType? type, bool singleton, string textEnds)
    {
        var place = scanner.Here;
        IndexedSymbol symbol = noun switch
        {
            "set" => Declare(name => new SetSymbol(name) { IsSingleton = singleton }),
            "variable" => Declare(name => new VariableSymbol(name)),
            "equation" => Declare(name => new EquationSymbol(name) { IsLogic = isLogic }),
            _ => Declare(name => new ParameterSymbol(name)),
        };
        if (type is { } given)
        {
            ((VariableSymbol)symbol).Type = given;
        }

        if (noun == "scalar" || AtDomain())
        {
            var entries = noun == "scalar"
                ? []
                : scanner.List(() => (Set: ParseDomainSet(symbol), IsImplicit: scanner.Take('<')));
            SetSymbol?[] domain = [.. entries.Select(entry => entry.Set)];
            symbol.ImplicitAxes |= entries.Index().Take(GamsLimits.Dimension)
                .Sum(entry => entry.Item.IsImplicit ? 1 << entry.Index : 0);
            bool known = symbol.Domain is not null;
            Checker.RequireDimension(place, symbol, domain.Length);
            symbol.Domain = !known || Array.TrueForAll(symbol.Domain!, set => set is null) ? domain
                : symbol.Domain!.Select(set => set?.Root).SequenceEqual(domain.Select(set => set?.Root)) ? symbol.Domain
                : throw place.Error($"'{symbol.Name}' is declared already, over another domain");
        }

        symbol.Text = scanner.TakeExplanation(textEnds) is { Length: > 0 } text ? text : symbol.Text;
        return symbol;
    }

    /// <summary>After a blank, a bracket may also start explanatory text, so there it must start with a set.</summary>
    private bool AtDomain()
    {
        var start = scanner.Mark;
        bool found = scanner.Raw(0) is '(' or '[' or '{';
        if (!found && scanner.PeekInLine() is '(' or '[' or '{')
        {
            scanner.Skip();
            found = scanner.Peek() == '*' || symbols.Find(scanner.Word) is SetSymbol;
        }

        scanner.Mark = start;
        return found;
    }

    private SetSymbol? ParseDomainSet(IndexedSymbol symbol)
    {
        var place = scanner.Here;
        var set = scanner.Take('*') ? null : expressions.TakeSymbol<SetSymbol>("a set");
        for (var above = set; above is not null; above = above.Domain?.FirstOrDefault())
        {
            if (above.Root == symbol)
            {
                return null;
            }
        }

        if (set is null || set.Root.Name == "*")
        {
            return null;
        }

        set.Root.IsUsedAsDomain = true;
        return set.Slots.Length == 1
            ? set
            : throw place.Error($"the set '{set.Name}' is not one-dimensional, so it cannot be a domain");
    }

    private void ParseAlias()
    {
        var place = scanner.Here;
        var names = scanner.List(() => scanner.Take('*') ? "*" : scanner.TakeWord("a name"));
        var known = names.Select(name => name == "*" ? symbols.Universe : symbols.Find(name)).OfType<Symbol>().ToList();
        if (known is not [SetSymbol original, ..] || known.Exists(other => (other as SetSymbol)?.Root != original.Root))
        {
            throw place.Error("an alias needs one declared set and new names");
        }

        foreach (string name in names.Where(name => name != "*" && symbols.Find(name) is null))
        {
            symbols.Add(Keywords.IsReserved(name)
                ? throw place.Error($"'{name}' is a reserved word")
                : new SetSymbol(name, original.Root));
        }
    }

    /// <summary>
    /// Parses a model's list of equations, other models and <c>all</c>, in which a minus sign takes out.
    /// </summary>
    private void ParseModel()
    {
        var model = Declare(name => new ModelSymbol(name));
        model.Text = scanner.TakeExplanation(",/;");
        if (!scanner.Take('/'))
        {
            return;
        }

        model.IsDefined = true;
        if (scanner.Here.Line.Switches.MoreData == MoreData.Replaces)
        {
            model.Equations.Clear();
            model.Limits.Clear();
        }

        var members = model.Equations.ToHashSet();
        while (!scanner.Take('/'))
        {
            bool removes = scanner.Take('-');
            _ = scanner.Take('+');
            var place = scanner.Here;
            if (symbols.Find(scanner.Word) is VariableSymbol && !removes)
            {
                ParseLimit(model);
                continue;
            }

            foreach (var (variable, limit) in removes ? [] : (symbols.Find(scanner.Word) as ModelSymbol)?.Limits ?? [])
            {
                model.Limits[variable] = limit;
            }

            EquationSymbol[] equations = scanner.TakeKeyword("all")
                ? [.. symbols.All.OfType<EquationSymbol>()]
                : expressions.TakeSymbol() switch
                {
                    EquationSymbol equation => [equation],
                    ModelSymbol other => [.. other.Equations],
                    var other =>
                        throw place.Error($"expected an equation or a model, not the {other.Noun} '{other.Name}'"),
                };
            if (scanner.Raw(0) == '.')
            {
                throw place.Error("pairs of an equation and a variable belong to MCP models, which are not supported");
            }

            if (removes)
            {
                members.ExceptWith(equations);
                model.Equations.RemoveAll(equation => !members.Contains(equation));
            }
            else
            {
                model.Equations.AddRange(equations.Where(members.Add));
            }

            scanner.Take(',');
        }
    }

    /// <summary>Parses <c>x(s)</c>, which keeps a variable's other records out of a model.</summary>
    private void ParseLimit(ModelSymbol model)
    {
        var place = scanner.Here;
        var variable = expressions.TakeSymbol<VariableSymbol>("a variable");
        var limit = scanner.Bracketed(() => expressions.TakeSymbol<SetSymbol>("a set"));
        Checker.RequireDimension(place, variable, limit.Slots.Length);
        model.Limits[variable] = limit;
        scanner.Take(',');
    }
}
