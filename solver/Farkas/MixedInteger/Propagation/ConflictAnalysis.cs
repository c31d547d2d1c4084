using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Propagation;

/// <summary>
/// Explains an infeasibility by a few of the bound changes on the trail (Achterberg, 2007). A violated inequality
/// blames the changes that it cannot spare. The latest of them is replaced by its own causes until one change of the
/// last level is left. The global levels are leading ones that hold no decision, so their changes need no mention.
/// <para>
/// Changes of earlier levels are left out where the others imply them (Sörensson and Biere, 2009), and several that
/// have the same sole cause are replaced by it. In a set partitioning model one raised binary thus stands for the
/// hundreds of zeros that it forces.
/// </para>
/// </summary>
internal sealed class ConflictAnalysis(SearchModel model, Domain domain, int maxLength, int globalLevels = 0)
{
    /// <summary>A longer reason is seldom among the blamed changes as a whole, and takes long to ask.</summary>
    private const int MaxReasonToShorten = 40;

    private readonly PriorityQueue<int, int> blamed = new();
    private readonly List<int> causes = [];
    private readonly List<int> kept = [];
    private readonly List<Suspect> suspects = [];
    private Mark[] marks = [];
    private int firstLocal;

    private enum Mark : byte
    {
        None,
        CauseOfBlamed,
        Blamed,
    }

    /// <summary>The trail positions that the last analysis replaced by their causes.</summary>
    public List<int> Resolved { get; } = [];

    /// <summary>
    /// The conflict behind the domain's infeasibility, latest change first, or null if there is no short one.
    /// </summary>
    public Literal[]? ExplainFailure()
    {
        int reason = domain.FailedReason;
        if (reason == Domain.Unexplained)
        {
            return null;
        }

        if (reason == Domain.Cycle)
        {
            return Explain(domain.Cycles.Sides, domain.Cycles.Weights, domain.Cycles.Limit);
        }

        if (reason >= 0)
        {
            var terms = model.Inequalities.Terms;
            return Explain(terms.IndicesOf(reason), terms.ValuesOf(reason), domain.LimitOf(reason));
        }

        Reset();
        var literals = domain.Clauses.LiteralsOf(reason);
        FindCauses(literals, -1);
        return Array.TrueForAll(literals, domain.Holds) ? Resolve() : null;
    }

    /// <summary>
    /// The conflict behind a globally valid inequality Σ weight · side ≤ limit that the bounds violate.
    /// </summary>
    public Literal[]? Explain(ReadOnlySpan<int> sides, ReadOnlySpan<double> weights, double limit)
    {
        Reset();
        return FindCauses(sides, weights, limit, domain.TrailLength, -1) ? Resolve() : null;
    }

    private void Reset()
    {
        blamed.Clear();
        kept.Clear();
        Resolved.Clear();
        firstLocal = domain.Depth > globalLevels ? domain.StartOfLevel(globalLevels + 1) : domain.TrailLength;
        if (marks.Length < domain.TrailLength)
        {
            marks = new Mark[2 * domain.TrailLength];
        }

        Array.Clear(marks, 0, domain.TrailLength);
    }

    /// <summary>Blames the causes that were found last, and resolves them.</summary>
    private Literal[]? Resolve()
    {
        BlameCauses();
        var trail = domain.Trail;
        int depth = domain.Depth;
        while (depth > 0 && blamed.TryPeek(out int latest, out _) && latest < domain.StartOfLevel(depth))
        {
            depth--;
        }

        int levelStart = depth > 0 ? domain.StartOfLevel(depth) : 0;
        while (blamed.TryDequeue(out int position, out _))
        {
            if (kept.Count > maxLength || blamed.Count > 4 * maxLength)
            {
                return null;
            }

            var entry = trail[position];
            bool isLastOfLevel = !blamed.TryPeek(out int next, out _) || next < levelStart;
            bool isOutdone = domain.PositionOf(entry.Literal.Side) != position && IsKept(entry.Literal.Side);
            if (isOutdone || (position < levelStart && IsImplied(entry, position)))
            {
                continue;
            }

            if ((isLastOfLevel && model.IsInteger[entry.Literal.Column]) || !FindCauses(entry, position))
            {
                kept.Add(position);
            }
            else
            {
                BlameCauses();
                Resolved.Add(position);
            }
        }

        return [.. kept.Select(position => domain.Trail[position].Literal)];
    }

