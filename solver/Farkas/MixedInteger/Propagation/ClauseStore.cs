using System.Runtime.InteropServices;

namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// Learned conflicts: sets of literals that no improving solution satisfies together. Each watches its first two
/// literals, and is looked at only when one of them comes to hold (Moskewicz et al., 2001). When the store is full, a
/// new conflict takes the place of one that has deduced nothing since the sweep last passed it.
/// </summary>
internal sealed class ClauseStore(int sideCount, int capacity)
{
    /// <summary>What it costs to look at a conflict's literals, in entries visited. They are seldom cached.</summary>
    private const int VisitWork = 8;

    private readonly List<Clause> clauses = [];
    private readonly List<Watcher>?[] watchers = new List<Watcher>?[sideCount];
    private readonly List<Clause> fresh = [];
    private int sweep;

    public IEnumerable<Literal[]> All => clauses.Select(clause => clause.Literals);

    public static int ReasonOf(int slot) => -2 - slot;

    /// <summary>The literals of the clause that a reason names.</summary>
    public Literal[] LiteralsOf(int reason) => clauses[-2 - reason].Literals;

    /// <summary>
    /// Adds a conflict whose first two literals are the last that came to hold. A deduction keeps it for so many
    /// sweeps.
    /// </summary>
    public void Add(Literal[] literals, Domain domain, int sweeps = 1)
    {
        int slot = clauses.Count < capacity ? clauses.Count : Evict(domain);
        if (slot < 0)
        {
            return;
        }

        var clause = new Clause(literals, slot, sweeps);
        CollectionsMarshal.SetCount(clauses, Math.Max(clauses.Count, slot + 1));
        clauses[slot] = clause;
        fresh.Add(clause);
        Watch(clause, 0);
        Watch(clause, 1);
    }

    /// <summary>
    /// Lets the conflicts that were learned since the last call act, though none of their literals has changed.
    /// </summary>
    public void PropagateFresh(Domain domain)
    {
        foreach (var clause in fresh)
        {
            int open = 0, last = 0;
            for (int index = 0; index < clause.Literals.Length && open < 2; index++)
            {
                (open, last) = domain.Holds(clause.Literals[index]) ? (open, last) : (open + 1, index);
            }

            if (open < 2 && !clause.IsEvicted && !domain.IsInfeasible)
            {
                Deduce(clause, last, domain);
            }
        }

        fresh.Clear();
    }

    /// <summary>Visits the conflicts that watch a side whose bound has risen.</summary>
    public void Propagate(Domain domain, int side)
    {
        if (watchers[side] is not { Count: > 0 } list)
        {
            return;
        }

        var entries = CollectionsMarshal.AsSpan(list);
        int count = entries.Length;
        for (int index = count - 1; index >= 0 && !domain.IsInfeasible; index--)
        {
            ref var watcher = ref entries[index];
            if (domain.Bounds[side] >= watcher.Value && !IsFalse(watcher.Blocker, domain)
                && (watcher.Clause.IsEvicted || MoveWatch(ref watcher, side, domain)))
            {
                watcher = entries[--count];
            }
        }

        domain.Meter.Visit(3 + entries.Length);
        CollectionsMarshal.SetCount(list, count);
    }

    private static bool IsFalse(Literal literal, Domain domain) => domain.Bounds[literal.Side ^ 1] > -literal.Value;

    private static void Deduce(Clause clause, int open, Domain domain)
    {
        var negation = domain.Negate(clause.Literals[open]);
        if (domain.Holds(clause.Literals[open]))
        {
            clause.Credit = clause.Sweeps;
            domain.Fail(ReasonOf(clause.Slot));
        }
        else if (!domain.Holds(negation))
        {
            (clause.Credit, clause.DeducedAt) = (clause.Sweeps, domain.TrailLength);
            domain.Tighten(negation, ReasonOf(clause.Slot));
        }
    }

    /// <summary>True if the watch has gone to another literal. The literals of a conflict differ in side.</summary>
    private bool MoveWatch(ref Watcher watcher, int side, Domain domain)
    {
        var clause = watcher.Clause;
        var literals = clause.Literals;
        int watch = literals[0].Side == side ? 0 : 1;
        domain.Meter.Visit(VisitWork);
        watcher.Blocker = literals[1 - watch];
        if (IsFalse(watcher.Blocker, domain))
        {
            return false;
        }

        // The search goes on where the last one ended (Gent, 2013).
        int index = clause.Cursor, steps = 2;
        for (; steps < literals.Length && domain.Holds(literals[index]); steps++)
        {
            index = index + 1 == literals.Length ? 2 : index + 1;
        }

        domain.Meter.Charge(2 * steps);
        if (steps == literals.Length)
        {
            Deduce(clause, 1 - watch, domain);
            return false;
        }

        (literals[watch], literals[index], clause.Cursor) = (literals[index], literals[watch], index);
        Watch(clause, watch);
        return true;
    }

    private void Watch(Clause clause, int watch)
    {
        var list = watchers[clause.Literals[watch].Side] ??= [];
        if (list.Count == list.Capacity && list.RemoveAll(watcher => watcher.Clause.IsEvicted) < list.Count / 2)
        {
            // With little gained, the next addition would search the list again.
            list.Capacity *= 2;
        }

        list.Add(new Watcher(clause.Literals[watch].Value, clause, clause.Literals[1 - watch]));
    }

    private int Evict(Domain domain)
    {
        for (int step = 0; step < 2 * capacity; step++)
        {
            var clause = clauses[sweep = (sweep + 1) % capacity];
            bool isReason =
                clause.DeducedAt < domain.TrailLength && domain.Trail[clause.DeducedAt].Reason == ReasonOf(sweep);
            if (clause.Credit-- <= 0 && !isReason)
            {
                clause.IsEvicted = true;
                return sweep;
            }
        }

        return -1;
    }

    /// <summary>
    /// A watched literal's value, and another literal of its conflict. While that is false the conflict cannot arise,
    /// and need not be looked at (Chu, Harwood and Stuckey, 2009).
    /// </summary>
    private record struct Watcher(double Value, Clause Clause, Literal Blocker);

    private sealed class Clause(Literal[] literals, int slot, int sweeps)
    {
        public Literal[] Literals { get; } = literals;

        public int Slot { get; } = slot;

        public int Sweeps { get; } = sweeps;

        public bool IsEvicted { get; set; }

        /// <summary>The unwatched literal at which the next search for an open one begins.</summary>
        public int Cursor { get; set; } = 2;

        /// <summary>The passes of the sweep that it has left. Each deduction renews them.</summary>
        public int Credit { get; set; } = sweeps - 1;

        /// <summary>
        /// The trail position of its latest deduction. While that stands, analysis may ask for the clause.
        /// </summary>
        public int DeducedAt { get; set; } = int.MaxValue;
    }
}
