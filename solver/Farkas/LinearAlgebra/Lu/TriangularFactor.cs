using System.Numerics;
using System.Runtime.CompilerServices;

namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// The off-diagonal part of a triangular matrix, one line (column or row) for each pivot position, and substitution
/// with it: xₚ ← xₚ · scaleₚ, then x ← x - xₚ · lineₚ. The scale is the inverse diagonal; a scale of zero retires its
/// position.
/// </summary>
internal sealed class TriangularFactor(bool ascends)
{
    private int[] starts = [];
    private int[] ends = [];
    private int[] limits = [];
    private int[] indices = [];
    private double[] values = [];
    private int used;

    /// <summary>The entries among the last pivots, if those are dense. It is set before <see cref="Build"/>.</summary>
    public DenseTriangle Corner { get; } = new(ascends);

    /// <summary>The first position with a nonempty line at the time of <see cref="Build"/>.</summary>
    public int FirstLine { get; private set; }

    /// <summary>Without a corner no position reaches this, so the test for one is always foreseen.</summary>
    private int CornerStart => Corner.Size > 0 ? Corner.First : int.MaxValue;

    public ReadOnlySpan<int> IndicesOf(int line) => indices.AsSpan(starts[line], ends[line] - starts[line]);

    /// <summary>Sorts entries into lines, leaving <paramref name="spare"/> free places in each.</summary>
    public void Build(
        int lineCount,
        int capacity,
        ReadOnlySpan<int> lines,
        ReadOnlySpan<int> places,
        ReadOnlySpan<double> entries,
        int spare)
    {
        Buffers.Reserve(ref starts, capacity);
        Buffers.Reserve(ref ends, capacity);
        Buffers.Reserve(ref limits, capacity);
        var next = ends.AsSpan(0, lineCount);
        next.Clear();
        foreach (int line in lines)
        {
            next[line]++;
        }

        int first = next.IndexOfAnyExcept(0);
        FirstLine = Math.Min(first < 0 ? lineCount : first, Corner.First);
        int total = 0;
        for (int line = 0; line < next.Length; line++)
        {
            int length = next[line] + spare;
            starts[line] = next[line] = total;
            limits[line] = total += length;
        }

        used = total;
        Reserve(0);
        var (lineIndices, lineValues) = (indices, values);
        for (int entry = 0; entry < lines.Length; entry++)
        {
            int slot = next[lines[entry]]++;
            lineIndices[slot] = places[entry];
            lineValues[slot] = entries[entry];
        }
    }

    public void AddLine(int line, ReadOnlySpan<int> places, ReadOnlySpan<double> entries)
    {
        Reserve(places.Length);
        places.CopyTo(indices.AsSpan(used));
        entries.CopyTo(values.AsSpan(used));
        starts[line] = used;
        limits[line] = ends[line] = used += places.Length;
    }

    public void Push(int line, int place, double entry)
    {
        if (ends[line] == limits[line])
        {
            MoveToEnd(line);
        }

        int slot = ends[line]++;
        indices[slot] = place;
        values[slot] = entry;
    }

    public void Pop(int line) => ends[line]--;

    /// <summary>Substitutes in place through increasing positions, and returns the entries that it touched.</summary>
    public int Ascend(SolveVector vector, int first, int limit, double[] scales)
    {
        var (x, lineStarts, lineEnds, places, entries) = (vector.Values, starts, ends, indices, values);
        int work = 0, corner = CornerStart;
        if (!vector.Marked)
        {
            for (int position = first; position < limit; position++)
            {
                double value = x[position];
                if (value != 0)
                {
                    value *= scales[position];
                    if (Math.Abs(value) > SolveVector.Negligible)
                    {
                        int start = lineStarts[position], end = lineEnds[position];
                        x[position] = value;
                        SparseKernels.Subtract(places, entries, start, end, value, x);
                        work += end - start + SubtractCorner(position, corner, value, vector);
                    }
                    else
                    {
                        x[position] = 0;
                    }
                }
            }

            return work;
        }

        var (marks, words, endWord) = (vector.Marks, vector.Marks.Words, (limit + 63) >> 6);
        for (int word = marks.NextWord(first >> 6, endWord); word >= 0; word = marks.NextWord(word + 1, endWord))
        {
            for (ulong bits = words[word]; bits != 0;)
            {
                int bit = BitOperations.TrailingZeroCount(bits), position = (word << 6) + bit;
                double value = x[position] * scales[position];
                if (Math.Abs(value) > SolveVector.Negligible)
                {
                    int start = lineStarts[position], end = lineEnds[position];
                    x[position] = value;
                    marks.Subtract(places, entries, start, end, value, x);
                    work += end - start + SubtractCorner(position, corner, value, vector);
                }
                else
                {
                    x[position] = 0;
                }

                bits = words[word] & (~1UL << bit);
            }
        }

        return work;
    }

