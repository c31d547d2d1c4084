using System.Numerics;
using System.Runtime.InteropServices;

namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// The corner of a triangular factor in which elimination has left few zeros, stored without indices. The line of a
/// position holds the corner's later places if substitution ascends, and its earlier ones if it descends.
/// </summary>
internal sealed class DenseTriangle(bool ascends)
{
    private double[] values = [];

    /// <summary>The corner's first position.</summary>
    public int First { get; private set; }

    /// <summary>Its number of positions, which may be zero.</summary>
    public int Size { get; private set; }

    public void Reset(int first, int size)
    {
        (First, Size) = (first, size);
        int count = (int)((long)size * (size - 1) / 2);
        Buffers.Reserve(ref values, count);
        Array.Clear(values, 0, count);
    }

    public void Set(int line, int place, double value)
    {
        var (start, firstPlace, _) = Extent(line);
        values[start + place - firstPlace] = value;
    }

    /// <summary>vector -= multiplier · line. Returns the operations, of which an entry is worth a quarter.</summary>
    public int Subtract(int line, double multiplier, SolveVector vector)
    {
        var (start, firstPlace, length) = Extent(line);
        SubtractMultiple(vector.Values.AsSpan(firstPlace, length), multiplier, values.AsSpan(start, length));
        if (vector.Marked)
        {
            vector.Marks.AddRange(firstPlace, firstPlace + length);
        }

        return 4 + (length / 4);
    }

    /// <summary>target -= factor · source.</summary>
    public static void SubtractMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targetVectors = MemoryMarshal.Cast<double, Vector<double>>(target);
        var sourceVectors = MemoryMarshal.Cast<double, Vector<double>>(source)[..targetVectors.Length];
        for (int index = 0; index < targetVectors.Length; index++)
        {
            targetVectors[index] -= sourceVectors[index] * factor;
        }

        for (int index = targetVectors.Length * Vector<double>.Count; index < target.Length; index++)
        {
            target[index] -= source[index] * factor;
        }
    }

    /// <summary>The lines are stored shortest first.</summary>
    private (int Start, int FirstPlace, int Length) Extent(int line)
    {
        int length = ascends ? First + Size - 1 - line : line - First;
        return ((int)((long)length * (length - 1) / 2), ascends ? line + 1 : First, length);
    }
}
