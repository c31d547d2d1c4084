using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Propagation;

/// <summary>The forms of an inequality that propagation has short cuts for.</summary>
internal enum InequalityKind : byte
{
    General,

    /// <summary>Whole weights on bounded integers, so that an updated activity has no rounding error.</summary>
    Whole,

    /// <summary>A whole one on binaries, which lets one side be raised and no more.</summary>
    Packing,

    /// <summary>A whole one on binaries, which is violated only if all its sides are raised.</summary>
    Covering,
}

/// <summary>
/// Each finite side of each row as Σ weight · y ≤ limit, over the sides y of <see cref="Literal"/>, with positive
/// weights. The last inequality is the objective, whose limit is the cutoff.
/// </summary>
internal sealed class InequalitySystem
{
    /// <summary>Whole numbers whose sizes add up to less than this are summed exactly, differences included.</summary>
    private const double ExactMagnitude = 1L << 50;

    private readonly SearchModel model;
    private readonly Lazy<SparseMatrix> occurrences;

    public InequalitySystem(SearchModel model)
    {
        this.model = model;
        double[] costs = model.Problem.Costs;
        int[] costly = [.. Enumerable.Range(0, costs.Length).Where(column => costs[column] != 0)];
        int count = costly.Length + model.Rows.Sum(
            row => row.Length * ((double.IsFinite(row.Lower) ? 1 : 0) + (double.IsFinite(row.Upper) ? 1 : 0)));
        var (sides, weights) = (new int[count], new double[count]);
        List<int> starts = [0];
        List<double> limits = [];
        void Add(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, int sign, double limit)
        {
            for (int entry = 0, slot = starts[^1]; entry < columns.Length; entry++, slot++)
            {
                sides[slot] = Literal.SideOf(columns[entry], sign * values[entry]);
                weights[slot] = Math.Abs(values[entry]);
            }

            starts.Add(starts[^1] + columns.Length);
            limits.Add(limit);
        }

        foreach (var row in model.Rows)
        {
            if (double.IsFinite(row.Upper))
            {
                Add(row.Columns, row.Values, 1, row.Upper);
            }

            if (double.IsFinite(row.Lower))
            {
                Add(row.Columns, row.Values, -1, -row.Lower);
            }
        }

        Locks = new int[2 * model.ColumnCount];
        foreach (int side in sides.AsSpan(0, starts[^1]))
        {
            Locks[side]++;
        }

        Add(costly, Array.ConvertAll(costly, column => costs[column]), 1, double.PositiveInfinity);
        Terms = new SparseMatrix(2 * model.ColumnCount, [.. starts], sides, weights);
        (Limits, InitialSlacks, Kinds) = ([.. limits], [.. limits], new InequalityKind[limits.Count]);
        InitialBounds = [.. Enumerable.Range(0, Locks.Length).Select(InitialBound)];
        for (int inequality = 0; inequality < Limits.Length; inequality++)
        {
            SortByWidth(inequality);
            Classify(inequality);
        }

        occurrences = new Lazy<SparseMatrix>(Terms.Transpose);
        SummedOccurrences = Kinds.Contains(InequalityKind.Covering) ? WithoutCovering().Transpose() : Occurrences;
    }

    /// <summary>
    /// A column for each inequality, indexed by side. Unlike other matrices it is in the order of falling
    /// <see cref="Width"/>.
    /// </summary>
    public SparseMatrix Terms { get; }

    /// <summary>A column for each side, indexed by inequality.</summary>
    public SparseMatrix Occurrences => occurrences.Value;

    /// <summary>The same without the covering inequalities, whose activities nobody keeps.</summary>
    public SparseMatrix SummedOccurrences { get; }

    public double[] Limits { get; }

    public InequalityKind[] Kinds { get; }

    /// <summary>The model's lower bound of each side. An integer's is whole.</summary>
    public double[] InitialBounds { get; }

    /// <summary>Each limit less the least activity under the model's bounds, rounded up.</summary>
    public double[] InitialSlacks { get; }

    /// <summary>For each side, the number of rows that its growth may violate.</summary>
    public int[] Locks { get; }

