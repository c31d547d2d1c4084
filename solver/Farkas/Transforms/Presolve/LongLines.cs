namespace Farkas.Transforms.Presolve;

/// <summary>
/// Keeps the looks at long rows and columns within a budget. A look passes over the whole line, and every change queues
/// it again, so a chain of changes beside a dense line would take quadratic time. Once the budget is spent, long lines
/// wait until all else has settled, which may happen a fixed number of times.
/// <para>
/// A new bound passes over its column too, and each of that column's rows may bring a tighter one. Those rows wait in
/// the same way, and come back shuffled: of n bounds in a random order, only about ln n are the tightest so far.
/// </para>
/// </summary>
internal sealed class LongLines(PresolveModel model)
{
    /// <summary>A look at a shorter line costs about as much as the change that has queued it.</summary>
    private const int LeastLength = 64;

    private const int PassesAtOnce = 20, LaterPasses = 20, FreeEntries = 1_000_000;

    /// <summary>The passes over the matrix that new bounds may take, at first and after each release.</summary>
    private const int BoundPasses = 5;

    private readonly ChangeQueue rows = new(model.RowCount), columns = new(model.ColumnCount);
    private readonly ChangeQueue boundingRows = new(model.RowCount);
    private long entriesLeft = FreeEntries + ((long)PassesAtOnce * model.Matrix.EntryCount);
    private long boundEntriesLeft = FreeEntries + ((long)BoundPasses * model.Matrix.EntryCount);
    private int laterPasses;

    /// <summary>Whether a row may be looked at now. Otherwise it waits.</summary>
    public bool AdmitRow(int row) => Admit(rows, row, model.Row(row).Length, ref entriesLeft);

    public bool AdmitColumn(int column) => Admit(columns, column, model.Column(column).Length, ref entriesLeft);

    /// <summary>Whether a row may tighten a column's bounds now. Otherwise the row waits.</summary>
    public bool AdmitBound(int row, int column) =>
        Admit(boundingRows, row, model.Column(column).Length, ref boundEntriesLeft);

    /// <summary>Queues the waiting lines again, with the budget for one look at each. False if none may go.</summary>
    public bool Release()
    {
        if (rows.Count + columns.Count + boundingRows.Count == 0 || laterPasses == LaterPasses)
        {
            return false;
        }

        (laterPasses, entriesLeft) = (laterPasses + 1, 2L * model.Matrix.EntryCount);
        boundEntriesLeft = (long)BoundPasses * model.Matrix.EntryCount;
        int[] bounding = [.. Enumerable.Range(0, boundingRows.Count).Select(_ => boundingRows.Take())];
        new Random(laterPasses).Shuffle(bounding);
        Array.ForEach(bounding, model.ChangedRows.Add);
        while (rows.Count > 0)
        {
            model.ChangedRows.Add(rows.Take());
        }

        while (columns.Count > 0)
        {
            model.ChangedColumns.Add(columns.Take());
        }

        return true;
    }

    private static bool Admit(ChangeQueue waiting, int line, int length, ref long budget)
    {
        if (length < LeastLength)
        {
            return true;
        }

        if (budget <= 0)
        {
            waiting.Add(line);
            return false;
        }

        budget -= length;
        return true;
    }
}
