namespace Farkas.Gams;

/// <summary>
/// Parses expressions. From the loosest binding to the tightest: <c>or xor imp eqv</c>, <c>and</c>, <c>not</c>,
/// comparisons, <c>+ -</c>, <c>* /</c>, <c>**</c>, and the dollar condition.
/// </summary>
internal sealed class ExpressionParser(Scanner scanner, SymbolTable symbols, Checker checker)
{
    private static readonly (string Spelling, Operator Kind)[] Disjunctions =
        [("or", Operator.Or), ("xor", Operator.Xor), ("imp", Operator.Implies), ("->", Operator.Implies), ("eqv",
            Operator.Equivalent), ("<=>", Operator.Equivalent)];

    private static readonly (string Spelling, Operator Kind)[] Comparisons =
    [
        ("<=", Operator.LessOrEqual), (">=", Operator.GreaterOrEqual), ("<>", Operator.NotEqual), ("<", Operator.Less),
        (">", Operator.Greater),
        ("=", Operator.Equal), ("le", Operator.LessOrEqual), ("ge", Operator.GreaterOrEqual), ("ne", Operator.NotEqual),
        ("lt", Operator.Less),
        ("gt", Operator.Greater), ("eq", Operator.Equal),
    ];

    /// <summary>Whether the relation of an equation, such as <c>=e=</c>, comes next.</summary>
    public bool AtRelation => scanner.Peek() == '=' && char.IsAsciiLetter(scanner.Raw(1)) && scanner.Raw(2) == '=';

    /// <summary>Two conditions as one. Either may be missing.</summary>
    public static Node? Both(Node? left, Node? right) =>
        left is null || right is null ? left ?? right : Operation(Operator.And, left, right);

    public Node Parse()
    {
        var node = ParseConjunction();
        while (TakeOperator(Disjunctions) is { } kind)
        {
            node = Logical(kind, node, ParseConjunction());
        }

        return node;
    }

    /// <summary>Parses the dollar conditions that follow, if any, as one.</summary>
    public Node? ParseCondition()
    {
        Node? condition = null;
        while (scanner.Peek() == '$' && scanner.Raw(1) != '=' && scanner.Take('$'))
        {
            var next = Checker.RequireKnown(ParsePrimary(), "a condition");
            condition = Both(condition, next);
        }

        return condition;
    }

    /// <summary>Parses the domain of a sum or a loop, and leaves its sets under control.</summary>
    public Domain ParseDomain()
    {
        var domain = checker.Control(() => scanner.AtOpening ? ParseIndices() : [ParseIndex()], isTarget: false).Domain;
        return domain.Where(Both(domain.Condition, ParseCondition()));
    }

    /// <summary>Parses bracketed indices, if there are any. Brackets among them only group.</summary>
    public List<IndexSyntax> ParseIndices() =>
        scanner.AtOpening
            ? [.. scanner.List(() => scanner.AtOpening ? ParseIndices() : [ParseIndex()]).SelectMany(part => part)]
            : [];

    public Symbol TakeSymbol()
    {
        var place = scanner.Here;
        bool isCurrentFile = scanner.AtCurrentFile;
        string name = scanner.TakeWord("a name");
        return isCurrentFile
            ? symbols.CurrentFile
            : symbols.Find(name) ?? throw place.Error($"unknown symbol '{name}'");
    }

    public T TakeSymbol<T>(string noun)
        where T : Symbol => (scanner.Here, TakeSymbol()) switch
        {
            (_, T symbol) => symbol,
            var (place, other) => throw place.Error($"expected {noun}, not the {other.Noun} '{other.Name}'"),
        };

    /// <summary>Parses a number, a reference, a call or a bracket, with no operator after it.</summary>
    public Node ParsePrimary()
    {
        var place = scanner.Here;
        if (scanner.AtOpening || scanner.AtNumber)
        {
            return scanner.AtOpening ? scanner.Bracketed(Parse) : new Constant(place, scanner.TakeNumber());
        }

        if (scanner.Peek() is '-' or '+')
        {
            double sign = TakeSign();
            return new Addition(place, [scanner.Nested(ParsePrimary)], [sign]);
        }

        if (scanner.AtCurrentFile)
        {
            return ParseReference(place, TakeSymbol());
        }

        string word = scanner.TakeWord("an expression");
        return symbols.Find(word) is { } symbol ? ParseReference(place, symbol) : ParseBuiltIn(place, word);
    }

    private static Binary Operation(Operator kind, Node left, Node right) => new(left.Place, kind, left, right)
    {
        IsSetValued = left.IsSetValued && right.IsSetValued && kind >= Operator.And,
    };

    private Binary Logical(Operator kind, Node left, Node right)
    {
        var operation = Operation(kind, left, right);
        checker.LogicOnVariables ??= operation.HasVariables ? (left.HasVariables ? left : right).Place : null;
        return operation;
    }

