namespace Farkas.Gams;

/// <summary>
/// Parses a program statement by statement. After an error it goes on from the next statement, so one pass finds several.
/// </summary>
internal sealed class ProgramParser
{
    private static readonly string[] ModelTypes = ["LP", "RMIP", "MIP", "QCP", "RMIQCP", "MIQCP", "NLP", "RMINLP", "MINLP"];

    private readonly Scanner scanner;
    private readonly SymbolTable symbols;
    private readonly Diagnostics diagnostics;
    private readonly Checker checker;
    private readonly ExpressionParser expressions;
    private readonly DeclarationParser declarations;
    private readonly OutputParser output;
    private readonly OptionParser options;
    private readonly List<SolveStatement> solves = [];

    /// <summary>The target of each assignment so far.</summary>
    private readonly List<Symbol> changed = [];
    private int blockDepth;
    private int loopDepth;

    public ProgramParser(Scanner scanner, SymbolTable symbols, Diagnostics diagnostics)
    {
        (this.scanner, this.symbols, this.diagnostics) = (scanner, symbols, diagnostics);
        checker = new Checker(symbols, diagnostics);
        expressions = new ExpressionParser(scanner, symbols, checker);
        declarations = new DeclarationParser(scanner, symbols, expressions, new DataParser(scanner, symbols, checker, diagnostics));
        output = new OutputParser(scanner, symbols, expressions, checker);
        options = new OptionParser(scanner, symbols, expressions);
    }

    private bool AtBlockEnd =>
        scanner.Peek() is ')' or ']' or '}' or Scanner.EndOfFile || scanner.AtKeyword("else") || scanner.AtKeyword("elseif")
            || scanner.AtKeyword("until");

    public Statement[] Parse()
    {
        var program = new List<Statement>();
        while (!scanner.AtEnd && !diagnostics.IsFull)
        {
            var start = scanner.Mark;
            try
            {
                ParseStatement(program);
            }
            catch (GamsException error)
            {
                diagnostics.Add(error);
                (checker.Level, checker.AllowsVariables, blockDepth, loopDepth) = (0, false, 0, 0);
                SkipStatement(start, scanner.Mark);
            }
        }

        foreach (var solve in diagnostics.Count == 0 ? solves : [])
        {
            if (solve.Model.Equations.Find(equation => equation.Definition is null) is { } undefined)
            {
                diagnostics.Add(solve.Place, $"the equation '{undefined.Name}' of this model has no definition");
            }
        }

        return [.. program];
    }

    /// <summary>
    /// Moves to the semicolon after a fault, outside the brackets of any block that holds it, or to a line that starts a declaration.
    /// </summary>
    private void SkipStatement((int Line, int Column) start, (int Line, int Column) fault)
    {
        scanner.Mark = start;
        bool isBlock = scanner.Word.ToString().ToLowerInvariant() is "loop" or "if" or "while" or "for" or "repeat";
        for (int depth = 0; !scanner.AtEnd;)
        {
            char letter = scanner.Peek();
            bool past = scanner.Mark.CompareTo(fault) >= 0;
            if (past && scanner.Mark != start && Keywords.StartsDeclaration(scanner.Word) && scanner.AtLineStart && !isBlock)
            {
                return;
            }

            depth += !isBlock ? 0 : letter is '(' or '[' or '{' ? 1 : letter is ')' or ']' or '}' ? -1 : 0;
            scanner.Skip(Math.Max(1, scanner.Word.Length));
            if (past && letter == ';' && depth <= 0)
            {
                return;
            }
        }
    }

    private void ParseStatement(List<Statement> block)
    {
        if (scanner.Take(';'))
        {
            return;
        }

        var place = scanner.Here;
        if (Keywords.StartsDeclaration(scanner.Word))
        {
            RequireOutermost(place, "a declaration");
            declarations.Parse();
        }
        else if (symbols.Find(scanner.Word) is not null)
        {
            ParseAssignment(block);
        }
        else
        {
            block.AddRange(ParseCommand(place, scanner.TakeWord("a statement")));
        }

        if (!scanner.Take(';') && !(blockDepth > 0 ? AtBlockEnd : scanner.AtEnd) && !Keywords.StartsStatement(scanner.Word))
        {
            throw scanner.Expected("';'");
        }
    }

    private void RequireOutermost(Place place, string what)
    {
        if (blockDepth > 0)
        {
            throw place.Error($"{what} cannot stand inside a loop or an if");
        }
    }

