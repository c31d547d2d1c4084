namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// Right-looking elimination of a nucleus. Each pivot has a small Markowitz count (r - 1)(c - 1) among the entries that
/// pass the threshold test in their column. Values are kept by columns, and rows keep only their pattern. Once the rest
/// is dense it goes to <see cref="DenseElimination"/>.
/// </summary>
internal sealed class MarkowitzElimination
{
    /// <summary>The rows and columns examined once a pivot is at hand. More gives hardly less fill.</summary>
    private const int SearchedLines = 4;

    /// <summary>From this share of nonzeros on, vector arithmetic on the zeros too is quicker than indexing.</summary>
    private const double DenseShare = 0.3;
    private const int SmallestDenseOrder = 24;
    private const long WorkBetweenStopChecks = 1 << 22;

    /// <summary>
    /// A line with so many entries, and so many times the mean, gets a map. Nearly every pivot may change a few of its
    /// entries, and passing over it each time would be quadratic.
    /// </summary>
    private const int LongLine = 1000, LongOverMean = 20;

    /// <summary>The entries that can be passed over in the time of one look-up in a map.</summary>
    private const int LookUpCost = 16;

    private readonly LinePool columns = new(hasValues: true);
    private readonly LinePool rows = new(hasValues: false);
    private readonly CountBuckets columnBuckets = new();
    private readonly CountBuckets rowBuckets = new();
    private readonly DenseElimination dense = new();
    private double[] columnMaxima = [];
    private int[] activeColumns = [];
    private int[] rowSizes = [];

    // By row: its multiplier in the pivot column (zero if it has none), and the last update that met it.
    private double[] multipliers = [];
    private int[] visits = [];
    private int visit;
    private long entryCount;
    private int rowsLeft;
    private int columnsLeft;

    public bool Run(
        ColumnView matrix,
        ReadOnlySpan<int> sources,
        PivotSequence sequence,
        PivotThresholds thresholds,
        Func<bool> shouldStop)
    {
        int columnCount = Load(matrix, sources, sequence);
        long nextStopCheck = WorkBetweenStopChecks;
        while (rowsLeft > 0 && columnsLeft > 0)
        {
            if (rowsLeft >= SmallestDenseOrder && entryCount > DenseShare * rowsLeft * columnsLeft)
            {
                var candidates = activeColumns.AsSpan(0, columnCount);
                return dense.Run(columns, candidates, matrix.RowCount, sequence, thresholds.Absolute, shouldStop);
            }

            var (row, column) = FindPivot(thresholds, sequence);
            if (row < 0)
            {
                break;
            }

            Eliminate(row, column, sequence);
            if (sequence.Work > nextStopCheck)
            {
                nextStopCheck = sequence.Work + WorkBetweenStopChecks;
                if (shouldStop())
                {
                    return false;
                }
            }
        }

        return true;
    }

    private int Load(ColumnView matrix, ReadOnlySpan<int> sources, PivotSequence sequence)
    {
        int rowCount = matrix.RowCount, columnCount = 0;
        Buffers.Reserve(ref columnMaxima, sources.Length);
        Buffers.Reserve(ref activeColumns, sources.Length);
        Buffers.Reserve(ref multipliers, rowCount);
        Buffers.Reserve(ref visits, rowCount);
        Buffers.Reserve(ref rowSizes, rowCount);
        Array.Clear(rowSizes, 0, rowCount);
        Array.Clear(visits, 0, rowCount);
        int entries = 0;
        for (int column = 0; column < sources.Length; column++)
        {
            entries += sequence.ColumnPositions[column] < 0 ? matrix.IndicesOf(sources[column]).Length : 0;
        }

        columns.Reset(sources.Length, sources.Length - sequence.Count, entries);
        rows.Reset(rowCount, rowCount - sequence.Count, entries);
        entryCount = visit = 0;
        for (int column = 0; column < sources.Length; column++)
        {
            if (sequence.ColumnPositions[column] < 0)
            {
                activeColumns[columnCount++] = column;
                LoadColumn(column, matrix.IndicesOf(sources[column]), matrix.ValuesOf(sources[column]), sequence);
            }
        }

        (rowsLeft, columnsLeft) = (rowCount - sequence.Count, columnCount);
        columnBuckets.Reset(sources.Length, Math.Max(rowsLeft, columnsLeft));
        rowBuckets.Reset(rowCount, Math.Max(rowsLeft, columnsLeft));
        for (int row = 0; row < rowCount; row++)
        {
            if (sequence.RowPositions[row] < 0)
            {
                rows.Open(row, rowSizes[row]);
                rowBuckets.Insert(row, rowSizes[row]);
            }
        }

        foreach (int column in activeColumns.AsSpan(0, columnCount))
        {
            columnBuckets.Insert(column, columns.Counts[column]);
            foreach (int row in columns.IndicesOf(column))
            {
                rows.Add(row, column);
            }
        }

        MapLongLines(activeColumns.AsSpan(0, columnCount));
        sequence.Work += 8 * entryCount;
        return columnCount;
    }