    private Binary Not(Node node) =>
        Logical(Operator.Equivalent, node, new Constant(node.Place, 0) { IsSetValued = true });

    private Operator? TakeOperator((string Spelling, Operator Kind)[] operators)
    {
        foreach (var (spelling, kind) in operators)
        {
            if (char.IsAsciiLetter(spelling[0]) ? scanner.TakeKeyword(spelling) : scanner.Take(spelling))
            {
                return kind;
            }
        }

        return null;
    }

    private Node ParseConjunction()
    {
        var node = ParseComparison();
        while (scanner.TakeKeyword("and"))
        {
            node = Logical(Operator.And, node, ParseComparison());
        }

        return node;
    }

    private Node ParseComparison()
    {
        if (scanner.TakeKeyword("not"))
        {
            return Not(scanner.Nested(ParseComparison));
        }

        var node = ParseSum();
        while (!AtRelation && !(scanner.Raw(0) == '<' && scanner.Raw(1) == '=' && scanner.Raw(2) == '>')
            && TakeOperator(Comparisons) is { } kind)
        {
            node = Logical(kind, node, ParseSum());
        }

        return node;
    }

    private double TakeSign() =>
        scanner.Peek() == '-' && scanner.Raw(1) != '>' && scanner.Take('-') ? -1 : scanner.Take('+') ? 1 : 0;

    private Node ParseSum()
    {
        var place = scanner.Here;
        double sign = TakeSign();
        List<Node> terms = [ParseProduct()];
        List<double> signs = [sign == 0 ? 1 : sign];
        while ((sign = TakeSign()) != 0)
        {
            var term = ParseProduct();
            if (terms is [{ IsSetValued: true }] && signs[0] > 0 && term.IsSetValued)
            {
                terms[0] = sign > 0 ? Logical(Operator.Or, terms[0], term) : Logical(Operator.And, terms[0], Not(term));
            }
            else
            {
                terms.Add(term);
                signs.Add(sign);
            }
        }

        return signs is [> 0] ? terms[0] : new Addition(place, [.. terms], [.. signs]);
    }

    private Node ParseProduct()
    {
        var node = ParsePower();
        while (scanner.Peek() is '*' or '/')
        {
            var (place, kind) = (scanner.Here, scanner.Peek() == '*' ? Operator.Multiply : Operator.Divide);
            scanner.Skip();
            var right = ParsePower();
            node = new Binary(place, kind, node, right)
            {
                IsSetValued = kind == Operator.Multiply && node.IsSetValued && right.IsSetValued,
            };
        }

        return node;
    }

    private Node ParsePower()
    {
        if (scanner.Peek() is '-' or '+')
        {
            var (start, sign) = (scanner.Here, scanner.Peek() == '-' ? -1 : 1);
            scanner.Skip();
            return new Addition(start, [scanner.Nested(ParsePower)], [sign]);
        }

        var node = ParseConditioned();
        for (var place = scanner.Here; scanner.Take("**"); place = scanner.Here)
        {
            node = new Binary(place, Operator.Power, node, ParseConditioned());
        }

        return node;
    }

    private Node ParseConditioned()
    {
        var node = ParsePrimary();
        return ParseCondition() is { } condition
            ? new Binary(node.Place, Operator.When, node, condition) { IsSetValued = node.IsSetValued }
            : node;
    }

    private IndexSyntax ParseIndex()
    {
        var place = scanner.Here;
        if (scanner.AtQuote)
        {
            return new IndexSyntax(place, null, symbols.Intern(scanner.TakeLabel()));
        }

        if (symbols.Find(scanner.Word) is null && (scanner.TakeKeyword("sameas") || scanner.TakeKeyword("diag")))
        {
            return new IndexSyntax(place, null, Inner: ParseIndices()) { IsDiagonal = true };
        }

        var set = scanner.Word.IsEmpty
            ? throw scanner.Expected("a set or a quoted label")
            : TakeSymbol<SetSymbol>("a set or a quoted label");
        if (scanner.Raw(0) == '.' && scanner.AtKeyword("local", ahead: 1))
        {
            scanner.TakeSuffix();
            set = symbols.Shadow(set);
        }

        if (scanner.AtOpening)
        {
            return new IndexSyntax(place, set, Inner: ParseIndices());
        }

        bool circular = scanner.Peek() is '+' or '-' && scanner.Raw(1) == scanner.Raw(0);
        scanner.Skip(circular ? 1 : 0);
        return new IndexSyntax(
            place, set, Offset: scanner.Peek() is '+' or '-' ? Checker.RequireKnown(ParseSum(), "a lag") : null,
            IsCircular: circular);
    }

