using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Farkas.LinearAlgebra.Dense;

/// <summary>
/// A block update in tiles. Right·Pivots is packed once and stays in the second cache, while Left streams through the
/// first. The target's columns are reached in one of two ways, whichever costs less: they are covered by whole vectors,
/// with zeros packed for the gaps, and updated in place; or the product is formed without gaps and scattered element by
/// element.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class TiledUpdater<TSimd, TVector>(int width) : BlockUpdater
    where TSimd : struct, ISimd<TVector>
    where TVector : struct
{
    /// <summary>
    /// In multiply-adds of one vector: the cost of updating a vector in memory, and of scattering one element.
    /// </summary>
    private const int StoreCost = 3, ScatterCost = 3;

    private const int CacheLine = 8;

    /// <summary>
    /// Below this depth the stores, not the loads of Left, set the pace, and fetching ahead only adds work.
    /// </summary>
    private const int PrefetchDepth = 32;

    private readonly int paddedWidth = ((width + CacheLine - 1) / CacheLine * CacheLine) + CacheLine;
    private readonly double[] scratch = new double[(width + (2 * CacheLine)) * (width + TSimd.TileRows + 2)];

    public override void Subtract(in BlockUpdate update)
    {
        int* slots = stackalloc int[paddedWidth];
        int* offsets = stackalloc int[paddedWidth];
        int* lastColumns = stackalloc int[paddedWidth];
        int vectors = Cover(update, slots, offsets, lastColumns);
        int compact = (update.Columns + TSimd.Lanes - 1) / TSimd.Lanes;
        bool inPlace = update.TargetWidth >= TSimd.Lanes
            && vectors * (update.Depth + StoreCost)
                <= (compact * (update.Depth + StoreCost)) + (update.Columns * ScatterCost);
        if (!inPlace)
        {
            vectors = compact;
            for (int column = 0; column < update.Columns; column++)
            {
                slots[column] = column;
                offsets[column / TSimd.Lanes] = column / TSimd.Lanes * TSimd.Lanes;
                lastColumns[column / TSimd.Lanes] = column;
            }
        }

        fixed (double* memory = scratch)
        {
            double* buffer = (double*)(((nint)memory + 63) & ~63);
            double* packed = buffer + (TSimd.TileRows * paddedWidth);
            Pack(update, slots, vectors, packed);
            Sweep(update, vectors, offsets, lastColumns, packed, buffer, inPlace);
        }
    }

    /// <summary>
    /// Covers the target columns by vectors, from the left, and gives each column its lane among them.
    /// </summary>
    private static int Cover(in BlockUpdate update, int* slots, int* offsets, int* lastColumns)
    {
        int vectors = 0, start = -TSimd.Lanes;
        for (int column = 0; column < update.Columns; column++)
        {
            int target = update.TargetColumns[column];
            if (target >= start + TSimd.Lanes)
            {
                start = Math.Max(0, Math.Min(target, update.TargetWidth - TSimd.Lanes));
                offsets[vectors++] = start;
            }

            slots[column] = ((vectors - 1) * TSimd.Lanes) + target - start;
            lastColumns[vectors - 1] = column;
        }

        return vectors;
    }

    private static void Pack(in BlockUpdate update, int* slots, int vectors, double* packed)
    {
        nint depth = update.Depth, stride = update.SourceStride;
        if (vectors * TSimd.Lanes != update.Columns)
        {
            new Span<double>(packed, vectors * TSimd.Lanes * update.Depth).Clear();
        }

        double* pivots = update.Pivots;
        for (int column = 0; column < update.Columns;)
        {
            int slot = slots[column], firstVector = slot / (3 * TSimd.Lanes) * 3;
            nint step = Math.Min(3, vectors - firstVector) * TSimd.Lanes;
            int lane = slot - (firstVector * TSimd.Lanes);
            double* target = packed + (firstVector * TSimd.Lanes * depth) + lane;
            double* source = update.Right + (column * stride);
            if (column + 4 <= update.Columns && slots[column + 3] == slot + 3 && lane + 4 <= step)
            {
                nint k = 0;
                for (; Avx.IsSupported && k + 4 <= depth; k += 4, target += 4 * step, source += 4)
                {
                    PackSquare(source, stride, Avx.LoadVector256(pivots + k), target, step);
                }

                for (; k < depth; k++, target += step, source++)
                {
                    double pivot = pivots[k];
                    target[0] = source[0] * pivot;
                    target[1] = source[stride] * pivot;
                    target[2] = source[2 * stride] * pivot;
                    target[3] = source[3 * stride] * pivot;
                }

                column += 4;
                continue;
            }

            for (nint entry = 0; entry < depth; entry++, target += step)
            {
                *target = source[entry] * pivots[entry];
            }

            column++;
        }
    }

    /// <summary>Scales four entries of four rows, and stores them transposed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PackSquare(double* source, nint stride, Vector256<double> pivots, double* target, nint step)
    {
        var (row0, row1) = (Avx.LoadVector256(source) * pivots, Avx.LoadVector256(source + stride) * pivots);
        source += 2 * stride;
        var (row2, row3) = (Avx.LoadVector256(source) * pivots, Avx.LoadVector256(source + stride) * pivots);
        var (evenTop, oddTop) = (Avx.UnpackLow(row0, row1), Avx.UnpackHigh(row0, row1));
        var (evenBottom, oddBottom) = (Avx.UnpackLow(row2, row3), Avx.UnpackHigh(row2, row3));
        const byte LowHalves = 0x20, HighHalves = 0x31;
        Avx.Store(target, Avx.Permute2x128(evenTop, evenBottom, LowHalves));
        Avx.Store(target + step, Avx.Permute2x128(oddTop, oddBottom, LowHalves));
        Avx.Store(target + (2 * step), Avx.Permute2x128(evenTop, evenBottom, HighHalves));
        Avx.Store(target + (3 * step), Avx.Permute2x128(oddTop, oddBottom, HighHalves));
    }

    private void Sweep(
        in BlockUpdate update,
        int vectors,
        int* offsets,
        int* lastColumns,
        double* packed,
        double* buffer,
        bool inPlace)
    {
        double** targets = stackalloc double*[8];
        nint depth = update.Depth, stride = update.SourceStride;
        int needed = update.LowerOnly ? 1 : vectors;
        new Span<double>(buffer, inPlace ? update.TargetWidth : TSimd.TileRows * paddedWidth).Clear();
        for (int row = 0; row < update.Rows; row += TSimd.TileRows)
        {
            int height = Math.Min(TSimd.TileRows, update.Rows - row);
            for (int line = 0; line < TSimd.TileRows; line++)
            {
                targets[line] = !inPlace ? buffer + (line * paddedWidth)
                    : line < height ? update.Target + update.TargetRows[row + line]
                    : buffer;
            }

            while (needed < vectors && lastColumns[needed - 1] < row + height - 1)
            {
                needed++;
            }

            double* left = update.Left + (row * stride);
            double* ahead = left + (TSimd.TileRows * stride);
            nint share = Sse.IsSupported && depth >= PrefetchDepth && depth + CacheLine > stride
                ? TSimd.TileRows * stride / ((needed + 2) / 3)
                : 0;
            for (int vector = 0; vector < needed; vector += 3)
            {
                for (double* end = ahead + share; ahead < end; ahead += CacheLine)
                {
                    Sse.Prefetch1(ahead);
                }

                if (inPlace && share > 0)
                {
                    PrefetchTile(targets, offsets + vector, Math.Min(3, vectors - vector));
                }

                double* right = packed + (vector * TSimd.Lanes * depth);
                if (vectors - vector >= 3)
                {
                    TileKernel<TSimd, TVector, ThreeVectors>.Subtract(
                        left, stride, right, depth, targets, offsets + vector);
                }
                else if (vectors - vector == 2)
                {
                    TileKernel<TSimd, TVector, TwoVectors>.Subtract(
                        left, stride, right, depth, targets, offsets + vector);
                }
                else
                {
                    TileKernel<TSimd, TVector, OneVector>.Subtract(
                        left, stride, right, depth, targets, offsets + vector);
                }
            }

            if (!inPlace)
            {
                Scatter(update, row, height, Math.Min(update.Columns, (needed + 2) / 3 * 3 * TSimd.Lanes), buffer);
            }
        }
    }

    /// <summary>The kernel reads its targets last, and would wait for each that is not in the first cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PrefetchTile(double** targets, int* offsets, int vectors)
    {
        for (int vector = 0; vector < vectors; vector++)
        {
            for (int line = 0; line < TSimd.TileRows; line++)
            {
                Sse.Prefetch0(targets[line] + offsets[vector]);
            }
        }
    }

    /// <summary>Adds the buffer, which holds minus the product, to the target, and leaves it zero.</summary>
    private void Scatter(in BlockUpdate update, int row, int height, nint columns, double* buffer)
    {
        int* targetColumns = update.TargetColumns;
        for (int line = 0; line < height; line++, buffer += paddedWidth)
        {
            double* target = update.Target + update.TargetRows[row + line];
            for (nint column = 0; column < columns; column++)
            {
                target[targetColumns[column]] += buffer[column];
                buffer[column] = 0;
            }
        }
    }
}
