namespace Farkas.LinearAlgebra.Lu;

/// <summary>
/// B = L R₁⁻¹ … Rₖ⁻¹ U for a square selection B of columns, kept through column exchanges by the update of Forrest and
/// Tomlin (1972). Vectors on B's column side are indexed by slot, the place of a column in the selection.
/// <para>
/// Inside, everything is indexed by pivot position. An update retires the position of the column that leaves and opens
/// a new last one for the spike L⁻¹a, with a row transformation R that carries one to the other. Entries in retired
/// positions stay where they are and meet a scale of zero. So an update only appends, and <see cref="RollBack"/> can
/// undo it.
/// </para>
/// </summary>
internal sealed class BasisFactor(Func<bool> shouldStop, WorkMeter meter)
{
    /// <summary>Rounding errors grow with each update, however cheap the solves stay.</summary>
    private const int UsualMostUpdates = 1000;

    /// <summary>
    /// A large basis takes an update for so many of its rows. Each is a small part of it, and with a fixed number the
    /// factorizations for a pivot in every row would take quadratic time.
    /// </summary>
    private const int RowsPerUpdate = 4;

    /// <summary>
    /// With more entries than this for each position, a solve is quicker without marks. Logical positions count a
    /// fifth.
    /// </summary>
    private const double MarkedWorkPerRow = 1.5;

    /// <summary>The two values of an update's new diagonal must agree to this relative error.</summary>
    private const double UpdateAgreement = 1e-6;

    private readonly Elimination elimination = new();
    private readonly TriangularFactor lowerColumns = new(ascends: true);
    private readonly TriangularFactor lowerRows = new(ascends: false);
    private readonly TriangularFactor upperColumns = new(ascends: false);
    private readonly TriangularFactor upperRows = new(ascends: true);
    private readonly RowTransformations transformations = new();
    private SolveVector work = new(0);
    private int[] rowOfPosition = [];
    private int[] slotOfPosition = [];
    private int[] positionOfSlot = [];
    private double[] ones = [];
    private double[] inverseDiagonal = [];
    private double[] retiredScales = [];
    private int[] spikePositions = [];
    private double[] spikeValues = [];
    private int spikeCount;
    private long spikeEntries;
    private int order;

    public int UpdateCount => transformations.Count;

    /// <summary>
    /// Counts the factorizations, so that a caller can tell whether its updates are still here to roll back.
    /// </summary>
    public int Generation { get; private set; }

    /// <summary>The operations that the last factorization took.</summary>
    public long FactorWork { get; private set; }

    /// <summary>The operations that the updates have added to all solves since the last factorization.</summary>
    public double UpdateWork { get; private set; }

    public bool IsFull => UpdateCount >= MostUpdates;

    private int MostUpdates => Math.Max(Math.Min(UsualMostUpdates, order + 50), order / RowsPerUpdate);

    private int Limit => order + UpdateCount;

    /// <summary>
    /// Factors the selected columns. Each dependent one is replaced in <paramref name="selection"/> by the unit column
    /// of a row that found no pivot, so the result is never singular. Returns the number replaced, or -1 if it was
    /// asked to stop.
    /// </summary>
    public int Factor(ColumnView matrix, Span<int> selection, PivotThresholds thresholds)
    {
        Generation++;
        if (!elimination.Run(matrix, selection, thresholds, shouldStop))
        {
            return -1;
        }

        var sequence = elimination.Sequence;
        Resize(matrix.RowCount);
        int deficiency = order - sequence.Count;
        if (deficiency > 0)
        {
            Repair(sequence, selection, matrix.StructuralCount);
        }

        for (int index = 0; index < order; index++)
        {
            rowOfPosition[sequence.RowPositions[index]] = index;
            slotOfPosition[positionOfSlot[index] = sequence.ColumnPositions[index]] = index;
            inverseDiagonal[index] = 1 / sequence.Pivots[index];
        }

        Store(sequence, sequence.Lower, lowerColumns, lowerRows, spare: 0);
        Store(sequence, sequence.Upper, upperColumns, upperRows, spare: 2);
        transformations.Reset(order);
        FactorWork = sequence.Work + (30L * order) + (10L * (sequence.Lower.Count + sequence.Upper.Count));
        UpdateWork = spikeEntries = 0;
        meter.Charge(FactorWork);
        return deficiency;
    }

    /// <summary>
    /// vector ← B⁻¹ vector. With <paramref name="entering"/>, it is the column that the next update brings in.
    /// </summary>
    public void Solve(IndexedVector vector, bool entering = false)
    {
        int touched = SolveLower(vector, entering);
        End(vector, touched + upperColumns.Descend(work, Limit, inverseDiagonal, slotOfPosition, vector));
    }

