namespace Farkas.Gams;

/// <summary>
/// Parses a program statement by statement. After an error it goes on from the next statement, so one pass finds
/// several.
/// </summary>
internal sealed class ProgramParser
{
    private static readonly string[] ModelTypes = ["LP", "RMIP", "MIP", "QCP", "RMIQCP", "MIQCP", "NLP", "DNLP",
        "RMINLP", "MINLP"];

    private readonly Scanner scanner;
    private readonly SymbolTable symbols;
    private readonly Diagnostics diagnostics;
    private readonly Listing listing;
    private readonly Checker checker;
    private readonly ExpressionParser expressions;
    private readonly DeclarationParser declarations;
    private readonly OutputParser output;
    private readonly OptionParser options;
    private readonly ExchangeParser exchanges;
    private readonly BlockParser blocks;
    private readonly List<SolveStatement> solves = [];

    public ProgramParser(Scanner scanner, Job job)
    {
        (this.scanner, symbols, diagnostics, listing) = (scanner, job.Symbols, job.Diagnostics, job.Listing);
        checker = new Checker(symbols, diagnostics);
        expressions = new ExpressionParser(scanner, symbols, checker);
        declarations = new DeclarationParser(
            scanner, symbols, expressions, new DataParser(scanner, job, checker, expressions));
        output = new OutputParser(scanner, job, expressions, checker);
        options = new OptionParser(scanner, symbols, expressions, checker);
        exchanges = new ExchangeParser(scanner, symbols, expressions, checker);
        blocks = new BlockParser(scanner, expressions, checker, ParseStatement);
    }

    private bool AtDeclaration =>
        (Keywords.StartsDeclaration(scanner.Word) && !scanner.AtCurrentFile)
            || (scanner.AtKeyword("logic") && symbols.Find("logic") is null);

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
                (checker.Level, checker.AllowsVariables, symbols.ShadowCount) = (0, false, 0);
                blocks.Reset();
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

        foreach (var (symbol, place) in diagnostics.Count == 0 ? checker.UsedWithoutData : [])
        {
            listing.Warn(place, $"the {symbol.Noun} '{symbol.Name}' is used, but never gets data");
        }

