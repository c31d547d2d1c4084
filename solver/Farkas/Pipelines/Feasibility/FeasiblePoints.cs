using Farkas.Analysis.Checking;
using Farkas.Curvatures;
using Farkas.Pipelines.Linear;

namespace Farkas.Pipelines.Feasibility;

/// <summary>
/// Seeded feasible points around a solution, at which to test a convexity that it rests on. They lie on the segments
/// from it to corners of the linear rows, so they reach where no variable could go alone.
/// </summary>
internal static class FeasiblePoints
{
    /// <summary>Each direction, and its opposite, costs a linear solve.</summary>
    private const int Directions = 2;

    /// <summary>The points of a segment, each this much nearer to the solution than the last.</summary>
    private const int PointsOfSegment = 16;
    private const double Shrinking = 0.75;

    /// <param name="problem">A continuous problem.</param>
    /// <param name="functions">Its functions, whose tapes are left at any point.</param>
    /// <param name="solution">A feasible point.</param>
    /// <param name="context">The limits.</param>
    public static IEnumerable<double[]> Around(
        Problem problem, NonlinearFunction[] functions, double[] solution, SolveContext context)
    {
        var curvedRows = Array.FindAll(functions, function => function.Row != NonlinearFunction.Objective);
        var box = LinearPart(problem, curvedRows, solution);
        var random = new Random(1);
        for (int direction = 0; direction < Directions; direction++)
        {
            double[] costs = Array.ConvertAll(solution, _ => random.NextDouble() - 0.5);
            foreach (double[] signed in (double[][])[costs, Array.ConvertAll(costs, cost => -cost)])
            {
                var answer = context.Try(() =>
                    Pipeline.Dispatch(box with { Costs = signed }, ElasticProblem.Quiet(context)).Solution);
                for (int step = 0; step < PointsOfSegment && !context.ShouldStop; step++)
                {
                    double share = Math.Pow(Shrinking, step);
                    if (answer is { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } corner }
                        && solution.Zip(corner, (from, to) => from + (share * (to - from))).ToArray() is var point
                        && Hold(problem, curvedRows, point, context.Work))
                    {
                        yield return point;
                    }
                }
            }
        }
    }

    private static Problem LinearPart(Problem problem, NonlinearFunction[] curvedRows, double[] solution)
    {
        double[] Boxed(double[] bounds) => [.. bounds.Zip(solution, (bound, level) => double.IsFinite(bound)
            ? bound
            : level + Math.CopySign(CurvatureProbe.FreeReach * Math.Max(1, Math.Abs(level)), bound))];
        double[] lower = [.. problem.RowLower], upper = [.. problem.RowUpper];
        foreach (var function in curvedRows)
        {
            (lower[function.Row], upper[function.Row]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        return new Problem(
            problem.Matrix, problem.Costs, Boxed(problem.ColumnLower), Boxed(problem.ColumnUpper), lower, upper);
    }

    private static bool Hold(Problem problem, NonlinearFunction[] curvedRows, double[] point, WorkMeter work)
    {
        work.Charge(problem.Matrix.EntryCount + curvedRows.Sum(function => function.Tape.Length));
        var activities = new double[problem.ConstraintCount];
        problem.Matrix.MultiplyAdd(point, activities, 1);
        return Array.TrueForAll(curvedRows, function =>
            activities[function.Row] + function.Tape.Evaluate(point) is var level
            && level >= problem.RowLower[function.Row] - AnswerCheck.Tolerance
            && level <= problem.RowUpper[function.Row] + AnswerCheck.Tolerance);
    }
}
