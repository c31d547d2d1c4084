using Farkas.Modeling.Formats;

namespace Farkas.Modeling.Expressions;

/// <summary>
/// Restates a finished problem that has absolute values, maxima, minima or norms. An optimum tends to lie at their
/// kinks, where the barrier method stalls and no gradient could prove it.
/// </summary>
internal static class KinkLifting
{
    /// <summary>
    /// The problem with helpers after its own variables and rows. If a kink would be left, it stays as it is, since
    /// that one may be convex only together with the others.
    /// </summary>
    public static Problem Of(Problem problem)
    {
        if (problem.Cones.Length > 0 || !HasKink(problem))
        {
            return problem;
        }

        var algebra = new FormAlgebra(keepsDefinitions: true);
        var functions = new SortedDictionary<int, Form> { [Lifting.Objective] = new() };
        Form FunctionOf(int row) => functions[row] = functions.GetValueOrDefault(row) ?? new Form();
        void AddProducts(int row, IEnumerable<MatrixEntry> entries) => FunctionOf(row).Products.AddRange(
            entries.Where(entry => entry.Row <= entry.Column).Select(entry =>
                Form.OfVariable(entry.Row) is var first && entry.Row == entry.Column
                    ? (first, first, entry.Value / 2)
                    : (first, Form.OfVariable(entry.Column), entry.Value)));

        FunctionOf(Lifting.Objective).Constant = problem.ObjectiveConstant;
        AddProducts(
            Lifting.Objective, problem.QuadraticObjective is { } matrix ? QuadraticTerms.EntriesOf(matrix) : []);
        FunctionOf(Lifting.Objective).Add(problem.NonlinearObjective is { } goal ? FormOf(goal, algebra) : new(), 1);
        Array.ForEach(problem.QuadraticRows, part => AddProducts(part.Row, part.Entries));
        Array.ForEach(problem.NonlinearRows, part => FunctionOf(part.Row).Add(FormOf(part.Expression, algebra), 1));

        var linear = problem with { QuadraticObjective = null, NonlinearObjective = null, NonlinearRows = [] };
        var lifted = LiftedProblem.Build(linear, [.. functions.Select(pair => (pair.Key, pair.Value))], algebra);
        return HasKink(lifted) ? problem : lifted;
    }

    private static bool HasKink(Problem problem) =>
        problem.NonlinearRows.Select(row => row.Expression).Append(problem.NonlinearObjective)
            .Any(function => function?.Nodes.Any(node => IsKink(function, node)) == true);

    /// <summary>An absolute value, or the root of a sum of squares with no constant.</summary>
    private static bool IsKink(Expression function, ExpressionNode node)
    {
        bool IsSquare(int index) => function.Nodes[index] is { Operation: Operation.Power, Value: 2 };
        bool IsSumOfSquares(int index) => IsSquare(index)
            || (function.Nodes[index] is { Operation: Operation.Sum, Value: 0 } sum
                && function.ArgumentsOf(sum).ToArray().All(IsSquare));
        return node.Operation == Operation.Abs
            || (node is { Operation: Operation.Power, Value: 0.5 } && IsSumOfSquares(function.Arguments[node.First]));
    }

    private static Form FormOf(Expression function, FormAlgebra algebra)
    {
        var forms = new Form[function.Nodes.Length];
        foreach (var (index, node) in function.Nodes.Index())
        {
            Form[] arguments = [.. function.ArgumentsOf(node).ToArray().Select(argument => forms[argument])];
            forms[index] = node.Operation switch
            {
                Operation.Variable => Form.OfVariable(node.First),
                Operation.Sum when FormAlgebra.IsMaximum(function, node) => algebra.Extreme(arguments[..2], 1),
                Operation.Sum =>
                    Form.Combine(node.Value, [.. arguments.Zip(function.WeightsOf(node).ToArray())]).Merged(),
                Operation.Multiply => algebra.Multiply(arguments[0], arguments[1]),
                Operation.Divide => algebra.Divide(arguments[0], arguments[1]),
                Operation.Power => algebra.Power(arguments[0], node.Value),
                _ => algebra.Unary(node.Operation, arguments[0]),
            };
        }

        return forms[^1];
    }
}