    private bool IsKept(int side)
    {
        var trail = domain.Trail;
        foreach (int position in kept)
        {
            if (trail[position].Literal.Side == side)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsImplied(TrailEntry entry, int position)
    {
        bool isQuick = entry.Cause >= 0 || entry.Reason switch
        {
            >= 0 => model.Inequalities.Terms.LengthOf(entry.Reason) <= MaxReasonToShorten,
            Domain.Unexplained => false,
            _ => domain.Clauses.LiteralsOf(entry.Reason).Length <= MaxReasonToShorten,
        };
        if (!isQuick || !FindCauses(entry, position))
        {
            return false;
        }

        foreach (int cause in causes)
        {
            if (!IsAccounted(cause) && !(domain.Trail[cause].Cause is >= 0 and int further && IsAccounted(further)))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsAccounted(int position) => position < firstLocal || marks[position] == Mark.Blamed;

    /// <summary>Lists the earlier changes that a change follows from. False if it has no explanation.</summary>
    private bool FindCauses(TrailEntry entry, int position)
    {
        var (side, value) = entry.Literal;
        if (entry.Cause >= 0)
        {
            causes.Clear();
            causes.Add(entry.Cause);
            return true;
        }

        if (entry.Reason == Domain.Unexplained)
        {
            return false;
        }

        if (entry.Reason < 0)
        {
            FindCauses(domain.Clauses.LiteralsOf(entry.Reason), side ^ 1);
            return true;
        }

        var sides = model.Inequalities.Terms.IndicesOf(entry.Reason);
        var weights = model.Inequalities.Terms.ValuesOf(entry.Reason);

        // The change holds because the next integer beyond it would violate the inequality. A continuous one spares
        // nothing.
        double limit = model.IsInteger[side >> 1]
            ? Directed.AddProductUp(domain.LimitOf(entry.Reason), weights[sides.IndexOf(side ^ 1)], value - 1)
            : double.PositiveInfinity;
        return FindCauses(sides, weights, limit, position, side ^ 1);
    }

    private void FindCauses(Literal[] literals, int skippedSide)
    {
        causes.Clear();
        domain.Meter.Visit(2 * literals.Length);
        foreach (var literal in literals)
        {
            int position = literal.Side == skippedSide ? -1 : domain.PositionOf(literal.Side);
            while (position >= 0 && domain.Trail[position].OldValue >= literal.Value)
            {
                position = domain.Trail[position].Previous;
            }

            if (position >= 0)
            {
                causes.Add(position);
            }
        }
    }

    /// <summary>
    /// Lists changes before a position that keep the activity above the limit; all of them if the limit is infinite.
    /// </summary>
    private bool FindCauses(
        ReadOnlySpan<int> sides, ReadOnlySpan<double> weights, double limit, int before, int skippedSide)
    {
        var trail = domain.Trail;
        double activity = 0, magnitude = 0, least = double.PositiveInfinity;
        suspects.Clear();
        causes.Clear();
        for (int entry = 0; entry < sides.Length; entry++)
        {
            int side = sides[entry], position = domain.PositionOf(side);
            while (position >= before)
            {
                position = trail[position].Previous;
            }

            if (side != skippedSide)
            {
                double term =
                    weights[entry] * (position < 0 ? domain.GlobalBounds[side] : trail[position].Literal.Value);
                (activity, magnitude) = (activity + term, magnitude + Math.Abs(term));
                if (position >= firstLocal)
                {
                    double change = trail[position].Literal.Value - domain.GlobalBounds[side];
                    suspects.Add(new Suspect(weights[entry] * change, position));
                    least = Math.Min(least, weights[entry] * change);
                }
            }
        }

        double spare = double.IsFinite(limit) ? activity - limit - Domain.Margin(limit, magnitude) : 0;
        if (!(spare >= 0))
        {
            return false;
        }

        // The smallest contributions are let off first, which leaves the fewest.
        domain.Meter.Visit(5 + sides.Length + (3L * suspects.Count));
        if (least < spare)
        {
            domain.Meter.Visit(10L * suspects.Count);
            suspects.Sort();
        }

        foreach (var suspect in suspects)
        {
            if (marks[suspect.Position] != Mark.Blamed && suspect.Contribution < spare)
            {
                spare -= suspect.Contribution;
            }
            else
            {
                causes.Add(suspect.Position);
            }
        }

        return true;
    }

    private void BlameCauses()
    {
        var trail = domain.Trail;
        foreach (int change in causes)
        {
            int position = change;
            while (!IsAccounted(position) && trail[position].Cause is >= 0 and int cause)
            {
                if (cause >= firstLocal && marks[cause] == Mark.None)
                {
                    marks[cause] = Mark.CauseOfBlamed;
                    break;
                }

                position = cause;
            }

            if (!IsAccounted(position))
            {
                marks[position] = Mark.Blamed;
                blamed.Enqueue(position, -position);
                domain.Meter.Visit(8);
            }
        }
    }

    /// <summary>
    /// A change, and what it adds to an activity beyond the global bound. Of equal ones the later comes first.
    /// </summary>
    private readonly record struct Suspect(double Contribution, int Position) : IComparable<Suspect>
    {
        public int CompareTo(Suspect other) =>
            Contribution != other.Contribution ? Contribution.CompareTo(other.Contribution) : other.Position - Position;
    }
}
