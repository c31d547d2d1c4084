using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// The bounds at a node, with the trail of changes that led to them, and their propagation through the rows and the
/// learned conflicts. Changes at depth zero are global, and leave no trail.
/// </summary>
internal sealed class Domain
{
    /// <summary>The reason of a change that has no explanation but itself, such as a branching decision.</summary>
    public const int Unexplained = -1;

    /// <summary>The reason of a failure that <see cref="Cycles"/> has the proof of.</summary>
    public const int Cycle = int.MinValue;

    /// <summary>
    /// An unbounded column is charged for errors up to this level, which costs cuts nothing that shows.
    /// </summary>
    private const double UnboundedReach = 1e3;

    private readonly SearchModel model;
    private readonly InequalitySystem system;
    private readonly ActivityPropagator activities;
    private readonly CoveringPropagator covering;
    private readonly int[] positions;
    private readonly List<int> levelStarts = [];
    private readonly bool[] isTouched;
    private TrailEntry[] trail = new TrailEntry[64];
    private int clausesSeen;

    public Domain(SearchModel model, WorkMeter meter, int conflictCapacity = 0)
    {
        (this.model, system, Meter) = (model, model.Inequalities, meter);
        (Bounds, GlobalBounds) = ([.. system.InitialBounds], [.. system.InitialBounds]);
        IsInfeasible = Enumerable.Range(0, model.ColumnCount).Any(column => Lower(column) > Upper(column));
        positions = new int[Bounds.Length];
        Array.Fill(positions, -1);
        isTouched = new bool[model.ColumnCount];
        Clauses = new ClauseStore(Bounds.Length, conflictCapacity);
        Cycles = new CycleDetector(system, this);
        activities = new ActivityPropagator(model, this);
        covering = new CoveringPropagator(system, this);
    }

    /// <summary>The lower bound of each side; see <see cref="Literal"/>.</summary>
    public double[] Bounds { get; }

    public double[] GlobalBounds { get; }

    public ClauseStore Clauses { get; }

    public CycleDetector Cycles { get; }

    /// <summary>
    /// Whether even small gains in continuous bounds are propagated. That pays where no relaxation is solved.
    /// </summary>
    public bool IsThorough { get; set; }

    public int Depth => levelStarts.Count;

    public ReadOnlySpan<TrailEntry> Trail => trail.AsSpan(0, TrailLength);

    public int TrailLength { get; private set; }

    public bool IsInfeasible { get; private set; }

    /// <summary>While infeasible: the reason that failed, as in the trail.</summary>
    public int FailedReason { get; private set; } = Unexplained;

    /// <summary>The columns whose bounds have changed since <see cref="ForgetTouched"/>.</summary>
    public List<int> Touched { get; } = [];

    public WorkMeter Meter { get; }

    /// <summary>
    /// Grows with each change in the present level, but not with changes in deeper ones that have been undone.
    /// </summary>
    public long Changes => GlobalChanges + TrailLength;

    public long GlobalChanges { get; private set; }

    public double Lower(int column) => Bounds[2 * column];

    public double Upper(int column) => -Bounds[(2 * column) + 1];

    public double GlobalLower(int column) => GlobalBounds[2 * column];

    public double GlobalUpper(int column) => -GlobalBounds[(2 * column) + 1];

    public bool IsFixed(int column) => Lower(column) >= Upper(column);

    public bool IsFixedGlobally(int column) => GlobalLower(column) == GlobalUpper(column);

    /// <summary>Whether a column is an integer with global bounds of zero and one.</summary>
    public bool IsBinary(int column) => model.IsInteger[column] && GlobalLower(column) == 0 && GlobalUpper(column) == 1;

    /// <summary>
    /// What an error in a column's coefficient is multiplied by: the largest size within its global bounds. No margin
    /// covers an infinite side. There the inequality is exact for data that differ from the model's in the last digits.
    /// </summary>
    public double Reach(int column)
    {
        double lower = Math.Abs(GlobalLower(column)), upper = Math.Abs(GlobalUpper(column));
        return Math.Max(
            double.IsFinite(lower) ? lower : UnboundedReach,
            double.IsFinite(upper) ? upper : UnboundedReach);
    }

    public bool Holds(Literal literal) => Bounds[literal.Side] >= literal.Value;

    public Literal Negate(Literal literal) => literal.Negate(model.IsInteger[literal.Column]);

    /// <summary>The trail position of a side's latest change, or -1.</summary>
    public int PositionOf(int side) => positions[side];

    public int StartOfLevel(int depth) => levelStarts[depth - 1];

    /// <summary>A level's decisions, and after them its other changes that propagation would not find again.</summary>
    public Literal[] UnexplainedAt(int depth, Literal[] decisions)
    {
        List<Literal>? literals = null;
        foreach (var entry in Trail[StartOfLevel(depth)..(depth < Depth ? StartOfLevel(depth + 1) : TrailLength)])
        {
            if (entry.Reason == Unexplained && !decisions.AsSpan().Contains(entry.Literal))
            {
                (literals ??= [.. decisions]).Add(entry.Literal);
            }
        }

        return literals?.ToArray() ?? decisions;
    }