        return [.. program];
    }

    /// <summary>
    /// Moves to the semicolon after a fault, outside the brackets of any block that holds it, or to a line that starts
    /// a declaration.
    /// </summary>
    private void SkipStatement((int Line, int Column) start, (int Line, int Column) fault)
    {
        scanner.Mark = start;
        bool isBlock = scanner.Word.ToString().ToLowerInvariant() is "loop" or "if" or "while" or "for" or "repeat";
        for (int depth = 0; !scanner.AtEnd;)
        {
            char letter = scanner.Peek();
            bool past = scanner.Mark.CompareTo(fault) >= 0;
            if (past && scanner.Mark != start && Keywords.StartsDeclaration(scanner.Word) && scanner.AtLineStart
                && !isBlock)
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

        // No statement starts with a star, so here it starts a comment even if it is not in the first column.
        if (scanner.Peek() == '*')
        {
            scanner.TakeExplanation(ends: "");
            return;
        }

        var place = scanner.Here;
        if (AtDeclaration)
        {
            RequireOutermost(place, "a declaration");
            declarations.Parse();
        }
        else if (symbols.Find(scanner.Word) is not null || scanner.AtCurrentFile)
        {
            ParseAssignment(block);
        }
        else
        {
            block.AddRange(ParseCommand(place, scanner.TakeWord("a statement")));
        }

        if (!scanner.Take(';') && !(blocks.Depth > 0 ? blocks.AtEnd : scanner.AtEnd)
            && !Keywords.StartsStatement(scanner.Word))
        {
            throw scanner.Expected("';'");
        }
    }

    private void RequireOutermost(Place place, string what)
    {
        if (blocks.Depth > 0)
        {
            throw place.Error($"{what} cannot stand inside a loop or an if");
        }
    }

    private List<Statement> ParseCommand(Place place, string word)
    {
        string keyword = word.ToLowerInvariant();
        switch (keyword)
        {
            case "loop" or "if" or "while" or "for" or "repeat":
                return [blocks.Parse(place, keyword)];
            case "solve":
                solves.Add(ParseSolve(place));
                return [solves[^1]];
            case "option" or "options":
                return options.Parse();
            case "execseed" or "execerror" or "maxexecerror" or "heaplimit":
                scanner.Expect('=');
                return [new OptionStatement(place, keyword == "execseed" ? "seed" : keyword, expressions.Parse())];
            case "execute_unloadidx":
                throw place.Error($"{word} is not supported");
            case "embeddedcode" or "embeddedcodes" or "embeddedcodev" or "executetool":
                throw place.Error(
                    $"{word} needs GAMS's '{scanner.TakeExplanation(":; ")}', which Farkas does not have");
        }

        var (statement, condition) = keyword.StartsWith("execute", StringComparison.Ordinal)
            && Keywords.StartsStatement(keyword)
            ? exchanges.Parse(place, keyword)
            : ParseOutput(place, word);
        return [condition is null ? statement : new IfStatement(place, [(condition, [statement])])];
    }

    /// <summary>Parses a jump or a statement that shows something, with its condition.</summary>
    private (Statement, Node?) ParseOutput(Place place, string word)
    {
        string keyword = word.ToLowerInvariant();
        if (!Keywords.StartsStatement(keyword) && keyword is not ("break" or "continue"))
        {
            throw place.Error($"unknown symbol '{word}'");
        }

        bool isError = keyword != "abort" || scanner.TakeSuffix() != "noerror";
        var condition = expressions.ParseCondition();
        PutStatement Put(PutVerb verb) => new(place, output.ParsePutItems(), verb);
        Statement statement = keyword switch
        {
            "display" => new DisplayStatement(place, output.ParseDisplayItems()),
            "abort" => new AbortStatement(place, output.ParseDisplayItems(), isError),
            "put" when place.Line.PutText is { } text =>
                new PutStatement(place, [new(PutKind.Verbatim, Text: text), new(PutKind.NewLine)], PutVerb.Put),
            "put" => Put(PutVerb.Put),
            "putclose" => Put(PutVerb.Close),
            "putpage" => Put(PutVerb.Page),
            "putclear" => Put(PutVerb.Clear),
            "puttl" or "puttitle" => Put(PutVerb.Title),
            "puthd" or "putheader" => Put(PutVerb.Header),
            "put_utility" or "put_utilities" => new UtilityStatement(place, output.ParsePutItems()),
            _ => ParseJump(place, keyword),
        };
        return (statement, condition);
    }

    private JumpStatement ParseJump(Place place, string keyword)
    {
        double loops = keyword == "continue" ? 0 : scanner.AtNumber ? Math.Max(1, scanner.TakeNumber()) : 1;
        return blocks.LoopDepth >= Math.Max(1, loops)
            ? new JumpStatement(place, (int)loops)
            : throw place.Error($"{keyword} needs {(loops > 1 ? "as many loops as it leaves" : "a loop")}");
    }

    /// <summary>Parses an assignment, or the definition of an equation, which starts in the same way.</summary>
    private void ParseAssignment(List<Statement> block)
    {
        var place = scanner.Here;
        var symbol = expressions.TakeSymbol();
        string? suffix = scanner.TakeSuffix();
        int level = checker.Level;
        checker.NoteChange(place, symbol);
        var (indices, domain) = checker.Control(
            () => symbol is IndexedSymbol ? expressions.ParseIndices() : [], isTarget: true);
        Field? field = suffix is null || symbol is AttributedSymbol
            ? null
            : Suffixes.FieldOf(place, symbol, suffix);
        Node target = symbol switch
        {
            AttributedSymbol owner => Suffixes.AttributeOf(place, owner, suffix),
            VariableSymbol when field is null =>
                throw place.Error($"the variable '{symbol.Name}' needs a suffix here, such as .l or .fx"),
            IndexedSymbol indexed when field is not > Field.Fixed =>
                checker.Resolve(place, indexed, field, indices, allowsTuples: true),
            _ => throw place.Error("this cannot be assigned"),
        };
        var condition = expressions.ParseCondition();
        if (symbol is EquationSymbol equation && suffix is null)
        {
            RequireOutermost(place, "the definition of an equation");
            ParseDefinition(equation, (Reference)target, domain.Where(condition));
        }
        else
        {
            bool conditional = scanner.Take("$=");
            var value = conditional || scanner.Take('=') || scanner.Take(":=")
                ? expressions.Parse()
                : throw scanner.Expected("'='");
            block.Add(
                new Assignment(
                    target, domain.Where(ExpressionParser.Both(condition, conditional ? value : null)), value));
        }

        checker.Level = level;
    }

    private void ParseDefinition(EquationSymbol equation, Reference head, Domain domain)
    {
        (checker.AllowsVariables, checker.LogicOnVariables) = (true, null);
        var left = scanner.Take("..") ? expressions.Parse() : throw scanner.Expected("'..'");
        char relation = expressions.AtRelation ? char.ToUpperInvariant(scanner.Raw(1))
            : equation.IsLogic ? 'B'
            : throw scanner.Expected("=e=, =l=, =g=, =n=, =c= or =b=");
        if (!"ELGNCB".Contains(relation))
        {
            throw scanner.Here.Error($"={relation}= equations are not supported");
        }

        var right = expressions.AtRelation && scanner.Take($"={scanner.Raw(1)}=")
            ? expressions.Parse()
            : new Constant(head.Place, 1);
        checker.AllowsVariables = false;
        if (relation != 'B' && checker.LogicOnVariables is { } logic)
        {
            throw logic.Error(
                "a logical operation cannot depend on a variable outside a logic equation; use its level, as in x.l");
        }

        Node rows = relation == 'B'
            ? new Binary(head.Place, Operator.Equivalent, left, right)
            : new Addition(head.Place, [left, right], [1, -1]);
        equation.Definition = equation.Definition is null || head.Place.Line.Switches.MoreData != MoreData.Refused
            ? new EquationDefinition(head, domain, rows, relation)
            : throw head.Place.Error($"the equation '{equation.Name}' is defined twice");
        equation.IsDefined = true;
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
                    : throw here.Error(
                        $"the model type {type} is not supported; the types are {string.Join(", ", ModelTypes)}");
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

        return scanner.AtKeyword("scenario")
            ? throw scanner.Here.Error("a scenario needs GAMS's GUSS, which Farkas does not have")
            : new SolveStatement(place, model, type, sense, objective);
    }
}
