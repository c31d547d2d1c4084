using Farkas.Curvatures;

namespace Farkas.Transforms;

/// <summary>
/// A minimization with each nonlinear equation or range reduced to its convex side: g(x) = b becomes g(x) ≤ b for
/// convex g. That is a relaxation, so its optimum solves the problem whenever it meets the dropped side, as it does
/// when the equation defines a variable that the objective pushes one way. Functions whose curvature has no proof are
/// watched at the points visited.
/// </summary>
internal sealed class ConvexRelaxation
{
    private readonly SolveContext context;
    private readonly List<(NonlinearFunction Function, Shape Needed)> unproved = [];

    /// <summary>
    /// The functions' tapes must be differentiated at some point of their domain; it decides the side where no proof
    /// does.
    /// </summary>
    public ConvexRelaxation(Problem problem, NonlinearFunction[] functions, SolveContext context)
    {
        this.context = context;
        NegativeCurvature = new NegativeCurvature(problem, context.Work);
        double[] lower = [.. problem.RowLower], upper = [.. problem.RowUpper];
        foreach (var function in functions.TakeWhile(_ => !context.ShouldStop))
        {
            int row = function.Row;
            var needed = row == NonlinearFunction.Objective ? Shape.Convex
                : (double.IsFinite(upper[row]) ? Shape.Convex : 0) | (double.IsFinite(lower[row]) ? Shape.Concave : 0);
            var proved = function.Prove(context);
            bool hasTwoSides = needed == Shape.Affine && proved != Shape.Affine;
            var side = hasTwoSides && proved == Shape.Unknown ? function.Observe(needed, context) : proved;
            if (hasTwoSides && side is Shape.Convex or Shape.Concave)
            {
                needed = side;
                (lower[row], upper[row]) = side == Shape.Convex
                    ? (double.NegativeInfinity, upper[row])
                    : (lower[row], double.PositiveInfinity);
                Relaxed.Add(function);
            }

            if (proved.HasFlag(needed))
            {
                NegativeCurvature.Add(row, function.ShiftsFor(needed));
            }
            else
            {
                unproved.Add((function, needed));
            }
        }

        Problem = problem with { RowLower = lower, RowUpper = upper };
    }

    public Problem Problem { get; }

    /// <summary>What the proofs of convexity have left over.</summary>
    public NegativeCurvature NegativeCurvature { get; }

    /// <summary>The functions of the rows that lost a side.</summary>
    public List<NonlinearFunction> Relaxed { get; } = [];

    /// <summary>The functions whose convexity is assumed.</summary>
    public IEnumerable<NonlinearFunction> Unproved => unproved.Select(entry => entry.Function);

    /// <summary>A function that is found to bend the wrong way somewhere around a start, or null.</summary>
    public NonlinearFunction? Probe(double[] start)
    {
        var probe = unproved.Count > 0 ? new CurvatureProbe(Problem, start, context) : null;
        return unproved.Find(entry => probe!.Refutes(entry.Function, entry.Needed)).Function;
    }

    /// <summary>A function that bends the wrong way at a point, or null.</summary>
    public NonlinearFunction? FindNonconvexAt(double[] point) => unproved.Find(entry =>
        double.IsFinite(entry.Function.Tape.Evaluate(point)) && entry.Function.Tape.Differentiate()
        && entry.Function.Observe(entry.Needed, context) != entry.Needed && !context.ShouldStop).Function;

    /// <summary>A function that bends the wrong way at its tape's last differentiated point, or null.</summary>
    public NonlinearFunction? FindNonconvex() =>
        unproved.Find(
            entry => entry.Function.Observe(entry.Needed, context) != entry.Needed && !context.ShouldStop).Function;
}