    private Node ParseReference(Place place, Symbol symbol)
    {
        string? suffix = scanner.TakeSuffix();
        switch (symbol)
        {
            case AcronymSymbol acronym when suffix is null:
                return new Constant(place, acronym.Value);
            case AttributedSymbol owner:
                return Suffixes.AttributeOf(place, owner, suffix);
            case SetSymbol set when suffix is "ord" or "pos" or "off" or "rev" or "first" or "last" or "val" or "len"
                or "uel" or "tval" or "tlen":
                return PropertyOf(suffix, new IndexSyntax(place, set));
        }

        Field? field = suffix is null ? null : Suffixes.FieldOf(place, symbol, suffix);
        bool impliesLevel = place.Line.Switches.ImpliesLevel && symbol is VariableSymbol or EquationSymbol
            && !checker.AllowsVariables;
        field ??= impliesLevel ? Field.Level : null;
        if (field == Field.Fixed
            || (field is null && (symbol is EquationSymbol || (symbol is VariableSymbol && !checker.AllowsVariables))))
        {
            throw place.Error(
                field is null
                    ? $"the {symbol.Noun} '{symbol.Name}' needs a suffix here, such as .l"
                    : ".fx can only be assigned");
        }

        checker.NoteUse(place, symbol);
        return checker.Resolve(place, (IndexedSymbol)symbol, field, ParseIndices());
    }

    private LabelProperty PropertyOf(string property, IndexSyntax index)
    {
        if (index is not { Set.Slots.Length: 1, Offset: null, Inner: null })
        {
            throw index.Place.Error($"{property} takes a one-dimensional set");
        }

        if (property == "ord")
        {
            checker.RequireOrdered(index.Place, index.Set);
        }

        return new LabelProperty(index.Place, property, checker.SelectorsOf(index)[0]);
    }

    /// <summary>The place of a set's label, or with a text and a position, the code of that character.</summary>
    private Node ParseOrd()
    {
        var place = scanner.Here;
        if (scanner.AtQuote)
        {
            string text = scanner.TakeQuoted();
            return new CharacterCode(place, text, null, scanner.Take(',') ? Parse() : null);
        }

        var index = ParseIndex();
        return scanner.TakeSuffix() switch
        {
            null => PropertyOf("ord", index),
            "tl" => new CharacterCode(place, "", PropertyOf("len", index).Selector, scanner.Take(',') ? Parse() : null),
            var other => throw place.Error($"ord of .{other} is not supported"),
        };
    }

    private Node ParseCard()
    {
        var place = scanner.Here;
        if (scanner.AtQuote)
        {
            return new Constant(place, scanner.TakeQuoted().Length);
        }

        var symbol = TakeSymbol();
        return (symbol, scanner.TakeSuffix()) switch
        {
            (_, "ts") => new Constant(place, symbol.Text.Length),
            (SetSymbol set, "tl") => PropertyOf("len", new IndexSyntax(place, set)),
            (ModelSymbol model, null) => new Constant(place, model.Equations.Count),
            (IndexedSymbol indexed, null) => new Cardinality(place, indexed),
            _ => throw place.Error("card takes a symbol, a text, or .tl or .ts"),
        };
    }

    private Node ParseBuiltIn(Place place, string word)
    {
        string name = word.ToLowerInvariant();
        if (SpecialValues.OfWord(name) is { } value)
        {
            return new Constant(place, value) { IsSetValued = name is "yes" or "no" };
        }

        switch (name)
        {
            case "not":
                return Not(scanner.Nested(ParsePrimary));
            case "sum" or "prod" or "smin" or "smax" or "sand" or "sor":
                return scanner.Bracketed(() =>
                {
                    var (level, shadows) = (checker.Level, symbols.ShadowCount);
                    var domain = ParseDomain();
                    scanner.Expect(',');
                    var aggregate = new Aggregate(
                        place, Enum.Parse<Reduction>(name, ignoreCase: true), domain, Parse());
                    (checker.Level, symbols.ShadowCount) = (level, shadows);
                    return aggregate;
                });
            case "ord":
                return scanner.Bracketed(ParseOrd);
            case "card":
                return scanner.Bracketed(ParseCard);
            case "readycollect":
                // Every solve has ended by the time that it has a handle.
                scanner.List(() =>
                    symbols.Find(scanner.Word) is ParameterSymbol { Dimension: > 0 } ? (object)TakeSymbol() : Parse());
                return new Constant(place, 0);
            case "sameas" or "diag":
                return checker.Same(place, ParseIndices(), isSetValued: name == "sameas");
        }

        var function = Intrinsic.Find(name) ?? throw place.Error($"unknown symbol '{word}'");
        var arguments = function.MostArguments > 0 ? scanner.List(Parse) : [];
        _ = function.MostArguments == 0 && scanner.Take("()");
        return arguments.Count >= function.LeastArguments && arguments.Count <= function.MostArguments
            ? new Call(place, function, [.. arguments])
            : throw place.Error(
                $"{name} cannot take {arguments.Count} {(arguments.Count == 1 ? "argument" : "arguments")}");
    }
}
