using System.Runtime.InteropServices;
using Farkas.LinearAlgebra;

namespace Farkas.Transforms;

/// <summary>
/// A quadratic problem in d = x - x₀, and the way back. A circle of radius 10 around a point at 1e6 arrives multiplied
/// out, as terms of 1e12 that cancel. Around an x₀ near the solution they have cancelled already, once and in twice the
/// precision. A cone has its apex at the origin, so its members stay where they are.
/// </summary>
internal sealed class Translation
{
    /// <summary>The centre need only have its leading digits.</summary>
    private const int CentringSweeps = 50;

    private readonly double[] origin;

    public Translation(Problem problem, IReadOnlyList<RowCone> rowCones, double[] estimate)
    {
        origin = [.. estimate];
        var coneRows = rowCones.Where(cone => cone.Heads.Length > 0).Select(cone => cone.Row).ToHashSet();
        var members = problem.QuadraticRows.Where(part => coneRows.Contains(part.Row))
            .SelectMany(part => part.Entries, (_, entry) => entry.Column)
            .Concat(problem.Cones.SelectMany(cone => cone.Members));
        foreach (int member in members)
        {
            origin[member] = 0;
        }

        var activities = new TermSum[problem.ConstraintCount];
        var slopes = new Dictionary<(int Row, int Column), TermSum>();
        var objective = default(TermSum);
        var costs = new TermSum[origin.Length];
        ref TermSum Slope(int row, int column) =>
            ref CollectionsMarshal.GetValueRefOrAddDefault(slopes, (row, column), out _);
        foreach (var (row, column, value) in problem.Matrix.Entries())
        {
            activities[row].Add(value, origin[column]);
            Slope(row, column).Add(value);
        }

        foreach (var part in problem.QuadraticRows)
        {
            foreach (var (first, second, value) in part.Entries)
            {
                activities[part.Row].Add(value / 2, origin[first], origin[second]);
                Slope(part.Row, first).Add(value, origin[second]);
            }
        }

        objective.Add(problem.ObjectiveConstant);
        foreach (var (column, cost) in problem.Costs.Index())
        {
            objective.Add(cost, origin[column]);
            costs[column].Add(cost);
        }

        foreach (var (first, second, value) in problem.QuadraticObjective?.Entries() ?? [])
        {
            objective.Add(value / 2, origin[first], origin[second]);
            costs[first].Add(value, origin[second]);
        }

        double[] RowBounds(double[] bounds) =>
            [.. bounds.Select((bound, row) => double.IsFinite(bound) ? 0 - activities[row].Minus(bound) : bound)];
        double[] ColumnBounds(double[] bounds) => [.. bounds.Zip(origin, (bound, level) => bound - level)];
        MatrixEntry[] entries =
            [.. slopes.Select(pair => new MatrixEntry(pair.Key.Row, pair.Key.Column, pair.Value.Value))];
        Problem = problem with
        {
            Matrix = SparseMatrix.FromEntries(problem.ConstraintCount, problem.VariableCount, entries),
            Costs = Array.ConvertAll(costs, cost => cost.Value),
            ObjectiveConstant = objective.Value,
            RowLower = RowBounds(problem.RowLower),
            RowUpper = RowBounds(problem.RowUpper),
            ColumnLower = ColumnBounds(problem.ColumnLower),
            ColumnUpper = ColumnBounds(problem.ColumnUpper),
        };
    }

    public Problem Problem { get; }

    /// <summary>
    /// A point with the variables that convex rows square moved towards the minimum of those rows' sum, within their
    /// bounds, by Gauss-Seidel sweeps. For one circle that is its centre, which a stalled run need not come near.
    /// </summary>
    public static double[] Centre(Problem problem, IReadOnlyList<RowCone> rowCones, double[] levels, WorkMeter meter)
    {
        var signs = new double[problem.ConstraintCount];
        foreach (var cone in rowCones.Where(cone => cone.Heads.Length == 0))
        {
            signs[cone.Row] = cone.Sign;
        }

        double[] centre = [.. levels], slopes = new double[levels.Length];
        problem.Matrix.MultiplyTransposeAdd(signs, slopes);
        var hessian = SparseMatrix.FromEntries(levels.Length, levels.Length, [.. problem.QuadraticRows.SelectMany(
            part => part.Entries, (part, entry) => entry with { Value = signs[part.Row] * entry.Value })]);
        for (int sweep = 0; sweep < CentringSweeps; sweep++)
        {
            meter.Charge(centre.Length + (2L * hessian.EntryCount));
            for (int column = 0; column < centre.Length; column++)
            {
                double slope = slopes[column], curvature = 0;
                for (int entry = hessian.Starts[column]; entry < hessian.Starts[column + 1]; entry++)
                {
                    slope += hessian.Values[entry] * centre[hessian.Indices[entry]];
                    curvature += hessian.Indices[entry] == column ? hessian.Values[entry] : 0;
                }

                double least = curvature > 0 ? centre[column] - (slope / curvature) : centre[column];
                centre[column] = Math.Max(problem.ColumnLower[column], Math.Min(least, problem.ColumnUpper[column]));
            }
        }

        return centre;
    }

    /// <summary>Marginals and improving rays are the same in both problems.</summary>
    public Solution Restore(Solution solution) =>
        solution.SolutionStatus is SolutionStatus.DualInfeasibleCer or SolutionStatus.NearDualInfeasibleCer
            ? solution
            : solution with
            {
                VariableLevels = solution.VariableLevels?.Zip(origin, (step, level) => level + step).ToArray(),
                ConstraintLevels = null,
            };
}
