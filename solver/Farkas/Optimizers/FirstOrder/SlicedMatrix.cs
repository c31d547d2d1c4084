using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.FirstOrder;

/// <summary>Takes the products of a block of lines, which starts at line <paramref name="first"/>.</summary>
internal delegate void ProductConsumer(int block, int first, ReadOnlySpan<double> products);

/// <summary>
/// Sparse lines, stored for products with a vector in SIMD. Eight lines make a slice, whose entries are interleaved and
/// padded to one length, so that each lane sums one line (Kreutzer, Hager, Wellein, Fehske and Bishop, "A unified
/// sparse matrix data format for efficient general sparse matrix-vector multiply", 2014). Where that would be mostly
/// padding, the lines of a slice follow one another, and the lanes share each.
/// <para>
/// Slices make blocks, whose products are handed on while they are in the first cache. Blocks depend on the matrix
/// alone, so whatever is summed block by block has the same bits for any number of threads.
/// </para>
/// </summary>
internal sealed class SlicedMatrix
{
    public const int Height = 8;

    private const int BlockLines = 512, BlockEntries = 8192;

    /// <summary>A share of fewer entries takes about as long as handing it to another thread.</summary>
    private const int SharedEntries = 12_000;

    /// <summary>
    /// Above this many entries a share is out of the caches anyway, and more shares even out the load.
    /// </summary>
    private const int CachedEntries = 500_000;

    /// <summary>A page of values.</summary>
    private const int EntriesAhead = 512;

    private readonly int[] sliceStarts;

    /// <summary>For each slice that is not interleaved, where each of its lines ends. Null for the others.</summary>
    private readonly int[]?[] lineEnds;
    private readonly int[] indices;
    private readonly double[] values;
    private readonly int[] blockStarts;
    private readonly int[] shareStarts;
    private readonly WorkerTeam team;
    private readonly double[][] buffers;
    private readonly int vectorLength;
    private int[] cursors;

    /// <summary>Room for lines of these lengths, which fill whole slices. <see cref="Append"/> fills it.</summary>
    public SlicedMatrix(int[] lengths, int vectorLength, WorkerTeam team)
    {
        (this.team, this.vectorLength) = (team, vectorLength);
        int slices = lengths.Length / Height;
        (sliceStarts, lineEnds, cursors) = (new int[slices + 1], new int[slices][], new int[lengths.Length]);
        List<int> blocks = [0];
        for (int slice = 0; slice < slices; slice++)
        {
            sliceStarts[slice + 1] = LayOut(slice, lengths.AsSpan(slice * Height, Height));
            if (slice + 1 == slices || (slice + 1 - blocks[^1]) * Height == BlockLines
                || sliceStarts[slice + 1] - sliceStarts[blocks[^1]] >= BlockEntries)
            {
                blocks.Add(slice + 1);
            }
        }

        (indices, values, blockStarts) = (new int[sliceStarts[^1]], new double[sliceStarts[^1]], [.. blocks]);
        shareStarts = Divide();
        buffers = [.. Enumerable.Range(0, team.Count).Select(_ => new double[BlockLines])];
    }

    public int BlockCount => blockStarts.Length - 1;

    /// <summary>The operations of a product and of a few passes over its result, for the work meter.</summary>
    public long Work => 40 + (WeightBefore(BlockCount) / 3);

