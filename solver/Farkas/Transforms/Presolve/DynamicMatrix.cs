using System.Runtime.CompilerServices;

namespace Farkas.Transforms.Presolve;

/// <summary>
/// A coefficient in a row or a column. <paramref name="Twin"/> is its position in the line that crosses this one.
/// </summary>
internal record struct Entry(int Index, int Twin, double Value);

/// <summary>
/// A sparse matrix that changes, held by rows and by columns. Each entry knows where its twin is, so removal takes
/// constant time. Lines are unordered: a removal moves the line's last entry into the gap, and an insertion outdates
/// every span.
/// </summary>
internal sealed class DynamicMatrix
{
    private readonly Lines rows;
    private readonly Lines columns;

    public DynamicMatrix(SparseMatrix matrix)
    {
        int[] rowLengths = new int[matrix.RowCount], columnLengths = new int[matrix.ColumnCount];
        foreach (int row in matrix.Indices)
        {
            rowLengths[row]++;
        }

        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            columnLengths[column] = matrix.LengthOf(column);
        }

        rows = new Lines(rowLengths, matrix.EntryCount);
        columns = new Lines(columnLengths, matrix.EntryCount);
        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            var indices = matrix.IndicesOf(column);
            var values = matrix.ValuesOf(column);
            for (int entry = 0, position = 0; entry < indices.Length; entry++)
            {
                if (values[entry] != 0)
                {
                    int twin = rows.Fill(indices[entry], new Entry(column, position++, values[entry]));
                    columns.Fill(column, new Entry(indices[entry], twin, values[entry]));
                    EntryCount++;
                }
            }
        }
    }

    public int EntryCount { get; private set; }

    public ReadOnlySpan<Entry> Row(int row) => rows[row];

    public ReadOnlySpan<Entry> Column(int column) => columns[column];

    /// <summary>The position of a column's entry in a row, or -1. It searches the shorter of the two lines.</summary>
    public int Find(int row, int column)
    {
        Span<Entry> rowEntries = rows[row], columnEntries = columns[column];
        bool byRow = rowEntries.Length <= columnEntries.Length;
        var entries = byRow ? rowEntries : columnEntries;
        int wanted = byRow ? column : row;
        for (int position = 0; position < entries.Length; position++)
        {
            if (entries[position].Index == wanted)
            {
                return byRow ? position : entries[position].Twin;
            }
        }

        return -1;
    }

    public void Insert(int row, int column, double value)
    {
        int rowPosition = rows[row].Length;
        rows.Append(row, new Entry(column, columns[column].Length, value));
        columns.Append(column, new Entry(row, rowPosition, value));
        EntryCount++;
    }

    /// <summary>Changes the entry at a position of a row. Zero removes it.</summary>
    public void Set(int row, int position, double value)
    {
        var entry = rows[row][position];
        if (value != 0)
        {
            rows[row][position].Value = value;
            columns[entry.Index][entry.Twin].Value = value;
            return;
        }

        rows.Remove(row, position, columns);
        columns.Remove(entry.Index, entry.Twin, rows);
        EntryCount--;
    }

    /// <summary>Lines in one pool. A line that outgrows its room moves to the pool's end.</summary>
    private sealed class Lines
    {
        private readonly (int Start, int Length, int Room)[] extents;
        private Entry[] pool;
        private int used;

        public Lines(int[] lengths, int total)
        {
            extents = new (int, int, int)[lengths.Length];
            pool = GC.AllocateUninitializedArray<Entry>(total + (total / 8) + 16);
            for (int line = 0; line < lengths.Length; line++)
            {
                extents[line] = (used, 0, lengths[line]);
                used += lengths[line];
            }
        }

        public Span<Entry> this[int line] => pool.AsSpan(extents[line].Start, extents[line].Length);

        /// <summary>Appends to a line that has room, and returns the position.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Fill(int line, Entry entry)
        {
            ref var extent = ref extents[line];
            pool[extent.Start + extent.Length] = entry;
            return extent.Length++;
        }

        public void Append(int line, Entry entry)
        {
            ref var extent = ref extents[line];
            if (extent.Length == extent.Room)
            {
                int room = RoomFor(extent.Length);
                if (used + room > pool.Length)
                {
                    Compact(room);
                }

                this[line].CopyTo(pool.AsSpan(used));
                extent = (used, extent.Length, room);
                used += room;
            }

            Fill(line, entry);
        }

        public void Remove(int line, int position, Lines crossing)
        {
            var entries = this[line];
            if (position < entries.Length - 1)
            {
                var moved = entries[position] = entries[^1];
                crossing[moved.Index][moved.Twin].Twin = position;
            }

            extents[line].Length--;
        }

        private static int RoomFor(int length) => length + (length / 2) + 2;

        /// <summary>Lines keep their spare room, or those that are growing would all move again at once.</summary>
        private void Compact(int extra)
        {
            int live = extents.Sum(extent => Math.Min(extent.Room, RoomFor(extent.Length)));
            var packed = GC.AllocateUninitializedArray<Entry>(live + (live / 2) + extents.Length + extra);
            used = 0;
            for (int line = 0; line < extents.Length; line++)
            {
                int length = extents[line].Length, room = Math.Min(extents[line].Room, RoomFor(length));
                this[line].CopyTo(packed.AsSpan(used));
                extents[line] = (used, length, room);
                used += room;
            }

            pool = packed;
        }
    }
}