    private void MapLongLines(ReadOnlySpan<int> active)
    {
        long longColumn = Math.Max(LongLine, LongOverMean * entryCount / Math.Max(1, columnsLeft));
        foreach (int column in active)
        {
            if (columns.Counts[column] >= longColumn)
            {
                columns.Map(column);
            }
        }

        // A row holds indices alone, which are searched a vector at a time.
        long longRow = Math.Max(4 * LongLine, LongOverMean * entryCount / Math.Max(1, rowsLeft));
        for (int count = columnsLeft; count >= longRow; count--)
        {
            for (int row = rowBuckets.First(count); row >= 0; row = rowBuckets.Next(row))
            {
                rows.Map(row);
            }
        }
    }

    private void LoadColumn(int column, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, PivotSequence sequence)
    {
        columns.Open(column, indices.Length);
        columnMaxima[column] = -1;
        for (int entry = 0; entry < indices.Length; entry++)
        {
            int row = indices[entry];
            if (sequence.RowPositions[row] >= 0)
            {
                sequence.Upper.Add(row, column, values[entry]);
            }
            else
            {
                columns.Add(column, row, values[entry]);
                rowSizes[row]++;
                entryCount++;
            }
        }
    }

    private (int Row, int Column) FindPivot(PivotThresholds thresholds, PivotSequence sequence)
    {
        var best = (Row: -1, Column: -1);
        long bestCost = long.MaxValue;
        int searched = 0;
        var (rowCounts, columnCounts) = (rows.Counts, columns.Counts);
        for (int count = 1; count <= Math.Max(rowsLeft, columnsLeft); count++)
        {
            long unbeatable = (long)(count - 1) * (count - 1);
            for (int column = columnBuckets.First(count), next; column >= 0; column = next)
            {
                next = columnBuckets.Next(column);
                columnMaxima[column] = columns.IsMapped(column) ? -1 : columnMaxima[column];
                if (MaximumOf(column) < thresholds.Absolute)
                {
                    DropColumn(column);
                    continue;
                }

                double smallest = SmallestPivot(column, thresholds), bestSize = double.PositiveInfinity;
                var indices = columns.IndicesOf(column);
                var values = columns.ValuesOf(column);
                for (int entry = 0; entry < indices.Length; entry++)
                {
                    long cost = (long)(count - 1) * (rowCounts[indices[entry]] - 1);
                    double size = Math.Abs(values[entry]);
                    if (size >= smallest && (cost < bestCost || (cost == bestCost && size > bestSize)))
                    {
                        (best, bestCost, bestSize) = ((indices[entry], column), cost, size);
                    }
                }

                sequence.Work += 2 * count;
                if (bestCost <= unbeatable || ++searched >= SearchedLines)
                {
                    return best;
                }
            }

            for (int row = rowBuckets.First(count); row >= 0; row = rowBuckets.Next(row))
            {
                foreach (int column in rows.IndicesOf(row))
                {
                    long cost = (long)(count - 1) * (columnCounts[column] - 1);
                    if (cost < bestCost
                        && Math.Abs(columns.ValuesOf(column)[columns.Find(column, row)])
                            >= SmallestPivot(column, thresholds))
                    {
                        (best, bestCost) = ((row, column), cost);
                    }
                }

                sequence.Work += 8 * count;
                if (best.Row >= 0 && (bestCost <= unbeatable + count - 1 || ++searched >= SearchedLines))
                {
                    return best;
                }
            }
        }

        return best;
    }

    private double SmallestPivot(int column, PivotThresholds thresholds) =>
        Math.Max(thresholds.Absolute, thresholds.Relative * MaximumOf(column));

    /// <summary>A column's largest entry. For a mapped column it may be more, unless it has been reset.</summary>
    private double MaximumOf(int column)
    {
        if (columnMaxima[column] < 0)
        {
            double maximum = 0;
            foreach (double value in columns.ValuesOf(column))
            {
                maximum = double.MaxNative(maximum, Math.Abs(value));
            }

            columnMaxima[column] = maximum;
        }

        return columnMaxima[column];
    }

