using Farkas.Modeling.Derivatives;

namespace Farkas.Curvatures;

/// <summary>
/// Looks for evidence against a function's curvature where the optimizer would not go, since a start in the basin of a
/// local minimum never leads out of it: in the Hessian at seeded points, and in the slopes on both sides of each kink.
/// </summary>
internal sealed class CurvatureProbe
{
    /// <summary>How far a point goes where nothing bounds it, in multiples of the start's size, or of 1.</summary>
    public const double FreeReach = 10;

    /// <summary>Points for each function. Each costs a Hessian and its factorization, about an iteration.</summary>
    private const int Points = 24;

    /// <summary>The operations for a function's kinks, though as many kinks as points are tried in any case.</summary>
    private const long KinkOperations = 5_000_000;

    /// <summary>Newton steps towards a kink. One is enough for an affine argument that no bound stops.</summary>
    private const int KinkSteps = 6;

    /// <summary>How far the two sides of a kink are from it, as a share of the size of its argument's terms.</summary>
    private const double KinkDistance = 1e-7;

    /// <summary>A fall in slope below this share of the slopes' terms is taken for rounding error.</summary>
    private const double SlopeNoise = 1e-6;

    private readonly Problem problem;
    private readonly double[] start;
    private readonly double[] point;
    private readonly double[] activities;
    private readonly SolveContext context;
    private readonly Random random = new(1);
    private readonly Lazy<ImpliedBounds> implied;

    /// <summary>For each variable, the rows that are not linear in it.</summary>
    private readonly ILookup<int, int> curvedRowsOf;
    private readonly HashSet<int> curvedRows;

    public CurvatureProbe(Problem problem, double[] start, SolveContext context)
    {
        (this.problem, this.start, point, this.context) = (problem, start, [.. start], context);
        implied = new(() => new ImpliedBounds(problem, context.Work));
        activities = new double[problem.ConstraintCount];
        problem.Matrix.MultiplyAdd(start, activities, 1);
        curvedRowsOf = problem.QuadraticRows.SelectMany(part => part.Entries, (part, entry) => (entry.Column, part.Row))
            .Concat(problem.NonlinearRows.SelectMany(
                part => part.Expression.Variables, (part, column) => (Column: column, part.Row)))
            .ToLookup(pair => pair.Column, pair => pair.Row);
        curvedRows = [.. curvedRowsOf.SelectMany(rows => rows)];
    }

    /// <summary>Whether a function was shown to lack a shape. It leaves the function's tape at any point.</summary>
    public bool Refutes(NonlinearFunction function, Shape needed) =>
        (BendsAtAPoint(function, needed) || BendsAtAKink(function.Tape, needed)) && !context.ShouldStop;

    private bool IsSmoothHere(FunctionTape tape)
    {
        context.Work.Charge(tape.Length);
        return double.IsFinite(tape.Evaluate(point)) && tape.Differentiate();
    }

    private bool BendsAtAPoint(NonlinearFunction function, Shape needed)
    {
        int[] columns = function.Tape.Variables;
        double Way(int column, double bound, int direction) => double.IsFinite(bound)
            ? bound - start[column]
            : direction * Room(column, direction, function.Row, columns.Length);
        var ways = Array.ConvertAll(columns, column =>
            (Down: Way(column, problem.ColumnLower[column], -1), Up: Way(column, problem.ColumnUpper[column], 1)));
        for (int count = 0; count < Points && !context.ShouldStop; count++)
        {
            foreach (var (column, (down, up)) in columns.Zip(ways))
            {
                // Points crowd towards the start, where a wide range has its detail.
                point[column] = start[column] + ((random.Next(2) == 0 ? down : up) * Math.Pow(random.NextDouble(), 2));
            }

            if (IsSmoothHere(function.Tape) && function.Observe(needed, context) != needed)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// How far a variable may go where it has no bound. Only the other rows can say where it belongs, so it takes at
    /// most its share of each one's slack, and stays if it is in one that is not linear.
    /// </summary>
    private double Room(int column, int direction, int ownRow, int sharers)
    {
        bool isTied = curvedRowsOf[column].Any(row => row != ownRow);
        double room = isTied ? 0 : FreeReach * Math.Max(1, Math.Abs(start[column]));
        var matrix = problem.Matrix;
        for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1] && room > 0; entry++)
        {
            var (row, slope) = (matrix.Indices[entry], direction * matrix.Values[entry]);
            double bound = (slope > 0 ? problem.RowUpper : problem.RowLower)[row];
            if (row != ownRow && slope != 0 && double.IsFinite(bound))
            {
                room = curvedRows.Contains(row) ? 0 : Math.Clamp((bound - activities[row]) / slope / sharers, 0, room);
            }
        }

        return room;
    }

    /// <summary>Along a line the slope of a convex function never falls, nor does a concave one's rise.</summary>
    private bool BendsAtAKink(FunctionTape tape, Shape needed)
    {
        int most = (int)Math.Max(Points, KinkOperations / tape.Length);
        foreach (int argument in tape.KinkArguments().Take(most).TakeWhile(_ => !context.ShouldStop))
        {
            if (JumpAt(tape, argument) is var jump
                && ((jump < 0 && needed.HasFlag(Shape.Convex)) || (jump > 0 && needed.HasFlag(Shape.Concave))))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The change in slope across a zero of a node, or 0 if no zero is found within the bounds, stated or implied.
    /// </summary>
    private double JumpAt(FunctionTape tape, int node)
    {
        int[] columns = tape.Variables;
        var (lower, upper) = (implied.Value.Lower, implied.Value.Upper);
        double Within(int column, double level) => Math.Max(lower[column], Math.Min(level, upper[column]));
        foreach (int column in columns)
        {
            // A start at zero is often at a kink itself, where a root has no derivative.
            double nudge = KinkDistance * random.NextDouble() * Math.Max(1, Math.Abs(start[column]));
            point[column] = Within(column, start[column] + nudge);
        }

        for (int step = 0; step < KinkSteps && IsSmoothHere(tape); step++)
        {
            var (value, gradient) = tape.TangentOf(node);
            double size =
                gradient.Sum(term => Math.Abs(term.Slope) * Math.Max(1, Math.Abs(point[columns[term.Place]])));

            // Each step aims at a point just across the zero, by the variables that no bound holds back.
            double change = -value - Math.CopySign(KinkDistance * size, value);
            var free = Array.FindAll(gradient, term => columns[term.Place] is var column
                && point[column] != (change * term.Slope > 0 ? upper : lower)[column]);
            double squares = free.Sum(term => term.Slope * term.Slope);
            if (!(squares > 0))
            {
                return 0;
            }

            var moves = Array.ConvertAll(free, term => columns[term.Place] is var column
                ? (term.Place, Move: Within(column, point[column] + (change * term.Slope / squares)) - point[column])
                : default);
            double[] before = Array.ConvertAll(moves, term => term.Move * tape.Gradient[term.Place]);
            Array.ForEach(moves, term => point[columns[term.Place]] += term.Move);
            if (Math.Abs(value) <= 2 * KinkDistance * size)
            {
                return IsSmoothHere(tape)
                    ? Difference(before, Array.ConvertAll(moves, term => term.Move * tape.Gradient[term.Place]))
                    : 0;
            }
        }

        return 0;
    }

    private static double Difference(double[] before, double[] after) =>
        after.Sum() - before.Sum() is var jump && Math.Abs(jump) > SlopeNoise * before.Concat(after).Sum(Math.Abs)
            ? jump
            : 0;
}
