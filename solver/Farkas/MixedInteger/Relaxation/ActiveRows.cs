using System.Runtime.InteropServices;
using Farkas.LinearAlgebra.Lu;
using Farkas.MixedInteger.Formulation;
using Farkas.Optimizers.Tableau;

namespace Farkas.MixedInteger.Relaxation;

/// <summary>
/// The rows of a relaxation, the model's and then the cuts, and which of them the simplex method has. Where most of the
/// model's inequalities stay slack, each iteration would mainly update their slacks. So they are dormant until a point
/// violates them, and leave again once they have long been slack (Padberg and Rinaldi, 1991).
/// </summary>
internal sealed class ActiveRows
{
    public const string Name = "dormant rows";

    private const int Dormant = -1;

    /// <summary>Rows begin to go dormant when that removes this share of the relaxation's size.</summary>
    private const double FirstShare = 0.4;

    /// <summary>From then on they go whenever this share is due. Each removal costs a new factor.</summary>
    private const double LaterShare = 0.1;

    /// <summary>A row's size is its length and this, for what a slack costs in each solve.</summary>
    private const int RowOverhead = 6;

    /// <summary>A smaller relaxation gains less in its iterations than it loses by solving again.</summary>
    private const long MinSize = 4000;

    /// <summary>The age that a row must reach after its first return. It doubles with each further one.</summary>
    private const int FirstPatience = 4, MaxPatience = 1 << 20;

    /// <summary>A violation that wakes a row of norm one or more. The simplex method would allow no less.</summary>
    private const double Tolerance = 1e-8;

    private readonly SearchModel model;
    private readonly SimplexModel simplex;
    private readonly WorkMeter meter;
    private readonly SearchSettings settings;
    private readonly HashSet<LinearRow> cuts = [];

    /// <summary>For each row, its place in the simplex method.</summary>
    private readonly List<int> places;

    /// <summary>For each place, its row and the nodes in a row in which that was slack.</summary>
    private readonly List<(int Row, int Age)> active;
    private readonly int[] patience;
    private readonly double[] levels;
    private readonly double[] activities;

    public ActiveRows(SearchModel model, SimplexModel simplex, WorkMeter meter, SearchSettings settings)
    {
        (this.model, this.simplex, this.meter, this.settings) = (model, simplex, meter, settings);
        All = [.. model.Rows];
        places = [.. Enumerable.Range(0, All.Count)];
        active = places.ConvertAll(row => (row, 0));
        (patience, activities, levels) = (new int[All.Count], new double[All.Count], new double[model.ColumnCount]);
    }

    public List<LinearRow> All { get; }

    /// <summary>The number of rows that the simplex method has.</summary>
    public int Count => active.Count;

    public int CutCount => cuts.Count;

    private bool HasDormant => Count < All.Count;

    public bool Contains(LinearRow cut) => cuts.Contains(cut);

    public int RowAt(int place) => active[place].Row;

    /// <summary>The simplex method's variable for a column or, after those, a row. Null if that is dormant.</summary>
    public int? VariableOf(int variable) => variable < model.ColumnCount ? variable
        : places[variable - model.ColumnCount] is not Dormant and int place ? model.ColumnCount + place
        : null;

    public void AddCut(LinearRow cut)
    {
        if (cuts.Add(cut))
        {
            All.Add(cut);
            places.Add(Dormant);
            Activate(All.Count - 1);
        }
    }

