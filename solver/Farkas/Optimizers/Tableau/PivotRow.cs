using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Farkas.LinearAlgebra.Lu;

namespace Farkas.Optimizers.Tableau;

/// <summary>
/// The row α = ρ'[A I] for multipliers ρ, packed, over the variables that can move. It is summed from the rows of A
/// that ρ touches, so its cost follows ρ's nonzeros (Hall and McKinnon, "Hyper-sparsity in the revised simplex method",
/// 2005). With a range it holds only that part of the row, to the same bits; the logical variables go with the last
/// column.
/// </summary>
internal sealed class PivotRow(SimplexMatrix matrix, SimplexVariables variables, ColumnRange? range = null)
{
    private const int Lanes = 8;

    private readonly int firstColumn = range?.First ?? 0, endColumn = range?.End ?? matrix.ColumnCount;
    private readonly double[] sums = new double[(matrix.ColumnCount | 63) + 1];
    private readonly MarkSet marks = new(matrix.ColumnCount);
    private int[] indices = [];
    private double[] values = [];
    private int count;

    public ReadOnlySpan<int> Indices => indices.AsSpan(0, count);

    public ReadOnlySpan<double> Values => values.AsSpan(0, count);

    public void Reserve()
    {
        Buffers.Reserve(ref indices, variables.Count + Lanes);
        Buffers.Reserve(ref values, variables.Count + Lanes);
    }

    /// <summary>Returns the number of entries of A that it read.</summary>
    public int Compute(IndexedVector multipliers)
    {
        var rows = matrix.Rows;
        var (starts, factors) = (range?.RowStarts ?? rows.Starts, multipliers.Values);
        var ends = range is null ? rows.Starts.AsSpan(1) : range.RowEnds;
        int work = count = 0;
        foreach (int row in multipliers.Pattern)
        {
            work += ends[row] - starts[row];
        }

        if (work < (endColumn - firstColumn) / 8)
        {
            foreach (int row in multipliers.Pattern)
            {
                marks.Subtract(rows.Indices, rows.Values, starts[row], ends[row], -factors[row], sums);
            }
        }
        else
        {
            foreach (int row in multipliers.Pattern)
            {
                SparseKernels.Subtract(rows.Indices, rows.Values, starts[row], ends[row], -factors[row], sums);
            }

            bool isFull = Avx512F.IsSupported && work > (endColumn - firstColumn) / 2;
            int rest = isFull ? PackByVectors() : firstColumn;
            marks.MarkNonzeros(sums, rest >> 6, (endColumn + 63) >> 6);
        }

        PackMarked();
        if (endColumn == matrix.ColumnCount)
        {
            PackLogicals(multipliers);
        }

        return work;
    }

    /// <summary>d -= step · α.</summary>
    public void UpdateReducedCosts(double step)
    {
        var reducedCosts = variables.ReducedCosts;
        var places = Indices;
        var entries = Values;
        for (int entry = 0; entry < places.Length; entry++)
        {
            reducedCosts[places[entry]] -= step * entries[entry];
        }
    }

    /// <summary>
    /// Packs whole words of columns as <see cref="PackMarked"/> would, and returns the column after them.
    /// </summary>
    private int PackByVectors()
    {
        int end = Math.Max(firstColumn, endColumn & ~63), packed = 0;
        var dense = MemoryMarshal.Cast<double, Vector512<double>>(sums.AsSpan(firstColumn..end));
        var moves = MemoryMarshal.Cast<sbyte, long>(variables.Moves.AsSpan(firstColumn..end))[..dense.Length];
        var columns = Vector512.CreateSequence<long>(firstColumn, 1);
        Span<int> places = indices;
        Span<double> entries = values;
        for (int index = 0; index < dense.Length; index++, columns += Vector512.Create<long>(Lanes))
        {
            var sum = dense[index];
            dense[index] = Vector512<double>.Zero;
            var move = Avx512F.ConvertToVector512Int64(Vector128.CreateScalarUnsafe(moves[index]).AsSByte());
            var keep = Vector512.GreaterThan(Vector512.Abs(sum), Vector512.Create(SolveVector.Negligible)).AsInt64()
                & ~Vector512.Equals(move, Vector512<long>.Zero);
            Avx512F.Compress(sum.AsInt64(), keep, sum.AsInt64()).AsDouble().CopyTo(entries[packed..]);
            Avx512F.ConvertToVector256Int32(Avx512F.Compress(columns, keep, columns)).CopyTo(places[packed..]);
            packed += BitOperations.PopCount(keep.ExtractMostSignificantBits());
        }

        count = packed;
        return end;
    }

    private void PackMarked()
    {
        var (dense, moves, places, entries) = (sums, variables.Moves, indices, values);
        var (words, packed) = (marks.Words, count);
        for (int word = marks.NextWord(0, words.Length); word >= 0; word = marks.NextWord(word + 1, words.Length))
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                int column = (word << 6) + BitOperations.TrailingZeroCount(bits);
                double value = dense[column];
                dense[column] = 0;
                places[packed] = column;
                entries[packed] = value;
                packed += (Math.Abs(value) > SolveVector.Negligible) & (moves[column] != 0) ? 1 : 0;
            }

            words[word] = 0;
        }

        count = packed;
    }

    private void PackLogicals(IndexedVector multipliers)
    {
        var (factors, moves, places, entries) = (multipliers.Values, variables.Moves, indices, values);
        int packed = count, first = matrix.ColumnCount;
        foreach (int row in multipliers.Pattern)
        {
            places[packed] = first + row;
            entries[packed] = factors[row];
            packed += moves[first + row] != 0 ? 1 : 0;
        }

        count = packed;
    }
}
