using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// A bit for each place of a dense vector that may be nonzero, so that those places can be visited in order, 64 a word.
/// A large set also has a flag for each block of 64 words, which is set whenever one of them is not zero. Without the
/// flags each visit would pass over all words, and as many solves as there are places would take quadratic time.
/// </summary>
internal sealed class MarkSet
{
    /// <summary>Fewer words are searched sooner than flags are kept.</summary>
    private const int LeastFlaggedWords = 512;

    private readonly bool[]? flags;

    public MarkSet(int capacity)
    {
        int words = (capacity >> 6) + 1;
        flags = words < LeastFlaggedWords ? null : new bool[(words >> 6) + 1];
        Words = new ulong[flags is null ? words : flags.Length << 6];
    }

    /// <summary>A caller may clear bits here, but not set them.</summary>
    public ulong[] Words { get; }

    /// <summary>The operations of a visit to the first so many places, if hardly any is marked.</summary>
    public static int SearchWork(int places) => Math.Min(places >> 6, LeastFlaggedWords);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int place)
    {
        Words[place >> 6] |= 1UL << place;
        flags?[place >> 12] = true;
    }

    /// <summary>Marks places <paramref name="first"/> to <paramref name="limit"/> - 1.</summary>
    public void AddRange(int first, int limit)
    {
        for (int place = first; place < limit; place = (place | 63) + 1)
        {
            ulong bits = ulong.MaxValue << place;
            Words[place >> 6] |= (place | 63) < limit ? bits : bits & ~(ulong.MaxValue << limit);
            flags?[place >> 12] = true;
        }
    }

    /// <summary>dense -= multiplier · line, marking each place that is touched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Subtract(int[] indices, double[] values, int start, int end, double multiplier, double[] dense)
    {
        SparseKernels.SubtractMarking(indices, values, start, end, multiplier, dense, Words);
        if (flags is { } blocks)
        {
            for (int entry = start; entry < end; entry++)
            {
                blocks[indices[entry] >> 12] = true;
            }
        }
    }

    /// <summary>Sets each word of a range to the pattern of nonzeros of its 64 values.</summary>
    public void MarkNonzeros(double[] dense, int firstWord, int endWord)
    {
        var words = Words.AsSpan(firstWord..endWord);
        var vectors = MemoryMarshal.Cast<double, Vector512<double>>(dense.AsSpan((firstWord << 6)..(endWord << 6)));
        for (int word = 0; word < words.Length; word++)
        {
            var block = vectors.Slice(word << 3, 8);
            ulong zeros = 0;
            for (int part = 0; part < block.Length; part++)
            {
                var isZero = Vector512.Equals(block[part], Vector512<double>.Zero);
                zeros |= isZero.ExtractMostSignificantBits() << (part << 3);
            }

            words[word] = ~zeros;
        }

        flags?.AsSpan((firstWord >> 6)..((endWord + 63) >> 6)).Fill(true);
    }

    /// <summary>The first word with a mark, from <paramref name="word"/> to before the end, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextWord(int word, int endWord) =>
        word >= endWord ? -1 : Words[word] != 0 ? word : SearchForwards(word, endWord);

    /// <summary>The last word with a mark, from <paramref name="word"/> down to the first, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PreviousWord(int word, int firstWord) =>
        word < firstWord ? -1 : Words[word] != 0 ? word : SearchBackwards(word, firstWord);

    private int SearchForwards(int word, int endWord)
    {
        if (flags is null)
        {
            int offset = Words.AsSpan(word..endWord).IndexOfAnyExcept(0UL);
            return offset < 0 ? -1 : word + offset;
        }

        for (int block = word >> 6, skipped; (skipped = flags.AsSpan(block).IndexOf(true)) >= 0; block++)
        {
            block += skipped;
            ulong marked = WordsWithMarks(block) & (ulong.MaxValue << Math.Max(0, word - (block << 6)));
            if (marked != 0)
            {
                int found = (block << 6) + BitOperations.TrailingZeroCount(marked);
                return found < endWord ? found : -1;
            }
        }

        return -1;
    }

    private int SearchBackwards(int word, int firstWord)
    {
        if (flags is null)
        {
            int offset = Words.AsSpan(firstWord..word).LastIndexOfAnyExcept(0UL);
            return offset < 0 ? -1 : firstWord + offset;
        }

        for (int block = (word >> 6) + 1; (block = flags.AsSpan(0, block).LastIndexOf(true)) >= 0;)
        {
            ulong marked = WordsWithMarks(block) & (ulong.MaxValue >> Math.Max(0, (block << 6) + 63 - word));
            if (marked != 0)
            {
                int found = (block << 6) + BitOperations.Log2(marked);
                return found >= firstWord ? found : -1;
            }
        }

        return -1;
    }

    /// <summary>A bit for each word of a block that is not zero. An empty block loses its flag here.</summary>
    private ulong WordsWithMarks(int block)
    {
        var vectors = MemoryMarshal.Cast<ulong, Vector512<ulong>>(Words.AsSpan(block << 6, 64));
        ulong zeros = 0;
        for (int part = 0; part < vectors.Length; part++)
        {
            zeros |= Vector512.Equals(vectors[part], Vector512<ulong>.Zero).ExtractMostSignificantBits() << (part << 3);
        }

        flags?[block] = zeros != ulong.MaxValue;
        return ~zeros;
    }
}
