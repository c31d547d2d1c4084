using System.Numerics;
using System.Runtime.CompilerServices;

namespace Farkas.LinearAlgebra;

/// <summary>Elementwise operations on dense vectors, in SIMD. The result may be one of the operands.</summary>
internal static class Vectors
{
    public static int Width => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(this ReadOnlySpan<double> values, int index) => new(values.Slice(index, Width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Put(this Span<double> values, int index, Vector<double> lanes) =>
        lanes.CopyTo(values.Slice(index, Width));

    public static double Largest(this Vector<double> lanes)
    {
        double largest = lanes[0];
        for (int lane = 1; lane < Width; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        Vector<double> even = default, odd = default;
        int index = 0;
        for (; index <= first.Length - 2 * Width; index += 2 * Width)
        {
            even += first.At(index) * second.At(index);
            odd += first.At(index + Width) * second.At(index + Width);
        }

        double sum = Vector.Sum(even + odd);
        for (; index < first.Length; index++)
        {
            sum += first[index] * second[index];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    /// <summary>The largest of |value|.</summary>
    public static double Maximum(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = default;
        int index = 0;
        for (; index <= values.Length - Width; index += Width)
        {
            lanes = Vector.MaxNative(lanes, Vector.Abs(values.At(index)));
        }

        double largest = lanes.Largest();
        for (; index < values.Length; index++)
        {
            largest = Math.Max(largest, Math.Abs(values[index]));
        }

        return largest;
    }

    /// <summary>The largest of |value · weight|.</summary>
    public static double WeightedMaximum(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Vector<double> lanes = default;
        int index = 0;
        for (; index <= values.Length - Width; index += Width)
        {
            lanes = Vector.MaxNative(lanes, Vector.Abs(values.At(index) * weights.At(index)));
        }

        double largest = lanes.Largest();
        for (; index < values.Length; index++)
        {
            largest = Math.Max(largest, Math.Abs(values[index] * weights[index]));
        }

        return largest;
    }

    /// <summary>The largest of |value / divisor|.</summary>
    public static double LargestQuotient(ReadOnlySpan<double> values, ReadOnlySpan<double> divisors)
    {
        Vector<double> lanes = default;
        int index = 0;
        for (; index <= values.Length - Width; index += Width)
        {
            lanes = Vector.MaxNative(lanes, Vector.Abs(values.At(index) / divisors.At(index)));
        }

        double largest = lanes.Largest();
        for (; index < values.Length; index++)
        {
            largest = Math.Max(largest, Math.Abs(values[index] / divisors[index]));
        }

        return largest;
    }

    /// <summary>result = a · first + b · second.</summary>
    public static void Combine(
        double a, ReadOnlySpan<double> first, double b, ReadOnlySpan<double> second, Span<double> result)
    {
        int index = 0;
        for (; index <= result.Length - Width; index += Width)
        {
            result.Put(index, a * first.At(index) + b * second.At(index));
        }

        for (; index < result.Length; index++)
        {
            result[index] = a * first[index] + b * second[index];
        }
    }

    /// <summary>result += factor · values.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> values, Span<double> result) =>
        Combine(1, result, factor, values, result);

    /// <summary>result = factor · values.</summary>
    public static void Scale(double factor, ReadOnlySpan<double> values, Span<double> result) =>
        Combine(factor, values, 0, values, result);

    /// <summary>result = first ∘ second.</summary>
    public static void Multiply(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> result)
    {
        int index = 0;
        for (; index <= result.Length - Width; index += Width)
        {
            result.Put(index, first.At(index) * second.At(index));
        }

        for (; index < result.Length; index++)
        {
            result[index] = first[index] * second[index];
        }
    }

    /// <summary>result = addend + factor · first ∘ second.</summary>
    public static void MultiplyAdd(
        ReadOnlySpan<double> addend, double factor, ReadOnlySpan<double> first, ReadOnlySpan<double> second,
        Span<double> result)
    {
        int index = 0;
        for (; index <= result.Length - Width; index += Width)
        {
            result.Put(index, addend.At(index) + factor * first.At(index) * second.At(index));
        }

        for (; index < result.Length; index++)
        {
            result[index] = addend[index] + factor * first[index] * second[index];
        }
    }
}
