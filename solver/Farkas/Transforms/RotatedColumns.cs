using System.Runtime.InteropServices;

namespace Farkas.Transforms;

/// <summary>
/// <see cref="HiddenRotations"/> where the rows speak of the sum and the difference of a quadratic cone's head h and a
/// member k, as in h + k = 1 and h - k = t. With p = h + k and q = (h - k)/2 in their places the cone is rotated, and
/// the rows lose terms.
/// </summary>
internal sealed class RotatedColumns
{
    private readonly Problem original;
    private readonly List<(int Head, int Partner)> pairs = [];

    public RotatedColumns(Problem problem)
    {
        Problem = original = problem;
        Cone[]? cones = null;
        foreach (var (index, cone) in problem.Cones.Index())
        {
            if (cone.Kind == ConeKind.Quadratic && FindPartner(cone) is >= 0 and int partner)
            {
                pairs.Add((cone.Members[0], partner));
                int[] members = [cone.Members[0], partner, .. cone.Members.Skip(1).Where(member => member != partner)];
                (cones ??= [.. problem.Cones])[index] = new Cone(cone.Name, ConeKind.Rotated, members);
            }
        }

        Problem = cones is null ? problem : Rewrite() with { Cones = cones };
    }

    /// <summary>It has the original's sizes.</summary>
    public Problem Problem { get; }

    public Solution Restore(Solution solution)
    {
        if (pairs.Count == 0)
        {
            return solution;
        }

        double[]? levels = solution.VariableLevels?[..], duals = solution.ConeMarginals?[..];
        foreach (var (head, partner) in pairs)
        {
            if (levels is not null)
            {
                double p = levels[head], q = levels[partner];
                (levels[head], levels[partner]) = ((p / 2) + q, (p / 2) - q);
            }

            if (duals is not null)
            {
                double p = duals[head], q = duals[partner];
                (duals[head], duals[partner]) = (p + (q / 2), p - (q / 2));
            }
        }

        return solution with { VariableLevels = levels, ConeMarginals = duals };
    }

    /// <summary>The first member whose column is the head's but for signs, or -1.</summary>
    private int FindPartner(Cone cone)
    {
        int head = cone.Members[0];
        var matrix = original.Matrix;
        for (int place = 1; place < cone.Members.Length && matrix.LengthOf(head) > 0 && IsPlain(head, 0); place++)
        {
            int member = cone.Members[place];
            bool isAlike = matrix.IndicesOf(member).SequenceEqual(matrix.IndicesOf(head));
            for (int entry = 0; isAlike && entry < matrix.LengthOf(head); entry++)
            {
                isAlike = Math.Abs(matrix.ValuesOf(member)[entry]) == Math.Abs(matrix.ValuesOf(head)[entry]);
            }

            if (isAlike && IsPlain(member, double.NegativeInfinity))
            {
                return member;
            }
        }

        return -1;
    }

    private bool IsPlain(int variable, double impliedLower) => !(original.QuadraticObjective?.LengthOf(variable) > 0)
        && original.ColumnLower[variable] <= impliedLower && double.IsInfinity(original.ColumnUpper[variable]);

    /// <summary>h = p/2 + q and k = p/2 - q.</summary>
    private Problem Rewrite()
    {
        var matrix = original.Matrix;
        double[] values = [.. matrix.Values], costs = [.. original.Costs], lower = [.. original.ColumnLower];
        static void Combine(ref double head, ref double partner) =>
            (head, partner) = ((head + partner) / 2, head - partner);
        foreach (var (head, partner) in pairs)
        {
            Combine(ref costs[head], ref costs[partner]);
            lower[head] = double.NegativeInfinity;
            for (int entry = 0; entry < matrix.LengthOf(head); entry++)
            {
                Combine(ref values[matrix.Starts[head] + entry], ref values[matrix.Starts[partner] + entry]);
            }
        }

        var combined = new SparseMatrix(matrix.RowCount, matrix.Starts, matrix.Indices, values);
        List<MatrixEntry> entries = [.. combined.Entries().Where(entry => entry.Value != 0)];
        return original with
        {
            Matrix = SparseMatrix.FromEntries(matrix.RowCount, matrix.ColumnCount, CollectionsMarshal.AsSpan(entries)),
            Costs = costs,
            ColumnLower = lower,
        };
    }
}
