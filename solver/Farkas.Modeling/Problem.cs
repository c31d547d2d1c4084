using System.Globalization;
using Farkas.Modeling.Expressions;

namespace Farkas.Modeling;

/// <summary>
/// An optimization problem: minimize or maximize c'x + ½x'Qx + constant, with each row a'x + ½x'Qᵢx and each variable
/// between its bounds, and with groups of variables in cones. A problem never changes once it is built.
/// </summary>
public sealed record Problem
{
    /// <summary>
    /// Starts a problem from its linear data. A missing bound is an infinity. The arrays are kept, not copied.
    /// </summary>
    internal Problem(
        SparseMatrix matrix,
        double[] costs,
        double[] columnLower,
        double[] columnUpper,
        double[] rowLower,
        double[] rowUpper)
    {
        Matrix = matrix;
        Costs = costs;
        ColumnLower = columnLower;
        ColumnUpper = columnUpper;
        RowLower = rowLower;
        RowUpper = rowUpper;
    }

    /// <summary>The model's name, or an empty string.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Whether the objective is minimized or maximized.</summary>
    public ObjectiveSense Sense { get; internal init; }

    /// <summary>The number of variables.</summary>
    public int VariableCount => Costs.Length;

    /// <summary>The number of constraints, cones and special ordered sets aside.</summary>
    public int ConstraintCount => RowLower.Length;

    internal string ObjectiveName { get; init; } = "obj";

    internal double ObjectiveConstant { get; init; }

    internal SparseMatrix Matrix { get; init; }

    internal double[] Costs { get; init; }

    internal double[] ColumnLower { get; init; }

    internal double[] ColumnUpper { get; init; }

    internal double[] RowLower { get; init; }

    internal double[] RowUpper { get; init; }

    /// <summary>Null where the names are made up from the index.</summary>
    internal IReadOnlyList<string>? VariableNames { get; init; }

    /// <summary>Null where the names are made up from the index.</summary>
    internal IReadOnlyList<string>? ConstraintNames { get; init; }

    /// <summary>Null where every variable is continuous.</summary>
    internal VariableKind[]? Kinds { get; init; }

    /// <summary>Branching priorities, the lowest value first. Null where there are none.</summary>
    internal double[]? Priorities { get; init; }

    /// <summary>
    /// Q of the objective's ½x'Qx, symmetric, with both triangles stored. Null for a linear objective.
    /// </summary>
    internal SparseMatrix? QuadraticObjective { get; init; }

    /// <summary>The quadratic parts of rows, in increasing row order.</summary>
    internal QuadraticRow[] QuadraticRows { get; init; } = [];

    /// <summary>A general nonlinear term that is added to the objective, or null.</summary>
    internal Expression? NonlinearObjective { get; init; }

    /// <summary>The general nonlinear terms that are added to rows, in increasing row order.</summary>
    internal NonlinearRow[] NonlinearRows { get; init; } = [];

    /// <summary>The cones. A variable is a member of one cone at the most.</summary>
    internal Cone[] Cones { get; init; } = [];

    internal SpecialOrderedSet[] OrderedSets { get; init; } = [];

    /// <summary>The conditions of the rows that have one, in increasing row order.</summary>
    internal Indicator[] Indicators { get; init; } = [];

    /// <summary>The decimals for which the doubles stand, in a problem that was read for exact mode.</summary>
    internal WrittenNumbers? Decimals { get; init; }

    internal bool IsDiscrete =>
        OrderedSets.Length > 0 || (Kinds is not null && Array.Exists(Kinds, kind => kind != VariableKind.Continuous));

    /// <summary>Whether the objective and the constraints are linear, whatever the kinds of the variables.</summary>
    internal bool IsLinear =>
        QuadraticObjective is null && QuadraticRows.Length == 0 && Cones.Length == 0 && !HasExpressions;

    internal bool HasMatrices => Array.Exists(Cones, cone => cone.Kind == ConeKind.Semidefinite);

