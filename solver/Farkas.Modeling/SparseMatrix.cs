using System.Runtime.CompilerServices;

namespace Farkas.Modeling;

/// <summary>
/// A matrix in compressed columns. Column j holds the entries <c>Starts[j]</c> to <c>Starts[j + 1] - 1</c>, in
/// increasing row order, each row once. The arrays have exactly that length and are shared, so nobody writes to them.
/// </summary>
internal sealed class SparseMatrix(int rowCount, int[] starts, int[] indices, double[] values)
{
    public int RowCount { get; } = rowCount;

    public int ColumnCount => Starts.Length - 1;

    public int EntryCount => Starts[^1];

    public int[] Starts { get; } = starts;

    public int[] Indices { get; } = indices;

    public double[] Values { get; } = values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> IndicesOf(int column) => Indices.AsSpan(Starts[column], LengthOf(column));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> ValuesOf(int column) => Values.AsSpan(Starts[column], LengthOf(column));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LengthOf(int column) => Starts[column + 1] - Starts[column];

    /// <summary>All entries, in the order in which they are stored.</summary>
    public IEnumerable<MatrixEntry> Entries()
    {
        for (int column = 0; column < ColumnCount; column++)
        {
            for (int entry = Starts[column]; entry < Starts[column + 1]; entry++)
            {
                yield return new MatrixEntry(Indices[entry], column, Values[entry]);
            }
        }
    }

    /// <summary>Builds a matrix from entries in any order. Repeated entries are summed and zeros dropped.</summary>
    public static SparseMatrix FromEntries(int rowCount, int columnCount, ReadOnlySpan<MatrixEntry> entries)
    {
        var rowStarts = new int[rowCount + 1];
        foreach (var entry in entries)
        {
            rowStarts[entry.Row + 1]++;
        }

        var next = Accumulate(rowStarts);
        var columns = new int[entries.Length];
        var rowValues = new double[entries.Length];
        foreach (var entry in entries)
        {
            int slot = next[entry.Row]++;
            columns[slot] = entry.Column;
            rowValues[slot] = entry.Value;
        }

        return new SparseMatrix(columnCount, rowStarts, columns, rowValues).Transpose().MergeRepeats();
    }

    /// <summary>The transpose, which is this matrix by rows. Its columns are sorted even where these are not.</summary>
    public SparseMatrix Transpose()
    {
        var rowStarts = new int[RowCount + 1];
        foreach (int row in Indices.AsSpan(0, EntryCount))
        {
            rowStarts[row + 1]++;
        }

        var next = Accumulate(rowStarts);
        var columns = new int[EntryCount];
        var rowValues = new double[EntryCount];
        for (int column = 0; column < ColumnCount; column++)
        {
            for (int entry = Starts[column]; entry < Starts[column + 1]; entry++)
            {
                int slot = next[Indices[entry]]++;
                columns[slot] = column;
                rowValues[slot] = Values[entry];
            }
        }

        return new SparseMatrix(ColumnCount, rowStarts, columns, rowValues);
    }

    /// <summary>The columns from <paramref name="first"/> to just before <paramref name="end"/>.</summary>
    public SparseMatrix Slice(int first, int end)
    {
        var entries = Starts[first]..Starts[end];
        int[] sliceStarts = Array.ConvertAll(Starts[first..(end + 1)], start => start - Starts[first]);
        return new SparseMatrix(RowCount, sliceStarts, Indices[entries], Values[entries]);
    }

    /// <summary>result += factor · A · vector.</summary>
    public void MultiplyAdd(ReadOnlySpan<double> vector, Span<double> result, double factor = 1)
    {
        for (int column = 0; column < ColumnCount; column++)
        {
            double multiplier = factor * vector[column];
            if (multiplier != 0)
            {
                var rows = IndicesOf(column);
                var coefficients = ValuesOf(column);
                for (int entry = 0; entry < rows.Length; entry++)
                {
                    result[rows[entry]] += multiplier * coefficients[entry];
                }
            }
        }
    }

    /// <summary>result += factor · A' · vector.</summary>
    public void MultiplyTransposeAdd(ReadOnlySpan<double> vector, Span<double> result, double factor = 1)
    {
        for (int column = 0; column < ColumnCount; column++)
        {
            var rows = IndicesOf(column);
            var coefficients = ValuesOf(column);
            double sum = 0;
            for (int entry = 0; entry < rows.Length; entry++)
            {
                sum += coefficients[entry] * vector[rows[entry]];
            }

            result[column] += factor * sum;
        }
    }

    /// <summary>
    /// Turns counts, stored one place to the right, into starts, and returns a copy to use as cursors.
    /// </summary>
    private static int[] Accumulate(int[] counts)
    {
        for (int index = 1; index < counts.Length; index++)
        {
            counts[index] += counts[index - 1];
        }

        return counts[..^1];
    }

    private SparseMatrix MergeRepeats()
    {
        var mergedStarts = new int[Starts.Length];
        int kept = 0;
        for (int column = 0; column < ColumnCount; column++)
        {
            for (int entry = Starts[column]; entry < Starts[column + 1];)
            {
                int row = Indices[entry];
                double sum = 0;
                for (; entry < Starts[column + 1] && Indices[entry] == row; entry++)
                {
                    sum += Values[entry];
                }

                if (sum != 0)
                {
                    Indices[kept] = row;
                    Values[kept++] = sum;
                }
            }

            mergedStarts[column + 1] = kept;
        }

        return kept == EntryCount ? this : new SparseMatrix(RowCount, mergedStarts, Indices[..kept], Values[..kept]);
    }
}

/// <summary>One coefficient of a matrix.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, double Value);
