using System.Collections;

namespace Farkas.Modeling.Formats;

/// <summary>
/// Numbers names in order of arrival. They lie end to end as UTF-8, under an open-addressed hash table.
/// </summary>
internal sealed class NameTable
{
    private byte[] text = new byte[256];
    private int[] starts = new int[16];

    /// <summary>
    /// A name's hash in the high half, and its index plus one in the low half. Zero is an empty slot.
    /// </summary>
    private long[] slots = new long[32];

    /// <summary>The indices of the last two names that were looked up.</summary>
    private (int Last, int Before) recent;

    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int index] => text.AsSpan(starts[index], starts[index + 1] - starts[index]);

    /// <summary>The index of a name, or -1.</summary>
    public int IndexOf(ReadOnlySpan<byte> name) =>
        Remember(Guess(name) is >= 0 and var guess ? guess : (int)slots[SlotOf(name, HashOf(name))] - 1);

    /// <summary>Finds a name or appends it, and says whether it was new.</summary>
    public bool TryAdd(ReadOnlySpan<byte> name, out int index)
    {
        if ((index = Guess(name)) >= 0)
        {
            Remember(index);
            return false;
        }

        int hash = HashOf(name), slot = SlotOf(name, hash);
        if ((index = (int)slots[slot] - 1) >= 0)
        {
            Remember(index);
            return false;
        }

        index = Count++;
        long end = (long)starts[index] + name.Length;
        if (end > text.Length)
        {
            Array.Resize(
                ref text,
                end <= InputLimits.Entries
                    ? (int)Math.Min(2 * end, InputLimits.Entries)
                    : throw new InputException(
                        $"the names are longer than the limit of {InputLimits.Entries} bytes in all"));
        }

        if (Count == starts.Length)
        {
            Array.Resize(ref starts, 2 * Count);
        }

        name.CopyTo(text.AsSpan(starts[index]));
        starts[Count] = (int)end;
        slots[slot] = ((long)hash << 32) | (uint)Count;
        if (Count > slots.Length / 4 * 3)
        {
            Rehash();
        }

        return true;
    }

    /// <summary>The names without the hash table. Each becomes a string only when it is asked for.</summary>
    public IReadOnlyList<string> ToList() => new PackedNames(text[..starts[Count]], starts[..(Count + 1)]);

    /// <summary>FNV-1a, with the high bits folded in because the table uses the low ones.</summary>
    private static int HashOf(ReadOnlySpan<byte> name)
    {
        ulong hash = 14695981039346656037;
        foreach (byte letter in name)
        {
            hash = (hash ^ letter) * 1099511628211;
        }

        return (int)(hash ^ (hash >> 32));
    }

    /// <summary>Files mostly name things in order, and a right guess spares a large table's cache miss.</summary>
    private int Guess(ReadOnlySpan<byte> name) =>
        IsAt(name, recent.Last + 1) ? recent.Last + 1 : IsAt(name, recent.Before + 1) ? recent.Before + 1 : -1;

    private int Remember(int index)
    {
        recent = (index, index == recent.Last + 1 ? recent.Before : recent.Last);
        return index;
    }

    private bool IsAt(ReadOnlySpan<byte> name, int index) => index < Count && name.SequenceEqual(this[index]);

    private int SlotOf(ReadOnlySpan<byte> name, int hash)
    {
        int mask = slots.Length - 1, slot = hash & mask;
        while (
            slots[slot] is not 0 and var held && ((int)(held >> 32) != hash || !name.SequenceEqual(this[(int)held - 1]))
        )
        {
            slot = (slot + 1) & mask;
        }

        return slot;
    }

    private void Rehash()
    {
        var old = slots;
        slots = new long[2 * old.Length];
        int mask = slots.Length - 1;
        foreach (long held in old)
        {
            int slot = (int)(held >> 32) & mask;
            while (held != 0 && slots[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            slots[slot] |= held;
        }
    }

    private sealed class PackedNames(byte[] text, int[] starts) : IReadOnlyList<string>
    {
        public int Count => starts.Length - 1;

        public string this[int index] => TextInput.Decode(text.AsSpan(starts[index]..starts[index + 1]));

        public IEnumerator<string> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
