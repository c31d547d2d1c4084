using System.Diagnostics;
using Farkas.LinearAlgebra;

namespace Farkas.Transforms.Presolve;

internal enum PresolveVerdict
{
    Open,
    Infeasible,

    /// <summary>The problem has an improving ray, so it is unbounded if it is feasible.</summary>
    Unbounded,
}

/// <summary>
/// The problem as presolve changes it, in its original numbering. Every change keeps the rows' least and greatest
/// activities current and queues the rows and columns that it touches. Bounds never cross.
/// <para>
/// A <em>pinned</em> column takes part in something that is not linear (Q, a quadratic row, a cone, an ordered set): it
/// stays in the problem, and nothing is concluded from its cost. A nonlinear row holds only pinned columns, and is
/// never queued.
/// </para>
/// </summary>
internal sealed class PresolveModel
{
    /// <summary>
    /// A row may be relaxed by this share of its unit: far less than the check allows, since another row can magnify
    /// it. No reduction restricts a problem by more than rounding errors.
    /// </summary>
    private const double RelaxationShare = 1e-13;

    /// <summary>
    /// A side whose error passes this share of its scale no longer has the digits that the check will ask for.
    /// </summary>
    private const double AccurateShare = 1e-9;

    /// <summary>
    /// The share of its unit by which a row of a continuous problem, or of a discrete one, may be out of reach.
    /// </summary>
    private const double ContinuousMargin = 1e-8, DiscreteMargin = 2e-7;

    /// <summary>
    /// No substitution may put terms into the objective that are this many times its scale, for they must cancel.
    /// </summary>
    private const double LargestObjectiveTerm = 1e9;

    private readonly Activity[] least;
    private readonly Activity[] greatest;
    private readonly bool[] isNonlinearRow;

    /// <summary>
    /// The smaller of 1 and each row's largest coefficient: the least scale at which the check judges it.
    /// </summary>
    private readonly double[] rowUnits;
    private readonly double objectiveUnit;
    private readonly SolveContext context;
    private TermSum constant;
    private int polls;
    private long savedEntries;

    public PresolveModel(Problem problem, SolveContext context)
    {
        this.context = context;
        Original = problem;
        IsDiscrete = problem.IsDiscrete;
        Matrix = new DynamicMatrix(problem.Matrix);
        (Costs, Lower, Upper) = ([.. problem.Costs], [.. problem.ColumnLower], [.. problem.ColumnUpper]);
        (RowLower, RowUpper) = ([.. problem.RowLower], [.. problem.RowUpper]);
        (rowUnits, RowErrors, BoundErrors) = (new double[RowCount], new double[RowCount], new double[ColumnCount]);
        objectiveUnit = UnitOf(problem.Costs);
        constant.Add(problem.ObjectiveConstant);
        (RowIsGone, ColumnIsGone, IsInteger) = (new bool[RowCount], new bool[ColumnCount], new bool[ColumnCount]);
        (ChangedRows, ChangedColumns) = (new ChangeQueue(RowCount), new ChangeQueue(ColumnCount));
        (least, greatest, isNonlinearRow) = (new Activity[RowCount], new Activity[RowCount], new bool[RowCount]);
        (RowsLeft, ColumnsLeft, LongLines) = (RowCount, ColumnCount, new LongLines(this));
        IsPinned = NonlinearParts.PinnedColumns(problem, isNonlinearRow);
        for (int row = 0; row < RowCount; row++)
        {
            ChangedRows.Add(row);
            rowUnits[row] = Row(row).IsEmpty ? 1 : Math.Min(1, Largest(Row(row)));
            foreach (var entry in Row(row))
            {
                Account(row, entry.Index, entry.Value, 1);
            }

            Verdict = RowLower[row] > RowUpper[row] ? PresolveVerdict.Infeasible : Verdict;
        }

        for (int column = 0; column < ColumnCount; column++)
        {
            ChangedColumns.Add(column);
            Verdict = Lower[column] > Upper[column] ? PresolveVerdict.Infeasible : Verdict;
            if (problem.KindOf(column) == VariableKind.Integer)
            {
                MakeInteger(column);
            }
        }
    }

    public Problem Original { get; }

    /// <summary>Whether only levels need be restored, so that reductions may ignore the dual side.</summary>
    public bool IsDiscrete { get; }