    public int Objective => Limits.Length - 1;

    /// <summary>How much a term can vary within the model's bounds. With more slack nothing follows for it.</summary>
    public double Width(int side, double weight) => weight * (-InitialBounds[side ^ 1] - InitialBounds[side]);

    private double InitialBound(int side)
    {
        double bound = (side & 1) == 0 ? model.Problem.ColumnLower[side >> 1] : -model.Problem.ColumnUpper[side >> 1];
        return model.IsInteger[side >> 1] ? Math.Ceiling(bound - Tolerances.Feasibility) + 0.0 : bound;
    }

    private void SortByWidth(int inequality)
    {
        var sides = Terms.Indices.AsSpan(Terms.Starts[inequality], Terms.LengthOf(inequality));
        var weights = Terms.Values.AsSpan(Terms.Starts[inequality], sides.Length);
        int sorted = 1;
        while (sorted < sides.Length
            && Width(sides[sorted], weights[sorted]) <= Width(sides[sorted - 1], weights[sorted - 1]))
        {
            sorted++;
        }

        if (sorted >= sides.Length)
        {
            return;
        }

        const int ShortRow = 64;
        var keys = sides.Length <= ShortRow ? stackalloc double[sides.Length] : new double[sides.Length];
        var terms = sides.Length <= ShortRow ? stackalloc (int, double)[sides.Length] : new (int, double)[sides.Length];
        for (int entry = 0; entry < sides.Length; entry++)
        {
            (keys[entry], terms[entry]) = (-Width(sides[entry], weights[entry]), (sides[entry], weights[entry]));
        }

        keys.Sort(terms);
        for (int entry = 0; entry < sides.Length; entry++)
        {
            (sides[entry], weights[entry]) = terms[entry];
        }
    }

    /// <summary>Finds an inequality's kind, and its initial slack.</summary>
    private void Classify(int inequality)
    {
        var sides = Terms.IndicesOf(inequality);
        var weights = Terms.ValuesOf(inequality);
        double slack = Limits[inequality], magnitude = 0, total = 0;
        bool isWhole = true, isBinary = inequality != Objective && sides.Length > 1;
        for (int entry = 0; entry < sides.Length; entry++)
        {
            int side = sides[entry];
            slack = inequality == Objective ? slack : Directed.AddProductUp(slack, -weights[entry], InitialBounds[side]);
            magnitude += weights[entry] * (Math.Abs(InitialBounds[side]) + Math.Abs(InitialBounds[side ^ 1]));
            total += weights[entry];
            isWhole &= model.IsInteger[side >> 1] && double.IsInteger(weights[entry]);
            isBinary &= InitialBounds[side & ~1] == 0 && InitialBounds[side | 1] == -1;
        }

        InitialSlacks[inequality] = slack;
        Kinds[inequality] = !isWhole || !(magnitude < ExactMagnitude) ? InequalityKind.General
            : !isBinary || !double.IsInteger(slack) ? InequalityKind.Whole
            : slack < total && slack >= total - weights[^1] ? InequalityKind.Covering
            : slack >= weights[0] && slack < weights[^1] + weights[^2] ? InequalityKind.Packing
            : InequalityKind.Whole;
    }

    private SparseMatrix WithoutCovering()
    {
        var starts = new int[Limits.Length + 1];
        for (int inequality = 0; inequality < Limits.Length; inequality++)
        {
            int length = Kinds[inequality] == InequalityKind.Covering ? 0 : Terms.LengthOf(inequality);
            starts[inequality + 1] = starts[inequality] + length;
        }

        var (sides, weights) = (new int[starts[^1]], new double[starts[^1]]);
        for (int inequality = 0; inequality < Limits.Length; inequality++)
        {
            int length = starts[inequality + 1] - starts[inequality];
            Terms.IndicesOf(inequality)[..length].CopyTo(sides.AsSpan(starts[inequality]));
            Terms.ValuesOf(inequality)[..length].CopyTo(weights.AsSpan(starts[inequality]));
        }

        return new SparseMatrix(Terms.RowCount, starts, sides, weights);
    }
}
