namespace Farkas.Modeling.Expressions;

/// <summary>
/// Products, quotients and functions of forms. What is constant is folded, a product of affine forms stays a product,
/// and only the rest becomes a node of the graph. No argument is changed, and a result may be an argument.
/// </summary>
/// <param name="keepsDefinitions">Whether to fill <see cref="Definitions"/>.</param>
internal sealed class FormAlgebra(bool keepsDefinitions = false)
{
    public ExpressionBuilder Graph { get; } = new();

    /// <summary>The forms from which each node was made.</summary>
    public Dictionary<int, Definition> Definitions { get; } = [];

    /// <summary>Whether a sum is the maximum of its first two arguments, as <see cref="Extreme"/> has it.</summary>
    public static bool IsMaximum(Expression function, ExpressionNode sum) =>
        sum.Value == 0 && function.WeightsOf(sum) is [0.5, 0.5, 0.5]
        && function.ArgumentsOf(sum) is [var first, var second, var distance]
        && function.Nodes[distance] is { Operation: Operation.Abs } magnitude
        && function.Nodes[function.Arguments[magnitude.First]] is { Operation: Operation.Sum, Value: 0 } difference
        && function.WeightsOf(difference) is [1, -1]
        && function.ArgumentsOf(difference).SequenceEqual([first, second]);

    public Form Unary(Operation operation, Form argument) => argument.IsConstant
        ? Form.Combine(Expression.Apply(operation, argument.Constant, 0, 0))
        : Define(Graph.Unary(operation, argument.ToNode(Graph)), new(operation, [argument]));

    public Form Logarithm(Form x, double radix) => Unary(Operation.Log, x).Scaled(1 / Math.Log(radix));

    public Form Tan(Form x) => Divide(Unary(Operation.Sin, x), Unary(Operation.Cos, x));

    public Form Sinh(Form x) => Hyperbolic(x, -1);

    public Form Cosh(Form x) => Hyperbolic(x, 1);

    /// <summary>The maximum for the sign 1, and the minimum for -1.</summary>
    public Form Extreme(IReadOnlyList<Form> parts, double sign)
    {
        Form[] signed = [.. parts.Select(part => sign > 0 ? part : part.Scaled(-1))];
        var maximum = Array.TrueForAll(signed, part => part.IsConstant)
            ? Form.Combine(signed.Aggregate(double.NegativeInfinity, (most, part) => Math.Max(most, part.Constant)))
            : signed.Length == 1 ? signed[0]
            : Define(MaximumOf(signed), new(null, signed));
        return sign > 0 ? maximum : maximum.Scaled(-1);
    }

    public Form Multiply(Form left, Form right)
    {
        if (left.IsConstant || right.IsConstant)
        {
            return left.IsConstant ? right.Scaled(left.Constant) : left.Scaled(right.Constant);
        }

        if (!left.IsAffine || !right.IsAffine)
        {
            return left == right
                ? Define(Graph.Power(left.ToNode(Graph), 2), new(Operation.Power, [left], 2))
                : Binary(Operation.Multiply, left, right);
        }

        bool isSquare = left == right || (left.Constant == right.Constant && left.Linear.SequenceEqual(right.Linear));
        return new Form { Products = { (left, isSquare ? left : right, 1) } };
    }

    public Form Divide(Form top, Form bottom) =>
        bottom.IsConstant ? top.Scaled(1 / bottom.Constant)
        : top.IsConstant ? Power(bottom, -1).Scaled(top.Constant)
        : Binary(Operation.Divide, top, bottom);

    /// <summary>Null for a variable exponent of a constant that is not positive.</summary>
    public Form? Power(Form x, Form exponent) =>
        exponent.IsConstant ? Power(x, exponent.Constant)
        : x is { IsConstant: true, Constant: <= 0 } ? null
        : Unary(Operation.Exp, Multiply(exponent, Unary(Operation.Log, x)));

    public Form Power(Form x, double exponent) =>
        x is { IsConstant: true, Constant: 0 } && exponent < 0 ? Form.Combine(double.NaN)
        : x.IsConstant || exponent == 0 ? Form.Combine(Math.Pow(x.Constant, exponent))
        : exponent == 1 ? x
        : exponent == 2 ? Multiply(x, x)
        : Define(Graph.Power(x.ToNode(Graph), exponent), new(Operation.Power, [x], exponent));

    /// <summary>(a + b + |a - b|) / 2, where a and b are the maxima of the two halves.</summary>
    private int MaximumOf(ReadOnlySpan<Form> parts)
    {
        if (parts is [var only])
        {
            return only.ToNode(Graph);
        }

        int first = MaximumOf(parts[..(parts.Length / 2)]), second = MaximumOf(parts[(parts.Length / 2)..]);
        int distance = Graph.Unary(Operation.Abs, Graph.Sum(0, (first, 1), (second, -1)));
        return Graph.Sum(0, (first, 0.5), (second, 0.5), (distance, 0.5));
    }

    private Form Hyperbolic(Form x, double sign) =>
        Form.Combine(0, (Unary(Operation.Exp, x), 0.5), (Unary(Operation.Exp, x.Scaled(-1)), sign / 2));

    private Form Binary(Operation operation, Form left, Form right) =>
        Define(Graph.Binary(operation, left.ToNode(Graph), right.ToNode(Graph)), new(operation, [left, right]));

    private Form Define(int node, Definition definition)
    {
        if (keepsDefinitions)
        {
            Definitions.Add(node, definition);
        }

        return Form.Of(node);
    }
}

/// <summary>A node as an operation on forms. No operation stands for the maximum of the arguments.</summary>
internal readonly record struct Definition(Operation? Operation, Form[] Arguments, double Exponent = 0);
