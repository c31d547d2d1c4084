using static System.FormattableString;

namespace Farkas.Modeling.Expressions;

/// <summary>
/// Restates a model's functions with helper variables, rows and cones, for formats that cannot declare those. The
/// helpers come after the model's own variables and rows, which keep their levels and marginals.
/// </summary>
internal sealed class Lifting
{
    /// <summary>The row of the objective's function.</summary>
    public const int Objective = -1;

    private readonly Problem linear;
    private readonly List<(double Lower, double Upper, int Owner)> columns = [];
    private readonly List<(double Lower, double Upper, int Owner)> rows = [];
    private readonly List<Cone> cones = [];
    private readonly HashSet<int> inCone = [];
    private readonly Queue<(int Row, Form Form, int Side)> unlifted = [];
    private readonly Epigraphs epigraphs;

    /// <summary>The model's row that the next helpers serve, and are named after.</summary>
    private int owner;

    private Lifting(
        Problem linear,
        List<(int Row, Form Form)> functions,
        Dictionary<int, Definition> definitions,
        AffineSigns signs,
        bool usesCones)
    {
        this.linear = linear;
        epigraphs = new Epigraphs(this, definitions, signs, usesCones);
        var factors = new NamedFactors(
            (factor, _, sign) => Name(factor, 0, sign),
            column => column < linear.VariableCount && linear.IsBinary(column));
        foreach (var (row, form) in functions)
        {
            owner = row;
            var lifted = WithBounds(form, SideOf(row));
            factors.Name(lifted, SideOf(row), row != Objective && !signs.HasLinearPart(row) ? signs : null);
            Functions.Add((row, lifted));
            while (unlifted.TryDequeue(out var helper))
            {
                Functions.Add((helper.Row, WithBounds(helper.Form, helper.Side)));
            }
        }
    }

    /// <summary>What is added to the linear part of each row. These forms are not shared.</summary>
    public List<(int Row, Form Form)> Functions { get; } = [];

    /// <summary>
    /// Cones are used if some term has a kink or a singularity that only a cone copes with, and no general term is
    /// left beside them. Smooth models are left to the barrier method.
    /// </summary>
    public static Lifting Of(
        Problem linear, List<(int Row, Form Form)> functions, Dictionary<int, Definition> definitions)
    {
        var signs = new AffineSigns(linear, [.. functions.Select(function => function.Row)]);
        var conic = new Lifting(linear, functions, definitions, signs, usesCones: true);
        bool isConic = conic.epigraphs is { NeedsCones: true, MayLoseConvexity: false }
            && conic.Functions.TrueForAll(part => part.Form.Nonlinear.Count == 0);
        return isConic || definitions.Count == 0
            ? conic
            : new Lifting(linear, functions, definitions, signs, usesCones: false);
    }

    /// <summary>The problem with new arrays that take in the helpers. Its matrix is still the old one.</summary>
    public Problem Grown() => linear with
    {
        Costs = [.. linear.Costs, .. new double[columns.Count]],
        ColumnLower = [.. linear.ColumnLower, .. columns.Select(column => column.Lower)],
        ColumnUpper = [.. linear.ColumnUpper, .. columns.Select(column => column.Upper)],
        RowLower = [.. linear.RowLower, .. rows.Select(row => row.Lower)],
        RowUpper = [.. linear.RowUpper, .. rows.Select(row => row.Upper)],
        Kinds = linear.Kinds is { } kinds ? [.. kinds, .. new VariableKind[columns.Count]] : null,
        Priorities = linear.Priorities is { } priorities ? [.. priorities, .. new double[columns.Count]] : null,
        VariableNames = columns.Count == 0
            ? linear.VariableNames
            : Names(linear.VariableCount, linear.VariableName, columns),
        ConstraintNames = rows.Count == 0
            ? linear.ConstraintNames
            : Names(linear.ConstraintCount, linear.ConstraintName, rows),
        Cones = [.. cones],
    };

    public Form NewVariable(double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        columns.Add((lower, upper, owner));
        return Form.OfVariable(linear.VariableCount + columns.Count - 1);
    }

    /// <summary>Requires a form to be at most zero (side 1), at least zero (-1), or zero (0).</summary>
    public void Require(Form form, int side)
    {
        unlifted.Enqueue((linear.ConstraintCount + rows.Count, form, side));
        rows.Add((side > 0 ? double.NegativeInfinity : 0, side < 0 ? double.PositiveInfinity : 0, owner));
    }

    /// <summary>
    /// A new variable that is at least a form (side 1), at most it (-1), or equal to it (0), and keeps a sign.
    /// </summary>
    public Form Name(Form form, int side, int sign = 0)
    {
        var variable = NewVariable(sign > 0 ? 0 : double.NegativeInfinity, sign < 0 ? 0 : double.PositiveInfinity);
        Require(Form.Combine(0, (form, 1), (variable, -1)), side);
        return variable;
    }

    /// <summary>Requires affine forms to lie in a cone.</summary>
    public void AddCone(ConeKind kind, double[] weights, params IEnumerable<Form> members) => cones.Add(
        new Cone(HelperName(owner, cones.Count), kind, [.. members.Select(MemberFor)]) { Weights = weights });

    private int MemberFor(Form form)
    {
        var member = form is { Constant: 0, Linear: [(var only, 1)] } && !inCone.Contains(only) ? form
            : form.IsConstant ? NewVariable(form.Constant, form.Constant)
            : Name(form, 0);
        inCone.Add(member.Linear[0].Column);
        return member.Linear[0].Column;
    }

    private int SideOf(int row) => row == Objective
        ? (linear.Sense == ObjectiveSense.Minimize ? 1 : -1)
        : NamedFactors.SideOf(linear.RowLower[row], linear.RowUpper[row]);

    /// <summary>A copy of a form in which each term that can be bounded on that side gives way to its bound.</summary>
    private Form WithBounds(Form form, int side)
    {
        var lifted = new Form { Constant = form.Constant };
        lifted.Linear.AddRange(form.Linear);
        lifted.Products.AddRange(form.Products);
        foreach (var (node, weight) in form.Nonlinear)
        {
            lifted.Add(epigraphs.Bound(node, weight > 0 ? side : -side) ?? Form.Of(node), weight);
        }

        return lifted;
    }

    private string HelperName(int row, int index) =>
        Invariant($"{(row == Objective ? linear.ObjectiveName : linear.ConstraintName(row))}.part{index + 1}");

    private string[] Names(int count, Func<int, string> nameOf, List<(double, double, int Owner)> helpers) =>
    [
        .. Enumerable.Range(0, count).Select(nameOf),
        .. helpers.Select((helper, index) => HelperName(helper.Owner, index)),
    ];
}