    /// <summary>
    /// Substitutes through decreasing positions, moving each result to place <c>targets[position]</c> of
    /// <paramref name="result"/>. It leaves the vector zero and unmarked, and returns the entries that it touched.
    /// </summary>
    public int Descend(SolveVector vector, int limit, double[] scales, int[] targets, IndexedVector result)
    {
        int plainWords = FirstLine >> 6;
        int work = vector.Marked
            ? DescendMarked(vector, plainWords, limit, scales, targets, result)
            : DescendAll(vector, plainWords << 6, limit, scales, targets, result);

        // Below the first line there is nothing to substitute. Those are a basis's logical columns, often most of it.
        var (x, resultValues, resultIndices) = (vector.Values, result.Values, result.Indices);
        var (marks, words) = (vector.Marks, vector.Marks.Words);
        if (!vector.Marked)
        {
            marks.MarkNonzeros(x, 0, plainWords);
        }

        int count = result.Count;
        for (int word = marks.NextWord(0, plainWords); word >= 0; word = marks.NextWord(word + 1, plainWords))
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                int position = (word << 6) + BitOperations.TrailingZeroCount(bits);
                double value = x[position] * scales[position];
                x[position] = 0;
                if (Math.Abs(value) > SolveVector.Negligible)
                {
                    resultValues[resultIndices[count++] = targets[position]] = value;
                }
            }

            words[word] = 0;
        }

        result.Count = count;
        return work;
    }

    private int DescendAll(
        SolveVector vector, int first, int limit, double[] scales, int[] targets, IndexedVector result)
    {
        var (x, lineStarts, lineEnds, places, entries) = (vector.Values, starts, ends, indices, values);
        var (resultValues, resultIndices) = (result.Values, result.Indices);
        int work = 0, count = 0, corner = CornerStart;
        for (int position = limit - 1; position >= first; position--)
        {
            double value = x[position];
            if (value != 0)
            {
                x[position] = 0;
                value *= scales[position];
                if (Math.Abs(value) > SolveVector.Negligible)
                {
                    int start = lineStarts[position], end = lineEnds[position];
                    resultValues[resultIndices[count++] = targets[position]] = value;
                    SparseKernels.Subtract(places, entries, start, end, value, x);
                    work += end - start + SubtractCorner(position, corner, value, vector);
                }
            }
        }

        Array.Clear(vector.Marks.Words, 0, (limit + 63) >> 6);
        result.Count = count;
        return work;
    }

    private int DescendMarked(
        SolveVector vector, int firstWord, int limit, double[] scales, int[] targets, IndexedVector result)
    {
        var (x, lineStarts, lineEnds, places, entries) = (vector.Values, starts, ends, indices, values);
        var (resultValues, resultIndices) = (result.Values, result.Indices);
        var (marks, words) = (vector.Marks, vector.Marks.Words);
        int work = 0, count = 0, corner = CornerStart;
        for (int word = (limit + 63) >> 6; (word = marks.PreviousWord(word - 1, firstWord)) >= 0;)
        {
            for (ulong bits = words[word]; bits != 0; bits = words[word])
            {
                int bit = BitOperations.Log2(bits), position = (word << 6) + bit;
                words[word] = bits ^ (1UL << bit);
                double value = x[position] * scales[position];
                x[position] = 0;
                if (Math.Abs(value) > SolveVector.Negligible)
                {
                    int start = lineStarts[position], end = lineEnds[position];
                    resultValues[resultIndices[count++] = targets[position]] = value;
                    marks.Subtract(places, entries, start, end, value, x);
                    work += end - start + SubtractCorner(position, corner, value, vector);
                }
            }
        }

        result.Count = count;
        return work;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SubtractCorner(int position, int corner, double value, SolveVector vector) =>
        position < corner || position >= corner + Corner.Size ? 0 : Corner.Subtract(position, value, vector);

    private void MoveToEnd(int line)
    {
        int length = ends[line] - starts[line], room = (2 * length) + 4;
        Reserve(room);
        Array.Copy(indices, starts[line], indices, used, length);
        Array.Copy(values, starts[line], values, used, length);
        starts[line] = used;
        ends[line] = used + length;
        limits[line] = used += room;
    }

    private void Reserve(int extra)
    {
        Buffers.Reserve(ref indices, used + extra);
        Buffers.Reserve(ref values, used + extra);
    }
}
