using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Dense;

namespace Farkas.Analysis.Checking;

/// <summary>
/// How far the members of each cone must move to lie in it. Each member has a reach of its own, and all members of a
/// cone use the same share of theirs. The cone passes if that share is at most 1.
/// </summary>
internal sealed class ConeMoves
{
    /// <summary>The share is sought between these powers of two. Below them a move is worth nothing.</summary>
    private const double WidestExponent = 32;

    /// <summary>These halvings of that range find the share to within a tenth.</summary>
    private const int Bisections = 9;

    /// <summary>From this order on, a matrix's factorizations take a noticeable part of a second.</summary>
    private const int LargeOrder = 1000;

    private static readonly ConeMoves None = new([], isDual: false, [], isOverdue: null, (_, _) => 0);

    private readonly List<(int Member, double Distance)> moves = [];
    private Violation violation;

    /// <summary>A large matrix is given up once a limit is overdue, with a violation that is not a number.</summary>
    private ConeMoves(
        Cone[] cones, bool isDual, double[] values, Func<bool>? isOverdue, ReachOf reachOf,
        ReachOf? withinBounds = null)
    {
        bool isLarge = false;
        Func<bool> givesUp = () => isLarge && isOverdue?.Invoke() == true;
        var work = new MatrixWorkspace(MatrixKernels.Create(shouldStop: givesUp));
        foreach (var (index, cone) in cones.Index())
        {
            bool isMatrix = cone.Kind == ConeKind.Semidefinite;
            isLarge = isMatrix && cone.Order >= LargeOrder;
            var membership = new ConeMembership(cone, isDual, values, work, givesUp);
            if (membership.Contains(reachOf, share: 0))
            {
                continue;
            }

            var reach = isMatrix && withinBounds is not null
                ? (member, _) => Allowance.ForBound(values[member])
                : reachOf;
            double share = LeastShare(membership, reach, out double[] distances), largest = double.Epsilon;
            if (givesUp())
            {
                violation.Note(double.NaN, 1, index);
                return;
            }

            for (int place = 0; place < distances.Length; place++)
            {
                if (distances[place] != 0)
                {
                    moves.Add((cone.Members[place], Math.Abs(distances[place])));
                    largest = Math.Max(largest, moves[^1].Distance);
                }
            }

            // The charges are for the moves above, which ignore bounds. A matrix is factored again only if one matters.
            var bounded = isMatrix && withinBounds is not null ? OfDiagonal(withinBounds, values) : withinBounds;
            bool differs = bounded is not null
                && (!isMatrix || cone.NonnegativeMembers().Any(member => bounded(member, true) < reach(member, true)));
            share = differs ? LeastShare(membership, bounded!, out _) : share;
            violation.Note(largest, largest / share, index);
        }
    }

    public Violation Violation => violation;

    /// <summary>
    /// A level reaches a share of its size, or of 1, but passes a bound only by a share of that bound: t ≤ 1e-8 must
    /// not let t count as 1e-6. Constants and fixed variables do not move.
    /// </summary>
    public static ConeMoves OfLevels(Problem problem, TidyPoint point, Func<bool>? isOverdue)
    {
        return problem.Cones.Length == 0
            ? None
            : new(problem.Cones, isDual: false, point.Levels, isOverdue, Reach, WithinBounds);

        double Reach(int member, bool isUpwards) =>
            point.IsConstant[member] || problem.ColumnLower[member] == problem.ColumnUpper[member]
                ? Allowance.LastPlaces(Math.Abs(point.Levels[member]))
                : Allowance.ForBound(point.Levels[member]);

        double WithinBounds(int member, bool isUpwards)
        {
            double level = point.Levels[member];
            double bound = isUpwards ? point.Upper[member] : point.Lower[member];
            return Math.Min(Reach(member, isUpwards), Math.Abs(bound - level) + Allowance.OfScale * Math.Abs(bound));
        }
    }

    /// <summary>Judges marginals in the dual cones.</summary>
    public static ConeMoves OfMarginals(
        Problem problem, double[]? marginals, double leastScale, Func<bool>? isOverdue) =>
        marginals is null ? None : new(
            problem.Cones,
            isDual: true,
            marginals,
            isOverdue,
            (member, _) => Allowance.OfScale * Math.Max(leastScale, Math.Abs(marginals[member])));

    /// <summary>A ray has no size to compare with, so each member reaches a share of itself.</summary>
    public static ConeMoves OfRay(Problem problem, double[]? ray, bool isDual, Func<bool>? isOverdue) =>
        ray is null ? None : new(
            problem.Cones, isDual, ray, isOverdue, (member, _) => Allowance.Cancellation * Math.Abs(ray[member]));

    /// <summary>Marks the variables that are in a cone.</summary>
    public static bool[] Members(Problem problem)
    {
        var isMember = new bool[problem.VariableCount];
        foreach (int member in problem.Cones.SelectMany(cone => cone.Members))
        {
            isMember[member] = true;
        }

        return isMember;
    }

    /// <summary>The cones' part of the duality gap: the size of each one's s'x.</summary>
    public static double Gap(Problem problem, double[] levels, double[]? marginals)
    {
        double gap = 0;
        foreach (var cone in marginals is null ? [] : problem.Cones)
        {
            var product = default(TermSum);
            foreach (int member in cone.Members)
            {
                product.Add(levels[member], marginals![member]);
            }

            gap += Math.Abs(product.Value);
        }

        return gap;
    }

    /// <summary>The sum of each move times its multiplier: what the moves could change in the objective.</summary>
    public double Worth(double[]? multipliers) =>
        multipliers is null ? 0 : moves.Sum(move => move.Distance * Math.Abs(multipliers[move.Member]));

    /// <summary>A matrix is one quantity, so even a constant on its diagonal moves by a share of itself.</summary>
    private static ReachOf OfDiagonal(ReachOf reachOf, double[] values) => (member, isUpwards) =>
        Math.Max(reachOf(member, isUpwards), Allowance.OfScale * Math.Abs(values[member]));

    private static double LeastShare(ConeMembership membership, ReachOf reachOf, out double[] distances)
    {
        double outside = -WidestExponent, inside = WidestExponent;
        double[]? found = null;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (outside + inside) / 2;
            if (membership.Contains(reachOf, double.Exp2(middle)))
            {
                inside = middle;
                membership.Moves.CopyTo(found ??= new double[membership.Moves.Length], 0);
            }
            else
            {
                outside = middle;
            }
        }

        distances = found ?? membership.Moves;
        return double.Exp2(inside);
    }
}
