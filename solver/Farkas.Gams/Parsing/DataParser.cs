using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// Parses the lists between slashes that give sets, parameters and variables their data, and the tuples and values that tables share.
/// </summary>
internal sealed class DataParser(Scanner scanner, SymbolTable symbols, Checker checker, Diagnostics diagnostics)
{
    /// <summary>The tuples that the statement in hand has given, with the field in the last place, to catch a repeat.</summary>
    private TupleTable? given;

    /// <summary>The number of places in a tuple of data: a variable's or an equation's ends with the name of a field.</summary>
    public static int? WidthOf(IndexedSymbol symbol) => symbol.Domain?.Length + (symbol is VariableSymbol or EquationSymbol ? 1 : 0);

    public void Begin(IndexedSymbol symbol)
    {
        if (symbol.IsDefined && !symbols.AllowsMoreData)
        {
            diagnostics.Add(scanner.Here, $"'{symbol.Name}' has its data already; $onMulti allows more");
        }

        (symbol.IsDefined, given) = (true, null);
    }

    /// <summary>Parses a list from after its first slash.</summary>
    public void ParseList(IndexedSymbol symbol)
    {
        Begin(symbol);
        while (!scanner.Take('/'))
        {
            var place = scanner.Here;
            bool isScalar = symbol is ParameterSymbol && (symbol.Domain is [] || (symbol.Domain is null && AtLoneValue()));
            var tuples = isScalar ? [[]] : ParseTuples(WidthOf(symbol));
            _ = !isScalar && (scanner.TakeInLine('=') || (place.Line.Delimited && symbol is not SetSymbol && scanner.TakeInLine(',')));
            string text = symbol is SetSymbol ? scanner.TakeExplanation(",/;") : "";
            double value = symbol is SetSymbol ? 1 : ParseValue();
            foreach (int[] tuple in tuples)
            {
                Store(place, symbol, tuple, value);
                if (text.Length > 0)
                {
                    ((SetSymbol)symbol).MemberTexts[string.Join('.', tuple)] = text;
                }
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
    /// Parses labels joined by dots, each of which may be a range or a bracketed list, into all the tuples that they stand for.
    /// </summary>
    public List<int[]> ParseTuples(int? width)
    {
        var place = scanner.Here;
        var tuples = ParsePart(width);
        while (tuples.Count > 0 && !(tuples[0].Length >= width) && TakeJoint(width is not null, place.Line.Delimited))
        {
            var further = ParsePart(width - tuples[0].Length);
            RequireFew(place, (long)tuples.Count * further.Count);
            tuples = [.. tuples.SelectMany(head => further.Select(tail => (int[])[.. head, .. tail]))];
        }

        return tuples;
    }

    public double ParseValue()
    {
        double sign = scanner.Take('-') ? -1 : 1;
        _ = sign > 0 && scanner.Take('+');
        if (scanner.AtNumber)
        {
            double number = sign * scanner.TakeNumber();
            return number == 0 && symbols.ReadsZeroAsEps ? SpecialValues.Eps : number + 0;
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
        var field = hasFields ? ExpressionParser.FieldOf(place, symbol, symbols.LabelOf(tuple[^1]).ToLowerInvariant()) : Field.Level;
        Checker.RequireDimension(place, symbol, key.Length);
        for (int axis = 0; axis < key.Length; axis++)
        {
            checker.CheckLabel(place, symbol, symbol.Domain![axis], key[axis]);
        }

        given ??= new TupleTable(tuple.Length);
        int count = given.Count;
        if (given.Intern(tuple) < count || field > Field.Fixed)
        {
            diagnostics.Add(
                place, field > Field.Fixed ? "this suffix cannot be given a value" : $"{symbols.NameOf(symbol, key)} is given twice");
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

    private static void RequireFew(Place place, long count)
    {
        if (count > GamsLimits.ListedTuples)
        {
            throw place.Error($"this stands for more tuples than the limit of {GamsLimits.ListedTuples}");
        }
    }

    private bool AtLoneValue()
    {
        var start = scanner.Mark;
        _ = scanner.Take('-') || scanner.Take('+');
        bool isValue = scanner.AtNumber || SpecialValues.OfWord(scanner.Word) is not null || symbols.Find(scanner.Word) is AcronymSymbol;
        if (isValue)
        {
            ParseValue();
        }

        isValue &= scanner.Peek() == '/';
        scanner.Mark = start;
        return isValue;
    }

    /// <summary>
    /// Takes what joins two labels. Where the width is unknown, a dot after a blank and before a digit starts a number instead.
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

        if (scanner.Take('#') || (scanner.AtKeyword("set") && scanner.Raw(3) == '.' && scanner.TakeKeyword("set") && scanner.Take('.')))
        {
            var records = (symbols.Find(scanner.TakeWord("a set")) as SetSymbol ?? throw place.Error("expected a set")).Records;
            return [.. records.Sorted(Field.Level).Select(record => records.Keys[record].ToArray())];
        }

        string first = scanner.TakeLabel();
        var end = scanner.Mark;
        if (scanner.TakeInLine('*'))
        {
            return [.. Range(place, first, scanner.TakeLabel()).Select(label => new[] { symbols.Intern(label) })];
        }

        scanner.Mark = end;
        return [[symbols.Intern(first)]];
    }

    /// <summary>The labels from one to another, which differ in one number. Leading zeros fix that number's width.</summary>
    private static IEnumerable<string> Range(Place place, string first, string last)
    {
        int start = 0, tail = 0, shorter = Math.Min(first.Length, last.Length);
        while (start < shorter && char.ToLowerInvariant(first[start]) == char.ToLowerInvariant(last[start]))
        {
            start++;
        }

        if (start == first.Length && start == last.Length)
        {
            return [first];
        }

        while (start > 0 && char.IsAsciiDigit(first[start - 1]))
        {
            start--;
        }

        while (start + tail < first.Length && char.IsAsciiDigit(first[start + tail]))
        {
            tail++;
        }

        string prefix = first[..start], suffix = first[(start + tail)..];
        if (!last.EndsWith(suffix, StringComparison.OrdinalIgnoreCase) || last.Length <= start + suffix.Length
            || !long.TryParse(first.AsSpan(start, tail), NumberStyles.None, CultureInfo.InvariantCulture, out long from)
            || !long.TryParse(last.AsSpan(start..^suffix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out long to))
        {
            throw place.Error($"'{first}' and '{last}' must differ in one number only to make a range");
        }

        RequireFew(place, Math.Abs(to - from));
        string format = $"D{shorter - prefix.Length - suffix.Length}";
        return Enumerable.Range(0, (int)Math.Abs(to - from) + 1)
            .Select(step => prefix + (from + (to > from ? step : -step)).ToString(format, CultureInfo.InvariantCulture) + suffix);
    }
}
