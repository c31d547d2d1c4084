using System.Buffers.Text;
using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Text;
using Farkas.Exact.Numbers;

namespace Farkas.Exact.Proofs;

/// <summary>
/// Writes the words and numbers of a proof, each followed by a blank. Compressed text is a series of gzip members, so
/// that it can be cut or joined wherever it was flushed.
/// </summary>
internal sealed class ProofText(Stream stream, bool compress) : IDisposable
{
    /// <summary>Room for any number that is not large.</summary>
    private const int Room = 64;

    private readonly byte[] buffer = new byte[1 << 18];
    private GZipStream? member;
    private int length;

    public ProofText Word(ReadOnlySpan<byte> word)
    {
        while (word.Length + Room > buffer.Length - length)
        {
            int count = Math.Min(word.Length, buffer.Length - length);
            word[..count].CopyTo(buffer.AsSpan(length));
            word = word[count..];
            length += count;
            Drain();
        }

        word.CopyTo(buffer.AsSpan(length));
        length += word.Length;
        buffer[length++] = (byte)' ';
        return this;
    }

    public ProofText Word(string word) => Word(Encoding.UTF8.GetBytes(word));

    public ProofText Number(long value)
    {
        Reserve();
        Utf8Formatter.TryFormat(value, buffer.AsSpan(length), out int count);
        return Close(count);
    }

    public ProofText Number(in Whole value)
    {
        if (value.IsLong || value.IsLarge)
        {
            return value.IsLong ? Number(value.AsLong) : Word(DecimalDigits.Of(value.Big));
        }

        Reserve();
        value.Small.TryFormat(buffer.AsSpan(length), out int count, default, CultureInfo.InvariantCulture);
        return Close(count);
    }

    public ProofText Number(Rational value) =>
        value.IsInteger ? Number((Whole)value.Numerator)
        : value.IsFinite ? Number((Whole)value.Numerator).Join('/').Number((Whole)value.Denominator)
        : Word(value.Sign > 0 ? "inf"u8 : "-inf"u8);

    /// <summary>A quotient of nonzero numbers in its lowest terms, by Stein's binary algorithm.</summary>
    public ProofText Quotient(long numerator, long denominator)
    {
        static long Odd(long value) => value >> BitOperations.TrailingZeroCount(value);
        long first = Odd(Math.Abs(numerator)), second = Odd(Math.Abs(denominator));
        while (first != second && Math.Min(first, second) > 1)
        {
            (first, second) = (Math.Min(first, second), Odd(Math.Abs(first - second)));
        }

        int twos = BitOperations.TrailingZeroCount(numerator | denominator);
        long divisor = Math.Sign(denominator) * (Math.Min(first, second) << twos);
        Number(numerator / divisor);
        return denominator == divisor ? this : Join('/').Number(denominator / divisor);
    }

    /// <summary>A fraction as it is, with a denominator from <see cref="Digits"/>.</summary>
    public ProofText Fraction(in Whole numerator, byte[] denominator) =>
        denominator is [(byte)'1'] ? Number(numerator) : Number(numerator).Join('/').Word(denominator);

    public static byte[] Digits(Whole value) =>
        value.IsLong && value.AsLong == 1 ? [(byte)'1'] : [.. DecimalDigits.Of(value.Big)];

    /// <summary>Replaces the last blank.</summary>
    public ProofText Join(char mark)
    {
        buffer[length - 1] = (byte)mark;
        return this;
    }

    public void EndLine() => Join('\n');

    public void Flush()
    {
        Drain();
        member?.Dispose();
        member = null;
        stream.Flush();
    }

    /// <summary>
    /// Drops what was not flushed. The compressor's last bytes may not fit on a full disk, and are not needed.
    /// </summary>
    public void Dispose()
    {
        try
        {
            member?.Dispose();
        }
        catch (Exception error) when (Modeling.Formats.AtomicFile.IsWriteFailure(error))
        {
            // The failure that left it open has been reported.
        }

        (member, length) = (null, 0);
    }

    private void Reserve()
    {
        if (length + Room > buffer.Length)
        {
            Drain();
        }
    }

    private ProofText Close(int count)
    {
        length += count;
        buffer[length++] = (byte)' ';
        return this;
    }

    private void Drain()
    {
        if (length > 0)
        {
            (compress ? member ??= new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : stream)
                .Write(buffer, 0, length);
            length = 0;
        }
    }
}
