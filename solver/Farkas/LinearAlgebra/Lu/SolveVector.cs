using System.Numerics;

namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// The vector inside a solve, indexed by pivot position. While it is <see cref="Marked"/>, a bit is set for each place
/// that may be nonzero, and the triangular solves visit only those, in order, 64 places a word. That gives hypersparse
/// solves without the symbolic depth-first search of Gilbert and Peierls.
/// </summary>
internal sealed class SolveVector(int capacity)
{
    /// <summary>Smaller results are rounding noise, and keeping them would fill the vectors.</summary>
    public const double Negligible = 1e-14;

    public double[] Values { get; } = new double[(capacity | 63) + 1];

    public MarkSet Marks { get; } = new(capacity);

    public bool Marked { get; set; }

    public void Set(int position, double value)
    {
        Values[position] = value;
        Marks.Add(position);
    }

    /// <summary>Leaves the vector zero and unmarked. It has nothing from <paramref name="limit"/> on.</summary>
    public void Clear(int limit)
    {
        var (marks, endWord) = (Marks.Words, (limit + 63) >> 6);
        if (!Marked)
        {
            Array.Clear(Values, 0, limit);
            Array.Clear(marks, 0, endWord);
        }

        for (int word = Marks.NextWord(0, endWord); word >= 0; word = Marks.NextWord(word + 1, endWord))
        {
            for (; marks[word] != 0; marks[word] &= marks[word] - 1)
            {
                Values[(word << 6) + BitOperations.TrailingZeroCount(marks[word])] = 0;
            }
        }
    }

    /// <summary>Moves the nonzeros of a vector here, place i to position <c>positions[i]</c>.</summary>
    public void Take(IndexedVector source, int[] positions)
    {
        var values = source.Values;
        foreach (int index in source.Pattern)
        {
            Set(positions[index], values[index]);
            values[index] = 0;
        }

        source.Count = 0;
    }

    /// <summary>
    /// Copies out the nonzeros of positions <paramref name="first"/> to <paramref name="limit"/> - 1, and counts them.
    /// </summary>
    public int Pack(int first, int limit, int[] positions, double[] packed)
    {
        var values = Values;
        int count = 0;
        var (marks, endWord) = (Marks.Words, (limit + 63) >> 6);
        if (!Marked)
        {
            Marks.MarkNonzeros(values, first >> 6, endWord);
        }

        for (int word = Marks.NextWord(first >> 6, endWord); word >= 0; word = Marks.NextWord(word + 1, endWord))
        {
            for (ulong bits = marks[word]; bits != 0; bits &= bits - 1)
            {
                int position = (word << 6) + BitOperations.TrailingZeroCount(bits);
                double value = values[position];
                positions[count] = position;
                packed[count] = value;
                count += (Math.Abs(value) > Negligible) & (position >= first) ? 1 : 0;
            }
        }

        return count;
    }
}
