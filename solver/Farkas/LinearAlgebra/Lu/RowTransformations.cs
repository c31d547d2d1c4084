using System.Numerics;
using System.Runtime.CompilerServices;

namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// The row transformations of Forrest-Tomlin updates. The k-th moves position p to the new position order + k while it
/// eliminates row p of U: x[order + k] = x[p] + r · x, where r = uₚₚ · U⁻ᵀeₚ without its entry at p.
/// <para>
/// Applied by rows, each transformation costs its length, however sparse x is. For sparse solves the older ones are
/// therefore also kept by columns, as one triangular factor, where only the nonzeros of x cost anything.
/// </para>
/// </summary>
internal sealed class RowTransformations
{
    /// <summary>
    /// Transformations are copied to the columns in batches, which spares those that strong branching soon takes back.
    /// </summary>
    private const int Batch = 32;

    /// <summary>The operations that a nonzero of x, or the copying of an entry, costs in the columns.</summary>
    private const int ColumnCost = 8;

    private readonly TriangularFactor columns = new(ascends: true);
    private int order;
    private int countInColumns;
    private int[] starts = new int[2];
    private int[] sources = [];
    private int[] indices = [];
    private double[] values = [];
    private int[] preparedIndices = [];
    private double[] preparedValues = [];
    private int preparedCount;
    private double preparedScale;

    public int Count { get; private set; }

    public int SourceOf(int update) => sources[update];

    /// <summary>Drops all transformations, for a new factor of so many rows.</summary>
    public void Reset(int rowCount) => (order, Count, countInColumns) = (rowCount, 0, 0);

    public void Truncate(int count)
    {
        for (Count = count; countInColumns > count; countInColumns--)
        {
            int update = countInColumns - 1;
            foreach (int position in indices.AsSpan(starts[update]..starts[update + 1]))
            {
                columns.Pop(position);
            }

            columns.Pop(sources[update]);
            columns.Pop(sources[update]);
        }
    }

    /// <summary>Keeps U⁻ᵀeₚ, from which the next transformation is made.</summary>
    public void Prepare(SolveVector solved, int position, int limit, double diagonal)
    {
        Buffers.Reserve(ref preparedIndices, solved.Values.Length);
        Buffers.Reserve(ref preparedValues, solved.Values.Length);
        preparedCount = solved.Pack(position + 1, limit, preparedIndices, preparedValues);
        preparedScale = diagonal;
    }

    /// <summary>r · x for the prepared r and a packed x. <paramref name="zeros"/> is borrowed and left zero.</summary>
    public double PreparedDot(int[] positions, double[] entries, int count, double[] zeros)
    {
        SparseKernels.Subtract(preparedIndices, preparedValues, 0, preparedCount, -preparedScale, zeros);
        double sum = SparseKernels.Dot(positions, entries, 0, count, zeros);
        foreach (int position in preparedIndices.AsSpan(0, preparedCount))
        {
            zeros[position] = 0;
        }

        return sum;
    }

    public void Commit(int source)
    {
        int start = starts[Count];
        Buffers.Reserve(ref starts, Count + 2);
        Buffers.Reserve(ref sources, Count + 1);
        Buffers.Reserve(ref indices, start + preparedCount);
        Buffers.Reserve(ref values, start + preparedCount);
        Array.Copy(preparedIndices, 0, indices, start, preparedCount);
        for (int entry = 0; entry < preparedCount; entry++)
        {
            values[start + entry] = preparedScale * preparedValues[entry];
        }

        sources[Count++] = source;
        starts[Count] = start + preparedCount;
    }

    /// <summary>
    /// Applies the transformations to a vector with at most so many nonzeros. Returns the entries touched, and the
    /// number of transformations that were applied by rows.
    /// </summary>
    public (int Entries, int Rows) Apply(SolveVector vector, int nonzeros, double[] ones)
    {
        int first = 0, touched = 0;
        if (vector.Marked && Count >= Batch && (long)ColumnCost * nonzeros < starts[Count] + (4L * Count))
        {
            touched = Count - countInColumns >= Batch ? CopyToColumns(ones.Length) : 0;
            first = countInColumns;
            touched += 2 * (nonzeros + columns.Ascend(vector, 0, order + first, ones));
        }

        var (x, lineStarts, places, entries) = (vector.Values, starts, indices, values);
        var moved = sources.AsSpan(0, Count);
        for (int update = first; update < moved.Length; update++)
        {
            double value =
                x[moved[update]] + SparseKernels.Dot(places, entries, lineStarts[update], lineStarts[update + 1], x);
            x[moved[update]] = 0;
            if (Math.Abs(value) > SolveVector.Negligible)
            {
                vector.Set(order + update, value);
            }
        }

        return (touched + starts[Count] - starts[first], Count - first);
    }

    /// <summary>
    /// Applies the transposes in reverse, which empties the new positions. Returns the entries touched, and the number
    /// of transformations that were looked at.
    /// </summary>
    public (int Entries, int Rows) ApplyTransposed(SolveVector vector)
    {
        var (marks, words) = (vector.Marks, vector.Marks.Words);
        int touched = 0, visited = 0, endWord = (order + Count + 63) >> 6;
        if (!vector.Marked)
        {
            for (int update = Count - 1; update >= 0; update--)
            {
                touched += ApplyTransposed(vector, update);
            }

            words[order >> 6] &= (1UL << order) - 1;
            words.AsSpan(Math.Min(endWord, (order >> 6) + 1)..endWord).Clear();
            return (touched, Count);
        }

        for (int word = endWord; (word = marks.PreviousWord(word - 1, order >> 6)) >= 0;)
        {
            ulong newPositions = word == order >> 6 ? ulong.MaxValue << order : ulong.MaxValue;
            for (ulong bits; (bits = words[word] & newPositions) != 0; visited++)
            {
                int bit = BitOperations.Log2(bits);
                words[word] ^= 1UL << bit;
                touched += ApplyTransposed(vector, (word << 6) + bit - order);
            }
        }

        return (touched, visited);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ApplyTransposed(SolveVector vector, int update)
    {
        var x = vector.Values;
        double value = x[order + update];
        if (value == 0)
        {
            return 0;
        }

        int start = starts[update], end = starts[update + 1];
        x[order + update] = 0;
        vector.Set(sources[update], value);
        if (vector.Marked)
        {
            vector.Marks.Subtract(indices, values, start, end, -value, x);
        }
        else
        {
            SparseKernels.Subtract(indices, values, start, end, -value, x);
        }

        return end - start;
    }

    /// <summary>Brings the columns up to date, and returns the operations.</summary>
    private int CopyToColumns(int capacity)
    {
        if (countInColumns == 0)
        {
            columns.Build(capacity, capacity, [], [], [], spare: 0);
        }

        int copied = starts[Count] - starts[countInColumns];
        for (; countInColumns < Count; countInColumns++)
        {
            int update = countInColumns, source = sources[update];
            for (int entry = starts[update]; entry < starts[update + 1]; entry++)
            {
                columns.Push(indices[entry], order + update, -values[entry]);
            }

            // The source's value is added to the new position, and taken from its own.
            columns.Push(source, order + update, -1);
            columns.Push(source, source, 1);
        }

        return ColumnCost * copied;
    }
}
