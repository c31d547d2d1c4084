namespace Farkas.Gams;

/// <summary>Parses the items of display, abort and put statements.</summary>
internal sealed class OutputParser(Scanner scanner, Job job, ExpressionParser expressions, Checker checker)
{
    private bool AtEnd => scanner.Peek() is ';' or ')' or ']' or '}' or Scanner.EndOfFile
        || (Keywords.StartsStatement(scanner.Word) && !scanner.AtCurrentFile) || Keywords.EndsBlock(scanner.Word);

    public DisplayItem[] ParseDisplayItems()
    {
        var items = new List<DisplayItem>();
        for (; !AtEnd; scanner.Take(','))
        {
            items.Add(scanner.AtQuote ? new DisplayItem(scanner.TakeQuoted()) : ParseDisplayed());
        }

        return [.. items];
    }

    public PutItem[] ParsePutItems()
    {
        var items = new List<PutItem>();
        while (!AtEnd)
        {
            if (scanner.Take(','))
            {
                continue;
            }

            var item = ParsePutItem();
            item = item.Kind
                is >= PutKind.Text and < PutKind.Value ? item with { Condition = expressions.ParseCondition() } : item;
            if (item.Kind >= PutKind.Text && scanner.Take(':'))
            {
                int? alignment = scanner.Take("<>") ? 3 : scanner.Take('<') ? 2 : scanner.Take('>') ? 1 : null;
                bool hasWidth = (alignment is null && scanner.Peek() != ':') || scanner.AtNumber;
                item = item with { Alignment = alignment, Width = hasWidth ? expressions.ParsePrimary() : null };
                item = item with { Decimals = scanner.Take(':') ? expressions.ParsePrimary() : null };
            }

            items.Add(item);
        }

        return [.. items];
    }

    private DisplayItem ParseDisplayed()
    {
        var place = scanner.Here;
        var symbol = expressions.TakeSymbol();
        string? suffix = scanner.TakeSuffix();
        if (symbol is AttributedSymbol owner)
        {
            Suffixes.AttributeOf(place, owner, suffix);
        }
        else if (suffix is null && place.Line.Switches.ImpliesLevel && symbol is VariableSymbol or EquationSymbol)
        {
            suffix = "l";
        }
        else if (suffix is null
            ? symbol is VariableSymbol or EquationSymbol : Suffixes.FieldOf(
                place, symbol, suffix) == Field.Fixed)
        {
            throw place.Error($"the {symbol.Noun} '{symbol.Name}' needs a suffix here, such as .l");
        }

        return scanner.Raw(0) is '(' or '['
            ? throw scanner.Here.Error("a display takes whole symbols, without indices")
            : new DisplayItem(null, symbol, suffix);
    }

    private PutItem ParsePutItem()
    {
        var place = scanner.Here;
        if (scanner.Peek() is '/' or '@' or '#' or '"' or '\'')
        {
            return scanner.Take('/') ? new PutItem(PutKind.NewLine)
                : scanner.Take('@') ? new PutItem(PutKind.Column, Value: expressions.ParsePrimary())
                : scanner.AtQuote ? new PutItem(PutKind.Text, Text: scanner.TakeQuoted())
                : new PutItem(PutKind.Row, Value: scanner.Take('#') ? expressions.ParsePrimary() : null);
        }

        var start = scanner.Mark;
        var symbol = job.Symbols.Find(scanner.Word);
        bool isSystem = symbol is null && scanner.AtKeyword("system");
        scanner.Skip(scanner.Word.Length);
        switch (symbol, scanner.TakeSuffix())
        {
            case (FileSymbol file, null):
                return new PutItem(PutKind.File, file);
            case (not null, "ts"):
                return new PutItem(PutKind.Text, Text: symbol.Text);
            case (SetSymbol set, "tl"):
                return new PutItem(PutKind.Label, Selectors: checker.SelectorsOf(new IndexSyntax(place, set)));
            case (IndexedSymbol indexed, ("te" or "tn") and var suffix):
                var member = checker.Resolve(place, indexed, Field.Level, expressions.ParseIndices());
                return new PutItem(suffix == "te" ? PutKind.MemberText : PutKind.RecordName, Value: member);
            case (ModelSymbol model, "tmodstat"):
                return new PutItem(PutKind.ModelStatus, Value: new AttributeValue(place, model, "modelstat"));
            case (ModelSymbol model, "tsolstat"):
                return new PutItem(PutKind.SolverStatus, Value: new AttributeValue(place, model, "solvestat"));
            case (null, "page") when isSystem:
                return new PutItem(PutKind.PageNumber);
            case (null, { } attribute) when isSystem:
                string? text = Constants.SystemAttribute(attribute, job, place);
                return new PutItem(
                    PutKind.Text, Text: text ?? throw place.Error($"system.{attribute} is not supported"));
        }

        // A slash here starts a new line, so a quotient needs brackets.
        scanner.Mark = start;
        var value = expressions.ParsePrimary();
        return new PutItem(
            PutKind.Value,
            Value: expressions.ParseCondition() is { } condition ? new Binary(
                place, Operator.When, value, condition) : value);
    }
}
