namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// Propagates the inequalities of kind <see cref="InequalityKind.Covering"/>. Nothing follows from one while two of its
/// sides are not raised, so it watches two such sides and sleeps through all other changes (Moskewicz, Madigan, Zhao,
/// Zhang and Malik, 2001). Backtracking costs it nothing.
/// </summary>
internal sealed class CoveringPropagator
{
    private const int None = -1;

    private readonly Domain domain;
    private readonly SparseMatrix terms;

    /// <summary>Inequality i has the watches 2i and 2i + 1. The watches of one side form a linked list.</summary>
    private readonly (int Side, int Next)[] watches;
    private readonly int[] firstWatches;

    /// <summary>Where each inequality's last search for a side ended. The next goes on there (Gent, 2013).</summary>
    private readonly int[] cursors;
    private readonly Queue<int> raisedSides = new();

    public CoveringPropagator(InequalitySystem system, Domain domain)
    {
        (this.domain, terms) = (domain, system.Terms);
        (watches, cursors) = (new (int, int)[2 * system.Limits.Length], new int[system.Limits.Length]);
        firstWatches = new int[terms.RowCount];
        Array.Fill(firstWatches, None);
        for (int inequality = 0; inequality < cursors.Length; inequality++)
        {
            if (system.Kinds[inequality] == InequalityKind.Covering)
            {
                Link(2 * inequality, terms.IndicesOf(inequality)[0]);
                Link((2 * inequality) + 1, terms.IndicesOf(inequality)[1]);
            }
        }
    }

    public void NoteRaised(int side)
    {
        if (firstWatches[side] != None)
        {
            raisedSides.Enqueue(side);
        }
    }

    public void ClearQueue() => raisedSides.Clear();

    /// <summary>Visits the inequalities that watch the next raised side. False if there is no such side.</summary>
    public bool PropagateNext()
    {
        if (!raisedSides.TryDequeue(out int side))
        {
            return false;
        }

        int visits = 0;
        for (ref int link = ref firstWatches[side]; link != None && !domain.IsInfeasible; visits++)
        {
            int watch = link, inequality = watch >> 1, other = watches[watch ^ 1].Side;
            if (!IsRaised(other ^ 1))
            {
                bool isPair = terms.LengthOf(inequality) == 2;
                if (!isPair && FindOpenSide(inequality, other) is >= 0 and int open)
                {
                    link = watches[watch].Next;
                    Link(watch, open);
                    continue;
                }

                domain.Tighten(Implications.Raised(other ^ 1), inequality, isPair ? domain.PositionOf(side) : None);
            }

            link = ref watches[watch].Next;
        }

        domain.Meter.Visit(2 + (2 * visits));
        return true;
    }

    private bool IsRaised(int side) => domain.Holds(Implications.Raised(side));

    private void Link(int watch, int side) => (watches[watch], firstWatches[side]) = ((side, firstWatches[side]), watch);

    private int FindOpenSide(int inequality, int watched)
    {
        var sides = terms.IndicesOf(inequality);
        int entry = cursors[inequality], steps = 0;
        for (; steps < sides.Length && (IsRaised(sides[entry]) || sides[entry] == watched); steps++)
        {
            entry = entry + 1 == sides.Length ? 0 : entry + 1;
        }

        cursors[inequality] = entry;
        domain.Meter.Charge(8 + (2 * steps));
        return steps < sides.Length ? sides[entry] : None;
    }
}
