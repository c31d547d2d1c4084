namespace Farkas.Modeling.Derivatives;

/// <summary>Takes a Hessian's entries in a fixed order. Variables are given by their places in the tape.</summary>
internal interface IEntrySink
{
    void Add(int first, int second, double value);

    void AddToBorder(int border, int place, double value);
}

internal ref struct ValueSink(Span<double> entries) : IEntrySink
{
    private readonly Span<double> entries = entries;
    private int count;

    public void Add(int first, int second, double value) => entries[count++] = value;

    public void AddToBorder(int border, int place, double value) => entries[count++] = value;
}

internal ref struct PatternSink(int[] variables, Span<int> rows, Span<int> columns, int firstBorder = 0) : IEntrySink
{
    private readonly Span<int> rows = rows;
    private readonly Span<int> columns = columns;
    private int count;

    public void Add(int first, int second, double value) => Put(variables[first], variables[second]);

    public void AddToBorder(int border, int place, double value) => Put(firstBorder + border, variables[place]);

    private void Put(int row, int column)
    {
        rows[count] = row;
        columns[count++] = column;
    }
}
