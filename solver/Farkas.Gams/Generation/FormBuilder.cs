using Farkas.Modeling.Expressions;

namespace Farkas.Gams;

/// <summary>
/// Evaluates an equation's expression with the variables left unknown. Whatever turns out constant is folded, so a
/// model is only as nonlinear as its data make it.
/// </summary>
internal sealed class FormBuilder(Evaluator evaluator, ColumnTable columns, ModelSymbol model, bool holdsFixed)
{
    private readonly FormAlgebra algebra = new();

    public ExpressionBuilder Graph => algebra.Graph;

    /// <summary>target += factor · node.</summary>
    public void Add(Node node, double factor, Form target)
    {
        if (factor == 0 && !node.IsRandom)
        {
            return;
        }

        switch (node)
        {
            case { HasVariables: false }:
                target.Constant += Number(node) is not 0 and var value ? factor * value : 0;
                break;
            case Reference variable:
                AddVariable(variable, factor, target);
                break;
            case Addition addition:
                for (int term = 0; term < addition.Terms.Length; term++)
                {
                    Add(addition.Terms[term], addition.Signs[term] * factor, target);
                }

                break;
            case Binary { Kind: Operator.When } conditional:
                if (evaluator.Holds(conditional.Right))
                {
                    Add(conditional.Left, factor, target);
                }

                break;
            case Binary { Kind: Operator.Multiply, Left.HasVariables: false } scaled:
                Add(scaled.Right, factor * Number(scaled.Left), target);
                break;
            case Binary { Kind: Operator.Multiply, Right.HasVariables: false } scaled:
                Add(scaled.Left, factor * Number(scaled.Right), target);
                break;
            case Aggregate { Kind: Reduction.Sum } sum:
                AddSum(sum, factor, target);
                break;
            default:
                target.Add(Compose(node), factor);
                break;
        }
    }

    private void AddSum(Aggregate sum, double factor, Form target) =>
        evaluator.Walker.Walk(sum.Domain, sum.Nonzeros, () => Add(sum.Body, factor, target));

    private double Number(Node node) => SpecialValues.Plain(evaluator.Evaluate(node));

    private void AddVariable(Reference variable, double factor, Form target)
    {
        Span<int> key = stackalloc int[variable.Selectors.Length];
        if (!evaluator.TryKey(variable, key)
            || (model.Limits.Count > 0 && model.Limits.TryGetValue((VariableSymbol)variable.Symbol, out var limit)
                && limit.Records.Get(key) == 0))
        {
            return;
        }

        if (holdsFixed && variable.Symbol.Records.FieldsOf(key) is [_, _, var lower, var upper, ..] && lower == upper)
        {
            target.Constant += factor * SpecialValues.Plain(lower);
        }
        else
        {
            target.Linear.Add((columns.ColumnOf((VariableSymbol)variable.Symbol, key), factor));
        }
    }

    public Form FormOf(Node node)
    {
        var form = new Form();
        Add(node, 1, form);
        return form.Merged();
    }

    private Form Compose(Node node)
    {
        switch (node)
        {
            case Binary { Kind: Operator.Multiply } product:
                return FormOf(product.Left) is not { IsConstant: true, Constant: 0 } and var left
                    ? algebra.Multiply(left, FormOf(product.Right))
                    : new Form();
            case Binary { Kind: Operator.Divide } quotient:
                return FormOf(quotient.Left) is not { IsConstant: true, Constant: 0 } and var top
                    ? Divide(node, top, FormOf(quotient.Right))
                    : new Form();
            case Binary { Kind: Operator.Power } power:
                return Power(node, FormOf(power.Left), FormOf(power.Right));
            case Aggregate { Kind: Reduction.Prod or Reduction.Smin or Reduction.Smax } aggregate:
                var parts = new List<Form>();
                evaluator.Walker.Walk(
                    aggregate.Domain, aggregate.Domain.Support, () => parts.Add(FormOf(aggregate.Body)));
                return aggregate.Kind == Reduction.Prod
                    ? parts.Aggregate(Form.Combine(1), algebra.Multiply)
                    : algebra.Extreme(parts, aggregate.Kind == Reduction.Smax ? 1 : -1);
            case Call
            {
                Function.Name: "ifthen",
                Arguments: [{ HasVariables: false } condition, var whenTrue, var whenFalse]
            }:
                return FormOf(evaluator.Holds(condition) ? whenTrue : whenFalse);
            case Call call:
                var arguments = Array.ConvertAll(call.Arguments, FormOf);
                return Array.TrueForAll(arguments, argument => argument.IsConstant)
                    ? Form.Combine(evaluator.Apply(call, Array.ConvertAll(arguments, argument => argument.Constant)))
                    : Apply(call, arguments);
            default:
                throw node.Place.Error("a logical operation cannot depend on a variable");
        }
    }