    /// <summary>Adds the next entry of a line.</summary>
    public void Append(int line, int index, double value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)vectorLength);
        int entry = cursors[line];
        (indices[entry], values[entry]) = (index, value);
        cursors[line] += lineEnds[line / Height] is null ? Height : 1;
    }

    /// <summary>Drops what only <see cref="Append"/> needs.</summary>
    public void Complete() => cursors = [];

    /// <summary>Hands the product of each line with the vector to a consumer, which any thread may call.</summary>
    public void Multiply(double[] vector, ProductConsumer consumer)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, vectorLength);
        if (shareStarts.Length == 2)
        {
            MultiplyShare(0, buffers[0], vector, consumer);
        }
        else
        {
            MultiplyInParallel(vector, consumer);
        }
    }

    public void Multiply(double[] vector, double[] result) =>
        Multiply(vector, (_, first, products) => products.CopyTo(result.AsSpan(first)));

    private static int Padded(int length) => (length + Height - 1) / Height * Height;

    /// <summary>The sums of every eighth term, in two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Accumulate(
        int* index, int* end, double* value, double* vector, out Vector256<double> low, out Vector256<double> high)
    {
        low = high = Vector256<double>.Zero;
        for (; index < end; index += Height, value += Height)
        {
            low += Vector256.Load(value) * Gather(vector, (uint*)index);
            high += Vector256.Load(value + 4) * Gather(vector, (uint*)index + 4);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<double> Gather(double* vector, uint* index) =>
        Vector256.Create(vector[index[0]], vector[index[1]], vector[index[2]], vector[index[3]]);

    /// <summary>The processor's own prefetching stops at each page. A long slice is left to it all the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(int* index, double* value, nint start, nint end)
    {
        for (nint entry = start; entry < Math.Min(end, start + EntriesAhead); entry += Height)
        {
            Sse.Prefetch0(index + entry + EntriesAhead);
            Sse.Prefetch0(value + entry + EntriesAhead);
        }
    }

    /// <summary>Chooses the form of a slice, places its lines, and returns where it ends.</summary>
    private int LayOut(int slice, ReadOnlySpan<int> lengths)
    {
        long longest = 0, consecutive = 0;
        foreach (int length in lengths)
        {
            (longest, consecutive) = (Math.Max(longest, length), consecutive + Padded(length));
        }

        // Adding up the lanes of a line costs about as much as eight more entries.
        int end = sliceStarts[slice];
        int[]? ends = lineEnds[slice] = Height * longest <= consecutive + (Height * Height) ? null : new int[Height];
        for (int lane = 0; lane < Height; lane++)
        {
            cursors[(slice * Height) + lane] = ends is null ? end + lane : end;
            if (ends is not null)
            {
                ends[lane] = end = checked(end + Padded(lengths[lane]));
            }
        }

        return ends is null ? checked(end + (int)(Height * longest)) : end;
    }

    /// <summary>The entries of the blocks before this one, with each line counted as three more.</summary>
    private long WeightBefore(int block) => sliceStarts[blockStarts[block]] + (3L * Height * blockStarts[block]);

    /// <summary>The first block of each thread's share.</summary>
    private int[] Divide()
    {
        long total = WeightBefore(BlockCount);
        long rounds = team.Count == 1 ? 1 : Math.Clamp(total / team.Count / CachedEntries, 1, 8);
        var starts = new int[Math.Clamp(total / SharedEntries, 1, rounds * team.Count) + 1];
        for (int share = 1, block = 0; share < starts.Length; share++)
        {
            while (block < BlockCount && WeightBefore(block) < total * share / (starts.Length - 1))
            {
                block++;
            }

            starts[share] = block;
        }

        return starts;
    }

    private void MultiplyInParallel(double[] vector, ProductConsumer consumer) =>
        team.For(shareStarts.Length - 1, (share, worker) => MultiplyShare(share, buffers[worker], vector, consumer));

    private void MultiplyShare(int share, double[] buffer, double[] vector, ProductConsumer consumer)
    {
        for (int block = shareStarts[share]; block < shareStarts[share + 1]; block++)
        {
            int first = blockStarts[block], end = blockStarts[block + 1];
            var products = buffer.AsSpan(0, (end - first) * Height);
            MultiplySlices(first, end, vector, products);
            consumer(block, first * Height, products);
        }
    }

    /// <summary>Unchecked: <see cref="Append"/> has checked each index, and padding has the index 0.</summary>
    private unsafe void MultiplySlices(int first, int end, double[] vector, Span<double> products)
    {
        Debug.Assert(vector.Length > 0 || indices.Length == 0, "padding reads the first element");
        fixed (int* index = indices, starts = sliceStarts)
        fixed (double* value = values, source = vector, target = products)
        {
            double* result = target;
            for (int slice = first; slice < end; slice++, result += Height)
            {
                int start = starts[slice];
                if (Sse.IsSupported && indices.Length > CachedEntries)
                {
                    Prefetch(index, value, start, starts[slice + 1]);
                }

                if (lineEnds[slice] is not { } ends)
                {
                    Accumulate(
                        index + start, index + starts[slice + 1], value + start, source, out var low, out var high);
                    low.Store(result);
                    high.Store(result + 4);
                    continue;
                }

                for (int lane = 0; lane < Height; start = ends[lane++])
                {
                    Accumulate(index + start, index + ends[lane], value + start, source, out var low, out var high);
                    result[lane] = Lanes.Sum(low + high);
                }
            }
        }
    }
}