    /// <summary>
    /// The half of <see cref="Solve"/> that an update needs of its entering column. It empties the vector.
    /// </summary>
    public void PrepareColumn(IndexedVector vector) => Abandon(vector, SolveLower(vector, entering: true));

    /// <summary>vector ← B⁻ᵀ vector.</summary>
    public void SolveTransposed(IndexedVector vector)
    {
        Begin(vector, positionOfSlot);
        FinishTransposed(vector, upperRows.Ascend(work, 0, Limit, inverseDiagonal));
    }

    /// <summary>Sets a vector to one row of B⁻¹, and prepares an update of that slot.</summary>
    public void SolveForRow(int slot, IndexedVector vector) => FinishTransposed(vector, SolveUpperForRow(slot, vector));

    /// <summary>The half of <see cref="SolveForRow"/> that an update needs. It empties the vector.</summary>
    public void PrepareRow(int slot, IndexedVector vector) => Abandon(vector, SolveUpperForRow(slot, vector));

    /// <summary>The pivot of the prepared column in the prepared slot, from the two halves alone.</summary>
    public double PreparedPivot(int slot)
    {
        int position = positionOfSlot[slot], own = spikePositions.AsSpan(0, spikeCount).IndexOf(position);
        double rest = transformations.PreparedDot(spikePositions, spikeValues, spikeCount, work.Values);
        return ((own < 0 ? 0 : spikeValues[own]) + rest) * inverseDiagonal[position];
    }

    /// <summary>
    /// Puts the last entering column in the slot of the last <see cref="SolveForRow"/>; <paramref name="pivot"/> is
    /// that column's solved value there. False, with nothing changed, if accuracy is lost and B must be factored anew.
    /// </summary>
    public bool Update(int slot, double pivot)
    {
        int retired = positionOfSlot[slot], opened = Limit;
        double diagonal = SpikeDiagonal(retired), expected = pivot / inverseDiagonal[retired];
        if (IsFull || !(Math.Abs(diagonal - expected) <= UpdateAgreement * Math.Abs(expected)))
        {
            return false;
        }

        upperColumns.AddLine(opened, spikePositions.AsSpan(0, spikeCount), spikeValues.AsSpan(0, spikeCount));
        upperRows.AddLine(opened, [], []);
        for (int entry = 0; entry < spikeCount; entry++)
        {
            upperRows.Push(spikePositions[entry], opened, spikeValues[entry]);
        }

        retiredScales[UpdateCount] = inverseDiagonal[retired];
        (inverseDiagonal[retired], inverseDiagonal[opened]) = (0, 1 / diagonal);
        slotOfPosition[positionOfSlot[slot] = opened] = slot;
        spikeEntries += spikeCount;
        transformations.Commit(retired);
        return true;
    }

    /// <summary>Undoes the updates after the first <paramref name="updateCount"/>.</summary>
    public void RollBack(int updateCount, double updateWork)
    {
        for (int update = UpdateCount - 1; update >= updateCount; update--)
        {
            int retired = transformations.SourceOf(update);
            foreach (int position in upperColumns.IndicesOf(order + update))
            {
                upperRows.Pop(position);
                spikeEntries--;
            }

            inverseDiagonal[retired] = retiredScales[update];
            positionOfSlot[slotOfPosition[retired]] = retired;
        }

        transformations.Truncate(updateCount);
        UpdateWork = updateWork;
    }

    /// <summary>Pairs each column without a pivot with a row without one, and drops what it had put into U.</summary>
    private void Repair(PivotSequence sequence, Span<int> selection, int structuralCount)
    {
        var upper = sequence.Upper;
        int kept = 0;
        for (int entry = 0; entry < upper.Count; entry++)
        {
            upper.Rows[kept] = upper.Rows[entry];
            upper.Values[kept] = upper.Values[entry];
            upper.Columns[kept] = upper.Columns[entry];
            kept += sequence.ColumnPositions[upper.Columns[entry]] >= 0 ? 1 : 0;
        }

        upper.Count = kept;
        for (int slot = 0, row = 0; slot < order; slot++)
        {
            if (sequence.ColumnPositions[slot] < 0)
            {
                row = Array.IndexOf(sequence.RowPositions, -1, row);
                selection[slot] = structuralCount + row;
                sequence.Add(row, slot, 1);
            }
        }
    }

