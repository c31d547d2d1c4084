using System.Runtime.InteropServices;
using Farkas.Modeling.Formats;

namespace Farkas.Modeling.Expressions;

/// <summary>Joins the linear part of a model, its functions and their <see cref="Lifting"/> into one problem.</summary>
internal static class LiftedProblem
{
    public static Problem Build(Problem linear, List<(int Row, Form Form)> functions, FormAlgebra algebra)
    {
        if (functions.Count == 0)
        {
            return linear;
        }

        var lifted = Lifting.Of(linear, functions, algebra.Definitions);
        var problem = lifted.Grown();
        var entries = new List<MatrixEntry>();
        var quadraticRows = new List<QuadraticRow>();
        var nonlinearRows = new List<NonlinearRow>();
        long terms = 0;
        foreach (var (row, form) in lifted.Functions.OrderBy(function => function.Row))
        {
            var graph = algebra.Graph;
            var expression = form.Nonlinear.Count > 0 ? graph.Build(graph.Sum(0, [.. form.Nonlinear])) : null;
            terms += expression?.Nodes.Length ?? 0;
            terms += form.Products.Sum(term => (long)term.Left.Linear.Count * term.Right.Linear.Count);
            if (terms > InputLimits.NlTerms)
            {
                throw new InputException($"the rows expand to more than the limit of {InputLimits.NlTerms} terms");
            }

            var quadratic = form.Products.Count > 0 ? form.MultiplyOut().ToEntries() : [];
            if (!IsFinite(form.Merged(), quadratic, expression))
            {
                string name = row == Lifting.Objective ? problem.ObjectiveName : problem.ConstraintName(row);
                throw new InputException($"a coefficient of '{name}' is beyond the range of doubles");
            }

            if (row == Lifting.Objective)
            {
                problem = WithObjective(problem, form, quadratic, expression);
                continue;
            }

            problem.RowLower[row] -= form.Constant;
            problem.RowUpper[row] -= form.Constant;
            entries.AddRange(form.Linear.Select(term => new MatrixEntry(row, term.Column, term.Value)));
            quadraticRows.AddRange(quadratic.Length > 0 ? [new(row, quadratic)] : []);
            nonlinearRows.AddRange(expression is not null ? [new(row, expression)] : []);
        }

        bool keepsMatrix = entries.Count == 0 && problem.VariableCount == linear.VariableCount;
        entries.AddRange(keepsMatrix ? [] : linear.Matrix.Entries());
        return problem with
        {
            Matrix = keepsMatrix
                ? linear.Matrix
                : SparseMatrix.FromEntries(
                    problem.ConstraintCount, problem.VariableCount, CollectionsMarshal.AsSpan(entries)),
            QuadraticRows = [.. quadraticRows],
            NonlinearRows = [.. nonlinearRows],
        };
    }

    private static Problem WithObjective(Problem problem, Form form, MatrixEntry[] quadratic, Expression? expression)
    {
        form.Linear.ForEach(term => problem.Costs[term.Column] += term.Value);
        return problem with
        {
            ObjectiveConstant = form.Constant,
            QuadraticObjective = quadratic.Length > 0
                ? SparseMatrix.FromEntries(problem.VariableCount, problem.VariableCount, quadratic)
                : null,
            NonlinearObjective = expression,
        };
    }

    private static bool IsFinite(Form form, MatrixEntry[] quadratic, Expression? expression) =>
        double.IsFinite(form.Constant)
        && form.Linear.TrueForAll(term => double.IsFinite(term.Value))
        && Array.TrueForAll(quadratic, entry => double.IsFinite(entry.Value))
        && (expression?.Weights.Concat(expression.Nodes.Select(node => node.Value)).All(double.IsFinite) ?? true);
}
