namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// Sparse lines that grow and shrink in one pool. A line that outgrows its place moves to the pool's end. A long
/// line can have a map from its indices to their places, so that a change does not have to search it.
/// </summary>
internal sealed class LinePool(bool hasValues)
{
    private const int Spare = 4;

    private int[] starts = [];
    private int[] counts = [];
    private int[] capacities = [];
    private int[] indices = [];
    private double[] values = [];
    private int used;
    private Dictionary<int, int>?[]? maps;

    public int[] Counts => counts;

    public Span<int> IndicesOf(int line) => indices.AsSpan(starts[line], counts[line]);

    public Span<double> ValuesOf(int line) => values.AsSpan(starts[line], counts[line]);

    /// <summary>Empties the pool, with room for lines of so many entries in all.</summary>
    public void Reset(int lineCount, int openedLines, int entries)
    {
        Reserve(entries + (Spare * openedLines));
        Buffers.Reserve(ref starts, lineCount);
        Buffers.Reserve(ref counts, lineCount);
        Buffers.Reserve(ref capacities, lineCount);
        (used, maps) = (0, null);
    }

    public void Map(int line)
    {
        var map = (maps ??= new Dictionary<int, int>?[counts.Length])[line] = new(counts[line]);
        foreach (int index in IndicesOf(line))
        {
            map[index] = map.Count;
        }
    }

    public bool IsMapped(int line) => maps?[line] is not null;

    /// <summary>The place of an index in a line, or -1.</summary>
    public int Find(int line, int index) =>
        maps?[line] is not { } map ? IndicesOf(line).IndexOf(index)
        : map.TryGetValue(index, out int place) ? place : -1;

    public void Open(int line, int expectedCount)
    {
        counts[line] = 0;
        Place(line, expectedCount + Spare);
    }

    public void MakeRoom(int line, int extra)
    {
        int count = counts[line];
        if (count + extra > capacities[line])
        {
            int oldStart = starts[line];
            Place(line, 2 * (count + extra));
            Array.Copy(indices, oldStart, indices, starts[line], count);
            if (hasValues)
            {
                Array.Copy(values, oldStart, values, starts[line], count);
            }
        }
    }

    public void Add(int line, int index)
    {
        maps?[line]?.Add(index, counts[line]);
        indices[starts[line] + counts[line]++] = index;
    }

    public void Add(int line, int index, double value)
    {
        maps?[line]?.Add(index, counts[line]);
        int slot = starts[line] + counts[line]++;
        indices[slot] = index;
        values[slot] = value;
    }

    /// <summary>Removes an index that the line holds, and returns its value where there are values.</summary>
    public double Remove(int line, int index)
    {
        int slot = starts[line] + Find(line, index), last = starts[line] + --counts[line];
        indices[slot] = indices[last];
        if (maps?[line] is { } map)
        {
            map[indices[slot]] = slot - starts[line];
            map.Remove(index);
        }

        if (!hasValues)
        {
            return 0;
        }

        double value = values[slot];
        values[slot] = values[last];
        return value;
    }

    private void Place(int line, int capacity)
    {
        starts[line] = used;
        capacities[line] = capacity;
        used += capacity;
        Reserve(used);
    }

    private void Reserve(int length)
    {
        Buffers.Reserve(ref indices, length);
        if (hasValues)
        {
            Buffers.Reserve(ref values, length);
        }
    }
}
