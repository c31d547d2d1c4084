using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// Perspective cuts (Frangioni and Gentile, 2006), with the switches found by probing (Bestuzheva, Gleixner and
/// Vigerske, 2023). Let a convex part shrink to the point x₀ when a binary is off, and let u be how far it is on. A
/// tangent g'x ≤ b then has the slack b - g'x₀ in the off state, so g'x + (b - g'x₀)(1 - u) ≤ b holds. The tangent at
/// x₀ + (x - x₀)/u gives the deepest such cut, and together they describe the convex hull of the two states.
/// The off state is kept as a box, over which the slack is rounded down. Nothing changes, so workers share it.
/// </summary>
internal sealed class PerspectiveCuts
{
    public const string Name = "perspective cuts";

    /// <summary>Probing may visit so many entries for each nonzero, and a base.</summary>
    private const int WorkForEachEntry = 30, BaseWork = 200_000;

    /// <summary>A column counts as fixed if its range is within this share of its size.</summary>
    private const double FixedWidth = 1e-8;

    /// <summary>A switch that is nearer to off would magnify the errors of the relaxation's point.</summary>
    private const double LeastShareOn = 1e-4;

    /// <summary>
    /// The search for the bound of a column that is not fixed starts here, and takes so many tangents.
    /// </summary>
    private const double FarLevel = 1e4;

    private const int MaxBoundSteps = 20;

    private readonly Problem master;
    private readonly List<Switch> switches = [];

    /// <summary>Each switch, at the last column of its part.</summary>
    private readonly Switch?[] switchOf;

    public PerspectiveCuts(IEnumerable<ConvexPart> parts, SearchModel model, SolveContext context)
    {
        master = model.Problem;
        switchOf = new Switch?[model.ColumnCount];
        var domain = new Domain(model, context.Work);
        if (!domain.Propagate())
        {
            return;
        }

        var partsOf = parts.SelectMany(part => part.Columns.Select(column => (Column: column, Part: part)))
            .Where(pair => !IsFixed(domain, pair.Column))
            .ToLookup(pair => pair.Column, pair => pair.Part);
        var point = new double[model.ColumnCount];
        long limit = context.Work.Entries() + (WorkForEachEntry * (long)master.Matrix.EntryCount) + BaseWork;
        foreach (int binary in model.Integers.Where(domain.IsBinary))
        {
            for (int side = 2 * binary; side < (2 * binary) + 2 && context.Work.Entries() < limit; side++)
            {
                Probe(domain, side, partsOf, point);
            }
        }

        switches.AddRange(switchOf.OfType<Switch>());
    }

    /// <summary>The operations of one round of separation.</summary>
    public long Work => 100L * switches.Count;

    /// <summary>Adds the cuts that a point violates by this share of their largest term.</summary>
    public void Separate(double[] levels, double minViolation, List<LinearRow> cuts)
    {
        double[]? point = null;
        var tangents = new List<LinearRow>();
        foreach (var @switch in switches)
        {
            double on = 1 - Implications.Truth(@switch.OffSide, levels);
            if (on is < LeastShareOn or > 1 - LeastShareOn)
            {
                continue;
            }

            point ??= new double[levels.Length];
            foreach (var (column, (lower, upper)) in @switch.Part.Columns.Zip(@switch.Box))
            {
                // A function may be convex only within the bounds.
                double off = OffLevel(lower, upper, levels[column]);
                point[column] = Math.Clamp(
                    off + ((levels[column] - off) / on), master.ColumnLower[column], master.ColumnUpper[column]);
            }

            tangents.Clear();
            @switch.Part.Separate(point, tangents);
            cuts.AddRange(tangents.Select(Strengthen).Where(cut => IsViolated(cut, levels, minViolation)));
        }
    }

    /// <summary>A tangent with its part's switch, or as it is if there is none or nothing to gain.</summary>
    public LinearRow Strengthen(LinearRow tangent)
    {
        foreach (int column in switches.Count > 0 ? tangent.Columns : [])
        {
            if (switchOf[column] is { } @switch)
            {
                double slack = Directed.AddDown(tangent.Upper, -Reach(tangent, @switch.Part, @switch.Box, except: -1));
                return slack is > Tolerances.Feasibility and < Tolerances.Huge
                    ? WithSlack(tangent, @switch.OffSide, slack)
                    : tangent;
            }
        }

        return tangent;
    }

    private static bool IsFixed(Domain domain, int column) =>
        domain.Upper(column) - domain.Lower(column) < FixedWidth * Math.Max(1, Math.Abs(domain.Lower(column)));

    /// <summary>
    /// The end of a range on which the part's surface lies, or if both do, the one on a level's side.
    /// </summary>
    private static double OffLevel(double lower, double upper, double level)
    {
        double end = Math.Abs(level - lower) <= Math.Abs(level - upper) ? lower : upper;
        return double.IsFinite(end) ? end : level;
    }

    private static bool IsViolated(LinearRow cut, double[] levels, double minViolation)
    {
        double largest = Math.Abs(cut.Upper);
        for (int entry = 0; entry < cut.Length; entry++)
        {
            largest = Math.Max(largest, Math.Abs(cut.Values[entry] * levels[cut.Columns[entry]]));
        }

        return cut.ActivityAt(levels) - cut.Upper > minViolation * largest;
    }

