namespace Farkas.LinearAlgebra.Lu;

/// <summary>Growth of reusable arrays, geometric so that a long run allocates only at its start.</summary>
internal static class Buffers
{
    /// <summary>Makes room for at least <paramref name="length"/> items, keeping the contents.</summary>
    public static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, array.Length + (array.Length / 2)));
        }
    }
}