    private List<Statement> ParseCommand(Place place, string word)
    {
        string keyword = word.ToLowerInvariant();
        switch (keyword)
        {
            case "loop" or "if" or "while" or "for":
                return [scanner.Bracketed(() => ParseBlockStatement(place, keyword))];
            case "repeat":
                return [scanner.AtOpening ? scanner.Bracketed(() => ParseRepeat(place)) : scanner.Nested(() => ParseRepeat(place))];
            case "solve":
                solves.Add(ParseSolve(place));
                return [solves[^1]];
            case "option" or "options":
                return options.Parse();
            case "execseed":
                scanner.Expect('=');
                return [new OptionStatement(place, "seed", scanner.TakeNumber())];
            case "execute" or "embeddedcode" or "put_utility":
                throw place.Error($"{keyword} is refused: Farkas never runs a program");
        }

        bool isError = keyword != "abort" || scanner.TakeSuffix() != "noerror";
        var condition = keyword is "display" or "abort" or "put" or "putclose" or "break" or "continue"
            ? expressions.ParseCondition()
            : null;
        Statement statement = keyword switch
        {
            "display" => new DisplayStatement(place, output.ParseDisplayItems()),
            "abort" => new AbortStatement(place, output.ParseDisplayItems(), isError),
            "put" or "putclose" or "putpage" => new PutStatement(place, output.ParsePutItems(), keyword == "putclose"),
            "break" or "continue" =>
                loopDepth > 0 ? new JumpStatement(place, keyword == "break") : throw place.Error($"{keyword} needs a loop"),
            _ => throw place.Error(Keywords.StartsStatement(keyword) ? $"{keyword} is not supported" : $"unknown symbol '{word}'"),
        };
        return [condition is null ? statement : new IfStatement(place, [(condition, [statement])])];
    }

    private Statement ParseBlockStatement(Place place, string keyword)
    {
        switch (keyword)
        {
            case "loop":
                return ParseLoop(place);
            case "while":
                return new RepeatStatement(place, expressions.Parse(), ParseBody(isLoop: true), null);
            case "for":
                var counter = expressions.TakeSymbol<ParameterSymbol>("a scalar");
                Checker.RequireDimension(place, counter, 0);
                scanner.Expect('=');
                var from = expressions.Parse();
                bool downward = scanner.TakeKeyword("downto");
                var to = downward || scanner.TakeKeyword("to") ? expressions.Parse() : throw scanner.Expected("'to' or 'downto'");
                return new ForStatement(
                    place, counter, from, to, scanner.TakeKeyword("by") ? expressions.Parse() : null, downward, ParseBody(isLoop: true));
        }

        var branches = new List<(Node?, Statement[])>();
        do
        {
            branches.Add((expressions.Parse(), ParseBody(isLoop: false)));
        }
        while (scanner.TakeKeyword("elseif"));
        if (scanner.TakeKeyword("else"))
        {
            branches.Add((null, ParseBody(isLoop: false, needsComma: false)));
        }

        return new IfStatement(place, [.. branches]);
    }

    private LoopStatement ParseLoop(Place place)
    {
        int level = checker.Level, first = changed.Count;
        var domain = expressions.ParseDomain();
        var body = ParseBody(isLoop: true);
        checker.Level = level;
        var lasting = Sparsity.GuardsOf(domain.Condition)
            .Where(guard =>
                guard.Symbol is SetSymbol or ParameterSymbol
                    && changed.IndexOf((guard.Symbol as SetSymbol)?.Root ?? guard.Symbol, first) < 0);
        return new LoopStatement(place, domain, body) { Guards = [.. domain.Filters, .. lasting] };
    }

    private RepeatStatement ParseRepeat(Place place) => new(
        place, null, ParseBody(isLoop: true, needsComma: false),
        scanner.TakeKeyword("until") ? expressions.Parse() : throw scanner.Expected("'until'"));

    private Statement[] ParseBody(bool isLoop, bool needsComma = true)
    {
        if (!scanner.Take(',') && needsComma)
        {
            throw scanner.Expected("','");
        }

        var body = new List<Statement>();
        (blockDepth, loopDepth) = (blockDepth + 1, loopDepth + (isLoop ? 1 : 0));
        while (!AtBlockEnd)
        {
            ParseStatement(body);
        }

        (blockDepth, loopDepth) = (blockDepth - 1, loopDepth - (isLoop ? 1 : 0));
        return [.. body];
    }

