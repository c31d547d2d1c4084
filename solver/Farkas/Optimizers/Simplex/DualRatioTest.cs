using System.Runtime.CompilerServices;
using Farkas.LinearAlgebra.Lu;
using Farkas.Optimizers.Tableau;

namespace Farkas.Optimizers.Simplex;

/// <summary>
/// Chooses the entering variable of the dual simplex. The dual objective is piecewise linear in the step; its slope
/// starts at the leaving variable's infeasibility, and falls by |αⱼ|(uⱼ - lⱼ) at each breakpoint dⱼ/αⱼ, where variable
/// j flips to its other bound. Breakpoints are passed in groups that are equal within the tolerance (Harris), while the
/// slope stays positive, and the largest pivot of the last group enters. After Koberstein, "The dual simplex method"
/// (2005), section 6.2.
/// </summary>
internal sealed class DualRatioTest(SimplexTableau tableau)
{
    /// <summary>
    /// A shorter step is taken when the last group's pivot is below this share of the largest one passed. More is
    /// stabler, and takes more iterations.
    /// </summary>
    private const double AcceptablePivotShare = 0.1;

    /// <summary>
    /// Finding a group takes a pass over the breakpoints that are left. After so many groups, and with so many left,
    /// they are sorted instead, or a long step in a dense row would take quadratic time.
    /// </summary>
    private const int GroupsBeforeSorting = 32, LeastCountForSorting = 256;

    private Breakpoint[] breakpoints = [];
    private double[] sortedBounds = [];

    public int Entering { get; private set; }

    /// <summary>The entering variable's entry in the pivot row.</summary>
    public double Pivot { get; private set; }

    public int FlipCount { get; private set; }

    public int Flip(int index) => breakpoints[index].Variable;

    public double FlipEntry(int index) => tableau.Row.Values[breakpoints[index].Entry];

    /// <summary>
    /// <paramref name="excess"/> is how far the leaving variable is above its upper bound, or, negative, below its
    /// lower one. False if the dual objective rises without end.
    /// </summary>
    public bool Choose(double excess, double smallestPivot)
    {
        int count = Collect(excess, smallestPivot, out double bound);
        double slope = Math.Abs(excess);
        PassGroups(Shortlist(count, bound, slope), bound, ref slope);
        return Entering >= 0 && !(slope > tableau.Tolerance);
    }

    /// <summary>
    /// Lists the variables whose reduced cost moves towards the wrong sign, and finds the first group's step bound. No
    /// step passes a variable that uses up the slope by itself, so what lies beyond the nearest such one so far is left
    /// out. In a long row that is nearly everything.
    /// </summary>
    private int Collect(double excess, double smallestPivot, out double bound)
    {
        var variables = tableau.Row.Indices;
        var entries = tableau.Row.Values[..variables.Length];
        var (moves, reducedCosts) = (tableau.Variables.Moves, tableau.Variables.ReducedCosts);
        var (lower, upper) = (tableau.Variables.Lower, tableau.Variables.Upper);
        double sign = Math.Sign(excess), slope = Math.Abs(excess), tolerance = tableau.DualTolerance;
        double least = double.PositiveInfinity, furthest = double.MaxValue;
        int count = 0;
        for (int entry = 0; (entry = NextCandidate(entry, sign, smallestPivot, furthest)) < variables.Length; entry++)
        {
            int variable = variables[entry];
            double move = moves[variable], alpha = sign * entries[entry];
            move = move == SimplexVariables.BothWays ? double.CopySign(1, alpha) : move;
            double size = move * alpha, room = move * reducedCosts[variable];
            if ((size > smallestPivot) & (room <= furthest * size))
            {
                double ratio = room / size, reach = ratio + (tolerance / size);
                Buffers.Reserve(ref breakpoints, count + 1);
                breakpoints[count++] = new Breakpoint(variable, entry, size, ratio);
                least = double.MinNative(least, reach);
                bool endsStep = size * (upper[variable] - lower[variable]) >= slope;
                furthest = endsStep ? double.MinNative(furthest, reach) : furthest;
            }
        }

        bound = least;
        return count;
    }

