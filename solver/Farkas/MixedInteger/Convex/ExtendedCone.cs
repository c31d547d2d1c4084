using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// A cone in its extended form (Vielma, Dunning, Huchette and Lubin, 2017): each member w gets a column p with w² ≤
/// 2pv, and the p add up to at most x₀/2, with v = x₀, or for a rotated cone to at most one head, with v the other. A
/// piece's tangent of slope s is 2sw ≤ 2p + s²v. Few tangents of the pieces stand for exponentially many of the cone.
/// </summary>
internal sealed class ExtendedCone : IConvexConstraint
{
    /// <summary>A steeper or flatter tangent has coefficients that the simplex method cannot tell from zero.</summary>
    private const double MaxSlope = 1e5;

    /// <summary>
    /// A piece is cut if it is violated by this share of the cone's whole violation, over their number.
    /// </summary>
    private const double PieceShare = 0.1;

    private readonly bool isRotated;
    private readonly int head;
    private readonly int scale;
    private readonly int[] members;
    private readonly int[] pieces;

    public ExtendedCone(Cone cone, Problem problem, ProblemGrowth growth)
    {
        isRotated = cone.Kind == ConeKind.Rotated;
        (head, scale, members) = (
            cone.Members[0],
            cone.Members[isRotated ? 1 : 0],
            cone.Members[(isRotated ? 2 : 1)..]);
        (head, scale) = problem.ColumnLower[head] == problem.ColumnUpper[head] ? (scale, head) : (head, scale);
        pieces = Array.ConvertAll(members, _ => growth.AddColumn(0, double.PositiveInfinity));
        growth.AddRow(
            double.NegativeInfinity, 0, [(head, isRotated ? -1 : -0.5), .. pieces.Select(piece => (piece, 1.0))]);
    }

    public IEnumerable<ConvexPart> Parts => members.Select((member, place) => new ConvexPart(
        [member, scale, pieces[place]],
        IsCone: true,
        (levels, cuts) => AddTangent(place, levels[scale] > 0 ? levels[member] / levels[scale] : 0, cuts)));

    public double ViolationAt(double[] levels)
    {
        double squares = members.Sum(member => levels[member] * levels[member]);
        double difference = isRotated ? (levels[head] - levels[scale]) / Math.Sqrt(2) : 0;
        double norm = Math.Sqrt(squares + (difference * difference));
        double top = isRotated ? (levels[head] + levels[scale]) / Math.Sqrt(2) : levels[head];
        double violation = isRotated && levels[scale] > 1e-3
            ? ((squares / (2 * levels[scale])) - levels[head]) / Math.Max(1e-2, Math.Abs(levels[head]))
            : (norm - top) / Math.Max(1e-2, norm);

        // With a head at zero the other members must vanish, but the measures above grow only with their squares.
        bool isFlat = isRotated && Math.Min(levels[head], levels[scale]) < Tolerances.Epsilon;
        return isFlat
            ? Math.Max(violation, (Math.Sqrt(squares) - Math.Sqrt(Math.Max(0, 2 * levels[head] * levels[scale]))) / 10)
            : violation;
    }

    public void Separate(double[] levels, bool isRay, List<LinearRow> cuts)
    {
        double squares = members.Sum(member => levels[member] * levels[member]);

        // The point is taken to the cone's surface by raising v: all the way for a plain cone, and off zero for a
        // rotated one.
        double raised = !isRotated ? Math.Max(levels[scale], Math.Sqrt(squares))
            : levels[scale] > 1e-6 * levels[head] && levels[scale] > Tolerances.Epsilon ? levels[scale]
            : squares / (levels[head] + Math.Sqrt((levels[head] * levels[head]) + (2 * squares)));
        var violations = new double[members.Length];
        for (int place = 0; place < members.Length && raised > 0; place++)
        {
            double slope = Math.Clamp(levels[members[place]] / raised, -MaxSlope, MaxSlope);
            violations[place] =
                (2 * slope * levels[members[place]]) - (2 * levels[pieces[place]]) - (slope * slope * levels[scale]);
        }

        double threshold = Math.Max(
            Tolerances.Epsilon, PieceShare * violations.Sum(violation => Math.Max(violation, 0)) / members.Length);
        for (int place = 0; place < members.Length; place++)
        {
            if (violations[place] > threshold)
            {
                AddTangent(place, levels[members[place]] / raised, cuts);
            }
        }
    }

    /// <summary>A dual vector z gives z'x ≥ 0, which is the sum of the pieces' tangents of slope -zᵢ/z₀.</summary>
    public void AddCutsFrom(Solution solution, List<LinearRow> cuts)
    {
        if (solution.ConeMarginals is not { } duals)
        {
            return;
        }

        double norm = Math.Sqrt(members.Sum(member => duals[member] * duals[member])),
            divisor = isRotated ? duals[head] : norm;
        for (int place = 0; place < members.Length && divisor > 0 && norm > 1e-8; place++)
        {
            AddTangent(place, -duals[members[place]] / divisor, cuts);
        }
    }

    private void AddTangent(int place, double slope, List<LinearRow> cuts)
    {
        slope = Math.Clamp(slope, -MaxSlope, MaxSlope);
        if (Math.Abs(slope) * MaxSlope >= 1)
        {
            double unit = 1 / Math.Abs(slope);
            cuts.Add(
                new LinearRow(
                    [members[place], pieces[place], scale],
                    [Math.Sign(slope), -unit, -Directed.DivideUp(0.5, unit)],
                    double.NegativeInfinity,
                    0,
                    false));
        }
    }
}
