using System.Globalization;

namespace Farkas.Gams;

/// <summary>
/// Evaluates expressions at the labels that the slots hold. An undefined operation is reported and gives UNDF, and execution goes on.
/// </summary>
internal sealed class Evaluator
{
    private readonly SymbolTable symbols;
    private readonly Diagnostics diagnostics;

    public Evaluator(SymbolTable symbols, Diagnostics diagnostics, CancellationToken cancellation)
    {
        (this.symbols, this.diagnostics) = (symbols, diagnostics);
        Walker = new DomainWalker(this, cancellation);
    }

    public DomainWalker Walker { get; }

    public RandomNumbers Random { get; } = new();

    public static double Relate(Operator kind, double left, double right) => kind switch
    {
        Operator.Less => SpecialValues.Plain(left) < SpecialValues.Plain(right),
        Operator.LessOrEqual => SpecialValues.Plain(left) <= SpecialValues.Plain(right),
        Operator.Equal => SpecialValues.AreEqual(left, right),
        Operator.NotEqual => !SpecialValues.AreEqual(left, right),
        Operator.GreaterOrEqual => SpecialValues.Plain(left) >= SpecialValues.Plain(right),
        Operator.Greater => SpecialValues.Plain(left) > SpecialValues.Plain(right),
        Operator.Xor => (left != 0) != (right != 0),
        Operator.Implies => left == 0 || right != 0,
        _ => (left != 0) == (right != 0),
    } ? 1 : 0;

    public static double ValueOf(ReadOnlySpan<double> fields, Field field)
    {
        if (field <= Field.Priority)
        {
            return fields[(int)field];
        }

        double level = fields[(int)Field.Level], lower = fields[(int)Field.Lower], upper = fields[(int)Field.Upper];
        double room = Math.Min(level - lower, upper - level);
        return field == Field.Range ? upper - lower : Math.Max(0, field == Field.Slack ? room : -room);
    }

    public bool Holds(Node? condition) => condition is null || Evaluate(condition) != 0;

    public double Evaluate(Node node) => node switch
    {
        Reference reference => Evaluate(reference),
        Constant constant => constant.Value,
        Binary binary => Evaluate(binary),
        Addition addition => Evaluate(addition),
        Call call => Apply(call, Array.ConvertAll(call.Arguments, Evaluate)),
        Aggregate aggregate => Evaluate(aggregate),
        LabelProperty property => Evaluate(property),
        SameLabel same => same.Left.Select(LabelOf).SequenceEqual(same.Right.Select(LabelOf)) && LabelOf(same.Left[0]) > 0 ? 1 : 0,
        Cardinality { Symbol: SetSymbol or ParameterSymbol } count => count.Symbol.Records.NonzeroCount,
        Cardinality count => count.Symbol.Records.Keys.Count,
        AttributeValue attribute => attribute.Symbol.Attributes.GetValueOrDefault(
            attribute.Name, PutFile.Defaults.GetValueOrDefault(attribute.Name, SpecialValues.NotAvailable)),
        _ => throw new ArgumentOutOfRangeException(nameof(node)),
    };

    public double Evaluate(Reference reference)
    {
        Span<int> key = stackalloc int[reference.Selectors.Length];
        return TryKey(reference, key) ? ValueOf(reference.Symbol.Records.FieldsOf(key), reference.Field) : 0;
    }

