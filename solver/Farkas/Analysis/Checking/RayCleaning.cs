namespace Farkas.Analysis.Checking;

/// <summary>
/// Makes a certificate of a computed ray. An entry that should be zero comes out as noise, which has nothing to cancel
/// against and so spoils the proof. No one threshold tells noise from a small true entry, so several are tried.
/// </summary>
internal static class RayCleaning
{
    /// <summary>
    /// Shares of the largest entry, from the rounding of a simplex solve to the accuracy of an interior point.
    /// </summary>
    private static ReadOnlySpan<double> Thresholds => [1e-17, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5];

    public static FarkasRay Farkas(
        Problem problem, double[] multipliers, double[]? coneMultipliers, double[]? levels, Func<bool>? isOverdue)
    {
        // The rows' multipliers and the cones' are cleaned as one vector.
        int rows = multipliers.Length;
        FarkasRay Judge(double[] ray) =>
            new(problem, ray[..rows], coneMultipliers is null ? null : ray[rows..], levels, isOverdue);
        double[] Sizes() => [.. RowSizes(problem), .. new double[coneMultipliers?.Length ?? 0]];
        return Best([.. multipliers, .. coneMultipliers ?? []], Judge, ray => ray.Excess, Sizes);
    }

    public static ImprovingRay Improving(Problem problem, double[] direction, Func<bool>? isOverdue) => Best(
        direction, levels => new ImprovingRay(problem, levels, isOverdue), ray => ray.Excess,
        () => ColumnSizes(problem));

    /// <summary>A ray scaled, without rounding, to a largest entry near 1.</summary>
    public static double[] Normalized(double[] ray)
    {
        double largest = ray.DefaultIfEmpty().Max(Math.Abs);
        int exponent = largest > 0 && double.IsFinite(largest) ? Math.ILogB(largest * Math.Sqrt(2)) : 0;
        return Array.ConvertAll(ray, value => Math.ScaleB(value, -exponent));
    }

    /// <summary>
    /// The first candidate that passes, or else the nearest. An entry is weighed by its line's coefficients.
    /// </summary>
    private static T Best<T>(double[] ray, Func<double[], T> judge, Func<T, double> excessOf, Func<double[]> findSizes)
    {
        var best = judge(ray);
        if (excessOf(best) <= 1)
        {
            return best;
        }

        double[] weights = findSizes(), sparser = [.. ray];
        double largest = 0;
        for (int index = 0; index < ray.Length; index++)
        {
            weights[index] = Math.Abs(ray[index]) * (weights[index] > 0 ? weights[index] : 1);
            largest = Math.Max(largest, weights[index]);
        }

        foreach (double threshold in Thresholds)
        {
            if (!(excessOf(best) <= 1) && DropUpTo(threshold * largest, weights, sparser))
            {
                var candidate = judge([.. sparser]);
                best = excessOf(candidate) < excessOf(best) ? candidate : best;
            }
        }

        return best;
    }

    /// <summary>Zeroes the entries of at most this weight. False if they were all zero.</summary>
    private static bool DropUpTo(double limit, double[] weights, double[] ray)
    {
        bool hasDropped = false;
        for (int index = 0; index < ray.Length; index++)
        {
            if (ray[index] != 0 && !(weights[index] > limit))
            {
                (ray[index], hasDropped) = (0, true);
            }
        }

        return hasDropped;
    }

    /// <summary>Each row's largest coefficient.</summary>
    public static double[] RowSizes(Problem problem)
    {
        var (matrix, sizes) = (problem.Matrix, new double[problem.ConstraintCount]);
        for (int entry = 0; entry < matrix.EntryCount; entry++)
        {
            sizes[matrix.Indices[entry]] = Math.Max(sizes[matrix.Indices[entry]], Math.Abs(matrix.Values[entry]));
        }

        return sizes;
    }

    public static double[] ColumnSizes(Problem problem)
    {
        var sizes = new double[problem.VariableCount];
        for (int column = 0; column < sizes.Length; column++)
        {
            foreach (double value in problem.Matrix.ValuesOf(column))
            {
                sizes[column] = Math.Max(sizes[column], Math.Abs(value));
            }
        }

        return sizes;
    }
}