    private void Store(
        PivotSequence sequence, EntryList entries, TriangularFactor byColumn, TriangularFactor byRow, int spare)
    {
        var rows = entries.Rows;
        var columns = entries.Columns;
        var (rowPositions, columnPositions) = (sequence.RowPositions, sequence.ColumnPositions);
        var values = entries.Values;
        int corner = order - sequence.DenseCount, kept = 0;
        byColumn.Corner.Reset(corner, sequence.DenseCount);
        byRow.Corner.Reset(corner, sequence.DenseCount);
        for (int entry = 0; entry < rows.Length; entry++)
        {
            int row = rowPositions[rows[entry]], column = columnPositions[columns[entry]];
            if (Math.Min(row, column) < corner)
            {
                (rows[kept], columns[kept], values[kept]) = (row, column, values[entry]);
                kept++;
            }
            else
            {
                byColumn.Corner.Set(column, row, values[entry]);
                byRow.Corner.Set(row, column, values[entry]);
            }
        }

        byColumn.Build(order, ones.Length, columns[..kept], rows[..kept], values[..kept], spare: 0);
        byRow.Build(order, ones.Length, rows[..kept], columns[..kept], values[..kept], spare);
    }

    private void Resize(int rowCount)
    {
        order = rowCount;
        int capacity = order + MostUpdates + 1;
        if (capacity > ones.Length)
        {
            Buffers.Reserve(ref ones, capacity);
            capacity = ones.Length;
            Array.Fill(ones, 1);
            work = new SolveVector(capacity);
            (rowOfPosition, slotOfPosition, positionOfSlot) = (new int[capacity], new int[capacity], new int[capacity]);
            (inverseDiagonal, retiredScales) = (new double[capacity], new double[capacity]);
            (spikePositions, spikeValues) = (new int[capacity], new double[capacity]);
        }
    }

    /// <summary>
    /// Takes the retired position out of the spike, and returns the spike's entry there after the prepared
    /// transformation.
    /// </summary>
    private double SpikeDiagonal(int retired)
    {
        double diagonal = 0;
        int own = spikePositions.AsSpan(0, spikeCount).IndexOf(retired);
        if (own >= 0)
        {
            diagonal = spikeValues[own];
            spikeCount--;
            (spikePositions[own], spikeValues[own]) = (spikePositions[spikeCount], spikeValues[spikeCount]);
        }

        return diagonal + transformations.PreparedDot(spikePositions, spikeValues, spikeCount, work.Values);
    }

    private int SolveLower(IndexedVector vector, bool entering)
    {
        int given = vector.Count;
        Begin(vector, elimination.Sequence.RowPositions);
        int touched = lowerColumns.Ascend(work, lowerColumns.FirstLine, order, ones);
        var (entries, rows) = transformations.Apply(work, given + touched, ones);
        if (entering)
        {
            spikeCount = work.Pack(0, Limit, spikePositions, spikeValues);
        }

        UpdateWork += entries + (4 * rows);
        meter.Charge(entries + (2 * rows));
        return touched;
    }

    private int SolveUpperForRow(int slot, IndexedVector vector)
    {
        int position = positionOfSlot[slot];
        vector.Clear();
        vector.Append(slot, 1);
        Begin(vector, positionOfSlot);
        int touched = upperRows.Ascend(work, position, Limit, inverseDiagonal);
        transformations.Prepare(work, position, Limit, 1 / inverseDiagonal[position]);
        return touched;
    }

    private void Abandon(IndexedVector vector, int touched)
    {
        work.Clear(Limit);
        End(vector, touched);
    }

    private void Begin(IndexedVector vector, int[] positions)
    {
        bool expectsLittleWork = vector.TypicalWork < MarkedWorkPerRow * (order - (0.8 * upperColumns.FirstLine));
        work.Marked = expectsLittleWork && vector.Count < order / 2;
        work.Take(vector, positions);
    }

    private void FinishTransposed(IndexedVector vector, int touched)
    {
        var (entries, rows) = transformations.ApplyTransposed(work);
        UpdateWork += entries + rows;
        End(vector, touched + entries + lowerRows.Descend(work, order, ones, rowOfPosition, vector));
    }

    private void End(IndexedVector vector, int touched)
    {
        meter.Charge(50 + touched + (4L * vector.Count) + (work.Marked ? MarkSet.SearchWork(order) : order));
        vector.TypicalWork += 0.1 * (touched - vector.TypicalWork);
        UpdateWork += Math.Min(touched, spikeEntries * Math.Min(1, 2.0 * vector.Count / Math.Max(1, order)));
    }
}