    /// <summary>Fills in the labels of a reference. False if a lag or lead leaves its set.</summary>
    public bool TryKey(Reference reference, Span<int> key)
    {
        for (int axis = 0; axis < key.Length; axis++)
        {
            if ((key[axis] = LabelOf(reference.Selectors[axis])) == 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The label that an index selects, or zero for none. A singleton set that is not under control stands at its member.
    /// </summary>
    public int LabelOf(Selector selector)
    {
        if (selector.Slot is not { } slot)
        {
            return selector.Label;
        }

        int label = slot.Label > 0 ? slot.Label
            : slot.Set.Records.Sorted(Field.Level) is [var only] ? slot.Set.Records.Keys[only][slot.Axis]
            : 0;
        if (selector.Offset is null || label == 0)
        {
            return label;
        }

        int[] members = slot.Set.Records.Members;
        double position = members.AsSpan().BinarySearch(label) + Math.Round(Evaluate(selector.Offset));
        position = selector.IsCircular ? ((position % members.Length) + members.Length) % members.Length : position;
        return position >= 0 && position < members.Length ? members[(int)position] : 0;
    }

    public double Apply(Call call, double[] arguments)
    {
        if (call.Function.SeesSpecialValues)
        {
            return call.Function.Apply(arguments, Random);
        }

        bool sawEps = false;
        foreach (ref double argument in arguments.AsSpan())
        {
            if (double.IsNaN(argument))
            {
                return argument;
            }

            sawEps |= double.IsSubnormal(argument);
            argument = SpecialValues.Plain(argument);
        }

        double value = call.Function.Apply(arguments, Random);
        return double.IsNaN(value)
            ? Undefined(call, $"{call.Function.Name}({string.Join(", ", arguments.Select(NumberText.Format))}) is undefined")
            : value == 0 && sawEps ? SpecialValues.Eps
            : value;
    }

    private double Undefined(Node node, string cause)
    {
        diagnostics.Add(node.Place, cause);
        return double.NaN;
    }

    private double Evaluate(Addition addition)
    {
        double sum = 0;
        for (int term = 0; term < addition.Terms.Length; term++)
        {
            sum = Add(addition, sum, addition.Signs[term] * Evaluate(addition.Terms[term]));
        }

        return sum;
    }

    private double Add(Node node, double sum, double term) =>
        double.IsSubnormal(term) ? (SpecialValues.Plain(sum) == 0 ? SpecialValues.Eps : sum)
        : double.IsInfinity(sum) && sum == -term ? Undefined(node, "inf - inf is undefined")
        : sum + term;

    private double Evaluate(Binary binary)
    {
        switch (binary.Kind)
        {
            case Operator.When:
                return Holds(binary.Right) ? Evaluate(binary.Left) : 0;
            case Operator.And:
                return Holds(binary.Left) && Holds(binary.Right) ? 1 : 0;
            case Operator.Or:
                return Holds(binary.Left) || Holds(binary.Right) ? 1 : 0;
        }

        double left = Evaluate(binary.Left);
        if (left == 0 && binary.Kind is Operator.Multiply or Operator.Divide && !binary.IsRandom)
        {
            // A sparse visit would not come here at all, and the result must not depend on that.
            return 0;
        }

        double right = Evaluate(binary.Right), plain = SpecialValues.Plain(right);
        return binary.Kind switch
        {
            Operator.Multiply => SpecialValues.Multiply(left, right),
            Operator.Divide or Operator.Power when double.IsNaN(left) || double.IsNaN(right) => double.IsNaN(left) ? left : right,
            Operator.Divide => plain == 0 ? Undefined(binary, "division by zero")
                : double.IsSubnormal(left) ? left
                : double.IsInfinity(left) && double.IsInfinity(right) ? Undefined(binary, "inf / inf is undefined")
                : left / right,
            Operator.Power => Intrinsic.Power(SpecialValues.Plain(left), plain) is var power && !double.IsNaN(power)
                ? power
                : Undefined(binary, $"({NumberText.Format(left)}) ** {NumberText.Format(plain)} is undefined"),
            _ => Relate(binary.Kind, left, right),
        };
    }

    private double Evaluate(Aggregate aggregate)
    {
        double result = aggregate.Kind switch
        {
            Reduction.Sum or Reduction.Sor => 0,
            Reduction.Smin => double.PositiveInfinity,
            Reduction.Smax => double.NegativeInfinity,
            _ => 1,
        };
        Walker.Walk(aggregate.Domain, aggregate.Guards, () =>
        {
            double value = Evaluate(aggregate.Body);
            result = aggregate.Kind switch
            {
                Reduction.Sum => Add(aggregate, result, value),
                Reduction.Prod => SpecialValues.Multiply(result, value),
                Reduction.Smin => Math.Min(result, value),
                Reduction.Smax => Math.Max(result, value),
                Reduction.Sand => value != 0 ? result : 0,
                _ => value != 0 ? 1 : result,
            };
        });
        return result;
    }

    private double Evaluate(LabelProperty property)
    {
        int label = LabelOf(property.Selector);
        int[] members = property.Selector.Slot!.Set.Records.Members;
        int position = members.AsSpan().BinarySearch(label);
        return label == 0 ? Undefined(property, "this singleton set is empty") : property.Property switch
        {
            "ord" or "pos" => position + 1,
            "off" => position,
            "rev" => members.Length - 1 - position,
            "first" => position == 0 ? 1 : 0,
            "last" => position == members.Length - 1 ? 1 : 0,
            "len" => symbols.LabelOf(label).Length,
            "uel" => label,
            _ => double.TryParse(symbols.LabelOf(label), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                ? value
                : Undefined(property, $"the label '{symbols.LabelOf(label)}' is not a number"),
        };
    }
}