    public DynamicMatrix Matrix { get; }

    public double[] Costs { get; }

    public double Constant => constant.Value;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] RowLower { get; }

    public double[] RowUpper { get; }

    /// <summary>
    /// How far rounding may have moved each row's sides from what exact data and arithmetic would give.
    /// </summary>
    public double[] RowErrors { get; }

    /// <summary>The same for each column's bounds.</summary>
    public double[] BoundErrors { get; }

    public bool[] IsInteger { get; }

    public bool[] IsPinned { get; }

    public bool[] RowIsGone { get; }

    public bool[] ColumnIsGone { get; }

    public int RowCount => RowLower.Length;

    public int ColumnCount => Costs.Length;

    public int RowsLeft { get; private set; }

    public int ColumnsLeft { get; private set; }

    public ChangeQueue ChangedRows { get; }

    public ChangeQueue ChangedColumns { get; }

    public LongLines LongLines { get; }

    public List<IUndo> Undos { get; } = [];

    /// <summary>Roughly the memory that the undos hold.</summary>
    public long UndoBytes => (64L * Undos.Count) + (16 * savedEntries);

    /// <summary>
    /// Changes and implied bounds are charged here, and each pass by its size. A reduction charges what it does
    /// besides.
    /// </summary>
    public WorkMeter Work => context.Work;

    public PresolveVerdict Verdict { get; set; }

    public bool IsInterrupted { get; private set; }

    /// <summary>
    /// Whether there is a verdict or a limit. It reads the clock only now and then, so loops may ask at each turn.
    /// </summary>
    public bool ShouldStop() =>
        Verdict != PresolveVerdict.Open
            || (IsInterrupted = IsInterrupted || ((polls++ & 255) == 0 && context.ShouldStop));

    /// <summary>The same, for a loop whose turns are long.</summary>
    public bool ShouldStopNow() => Verdict != PresolveVerdict.Open || (IsInterrupted = context.ShouldStop);

    /// <summary>How far a bound must be missed before the problem counts as infeasible.</summary>
    public double InfeasibilityMargin(double bound) =>
        (IsDiscrete ? DiscreteMargin : ContinuousMargin) + (RelaxationShare * Math.Abs(bound));

    /// <summary>
    /// How far a row must be out of reach before the problem counts as infeasible. The check forgives less than that.
    /// </summary>
    public double RowMargin(int row) => RowErrors[row] + (InfeasibilityMargin(0) * rowUnits[row]);

    /// <summary>By how much a reduction may relax a side of a row. A large side does not make that large.</summary>
    public double RowRelaxation(int row, double side) => Math.Min(
        AccurateShare * rowUnits[row], RowErrors[row] + (RelaxationShare * Math.Max(rowUnits[row], Math.Abs(side))));

    public static double Largest(ReadOnlySpan<Entry> entries)
    {
        double largest = 0;
        foreach (var entry in entries)
        {
            largest = double.MaxNative(largest, Math.Abs(entry.Value));
        }

        return largest;
    }

    public ReadOnlySpan<Entry> Row(int row) => Matrix.Row(row);

    public ReadOnlySpan<Entry> Column(int column) => Matrix.Column(column);

    /// <summary>A copy of a line for an undo to keep.</summary>
    public Entry[] Save(ReadOnlySpan<Entry> entries)
    {
        savedEntries += entries.Length;
        return entries.ToArray();
    }

    public bool IsLinearRow(int row) => !RowIsGone[row] && !isNonlinearRow[row];

    public bool IsEquation(int row) => RowLower[row] == RowUpper[row] && IsLinearRow(row);

    public bool IsMovable(int column) => !ColumnIsGone[column] && !IsPinned[column];

    public double LeastActivity(int row) => least[row].ValueOr(double.NegativeInfinity);

    public double GreatestActivity(int row) => greatest[row].ValueOr(double.PositiveInfinity);

    /// <summary>
    /// How far the activity can rise from its least value before it meets the upper side. A big M cancels exactly.
    /// </summary>
    public double RoomAbove(int row) => least[row].DistanceTo(RowUpper[row], double.PositiveInfinity);

    public double RoomBelow(int row) => -greatest[row].DistanceTo(RowLower[row], double.NegativeInfinity);

    /// <summary>Whether the bounds of a row's columns enforce its lower and its upper side.</summary>
    public (bool Lower, bool Upper) EnforcedSides(int row) => (
        double.IsInfinity(RowLower[row])
            || least[row].DistanceTo(RowLower[row], double.PositiveInfinity) <= RowRelaxation(row, RowLower[row]),
        double.IsInfinity(RowUpper[row])
            || greatest[row].DistanceTo(RowUpper[row], double.NegativeInfinity) >= -RowRelaxation(row, RowUpper[row]));

    /// <summary>The range that a linear row leaves one of its columns, given the bounds of the others.</summary>
    public (double Lower, double Upper) ImpliedBounds(int row, int column, double value)
    {
        Work.Charge(10);
        var (low, high) = Scale(value, Lower[column], Upper[column]);
        double from = greatest[row].Without(high).DistanceTo(RowLower[row], double.NegativeInfinity);
        double to = least[row].Without(low).DistanceTo(RowUpper[row], double.PositiveInfinity);
        return value > 0 ? (from / value, to / value) : (to / value, from / value);
    }

    /// <summary>
    /// Whether the rows of a movable column enforce its lower and its upper bound. An infinite bound counts as
    /// enforced.
    /// </summary>
    public (bool Lower, bool Upper) ImpliedSides(int column)
    {
        bool lower = double.IsInfinity(Lower[column]), upper = double.IsInfinity(Upper[column]);
        var entries = Column(column);
        for (int position = 0; position < entries.Length && !(lower && upper); position++)
        {
            var (row, _, value) = entries[position];
            var implied = ImpliedBounds(row, column, value);
            double slack = Math.Min(AccurateShare, RowRelaxation(row, 0) / Math.Abs(value));
            lower |= implied.Lower >= Lower[column] - slack - Rounding.ErrorOf(Lower[column]);
            upper |= implied.Upper <= Upper[column] + slack + Rounding.ErrorOf(Upper[column]);
        }

        return (lower, upper);
    }

    /// <summary>The interval factor · [lower, upper].</summary>
    public static (double Lower, double Upper) Scale(double factor, double lower, double upper) =>
        factor > 0 ? (factor * lower, factor * upper) : (factor * upper, factor * lower);

    public void MakeInteger(int column)
    {
        IsInteger[column] = true;
        Tighten(column, Lower[column], Upper[column]);
    }

    /// <summary>
    /// Intersects a column's range with another, rounded for an integer. False, with the verdict, if they do not meet.
    /// </summary>
    public bool Tighten(int column, double lower, double upper)
    {
        const double IntegerSlack = 1e-6;
        (lower, upper) = (Math.Max(lower, Lower[column]), Math.Min(upper, Upper[column]));
        if (IsInteger[column])
        {
            (lower, upper) = (Math.Ceiling(lower - IntegerSlack) + 0.0, Math.Floor(upper + IntegerSlack));
        }

        if (lower > upper)
        {
            if (IsInteger[column] || lower > upper + InfeasibilityMargin(upper))
            {
                Verdict = PresolveVerdict.Infeasible;
                return false;
            }

            lower = upper = Math.Max(upper, Lower[column]);
        }

        SetBounds(column, lower, upper);
        return true;
    }

    public void SetBounds(int column, double lower, double upper)
    {
        Debug.Assert(lower <= upper, "bounds never cross");
        if (lower == Lower[column] && upper == Upper[column])
        {
            return;
        }

        foreach (var entry in Column(column))
        {
            Account(entry.Index, column, entry.Value, -1);
        }

        (Lower[column], Upper[column]) = (lower, upper);
        foreach (var entry in Column(column))
        {
            Account(entry.Index, column, entry.Value, 1);
            ChangedRows.Add(entry.Index);
        }

        ChangedColumns.Add(column);
    }

    public void SetRowBounds(int row, double lower, double upper)
    {
        if (double.IsInfinity(lower) != double.IsInfinity(RowLower[row])
            || double.IsInfinity(upper) != double.IsInfinity(RowUpper[row]))
        {
            foreach (var entry in Row(row))
            {
                ChangedColumns.Add(entry.Index);
            }
        }

        (RowLower[row], RowUpper[row]) = (lower, upper);
        ChangedRows.Add(row);
    }

    /// <summary>Adds to both sides of a row a number that may itself be wrong by <paramref name="error"/>.</summary>
    public void ShiftRow(int row, double shift, double error = 0)
    {
        if (shift == 0)
        {
            return;
        }

        double nearSide = double.MinMagnitude(RowLower[row], RowUpper[row]);
        error += RowErrors[row] + Rounding.ErrorOf(shift) + Rounding.ErrorOf(nearSide);
        double lower = RowLower[row] + shift, upper = RowUpper[row] + shift;
        double scale = Math.Max(rowUnits[row], Math.Abs(double.MinMagnitude(lower, upper)));
        if (IsDiscrete && error > AccurateShare * scale)
        {
            // No final check can find an optimum that a search has lost, so a side that is in doubt moves outwards.
            (lower, upper, error) = (lower - error, upper + error, 0);
        }

        RowErrors[row] = error;
        SetRowBounds(row, Math.Abs(lower) <= error ? 0 : lower, Math.Abs(upper) <= error ? 0 : upper);
    }

    /// <summary>Changes the entry at a position of a row. Zero removes it.</summary>
    public void SetCoefficient(int row, int position, double value)
    {
        var entry = Row(row)[position];
        Account(row, entry.Index, entry.Value, -1);
        Matrix.Set(row, position, value);
        if (value != 0)
        {
            Account(row, entry.Index, value, 1);
        }

        ChangedRows.Add(row);
        ChangedColumns.Add(entry.Index);
    }

    public void AddToCoefficient(int row, int column, double change)
    {
        int position = Matrix.Find(row, column);
        if (position >= 0)
        {
            SetCoefficient(row, position, Rounding.CleanSum(Row(row)[position].Value, change));
            return;
        }

        Matrix.Insert(row, column, change);
        Account(row, column, change, 1);
        ChangedRows.Add(row);
        ChangedColumns.Add(column);
    }

    public void AddToConstant(double factor, double value) => constant.Add(factor, value);

    /// <summary>
    /// Whether adding a multiple of a row to the objective would drown costs, as a penalty on its slack does.
    /// </summary>
    public bool SwampsObjective(int row, double side, double factor)
    {
        double limit = LargestObjectiveTerm * objectiveUnit;
        bool swamps = Math.Abs(factor * side) > limit;
        foreach (var entry in factor == 0 ? [] : Row(row))
        {
            double change = factor * entry.Value, cost = Costs[entry.Index];
            swamps |= Math.Abs(change) > Math.Abs(cost) && (Math.Abs(change) > limit || Rounding.Swamps(change, cost));
        }

        return swamps;
    }

    /// <summary>Adds factor · (entries'x - side), which is zero, to the objective.</summary>
    public void AddToObjective(ReadOnlySpan<Entry> entries, double side, double factor)
    {
        if (factor == 0)
        {
            return;
        }

        AddToConstant(-factor, side);
        foreach (var entry in entries)
        {
            Costs[entry.Index] = Rounding.CleanSum(Costs[entry.Index], factor * entry.Value);
            ChangedColumns.Add(entry.Index);
        }
    }

    /// <summary>Takes a row out. Unless an undo says otherwise, it comes back basic, with a zero marginal.</summary>
    public void RemoveRow(int row)
    {
        for (int position = Row(row).Length - 1; position >= 0; position--)
        {
            ChangedColumns.Add(Row(row)[position].Index);
            Matrix.Set(row, position, 0);
        }

        RowIsGone[row] = true;
        RowsLeft--;
    }

    public void RemoveColumn(int column)
    {
        while (Column(column) is [.., var last])
        {
            SetCoefficient(last.Index, last.Twin, 0);
        }

        ColumnIsGone[column] = true;
        ColumnsLeft--;
    }

    /// <summary>The smallest cost, but at least the least scale at which the check judges the objective.</summary>
    private static double UnitOf(double[] costs)
    {
        double smallest = double.PositiveInfinity, largest = 0;
        foreach (double cost in costs)
        {
            smallest = cost == 0 ? smallest : Math.Min(smallest, Math.Abs(cost));
            largest = Math.Max(largest, Math.Abs(cost));
        }

        return Math.Max(smallest, Math.Min(1, largest));
    }

    private void Account(int row, int column, double value, int times)
    {
        Work.Charge(25);
        var (low, high) = Scale(value, Lower[column], Upper[column]);
        least[row].Add(low, times);
        greatest[row].Add(high, times);
    }
}
