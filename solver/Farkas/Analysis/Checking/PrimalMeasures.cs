using Farkas.LinearAlgebra;

namespace Farkas.Analysis.Checking;

/// <summary>The rows and the objective at a tidied point, and how far it is from feasible.</summary>
internal sealed class PrimalMeasures
{
    private readonly Problem problem;

    /// <summary>For each row, its terms that are not constants.</summary>
    private readonly TermSum[] sums;
    private readonly double mostLastPlaces;
    private double[]? scaleCaps;
    private Violation rows;

    public PrimalMeasures(Problem problem, TidyPoint point, Func<bool>? isOverdue = null)
    {
        problem = point.WithRowsInForce(problem);
        (this.problem, Point) = (problem, point);
        sums = new TermSum[problem.ConstraintCount];
        mostLastPlaces = Allowance.LastPlacesOfData * Math.Max(1, LargestBound(problem));
        for (int column = 0; column < problem.VariableCount; column++)
        {
            if (point.Levels[column] != 0 && !point.IsConstant[column])
            {
                AddColumn(problem.Matrix, column, point.Levels[column], sums);
            }
        }

        QuadraticTerms.AddToRows(problem, point, sums);
        NonlinearTerms.AddToRows(problem, point.Levels, sums);
        var objective = ObjectiveTerms(problem, point.Levels);
        (Objective, LargestObjectiveTerm) = (objective.Value, objective.LargestTerm);
        RowLevels = new double[sums.Length];
        for (int row = 0; row < sums.Length; row++)
        {
            RowLevels[row] = Distance(row, 0);
            NoteSide(row, problem.RowLower[row], outward: -1);
            NoteSide(row, problem.RowUpper[row], outward: 1);
        }

        Cones = ConeMoves.OfLevels(problem, point, isOverdue);
    }

    public TidyPoint Point { get; }

    public double Objective { get; }

    public double LargestObjectiveTerm { get; }

    public double[] RowLevels { get; }

    public Violation Rows => rows;

    public ConeMoves Cones { get; }

    /// <summary>
    /// The worst violation in multiples of its allowance. The point is feasible if this is at most 1.
    /// </summary>
    public double Excess => double.IsFinite(Objective)
        ? Math.Max(rows.Excess, Math.Max(Point.Bounds.Excess, Cones.Violation.Excess))
        : double.NaN;

    public static double ObjectiveAt(Problem problem, double[] levels) => ObjectiveTerms(problem, levels).Value;

    public static void AddColumn(SparseMatrix matrix, int column, double factor, TermSum[] sums)
    {
        var indices = matrix.IndicesOf(column);
        var values = matrix.ValuesOf(column);
        for (int entry = 0; entry < indices.Length; entry++)
        {
            sums[indices[entry]].Add(values[entry], factor);
        }
    }

    /// <summary>A row's activity less a finite bound.</summary>
    public double Distance(int row, double bound)
    {
        var activity = sums[row];
        activity.Add(Point.Shapes[row].Constants);
        return activity.Minus(bound);
    }

    /// <summary>How far a row is from one of its finite bounds, on either side, last places aside.</summary>
    public double Slack(int row, double bound) => Allowance.Beyond(Distance(row, bound), LastPlaces(row, bound));

    public bool IsAt(int row, double bound) =>
        double.IsFinite(bound) && Math.Abs(Distance(row, bound)) <= AllowanceOf(row, bound);

    private static TermSum ObjectiveTerms(Problem problem, double[] levels)
    {
        var objective = default(TermSum);
        for (int column = 0; column < problem.VariableCount; column++)
        {
            objective.Add(problem.Costs[column], levels[column]);
        }

        QuadraticTerms.AddToObjective(problem, levels, ref objective);
        objective.Add(problem.ObjectiveConstant);
        objective.Add(problem.NonlinearObjective?.Evaluate(levels) ?? 0);
        return objective;
    }

    public static double LargestBound(Problem problem)
    {
        double largest = 0;
        ReadOnlySpan<double[]> sides = [problem.RowLower, problem.RowUpper, problem.ColumnLower, problem.ColumnUpper];
        foreach (double[] side in sides)
        {
            foreach (double bound in side)
            {
                largest = double.IsFinite(bound) ? double.MaxNative(largest, Math.Abs(bound)) : largest;
            }
        }

        return largest;
    }

    private void NoteSide(int row, double bound, double outward)
    {
        if (double.IsFinite(bound) && outward * Distance(row, bound) is var amount && !(amount <= 0))
        {
            rows.Note(amount, AllowanceOf(row, bound), row);
        }
    }

    private double AllowanceOf(int row, double bound)
    {
        bool mayBeCapped = problem.QuadraticRows.Length > 0 && Point.Shapes[row].Moved(bound) != 0;
        double[]? caps = mayBeCapped ? scaleCaps ??= QuadraticTerms.ScaleCaps(problem, Point) : null;
        double scale = Point.Shapes[row].Scale(bound, caps?[row] ?? double.PositiveInfinity);
        return (Allowance.OfScale * scale) + Allowance.Noise(sums[row].LargestTerm, scale) + LastPlaces(row, bound);
    }

    private double LastPlaces(int row, double bound) => Math.Min(
        mostLastPlaces,
        Math.Max(Point.Shapes[row].LastPlacesOfConstants(bound), Allowance.LastPlaces(sums[row].LargestTerm)));
}
