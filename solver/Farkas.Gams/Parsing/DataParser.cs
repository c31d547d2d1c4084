namespace Farkas.Gams;

/// <summary>
/// Parses the lists between slashes that give sets, parameters and variables their data, and the tuples and values that
/// tables share.
/// </summary>
internal sealed class DataParser(Scanner scanner, Job job, Checker checker, ExpressionParser expressions)
{
    private readonly SymbolTable symbols = job.Symbols;
    private readonly Diagnostics diagnostics = job.Diagnostics;

    /// <summary>
    /// The tuples that the statement in hand has given, with the field in the last place, to catch a repeat.
    /// </summary>
    private TupleTable? given;

    /// <summary>
    /// The number of places in a tuple of data: a variable's or an equation's ends with the name of a field.
    /// </summary>
    public static int? WidthOf(IndexedSymbol symbol) =>
        symbol.Domain?.Length + (symbol is VariableSymbol or EquationSymbol ? 1 : 0);

    /// <summary>Starts the data of a symbol that is declared at a place.</summary>
    public void Begin(IndexedSymbol symbol, Place place)
    {
        if (symbol.IsDefined && place.Line.Switches.MoreData == MoreData.Refused)
        {
            diagnostics.Add(place, $"'{symbol.Name}' has its data already; $onMulti allows more");
        }
        else if (place.Line.Switches.MoreData == MoreData.Replaces)
        {
            symbol.Clear();
        }

        (symbol.IsDefined, given) = (true, null);
    }

    /// <summary>Parses a list from after its first slash.</summary>
    public void ParseList(IndexedSymbol symbol, Place declared)
    {
        Begin(symbol, declared);
        while (!scanner.Take('/'))
        {
            var place = scanner.Here;
            bool isScalar = symbol is ParameterSymbol
                && (symbol.Domain is [] || (symbol.Domain is null && AtLoneValue()));
            if (isScalar)
            {
                Store(place, symbol, [], ParseValue());
            }
            else
            {
                ParseEntry(symbol, []);
            }

            if (scanner.PeekInLine() is not (Scanner.EndOfLine or ',' or '/'))
            {
                throw scanner.Expected("',' or '/' or a new line");
            }

            if (scanner.Take(',') && isScalar)
            {
                throw place.Error("a scalar has one value; write a decimal point, not a comma");
            }
        }
    }

    /// <summary>
    /// Parses tuples with their value or text. The last places may be a bracketed list of entries, as in
    /// <c>a.(l 1, up 2)</c>, if the symbol has fields. The heads are the tuples that such a list continues.
    /// </summary>
    private void ParseEntry(IndexedSymbol symbol, List<int[]> heads)
    {
        var place = scanner.Here;
        var tuples = heads.Count > 0
            ? Join(place, heads, ParseTuples(1))
            : ParseTuples(AtFieldList(symbol) ? symbol.Dimension : WidthOf(symbol));
        if (symbol is VariableSymbol or EquationSymbol && tuples is [var first, ..] && first.Length == symbol.Dimension
            && scanner.Take('.'))
        {
            scanner.List(() =>
            {
                ParseEntry(symbol, tuples);
                return tuples;
            });
            return;
        }

        _ = scanner.TakeInLine('=')
            || (place.Line.Switches.Delimited && symbol is not SetSymbol && scanner.TakeInLine(','));
        string text = symbol is SetSymbol ? scanner.TakeExplanation(",/;") : "";
        double value = symbol is SetSymbol ? 1 : ParseValue();
        foreach (int[] tuple in tuples)
        {
            Store(place, symbol, tuple, value);
            if (text.Length > 0)
            {
                ((SetSymbol)symbol).SetText(tuple, text);
            }
        }
    }

    /// <summary>Whether the entry that comes next ends in a list of fields with their values.</summary>
    private bool AtFieldList(IndexedSymbol symbol)
    {
        if (symbol is not (VariableSymbol or EquationSymbol) || symbol.Dimension == 0)
        {
            return false;
        }

        var start = scanner.Mark;
        ParseTuples(symbol.Dimension);
        bool found = scanner.Take('.') && scanner.Take('(');
        scanner.Skip(scanner.Word.Length);
        found &= scanner.Peek() is not (',' or ')');
        scanner.Mark = start;
        return found;
    }

    /// <summary>
    /// Parses labels joined by dots, each of which may be a range or a bracketed list, into all the tuples that they
    /// stand for.
    /// </summary>
    public List<int[]> ParseTuples(int? width)
    {
        var place = scanner.Here;
        var tuples = ParseMatched(width);
        while (tuples.Count > 0 && !(tuples[0].Length >= width)
            && TakeJoint(width is not null, place.Line.Switches.Delimited))
        {
            tuples = Join(place, tuples, ParseMatched(width - tuples[0].Length));
        }

        return tuples;
    }

    public double ParseValue()
    {
        var place = scanner.Here;
        double sign = scanner.Take('-') ? -1 : 1;
        _ = sign > 0 && scanner.Take('+');
        if (scanner.AtNumber || scanner.Peek() == '[')
        {
            double number = sign * (scanner.AtNumber
                ? scanner.TakeNumber()
                : new Evaluator(job).Evaluate(expressions.ParsePrimary()));
            return number == 0 && place.Line.Switches.ZeroIsEps ? SpecialValues.Eps : number + 0;
        }

        double value = SpecialValues.OfWord(scanner.Word) ?? (symbols.Find(scanner.Word) as AcronymSymbol)?.Value
            ?? throw scanner.Expected("a number");
        scanner.Skip(scanner.Word.Length);
        return double.IsInfinity(value) ? sign * value : value;
    }