    /// <summary>Wakes the rows that a solve's outcome may be due to the lack of. False if there is none.</summary>
    public bool Wake(SimplexOutcome outcome)
    {
        if (!HasDormant || outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
        {
            return false;
        }

        int before = Count;
        SumActivities();
        var rowPlaces = CollectionsMarshal.AsSpan(places);
        var (lower, upper) = (model.Problem.RowLower, model.Problem.RowUpper);
        for (int row = 0; row < activities.Length; row++)
        {
            if (rowPlaces[row] == Dormant && (outcome == SimplexOutcome.Unbounded
                || (double.MaxNative(lower[row] - activities[row], activities[row] - upper[row]) is > 0 and var excess
                    && excess > Tolerance * Math.Min(1, All[row].Norm))))
            {
                Wake(row);
            }
        }

        return Count > before;
    }

    /// <summary>Counts a node for each row that is slack.</summary>
    public void Age()
    {
        var rows = CollectionsMarshal.AsSpan(active);
        for (int place = 0; place < rows.Length; place++)
        {
            rows[place].Age = IsSlack(place) ? rows[place].Age + 1 : 0;
        }
    }

    /// <summary>
    /// Drops the slack cuts of at least this age, and lets slack rows go dormant if enough are due. False if that
    /// changes nothing.
    /// </summary>
    public bool RemoveSlack(int minCutAge)
    {
        bool IsOldCut(int place) =>
            RowAt(place) >= model.Rows.Length && active[place].Age >= minCutAge && IsSlack(place);
        bool hasOldCut = false;
        long size = model.ColumnCount, dueSize = 0;
        for (int place = 0; place < Count; place++)
        {
            int rowSize = RowOverhead + All[RowAt(place)].Length;
            (size, dueSize) = (size + rowSize, dueSize + (IsDue(place) ? rowSize : 0));
            hasOldCut |= IsOldCut(place);
        }

        meter.Visit(Count);
        bool pays = size > MinSize && dueSize > (HasDormant ? LaterShare : FirstShare) * size;
        bool goDormant = (pays || (settings.IsEager && dueSize > 0)) && settings.IsEnabled(Name);
        if (goDormant || hasOldCut)
        {
            Remove([.. Enumerable.Range(0, Count).Select(place => IsOldCut(place) || (goDormant && IsDue(place)))]);
        }

        if (goDormant)
        {
            settings.Fired?.Invoke(Name);
        }

        return goDormant || hasOldCut;
    }

    public StoredBasis GetBasis()
    {
        var (statuses, rows) = (new BasisStatus[model.ColumnCount + model.Rows.Length], new BasisStatus[Count]);
        simplex.GetBasis(statuses.AsSpan(0, model.ColumnCount), rows);
        List<LinearRow> tightCuts = [];
        for (int place = 0; place < rows.Length; place++)
        {
            if (RowAt(place) < model.Rows.Length)
            {
                statuses[model.ColumnCount + RowAt(place)] = rows[place];
            }
            else if (rows[place] != BasisStatus.Basic)
            {
                tightCuts.Add(All[RowAt(place)]);
            }
        }

        return new StoredBasis(statuses, [.. tightCuts]);
    }

    public void SetBasis(StoredBasis basis)
    {
        Array.ForEach(basis.TightCuts, AddCut);
        var (tight, statuses) = (basis.TightCuts.ToHashSet(), new BasisStatus[model.ColumnCount + All.Count]);
        basis.CopyTo(statuses.AsSpan(0, model.ColumnCount + model.Rows.Length));
        var rows = statuses.AsSpan(model.ColumnCount);
        for (int row = model.Rows.Length; row < rows.Length; row++)
        {
            rows[row] = tight.Contains(All[row]) ? BasisStatus.Upper : BasisStatus.Basic;
        }

        SetBasis(statuses.AsSpan(0, model.ColumnCount), rows);
    }

    /// <summary>Takes a status for each column and for each of <see cref="All"/>.</summary>
    public void SetBasis(ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows)
    {
        for (int row = 0; row < model.Rows.Length; row++)
        {
            if (rows[row] != BasisStatus.Basic && places[row] == Dormant)
            {
                Wake(row);
            }
        }

        var statuses = new BasisStatus[Count];
        for (int place = 0; place < statuses.Length; place++)
        {
            statuses[place] = rows[RowAt(place)];
        }

        simplex.SetBasis(columns, statuses);
    }

    private bool IsSlack(int place) => simplex.IsBasic(model.ColumnCount + place);

    /// <summary>An equation would return at the first pivot.</summary>
    private bool IsDue(int place) => RowAt(place) is var row && row < model.Rows.Length
        && active[place].Age >= patience[row] && IsSlack(place) && All[row].Lower < All[row].Upper;

    private void Wake(int row)
    {
        patience[row] = Math.Clamp(2 * patience[row], FirstPatience, MaxPatience);
        Activate(row);
    }

    private void Activate(int row)
    {
        places[row] = Count;
        active.Add((row, 0));
        simplex.AddRow(All[row].Columns, All[row].Values, All[row].Lower, All[row].Upper);
    }

    /// <summary>By columns, since most levels are zero.</summary>
    private void SumActivities()
    {
        var (matrix, sums) = (model.Problem.Matrix, activities);
        simplex.GetLevels(levels);
        Array.Clear(sums);
        long entries = 0;
        for (int column = 0; column < levels.Length; column++)
        {
            if (levels[column] is not 0 and double level)
            {
                SparseKernels.Subtract(
                    matrix.Indices, matrix.Values, matrix.Starts[column], matrix.Starts[column + 1], -level, sums);
                entries += matrix.LengthOf(column);
            }
        }

        meter.Charge(entries + (2L * (levels.Length + sums.Length)));
    }

    /// <summary>Takes the marked places from the simplex method. Their cuts are gone, and their rows dormant.</summary>
    private void Remove(bool[] isRemoved)
    {
        simplex.RemoveRows(isRemoved);
        var oldCuts = All[model.Rows.Length..];
        CollectionsMarshal.SetCount(All, model.Rows.Length);
        CollectionsMarshal.SetCount(places, model.Rows.Length);
        int kept = 0;
        for (int place = 0; place < isRemoved.Length; place++)
        {
            var (row, age) = active[place];
            if (row < model.Rows.Length)
            {
                places[row] = isRemoved[place] ? Dormant : kept;
            }
            else if (isRemoved[place])
            {
                cuts.Remove(oldCuts[row - model.Rows.Length]);
            }
            else
            {
                All.Add(oldCuts[row - model.Rows.Length]);
                places.Add(kept);
                row = All.Count - 1;
            }

            active[kept] = (row, age);
            kept += isRemoved[place] ? 0 : 1;
        }

        CollectionsMarshal.SetCount(active, kept);
    }
}
