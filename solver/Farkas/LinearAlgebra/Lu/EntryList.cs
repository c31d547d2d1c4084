namespace Farkas.LinearAlgebra.Lu;

/// <summary>A reusable list of matrix entries, in three parallel arrays.</summary>
internal sealed class EntryList
{
    private int[] rows = new int[64];
    private int[] columns = new int[64];
    private double[] values = new double[64];

    public int Count { get; set; }

    public Span<int> Rows => rows.AsSpan(0, Count);

    public Span<int> Columns => columns.AsSpan(0, Count);

    public Span<double> Values => values.AsSpan(0, Count);

    public void Add(int row, int column, double value)
    {
        int count = Count;
        if (count == rows.Length)
        {
            Buffers.Reserve(ref rows, count + 1);
            Buffers.Reserve(ref columns, count + 1);
            Buffers.Reserve(ref values, count + 1);
        }

        rows[count] = row;
        columns[count] = column;
        values[count] = value;
        Count = count + 1;
    }
}