    /// <summary>The level in which a literal that holds came to hold.</summary>
    public int LevelOf(Literal literal)
    {
        int position = positions[literal.Side];
        while (position >= 0 && trail[position].OldValue >= literal.Value)
        {
            position = trail[position].Previous;
        }

        int level = levelStarts.BinarySearch(position + 1);
        while (level > 0 && levelStarts[level - 1] == position + 1)
        {
            level--;
        }

        return level < 0 ? ~level : level;
    }

    public double LimitOf(int inequality) => activities.LimitOf(inequality);

    public void ForgetTouched()
    {
        Touched.ForEach(column => isTouched[column] = false);
        Touched.Clear();
    }

    /// <summary>Demands an objective, constant included, of at most the cutoff.</summary>
    public void SetCutoff(double cutoff) =>
        activities.SetLimit(system.Objective, Directed.AddUp(cutoff, -model.Problem.ObjectiveConstant));

    /// <summary>Opens a new level.</summary>
    public void Push() => levelStarts.Add(TrailLength);

    /// <summary>Opens a new level with a decision, and propagates it. False if that is infeasible.</summary>
    public bool Decide(Literal literal)
    {
        Push();
        Tighten(literal);
        return Propagate();
    }

    /// <summary>Fixes a column in the current level, without propagating.</summary>
    public void Fix(int column, double value)
    {
        Tighten(Literal.AtLeast(column, value));
        Tighten(Literal.AtMost(column, value));
    }

    /// <summary>Undoes the levels beyond a depth. The depth that is left must have been feasible.</summary>
    public void Backtrack(int depth)
    {
        if (depth >= Depth)
        {
            return;
        }

        for (; TrailLength > levelStarts[depth]; TrailLength--)
        {
            ref var entry = ref trail[TrailLength - 1];
            Move(entry.Literal.Side, entry.OldValue);
            positions[entry.Literal.Side] = entry.Previous;
        }

        levelStarts.RemoveRange(depth, Depth - depth);
        activities.ClearQueue();
        covering.ClearQueue();
        (IsInfeasible, clausesSeen) = (false, Math.Min(clausesSeen, TrailLength));
    }

    /// <summary>
    /// Imposes a literal. The reason is an inequality's index, a clause's <see cref="ClauseStore.ReasonOf"/>, or none.
    /// The cause is as in <see cref="TrailEntry"/>.
    /// </summary>
    public void Tighten(Literal literal, int reason = Unexplained, int cause = -1)
    {
        var (side, value) = literal;
        if (IsInfeasible || value <= Bounds[side])
        {
            return;
        }

        if (value > -Bounds[side ^ 1] + Tolerances.Feasibility || double.IsPositiveInfinity(value))
        {
            Fail(reason);
            return;
        }

        value = Math.Min(value, -Bounds[side ^ 1]);
        if (Depth == 0)
        {
            GlobalBounds[side] = value;
            GlobalChanges++;
        }
        else
        {
            if (TrailLength == trail.Length)
            {
                Array.Resize(ref trail, 2 * TrailLength);
            }

            trail[TrailLength] = new TrailEntry(new Literal(side, value), Bounds[side], positions[side], reason, cause);
            positions[side] = TrailLength++;
        }

        Move(side, value);
        covering.NoteRaised(side);
    }

    /// <summary>Imposes a bound on every side, as another domain's <see cref="GlobalBounds"/> give them.</summary>
    public void TightenTo(double[] bounds)
    {
        for (int side = 0; side < bounds.Length; side++)
        {
            Tighten(new Literal(side, bounds[side]));
        }
    }

    public void Fail(int reason) => (IsInfeasible, FailedReason) = (true, reason);

    /// <summary>Draws the consequences of the changes so far. False if they are contradictory.</summary>
    public bool Propagate()
    {
        // Unbounded integers can push one another up without end; the relaxation settles what is left undone.
        long workLimit = Meter.Entries() + (20L * system.Terms.EntryCount) + 10_000;
        Cycles.BeginPropagation();
        Clauses.PropagateFresh(this);
        while (!IsInfeasible && Meter.Entries() < workLimit)
        {
            if (covering.PropagateNext())
            {
                continue;
            }

            if (clausesSeen < TrailLength)
            {
                Clauses.Propagate(this, trail[clausesSeen++].Literal.Side);
            }
            else if (!activities.PropagateNext())
            {
                break;
            }
        }

        return !IsInfeasible;
    }

    /// <summary>
    /// How far an inequality must be exceeded to count as violated. It grows with the rounding error of the sum.
    /// </summary>
    public static double Margin(double limit, double magnitude) =>
        Tolerances.Feasibility + (1e-12 * (Math.Abs(limit) + magnitude));

    private void Move(int side, double value)
    {
        double old = Bounds[side];
        Bounds[side] = value;
        if (!isTouched[side >> 1])
        {
            isTouched[side >> 1] = true;
            Touched.Add(side >> 1);
        }

        activities.Move(side, old, value);
    }
}

/// <summary>
/// A bound change, with the bound before it, the position of that side's previous change (or -1), and its reason. Where
/// the reason is known to need a single earlier change, the cause is that one's position, and otherwise -1.
/// </summary>
internal readonly record struct TrailEntry(Literal Literal, double OldValue, int Previous, int Reason, int Cause);
