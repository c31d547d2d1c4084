using Farkas.MixedInteger.Formulation;
using Farkas.Modeling.Expressions;

namespace Farkas;

/// <summary>
/// Products such as (x - 1e9)², which would round the other terms away if they were multiplied out. A model keeps them
/// as they are, and its problem gets a variable and a row for each such factor, after the model's own.
/// </summary>
internal sealed class FarProducts((FarProducts.Factor Left, FarProducts.Factor Right, double Weight)[] products)
{
    /// <summary>A tidy model's problem with its far products added: to a row, or with none to the objective.</summary>
    public static Problem AddTo(Problem problem, IEnumerable<(int? Row, FarProducts Products)> parts)
    {
        var growth = new ProblemGrowth(problem);
        Form Name(Form factor, int product, int sign)
        {
            int column = growth.AddColumn(double.NegativeInfinity, double.PositiveInfinity);
            growth.AddRow(-factor.Constant, -factor.Constant, [.. factor.Linear, (column, -1)]);
            return Form.OfVariable(column);
        }

        var factors = new NamedFactors(Name, problem.IsBinary);
        var opened = new List<(int? Row, Form Affine, MatrixEntry[] Quadratic)>();
        foreach (var (owner, part) in parts)
        {
            var form = part.ToForm();
            factors.Name(form, owner is { } bounded
                ? NamedFactors.SideOf(problem.RowLower[bounded], problem.RowUpper[bounded])
                : problem.Sense == ObjectiveSense.Minimize ? 1 : -1);
            opened.Add((owner, form, form.MultiplyOut().ToEntries()));
            if (owner is { } row)
            {
                form.Linear.ForEach(term => growth.AddEntry(row, term.Column, term.Value));
            }
        }

        var grown = ProblemExtension.Named(growth.Build(), problem, "factor");
        var quadraticRows = new List<QuadraticRow>(problem.QuadraticRows);
        foreach (var (owner, affine, quadratic) in opened)
        {
            if (owner is { } row)
            {
                grown.RowLower[row] -= affine.Constant;
                grown.RowUpper[row] -= affine.Constant;
                quadraticRows.AddRange(quadratic.Length > 0 ? [new(row, quadratic)] : []);
                continue;
            }

            affine.Linear.ForEach(term => grown.Costs[term.Column] += term.Value);
            int size = grown.VariableCount;
            grown = grown with
            {
                ObjectiveConstant = grown.ObjectiveConstant + affine.Constant,
                QuadraticObjective = quadratic.Length > 0 ? SparseMatrix.FromEntries(size, size, quadratic) : null,
            };
        }

        return grown with
        {
            Kinds = problem.Kinds is null ? null : grown.Kinds,
            QuadraticRows = [.. quadraticRows.OrderBy(part => part.Row)],
        };
    }

    /// <summary>The products in the variables that have not been removed.</summary>
    private Form ToForm()
    {
        var (sum, algebra) = (new Form(), new FormAlgebra());
        foreach (var (left, right, weight) in products)
        {
            sum.Add(algebra.Multiply(left.ToForm(), right.ToForm()), weight);
        }

        return sum;
    }

    public sealed record Factor(double Constant, (Variable Variable, double Value)[] Terms)
    {
        public Form ToForm()
        {
            var form = new Form { Constant = Constant };
            form.Linear.AddRange(
                Terms.Where(term => term.Variable.Slot >= 0).Select(term => (term.Variable.Slot, term.Value)));
            return form.Merged();
        }
    }
}