    public void Store(Place place, IndexedSymbol symbol, int[] tuple, double value)
    {
        bool hasFields = symbol is VariableSymbol or EquationSymbol;
        var key = tuple.AsSpan(0, tuple.Length - (hasFields ? 1 : 0));
        var field = hasFields
            ? Suffixes.FieldOf(place, symbol, symbols.LabelOf(tuple[^1]).ToLowerInvariant())
            : Field.Level;
        Checker.RequireDimension(place, symbol, key.Length);
        bool isSpare = symbol is SetSymbol { IsSingleton: true, Records.NonzeroCount: > 0 }
            && !place.Line.Switches.HasStrictSingletons;
        if (isSpare || key.Contains(symbols.Phantom))
        {
            return;
        }

        for (int axis = 0; axis < key.Length; axis++)
        {
            symbol.Admit(axis, key[axis]);
            checker.CheckLabel(place, symbol, symbol.Domain![axis], key[axis]);
        }

        given ??= new TupleTable(tuple.Length);
        int count = given.Count;
        if (given.Intern(tuple) < count || field > Field.Fixed)
        {
            diagnostics.Add(
                place, field > Field.Fixed
                    ? "this suffix cannot be given a value"
                    : $"{symbols.NameOf(symbol, key)} is given twice");
            return;
        }

        if (symbol is SetSymbol set)
        {
            set.IsUnordered |= key.Length == 1 && count > 0 && given[count - 1][0] > key[0];
            if (set.IsSingleton && count > 0)
            {
                diagnostics.Add(place, $"the singleton set '{set.Name}' can have one member only");
            }
        }

        symbol.Records.Set(key, field, symbol is SetSymbol && value != 0 ? 1 : value);
    }

    public static void RequireFew(Place place, long count)
    {
        if (count > GamsLimits.ListedTuples)
        {
            throw place.Error($"this stands for more tuples than the limit of {GamsLimits.ListedTuples}");
        }
    }

    private static List<int[]> Join(Place place, List<int[]> heads, List<int[]> tails)
    {
        RequireFew(place, (long)heads.Count * tails.Count);
        return [.. heads.SelectMany(head => tails.Select(tail => (int[])[.. head, .. tail]))];
    }

    /// <summary>A colon pairs the tuples of two parts in order, as far as the shorter one goes.</summary>
    private List<int[]> ParseMatched(int? width)
    {
        var tuples = ParsePart(width);
        while (scanner.Raw(0) == ':' && tuples.Count > 0 && scanner.Take(':'))
        {
            tuples = [.. tuples.Zip(ParsePart(width - tuples[0].Length), (head, tail) => (int[])[.. head, .. tail])];
        }

        return tuples;
    }

    private bool AtLoneValue()
    {
        var start = scanner.Mark;
        _ = scanner.Take('-') || scanner.Take('+');
        bool isValue = scanner.AtNumber || scanner.Peek() == '[' || SpecialValues.OfWord(scanner.Word) is not null
            || symbols.Find(scanner.Word) is AcronymSymbol;
        if (isValue)
        {
            ParseValue();
        }

        isValue &= scanner.Peek() == '/';
        scanner.Mark = start;
        return isValue;
    }

    /// <summary>
    /// Takes what joins two labels. Where the width is unknown, a dot after a blank and before a digit starts a number
    /// instead.
    /// </summary>
    private bool TakeJoint(bool moreIsDue, bool delimited)
    {
        if (scanner.Raw(0) == '.' || (scanner.PeekInLine() == '.' && (moreIsDue || !char.IsAsciiDigit(scanner.Raw(1)))))
        {
            return scanner.Take('.');
        }

        return moreIsDue && (delimited
            ? scanner.TakeInLine(',') || scanner.PeekInLine() != Scanner.EndOfLine
            : scanner.PeekInLine() == Scanner.EndOfLine && scanner.Take('.'));
    }

    private List<int[]> ParsePart(int? width)
    {
        var place = scanner.Here;
        if (scanner.AtOpening)
        {
            return scanner.Bracketed(() =>
            {
                var tuples = new List<int[]>();
                do
                {
                    tuples.AddRange(ParseTuples(null));
                    RequireFew(place, tuples.Count);
                }
                while (scanner.Take(',') || (scanner.Peek() is not (')' or ']' or '}') && scanner.AtLineStart));
                return tuples.TrueForAll(tuple => tuple.Length == tuples[0].Length && !(tuple.Length > width))
                    ? tuples
                    : throw place.Error("the tuples of this list have the wrong number of labels");
            });
        }

        if (scanner.Take('#')
            || (scanner.AtKeyword("set") && scanner.Raw(3) == '.' && scanner.TakeKeyword("set") && scanner.Take('.')))
        {
            var records = (symbols.Find(scanner.TakeWord("a set")) as SetSymbol ?? throw place.Error("expected a set"))
                .Records;
            return [.. records.Sorted(Field.Level).Select(record => records.Keys[record].ToArray())];
        }

        if (scanner.AtKeyword("system") && scanner.Take("system.empty"))
        {
            return [];
        }

        string first = scanner.TakeLabel();
        var end = scanner.Mark;
        if (scanner.TakeInLine('*'))
        {
            return [.. LabelRange.Between(place, first, scanner.TakeLabel())
                .Select(label => new[] { symbols.Intern(label) })];
        }

        scanner.Mark = end;
        return [[symbols.Intern(first)]];
    }
}
