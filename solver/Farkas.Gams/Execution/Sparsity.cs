namespace Farkas.Gams;

/// <summary>
/// Finds the guards of an expression: references that must have a record wherever the expression is not zero. A sum or an
/// assignment then visits the records of its guards instead of the product of its sets.
/// </summary>
internal static class Sparsity
{
    public static Reference[] GuardsOf(Node? node) => node switch
    {
        null or { IsRandom: true } => [],
        Reference { HasVariables: false, Field: Field.Level or Field.Marginal } reference => [reference],
        Addition { Terms: [var term] } => GuardsOf(term),
        Binary { Kind: Operator.Multiply or Operator.When or Operator.And } both => [.. GuardsOf(both.Left), .. GuardsOf(both.Right)],
        Binary { Kind: Operator.Divide } quotient => GuardsOf(quotient.Left),
        Binary { Kind: >= Operator.Less and <= Operator.Greater, Right: Constant limit } comparison
            when Evaluator.Relate(comparison.Kind, 0, limit.Value) == 0 => GuardsOf(comparison.Left),
        Call { Function.Name: "abs" or "sqr" or "sqrt" or "sign" or "round" or "ceil" or "floor" } call => GuardsOf(call.Arguments[0]),
        Aggregate { Kind: Reduction.Sum or Reduction.Sor } sum => sum.Guards,
        _ => [],
    };
}
