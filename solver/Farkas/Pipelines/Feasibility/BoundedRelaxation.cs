using System.Numerics;
using Farkas.MixedInteger.Arithmetic;

namespace Farkas.Pipelines.Feasibility;

/// <summary>
/// For linear rows over unbounded integers, a problem with bounded integers that has a point just if they have one
/// (after Bromberger, "A reduction from unbounded linear mixed arithmetic problems into bounded problems", 2018).
/// A row or bound that some ray of the polyhedron leaves ever further behind can be met by following that ray, so it is
/// dropped. What is left is the same after a step along any integer vector in its null space. Each such vector confines
/// one integer to its period.
/// </summary>
internal static class BoundedRelaxation
{
    /// <summary>The elimination is dense and exact, so it is for systems of at most this many entries.</summary>
    private const long MostEntries = 40_000;

    /// <summary>No search gets through a longer period.</summary>
    private const double LongestPeriod = 1e9;

    /// <summary>What one entry of the elimination costs the work meter, with its long arithmetic.</summary>
    private const int OperationsForEachEntry = 80;

    /// <summary>
    /// Null if the system is too large or has numbers that are no simple fractions. An error of the linear solve can
    /// make the result weaker or leave it unbounded, but cannot make it infeasible.
    /// </summary>
    /// <param name="problem">Linear rows over continuous and integer variables.</param>
    /// <param name="work">The meter.</param>
    /// <param name="solve">Solves a linear problem.</param>
    public static Problem? Of(Problem problem, WorkMeter work, Func<Problem, Solution> solve) =>
        WithoutOpenSides(problem, solve) is { } closed && ConfineToPeriods(closed, work) ? closed : null;

    private static bool IsBounded(double lower, double upper) => double.IsFinite(lower) || double.IsFinite(upper);

    /// <summary>
    /// Finds the ray that moves away from as many sides as any can: each side with nothing opposite gets a gain between
    /// 0 and 1 that the ray must keep from it, and their sum is maximized.
    /// </summary>
    private static Problem? WithoutOpenSides(Problem problem, Func<Problem, Solution> solve)
    {
        // A variable's bounds come after the rows, as rows of their own.
        int rows = problem.ConstraintCount, columns = problem.VariableCount;
        double[] lower = [.. problem.RowLower, .. problem.ColumnLower];
        double[] upper = [.. problem.RowUpper, .. problem.ColumnUpper];
        int[] open = [.. Enumerable.Range(0, lower.Length)
            .Where(side => double.IsFinite(lower[side]) != double.IsFinite(upper[side]))];
        MatrixEntry[] entries =
        [
            .. problem.Matrix.Entries(),
            .. Enumerable.Range(0, columns).Select(column => new MatrixEntry(rows + column, column, 1)),
            .. open.Select((side, gain) =>
                new MatrixEntry(side, columns + gain, double.IsFinite(lower[side]) ? -1 : 1)),
        ];
        static double[] AtZero(double[] bounds) => Array.ConvertAll(bounds, end => double.IsFinite(end) ? 0 : end);
        double[] Each(double ofRay, double ofGain) =>
            [.. Enumerable.Repeat(ofRay, columns), .. Enumerable.Repeat(ofGain, open.Length)];
        var cone = new Problem(
            SparseMatrix.FromEntries(lower.Length, columns + open.Length, entries), Each(0, -1),
            Each(double.NegativeInfinity, 0), Each(double.PositiveInfinity, 1), AtZero(lower), AtZero(upper));
        if (solve(cone) is not { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } levels })
        {
            return null;
        }

        foreach (int side in open.Where((_, gain) => levels[columns + gain] > 0.5))
        {
            (lower[side], upper[side]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        return problem with
        {
            RowLower = lower[..rows],
            RowUpper = upper[..rows],
            ColumnLower = lower[rows..],
            ColumnUpper = upper[rows..],
        };
    }

    /// <summary>
    /// In the reduced echelon form, a column without a pivot has a null vector that moves only itself and the pivots.
    /// Continuous columns get their pivots first, so that an integer pivot moves with integers alone.
    /// </summary>
    private static bool ConfineToPeriods(Problem closed, WorkMeter work)
    {
        int[] free = [.. Enumerable.Range(0, closed.VariableCount)
            .Where(column => !IsBounded(closed.ColumnLower[column], closed.ColumnUpper[column]))
            .OrderBy(column => closed.KindOf(column) == VariableKind.Integer)];
        if (WholeRows(closed, free) is not { } rows)
        {
            return false;
        }

        var integerPivots = new List<(BigInteger[] Row, int Place)>();
        var unused = rows.ToList();
        foreach (var (place, column) in free.Index())
        {
            bool isInteger = closed.KindOf(column) == VariableKind.Integer;
            if (unused.Find(row => !row[place].IsZero) is { } pivot)
            {
                unused.Remove(pivot);
                integerPivots.AddRange(isInteger ? [(pivot, place)] : []);
                foreach (var row in rows.Where(row => row != pivot && !row[place].IsZero))
                {
                    work.Charge(OperationsForEachEntry * row.Length);
                    Eliminate(row, pivot, place);
                }
            }
            else if (isInteger)
            {
                var period = integerPivots.Aggregate(BigInteger.One, (step, earlier) => step * BigInteger.Abs(
                    earlier.Row[earlier.Place]
                    / BigInteger.GreatestCommonDivisor(earlier.Row[earlier.Place], step * earlier.Row[place])));
                if ((double)period > LongestPeriod)
                {
                    return false;
                }

                (closed.ColumnLower[column], closed.ColumnUpper[column]) = (0, (double)period - 1);
            }
        }

        return true;
    }

    /// <summary>Some columns of the rows that have a bound, with each row scaled to whole numbers.</summary>
    private static BigInteger[][]? WholeRows(Problem problem, int[] columns)
    {
        var rows = new SortedDictionary<int, double[]>();
        foreach (var (place, column) in columns.Index())
        {
            for (int entry = problem.Matrix.Starts[column]; entry < problem.Matrix.Starts[column + 1]; entry++)
            {
                var (row, value) = (problem.Matrix.Indices[entry], problem.Matrix.Values[entry]);
                if (value != 0 && IsBounded(problem.RowLower[row], problem.RowUpper[row]))
                {
                    (rows[row] = rows.GetValueOrDefault(row) ?? new double[columns.Length])[place] = value;
                }

                if ((long)rows.Count * columns.Length > MostEntries)
                {
                    return null;
                }
            }
        }

        double[] divisors = [.. rows.Values.Select(row => CommonDivisor.Of(row))];
        return divisors.Contains(0)
            ? null
            : [.. rows.Values.Zip(divisors, (row, divisor) =>
                Array.ConvertAll(row, value => new BigInteger(Math.Round(value / divisor))))];
    }

    private static void Eliminate(BigInteger[] row, BigInteger[] pivot, int place)
    {
        var factor = row[place];
        for (int other = 0; other < row.Length; other++)
        {
            row[other] = (row[other] * pivot[place]) - (factor * pivot[other]);
        }

        var divisor = row.Aggregate(BigInteger.Zero, BigInteger.GreatestCommonDivisor);
        for (int other = 0; other < row.Length && !divisor.IsZero; other++)
        {
            row[other] /= divisor;
        }
    }
}