    /// <summary>Whether there are terms beyond the quadratic and conic ones.</summary>
    internal bool HasExpressions => NonlinearObjective is not null || NonlinearRows.Length > 0;

    /// <summary>The name of the variable at an index.</summary>
    public string VariableName(int index) =>
        VariableNames?[index] ?? string.Create(CultureInfo.InvariantCulture, $"x{index + 1}");

    /// <summary>The name of the constraint at an index.</summary>
    public string ConstraintName(int index) =>
        ConstraintNames?[index] ?? string.Create(CultureInfo.InvariantCulture, $"c{index + 1}");

    /// <summary>
    /// The continuous relaxation: no integrality, no ordered sets, semicontinuous ranges extended to zero, and no
    /// indicator constraint unless its variable is fixed so that it holds.
    /// </summary>
    public Problem Relax()
    {
        double[] lower = [.. ColumnLower], upper = [.. ColumnUpper];
        for (int column = 0; column < VariableCount; column++)
        {
            if (KindOf(column) is VariableKind.Semicontinuous or VariableKind.SemiInteger)
            {
                lower[column] = Math.Min(lower[column], 0);
                upper[column] = Math.Max(upper[column], 0);
            }
        }

        return Enforcing(indicator => indicator.IsForcedIn(this)) with
        {
            ColumnLower = lower,
            ColumnUpper = upper,
            Kinds = null,
            Priorities = null,
            OrderedSets = [],
        };
    }

    /// <summary>
    /// Marks the variables that only stand for a constant in an exponential, power or semidefinite cone, as most
    /// entries of a sparse matrix do, or in any cone.
    /// </summary>
    internal bool[] ConstantMembers(bool ofAllCones = false)
    {
        var isConstant = new bool[VariableCount];
        foreach (int member in Cones.Where(cone => ofAllCones || !cone.IsSecondOrder).SelectMany(cone => cone.Members))
        {
            isConstant[member] = ColumnLower[member] == ColumnUpper[member] && double.IsFinite(ColumnLower[member])
                && Costs[member] == 0 && Matrix.LengthOf(member) == 0 && !(QuadraticObjective?.LengthOf(member) > 0)
                && KindOf(member) == VariableKind.Continuous;
        }

        return isConstant;
    }

    internal VariableKind KindOf(int column) => Kinds?[column] ?? VariableKind.Continuous;

    internal bool IsBinary(int column) =>
        KindOf(column) == VariableKind.Integer && ColumnLower[column] >= 0 && ColumnUpper[column] <= 1;

    /// <summary>The problem without indicators: the chosen ones' rows always hold, and the others are free.</summary>
    internal Problem Enforcing(Func<Indicator, bool> isChosen)
    {
        if (Indicators.Length == 0)
        {
            return this;
        }

        double[] lower = [.. RowLower], upper = [.. RowUpper];
        foreach (var indicator in Indicators.Where(indicator => !isChosen(indicator)))
        {
            (lower[indicator.Row], upper[indicator.Row]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        return this with { RowLower = lower, RowUpper = upper, Indicators = [] };
    }
}

/// <summary>The direction of optimization.</summary>
public enum ObjectiveSense
{
    /// <summary>Seek the least objective value.</summary>
    Minimize,

    /// <summary>Seek the greatest objective value.</summary>
    Maximize,
}

/// <summary>The values that a variable may take. A semi kind is either zero or between its bounds.</summary>
internal enum VariableKind : byte
{
    Continuous,
    Integer,
    Semicontinuous,
    SemiInteger,
}

/// <summary>
/// The term ½x'Qx of a row. The entries are those of the symmetric Q, both triangles, each position once.
/// </summary>
internal sealed record QuadraticRow(int Row, MatrixEntry[] Entries);

/// <summary>
/// At most <paramref name="Order"/> (1 or 2) adjacent members are nonzero. Members are in increasing weight.
/// </summary>
internal sealed record SpecialOrderedSet(string Name, int Order, int[] Members, double[] Weights);