    /// <summary>
    /// Skips the entries that <see cref="Collect"/> would refuse. On its own this loop keeps all it needs in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int NextCandidate(int entry, double sign, double smallestPivot, double furthest)
    {
        var variables = tableau.Row.Indices;
        var entries = tableau.Row.Values[..variables.Length];
        var moves = tableau.Variables.Moves.AsSpan(0, tableau.Variables.Count);
        var reducedCosts = tableau.Variables.ReducedCosts.AsSpan(0, moves.Length);
        for (; (uint)entry < (uint)variables.Length; entry++)
        {
            int variable = variables[entry], move = moves[variable];
            double size = move * (sign * entries[entry]), room = move * reducedCosts[variable];
            if (move == SimplexVariables.BothWays
                || double.MinNative(size - smallestPivot, (furthest * size) - room) >= 0)
            {
                break;
            }
        }

        return entry;
    }

    /// <summary>
    /// Moves to the front enough of the nearest breakpoints to use up the slope, widening the reach tenfold each pass.
    /// </summary>
    private int Shortlist(int count, double bound, double slope)
    {
        var points = breakpoints.AsSpan(0, count);
        var (lower, upper) = (tableau.Variables.Lower, tableau.Variables.Upper);
        int listed = 0;
        for (double reach = bound; listed < count;)
        {
            double nearest = double.PositiveInfinity, tolerance = tableau.DualTolerance;
            for (int index = listed; index < points.Length; index++)
            {
                double ratio = points[index].Ratio;
                if (ratio > reach)
                {
                    nearest = double.MinNative(nearest, ratio);
                    continue;
                }

                var point = points[index];
                (points[index], points[listed]) = (points[listed], point);
                listed++;
                slope -= point.Size * (upper[point.Variable] - lower[point.Variable]);
            }

            if (!(slope > 0))
            {
                break;
            }

            reach = (10 * Math.Max(nearest, 0)) + tolerance;
        }

        return listed;
    }

    /// <summary>
    /// Passes the breakpoints group by group until the slope is used up. Each group's largest pivot is a place to stop,
    /// and a further one replaces a nearer one unless its pivot is much smaller than one that was seen before it.
    /// </summary>
    private void PassGroups(int count, double bound, ref double slope)
    {
        var points = breakpoints.AsSpan(0, count);
        var (lower, upper) = (tableau.Variables.Lower, tableau.Variables.Upper);
        double tolerance = tableau.DualTolerance, acceptableSize = 0;
        Entering = -1;
        bool isSorted = false;
        for (int passed = 0, groups = 0; passed < count && slope > 0; groups++)
        {
            if (groups == GroupsBeforeSorting && count - passed >= LeastCountForSorting)
            {
                Sort(passed, count);
                isSorted = true;
            }

            int groupStart = passed;
            var largest = default(Breakpoint);
            double nextBound = double.PositiveInfinity;
            for (int index = passed; index < points.Length; index++)
            {
                var point = points[index];
                if (point.Ratio > bound)
                {
                    if (isSorted)
                    {
                        nextBound = sortedBounds[index];
                        break;
                    }

                    nextBound = double.MinNative(nextBound, point.Ratio + (tolerance / point.Size));
                    continue;
                }

                (points[index], points[passed]) = (points[passed], point);
                passed++;
                slope -= point.Size * (upper[point.Variable] - lower[point.Variable]);
                largest = point.Size > largest.Size ? point : largest;
            }

            if (passed > groupStart && largest.Size >= acceptableSize)
            {
                (Entering, Pivot, FlipCount) = (largest.Variable, tableau.Row.Values[largest.Entry], groupStart);
                acceptableSize = Math.Max(acceptableSize, Math.Min(1, AcceptablePivotShare * largest.Size));
            }

            bound = nextBound;
        }
    }

    /// <summary>
    /// Sorts a range of breakpoints, and finds for each the step bound of a group that begins with it.
    /// </summary>
    private void Sort(int first, int end)
    {
        Buffers.Reserve(ref sortedBounds, end);
        for (int index = first; index < end; index++)
        {
            sortedBounds[index] = breakpoints[index].Ratio;
        }

        Array.Sort(sortedBounds, breakpoints, first, end - first);
        double least = double.PositiveInfinity;
        for (int index = end - 1; index >= first; index--)
        {
            least = Math.Min(least, breakpoints[index].Ratio + (tableau.DualTolerance / breakpoints[index].Size));
            sortedBounds[index] = least;
        }

        tableau.Work.Charge(60L * (end - first));
    }

    /// <summary>
    /// A variable, its place and size in the pivot row, and the step at which its reduced cost is zero.
    /// </summary>
    private readonly record struct Breakpoint(int Variable, int Entry, double Size, double Ratio);
}