    private Form Apply(Call call, Form[] arguments)
    {
        var x = arguments[0];
        return call.Function.Name switch
        {
            "sqr" => algebra.Multiply(x, x),
            "sqrt" => algebra.Power(x, 0.5),
            "power" or "rpower" or "vcpower" or "cvpower" => Power(call, x, arguments[1]),
            "div" => Divide(call, x, arguments[1]),
            "exp" => algebra.Unary(Operation.Exp, x),
            "log" => algebra.Unary(Operation.Log, x),
            "log10" => algebra.Logarithm(x, 10),
            "log2" => algebra.Logarithm(x, 2),
            "entropy" => algebra.Multiply(x, algebra.Unary(Operation.Log, x)).Scaled(-1),
            "centropy" => RelativeEntropy(x, arguments[1], arguments.ElementAtOrDefault(2)),
            "lsemax" or "lsemin" => SoftMaximum(arguments, call.Function.Name == "lsemax" ? 1 : -1),
            "sigmoid" => algebra.Power(Form.Combine(1, (algebra.Unary(Operation.Exp, x.Scaled(-1)), 1)), -1),
            "sin" => algebra.Unary(Operation.Sin, x),
            "cos" => algebra.Unary(Operation.Cos, x),
            "tan" => algebra.Tan(x),
            "arctan" => algebra.Unary(Operation.ArcTan, x),
            "sinh" => algebra.Sinh(x),
            "cosh" => algebra.Cosh(x),
            "tanh" => algebra.Divide(algebra.Sinh(x), algebra.Cosh(x)),
            "abs" => algebra.Unary(Operation.Abs, x),
            "min" or "max" => algebra.Extreme(arguments, call.Function.Name == "max" ? 1 : -1),
            "edist" => algebra.Power(
                Form.Combine(0, [.. arguments.Select(argument => (algebra.Multiply(argument, argument), 1.0))]), 0.5),
            "poly" => Form.Combine(0, [.. arguments[1..].Select(
                (coefficient, degree) => (algebra.Multiply(coefficient, algebra.Power(x, degree)), 1.0))]),
            _ => throw call.Place.Error($"{call.Function.Name} of a variable is not supported"),
        };
    }

    /// <summary>x · log((x + shift) / (y + shift)).</summary>
    private Form RelativeEntropy(Form x, Form y, Form? shift)
    {
        Form Shifted(Form value) => shift is null ? value : Form.Combine(0, (value, 1), (shift, 1));
        return algebra.Multiply(x, algebra.Unary(Operation.Log, algebra.Divide(Shifted(x), Shifted(y))));
    }

    private Form SoftMaximum(Form[] parts, int sign)
    {
        var terms = parts.Select(part => (algebra.Unary(Operation.Exp, Form.Combine(0, (part, sign))), 1.0));
        return algebra.Unary(Operation.Log, Form.Combine(0, [.. terms])).Scaled(sign);
    }

    private Form Divide(Node node, Form top, Form bottom) => bottom is { IsConstant: true, Constant: 0 }
        ? throw node.Place.Error("division by zero")
        : algebra.Divide(top, bottom);

    private Form Power(Node node, Form x, Form exponent) =>
        algebra.Power(x, exponent) ?? throw node.Place.Error("a variable exponent needs a positive base");
}