    /// <summary>Parses an assignment, or the definition of an equation, which starts in the same way.</summary>
    private void ParseAssignment(List<Statement> block)
    {
        var place = scanner.Here;
        var symbol = expressions.TakeSymbol();
        string? suffix = scanner.TakeSuffix();
        int level = checker.Level;
        if (symbol is SetSymbol set && (set.Root.IsUsedAsDomain || checker.IsControlled(set)))
        {
            throw place.Error(
                $"the set '{set.Name}' cannot be assigned, because it {(set.Root.IsUsedAsDomain ? "is a domain" : "controls this loop")}");
        }

        var (indices, domain) = checker.Control(() => symbol is IndexedSymbol ? expressions.ParseIndices() : [], isTarget: true);
        Field? field = suffix is null || symbol is AttributedSymbol ? null : ExpressionParser.FieldOf(place, symbol, suffix);
        Node target = symbol switch
        {
            AttributedSymbol owner => ExpressionParser.AttributeOf(place, owner, suffix),
            VariableSymbol when field is null => throw place.Error($"the variable '{symbol.Name}' needs a suffix here, such as .l or .fx"),
            IndexedSymbol indexed when field is not > Field.Fixed => checker.Resolve(place, indexed, field, indices, allowsTuples: true),
            _ => throw place.Error("this cannot be assigned"),
        };
        domain = domain with { Condition = expressions.ParseCondition() };
        if (symbol is EquationSymbol equation && suffix is null)
        {
            RequireOutermost(place, "the definition of an equation");
            ParseDefinition(equation, (Reference)target, domain);
        }
        else
        {
            bool conditional = scanner.Take("$=");
            var value = conditional || scanner.Take('=') || scanner.Take(":=") ? expressions.Parse() : throw scanner.Expected("'='");
            var condition = !conditional ? domain.Condition
                : domain.Condition is null ? value
                : new Binary(place, Operator.And, domain.Condition, value);
            changed.Add((symbol as SetSymbol)?.Root ?? symbol);
            block.Add(new Assignment(target, domain with { Condition = condition }, value));
        }

        symbol.IsDefined |= symbol is SetSymbol or ParameterSymbol or EquationSymbol;
        checker.Level = level;
    }

    private void ParseDefinition(EquationSymbol equation, Reference head, Domain domain)
    {
        checker.AllowsVariables = true;
        var left = scanner.Take("..") ? expressions.Parse() : throw scanner.Expected("'..'");
        char relation = expressions.AtRelation
            ? char.ToUpperInvariant(scanner.Raw(1))
            : throw scanner.Expected("=e=, =l=, =g=, =n= or =c=");
        if (!"ELGNC".Contains(relation))
        {
            throw scanner.Here.Error($"={relation}= equations are not supported");
        }

        scanner.Skip(3);
        var difference = new Addition(head.Place, [left, expressions.Parse()], [1, -1]);
        checker.AllowsVariables = false;
        equation.Definition = equation.Definition is null
            ? new EquationDefinition(head, domain, difference, relation)
            : throw head.Place.Error($"the equation '{equation.Name}' is defined twice");
    }

    private SolveStatement ParseSolve(Place place)
    {
        var model = expressions.TakeSymbol<ModelSymbol>("a model");
        (string? type, var sense, VariableSymbol? objective) = (null, ObjectiveSense.Minimize, null);
        while (type is null || objective is null)
        {
            var here = scanner.Here;
            string word = scanner.Word.ToString().ToLowerInvariant();
            if (type is null && word is "using" or "use" or "us")
            {
                scanner.Skip(word.Length);
                here = scanner.Here;
                type = scanner.TakeWord("a model type").ToUpperInvariant();
                _ = ModelTypes.Contains(type)
                    ? type
                    : throw here.Error($"the model type {type} is not supported; the types are {string.Join(", ", ModelTypes)}");
            }
            else if (objective is null && word is ['m', 'i', 'n', ..] or ['m', 'a', 'x', ..])
            {
                scanner.Skip(word.Length);
                (sense, here) = (word[1] == 'a' ? ObjectiveSense.Maximize : ObjectiveSense.Minimize, scanner.Here);
                objective = expressions.TakeSymbol<VariableSymbol>("the objective variable");
                Checker.RequireDimension(here, objective, 0);
            }
            else
            {
                throw scanner.Expected(type is null ? "'using'" : "'minimizing' or 'maximizing'");
            }
        }

        return new SolveStatement(place, model, type, sense, objective);
    }
}
