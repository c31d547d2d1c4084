using System.Runtime.InteropServices;
using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// Rows such as x + p ≤ y + M(1 - z) can form a cycle along which bounds push one another up in small steps. The sum of
/// such a cycle's inequalities has lost those columns, and shows the contradiction at once. The cycle is sought among
/// the reasons of the latest changes, as in the Bellman-Ford method (Cherkassky and Goldberg, 1999).
/// </summary>
internal sealed class CycleDetector(InequalitySystem system, Domain domain)
{
    /// <summary>A side is suspected each time that one propagation has raised it so many times more.</summary>
    private const int SuspiciousChanges = 4;

    /// <summary>Longer inequalities are no precedences, and would make the walk slow.</summary>
    private const int MaxLength = 8;

    private readonly (long Round, int Changes, long Walk)[] records = new (long, int, long)[system.Terms.RowCount];
    private readonly List<int> sides = [];
    private readonly List<double> weights = [];
    private long round;
    private long walks;
    private int roundStart;

    /// <summary>After a cycle was found, the globally valid inequality Σ weight · side ≤ limit that fails.</summary>
    public ReadOnlySpan<int> Sides => CollectionsMarshal.AsSpan(sides);

    public ReadOnlySpan<double> Weights => CollectionsMarshal.AsSpan(weights);

    public double Limit { get; private set; }

    public void BeginPropagation() => (round, roundStart) = (round + 1, domain.TrailLength);

    /// <summary>Takes a side that was just raised. True if a cycle proves the bounds infeasible.</summary>
    public bool IsContradictory(int side)
    {
        ref var record = ref records[side];
        (record.Round, record.Changes) = (round, record.Round == round ? record.Changes + 1 : 1);
        if (record.Changes % SuspiciousChanges != 0)
        {
            return false;
        }

        for (walks++; side >= 0 && records[side].Walk != walks; side = PredecessorOf(side))
        {
            records[side].Walk = walks;
        }

        return side >= 0 && SumCycle(side);
    }

    /// <summary>
    /// The side that changed last in the inequality behind a side's bound, if their weights are equal. Otherwise -1.
    /// </summary>
    private int PredecessorOf(int side)
    {
        int inequality = domain.PositionOf(side) < roundStart ? -1 : ReasonOf(side);
        if (inequality < 0 || system.Terms.LengthOf(inequality) > MaxLength)
        {
            return -1;
        }

        var others = system.Terms.IndicesOf(inequality);
        var sizes = system.Terms.ValuesOf(inequality);
        double size = sizes[others.IndexOf(side ^ 1)];
        var (latest, position) = (-1, roundStart - 1);
        for (int entry = 0; entry < others.Length; entry++)
        {
            bool isLater = sizes[entry] == size && domain.PositionOf(others[entry]) > position;
            (latest, position) = isLater && others[entry] != (side ^ 1)
                ? (others[entry], domain.PositionOf(others[entry]))
                : (latest, position);
        }

        domain.Meter.Visit(5 + others.Length);
        return latest;
    }

    private int ReasonOf(int side) => domain.Trail[domain.PositionOf(side)].Reason;

    /// <summary>
    /// Each inequality is divided by its weight on the cycle. Those terms then cancel exactly, and the others are kept
    /// as they come, with the error of each quotient added to the limit.
    /// </summary>
    private bool SumCycle(int first)
    {
        sides.Clear();
        weights.Clear();
        double limit = 0, activity = 0, magnitude = 0;
        int side = first;
        do
        {
            int inequality = ReasonOf(side), predecessor = PredecessorOf(side);
            var others = system.Terms.IndicesOf(inequality);
            var sizes = system.Terms.ValuesOf(inequality);
            double divisor = sizes[others.IndexOf(predecessor)];
            limit = Directed.AddUp(limit, Directed.DivideUp(domain.LimitOf(inequality), divisor));
            for (int entry = 0; entry < others.Length; entry++)
            {
                if (others[entry] != predecessor && others[entry] != (side ^ 1))
                {
                    double weight = Directed.DivideDown(sizes[entry], divisor);
                    double error = Directed.DivideUp(sizes[entry], divisor) - weight;
                    double term = weight * domain.Bounds[others[entry]];
                    limit = Directed.AddProductUp(limit, error, domain.Reach(others[entry] >> 1));
                    (activity, magnitude) = (activity + term, magnitude + Math.Abs(term));
                    sides.Add(others[entry]);
                    weights.Add(weight);
                }
            }

            // A point may miss each of the rows by the tolerance.
            limit = Directed.AddUp(limit, Tolerances.Feasibility / divisor);
            side = predecessor;
        }
        while (side != first);

        Limit = limit;
        return activity - limit > Domain.Margin(limit, magnitude);
    }
}