    /// <summary>The greatest activity of a tangent over a part's box, rounded up, without one column's term.</summary>
    private static double Reach(LinearRow tangent, ConvexPart part, (double Lower, double Upper)[] box, int except)
    {
        double reach = 0;
        for (int entry = 0, place = 0; entry < tangent.Length; entry++)
        {
            // The two lists are mostly in the same order, which keeps this linear.
            var (column, value) = (tangent.Columns[entry], tangent.Values[entry]);
            int next = Array.IndexOf(part.Columns, column, place);
            place = next >= 0 ? next : Array.IndexOf(part.Columns, column);
            if (place < 0)
            {
                return double.PositiveInfinity;
            }

            double end = value > 0 ? box[place].Upper : box[place].Lower;
            reach = column == except || value == 0 ? reach : Directed.AddProductUp(reach, value, end);
        }

        return reach;
    }

    /// <summary>
    /// Adds slack · (1 - z) or slack · z, whichever is the slack in the off state and zero in the other.
    /// </summary>
    private static LinearRow WithSlack(LinearRow tangent, int offSide, double slack)
    {
        int binary = offSide >> 1, place = Array.IndexOf(tangent.Columns, binary);
        bool isOffAtZero = Implications.Raised(offSide).IsUpper;
        int[] columns = place < 0 ? [.. tangent.Columns, binary] : tangent.Columns;
        double[] values = place < 0 ? [.. tangent.Values, 0] : [.. tangent.Values];
        place = place < 0 ? tangent.Length : place;
        values[place] = Directed.AddDown(values[place], isOffAtZero ? -slack : slack);
        double upper = isOffAtZero ? Directed.AddUp(tangent.Upper, -slack) : tangent.Upper;
        return new LinearRow(columns, values, double.NegativeInfinity, upper, isIntegral: false);
    }

    /// <summary>
    /// The bound of a part's one open column in a direction, where the others are fixed. Each step moves the column to
    /// the tangent that cuts it off, as Newton's method does, so every step gives a valid bound. It is infinite if the
    /// part does not limit the column.
    /// </summary>
    private static double OpenBound(
        ConvexPart part, (double Lower, double Upper)[] box, int open, int direction, double[] point)
    {
        int column = part.Columns[open];
        double bound = double.PositiveInfinity;
        var tangents = new List<LinearRow>();
        for (int step = 0; step < MaxBoundSteps; step++)
        {
            double level = direction * (step == 0 ? FarLevel : bound);
            point[column] = Math.Max(box[open].Lower, Math.Min(level, box[open].Upper));
            tangents.Clear();
            part.Separate(point, tangents);
            if (tangents is not [var tangent] || Array.IndexOf(tangent.Columns, column) is not (>= 0 and int entry)
                || !(direction * tangent.Values[entry] > 0))
            {
                break;
            }

            // The other terms are at least the negative of their mirror image's reach.
            var mirror = new LinearRow(tangent.Columns, Array.ConvertAll(tangent.Values, value => -value), 0, 0, false);
            double room = Directed.AddUp(tangent.Upper, Reach(mirror, part, box, except: column));
            double next = Directed.DivideUp(room, Math.Abs(tangent.Values[entry]));
            if (!(next < bound))
            {
                break;
            }

            bound = next;
        }

        return direction * bound;
    }

    /// <summary>The box of a part at the domain, if at most one of its columns is open and it is no apex.</summary>
    private static (double Lower, double Upper)[]? OffBox(ConvexPart part, Domain domain, double[] point)
    {
        domain.Meter.Visit(part.Columns.Length);
        int[] open = Array.FindAll(part.Columns, column => !IsFixed(domain, column));
        if (open.Length > 1
            || (part.IsCone && part.Columns.Except(open).All(column => Math.Abs(domain.Lower(column)) < FixedWidth)))
        {
            return null;
        }

        var box = Array.ConvertAll(part.Columns, column => (Lower: domain.Lower(column), Upper: domain.Upper(column)));
        Array.ForEach(part.Columns, column => point[column] = (domain.Lower(column) + domain.Upper(column)) / 2);
        if (open is [int column])
        {
            int place = Array.IndexOf(part.Columns, column);
            double lower = OpenBound(part, box, place, -1, point), upper = OpenBound(part, box, place, 1, point);
            box[place] = (Math.Max(lower, box[place].Lower), Math.Min(upper, box[place].Upper));
            domain.Meter.Visit(20L * part.Columns.Length);
        }

        return box;
    }

    /// <summary>
    /// Takes one value of a binary as the off state of the parts that it shrinks to a point. Of several switches, the
    /// one whose deduction comes soonest is kept, since the others usually act through it.
    /// </summary>
    private void Probe(Domain domain, int side, ILookup<int, ConvexPart> partsOf, double[] point)
    {
        int deductions = domain.Decide(Implications.Raised(side)) ? domain.TrailLength : 0;
        for (int position = 0; position < deductions; position++)
        {
            int column = domain.Trail[position].Literal.Column;
            foreach (var part in IsFixed(domain, column) ? partsOf[column] : [])
            {
                domain.Meter.Visit(1);
                ref var known = ref switchOf[part.Columns[^1]];
                if (!(known?.Distance <= position) && OffBox(part, domain, point) is { } box)
                {
                    known = new Switch(part, side, box, position);
                }
            }
        }

        domain.Backtrack(0);
    }

    /// <summary>A binary's side whose raising confines a part to a box, and the place of that in the trail.</summary>
    private sealed record Switch(ConvexPart Part, int OffSide, (double Lower, double Upper)[] Box, int Distance);
}