    /// <summary>Gives up a column that depends on the pivot columns so far.</summary>
    private void DropColumn(int column)
    {
        foreach (int row in columns.IndicesOf(column))
        {
            rows.Remove(row, column);
            rowBuckets.Remove(row);
            rowBuckets.Insert(row, rows.Counts[row]);
        }

        RetireColumn(column);
    }

    private void RetireColumn(int column)
    {
        columnBuckets.Remove(column);
        entryCount -= columns.Counts[column];
        columns.Counts[column] = 0;
        columnsLeft--;
    }

    private void Eliminate(int pivotRow, int pivotColumn, PivotSequence sequence)
    {
        double pivot = columns.Remove(pivotColumn, pivotRow);
        rows.Remove(pivotRow, pivotColumn);
        rowBuckets.Remove(pivotRow);
        rowsLeft--;
        int width = rows.Counts[pivotRow], firstLower = sequence.Lower.Count;
        entryCount -= width + 1;
        var indices = columns.IndicesOf(pivotColumn);
        var values = columns.ValuesOf(pivotColumn);
        for (int entry = 0; entry < indices.Length; entry++)
        {
            int row = indices[entry];
            rows.Remove(row, pivotColumn);
            if (Math.Abs(values[entry]) > SolveVector.Negligible)
            {
                sequence.Lower.Add(row, pivotColumn, multipliers[row] = values[entry] / pivot);
                rows.MakeRoom(row, width);
            }
        }

        var lowerRows = sequence.Lower.Rows[firstLower..];
        foreach (int column in rows.IndicesOf(pivotRow))
        {
            double value = columns.Remove(column, pivotRow);
            bool looksUp = columns.IsMapped(column) && LookUpCost * (long)lowerRows.Length < columns.Counts[column];
            if (Math.Abs(value) > SolveVector.Negligible)
            {
                sequence.Upper.Add(pivotRow, column, value);
                if (looksUp)
                {
                    UpdateMappedColumn(column, value, lowerRows);
                    sequence.Work += 2 * LookUpCost * (lowerRows.Length + 1);
                }
                else if (lowerRows.Length > 0)
                {
                    UpdateColumn(column, value, lowerRows);
                    sequence.Work += 2 * (columns.Counts[column] + lowerRows.Length);
                }
            }

            columnMaxima[column] = looksUp ? columnMaxima[column] : -1;
            columnBuckets.Remove(column);
            columnBuckets.Insert(column, columns.Counts[column]);
        }

        foreach (int row in columns.IndicesOf(pivotColumn))
        {
            multipliers[row] = 0;
            rowBuckets.Remove(row);
            rowBuckets.Insert(row, rows.Counts[row]);
        }

        sequence.Work += 20 * (width + indices.Length + 2);
        RetireColumn(pivotColumn);
        sequence.Add(pivotRow, pivotColumn, pivot);
    }

    /// <summary>The same as <see cref="UpdateColumn"/>, without a pass over the column.</summary>
    private void UpdateMappedColumn(int column, double value, ReadOnlySpan<int> lowerRows)
    {
        double maximum = MaximumOf(column);
        columns.MakeRoom(column, lowerRows.Length);
        foreach (int row in lowerRows)
        {
            int place = columns.Find(column, row);
            if (place < 0)
            {
                place = columns.Counts[column];
                columns.Add(column, row, 0);
                rows.Add(row, column);
                entryCount++;
            }

            maximum = Math.Max(maximum, Math.Abs(columns.ValuesOf(column)[place] -= value * multipliers[row]));
        }

        columnMaxima[column] = maximum;
    }

    /// <summary>column -= value · multipliers, with fill where the column had no entry.</summary>
    private void UpdateColumn(int column, double value, ReadOnlySpan<int> lowerRows)
    {
        var (factors, visited) = (multipliers, visits);
        var indices = columns.IndicesOf(column);
        var values = columns.ValuesOf(column);
        int stamp = ++visit, fill = lowerRows.Length;
        for (int entry = 0; entry < indices.Length; entry++)
        {
            int row = indices[entry];
            double factor = factors[row];
            values[entry] -= value * factor;
            visited[row] = stamp;
            fill -= factor != 0 ? 1 : 0;
        }

        if (fill > 0)
        {
            columns.MakeRoom(column, fill);
            entryCount += fill;
            foreach (int row in lowerRows)
            {
                if (visited[row] != stamp)
                {
                    columns.Add(column, row, -value * factors[row]);
                    rows.Add(row, column);
                }
            }
        }
    }
}
