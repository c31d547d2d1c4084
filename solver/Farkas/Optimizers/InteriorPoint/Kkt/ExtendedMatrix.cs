using System.Runtime.InteropServices;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// The matrix [A, AV], where the columns of V are the vectors of some cones' terms θvv'. Since
/// A (D + Σ θvv') A' = ADA' + Σ θ (Av)(Av)', each term acts as one more column with the Hessian 1/θ, and the rest of
/// the linear algebra sees only diagonal Hessians. The pattern is fixed, and the values follow the scaling.
/// </summary>
internal sealed class ExtendedMatrix
{
    private readonly TwoWayMatrix original;
    private readonly ConeTerms terms;
    private readonly int[] cones;
    private readonly WorkerTeam team;
    private readonly double[] rowSums;

    /// <summary>For each entry of AV, its place in the copy by rows.</summary>
    private readonly int[] rowPlaces = [];

    /// <summary>Each of the given cones adds two columns.</summary>
    public ExtendedMatrix(TwoWayMatrix matrix, ConeTerms terms, int[] cones, WorkerTeam team)
    {
        (original, this.terms, this.cones, this.team) = (matrix, terms, cones, team);
        rowSums = new double[cones.Length == 0 ? 0 : matrix.Columns.RowCount];
        Matrix = cones.Length == 0 ? matrix : new TwoWayMatrix(AppendTerms(), team);
        if (cones.Length > 0)
        {
            int[] cursors = [.. Enumerable.Range(0, rowSums.Length)
                .Select(row => Matrix.Rows.Starts[row] + matrix.Rows.LengthOf(row))];
            rowPlaces = Array.ConvertAll(Matrix.Columns.Indices[matrix.Columns.EntryCount..], row => cursors[row]++);
        }
    }

    public TwoWayMatrix Matrix { get; }

    public int ColumnCount => Matrix.Columns.ColumnCount;

    private int FirstTerm => original.Columns.ColumnCount;

    /// <summary>A matrix with the columns of this one, and after them the terms of further cones.</summary>
    public ExtendedMatrix With(int[] others) =>
        others.Length == 0 ? this : new(original, terms, [.. cones, .. others], team);

    /// <summary>The members that a term's column combines.</summary>
    public (int FirstColumn, int Size) PartsOf(int column) => terms.Ranges[cones[(column - FirstTerm) / 2]];

    /// <summary>Takes the terms' current values: updates AV, and writes its columns' Hessians.</summary>
    public void Update(double[] hessian)
    {
        int[] starts = Matrix.Columns.Starts, indices = Matrix.Columns.Indices;
        double[] values = Matrix.Columns.Values, rowValues = Matrix.Rows.Values, sums = rowSums;
        int firstEntry = original.Columns.EntryCount;
        for (int column = FirstTerm; column < ColumnCount; column++)
        {
            var vector = VectorOf(column, out int first);
            for (int place = 0; place < vector.Length; place++)
            {
                for (int entry = starts[first + place]; entry < starts[first + place + 1]; entry++)
                {
                    sums[indices[entry]] += vector[place] * values[entry];
                }
            }

            for (int entry = starts[column]; entry < starts[column + 1]; entry++)
            {
                values[entry] = rowValues[rowPlaces[entry - firstEntry]] = sums[indices[entry]];
                sums[indices[entry]] = 0;
            }

            var (cone, term) = Math.DivRem(column - FirstTerm, 2);
            hessian[column] = terms.Hessians[(2 * cones[cone]) + term];
        }
    }

    /// <summary>Fills the terms' places of a right side f with V'f, from a column on.</summary>
    public void Spread(double[] columns, int firstColumn = 0)
    {
        for (int column = Math.Max(FirstTerm, firstColumn); column < ColumnCount; column++)
        {
            var vector = VectorOf(column, out int first);
            columns[column] = Vectors.Dot(vector, columns.AsSpan(first, vector.Length));
        }
    }

    /// <summary>
    /// Adds the share of a solution that the terms from a column on have to the members that they cover.
    /// </summary>
    public void Collect(double[] columns, int firstColumn = 0)
    {
        for (int column = Math.Max(FirstTerm, firstColumn); column < ColumnCount; column++)
        {
            var vector = VectorOf(column, out int first);
            Vectors.AddScaled(columns[column], vector, columns.AsSpan(first, vector.Length));
        }
    }

    private ReadOnlySpan<double> VectorOf(int column, out int firstMember)
    {
        var (place, term) = Math.DivRem(column - FirstTerm, 2);
        (firstMember, int size) = terms.Ranges[cones[place]];
        return terms.Vectors.AsSpan(terms.StartOf(cones[place]) + (term * size), size);
    }

    private SparseMatrix AppendTerms()
    {
        var columns = original.Columns;
        List<int> starts = [.. columns.Starts], indices = [.. columns.Indices], rows = [];
        var union = new RowUnion(columns);
        foreach (int cone in cones)
        {
            rows.Clear();
            union.Append(terms.Ranges[cone], rows);
            for (int term = 0; term < 2; term++)
            {
                indices.AddRange(rows);
                starts.Add(indices.Count);
            }
        }

        var values = new double[indices.Count];
        columns.Values.CopyTo(values, 0);
        return new SparseMatrix(columns.RowCount, [.. starts], [.. indices], values);
    }
}

/// <summary>Finds the rows that a cone's members meet.</summary>
internal sealed class RowUnion(SparseMatrix columns)
{
    private readonly int[] lastSeen = new int[columns.RowCount];
    private int visit;

    /// <summary>Appends them to a list, in increasing order.</summary>
    public void Append((int FirstColumn, int Size) members, List<int> rows)
    {
        int before = rows.Count;
        visit++;
        for (int entry = columns.Starts[members.FirstColumn];
            entry < columns.Starts[members.FirstColumn + members.Size];
            entry++)
        {
            if (lastSeen[columns.Indices[entry]] != visit)
            {
                lastSeen[columns.Indices[entry]] = visit;
                rows.Add(columns.Indices[entry]);
            }
        }

        CollectionsMarshal.AsSpan(rows)[before..].Sort();
    }
}
