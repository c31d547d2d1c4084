namespace Farkas.Gams;

/// <summary>
/// Visits the tuples of a domain in order. Each slot in turn takes the labels of the shortest list that must hold them all:
/// its set's members, or what a guard has on that axis given the slots already fixed. That is the generic join of Ngo, Ré
/// and Rudra, so the work follows the nonzeros.
/// </summary>
internal sealed class DomainWalker(Evaluator evaluator, CancellationToken cancellation)
{
    /// <summary>Trying this many labels is cheaper than asking a guard for them.</summary>
    private const int ShortList = 4;

    public void Walk(Domain domain, Reference[] guards, Action visit) => Walk(domain, guards, visit, 0);

    private static bool TryLabelsOf(Reference guard, Slot slot, out ReadOnlySpan<int> labels)
    {
        Span<int> known = stackalloc int[guard.Selectors.Length];
        int axis = -1, knownAxes = 0, count = 0;
        for (int place = 0; place < known.Length; place++)
        {
            var selector = guard.Selectors[place];
            if (selector.Offset is null && selector.Slot == slot)
            {
                axis = place;
            }
            else if (selector.Offset is null && (selector.Slot?.Label ?? selector.Label) is > 0 and var label)
            {
                known[count++] = label;
                knownAxes |= 1 << place;
            }
        }

        labels = axis < 0 ? [] : guard.Symbol.Records.LabelsOn(axis, knownAxes, known[..count]);
        return axis >= 0;
    }

    private void Walk(Domain domain, Reference[] guards, Action visit, int depth)
    {
        if (depth == domain.Slots.Length)
        {
            Visit(domain, visit);
            return;
        }

        cancellation.ThrowIfCancellationRequested();
        var slot = domain.Slots[depth];
        var set = slot.Set.Records;
        bool isWhole = slot.Set.Dimension == 1, chosen = isWhole, guarded = false;
        ReadOnlySpan<int> labels = [];
        foreach (var guard in guards)
        {
            int shortest = guarded ? labels.Length : set.NonzeroCount;
            if ((!chosen || shortest > ShortList) && TryLabelsOf(guard, slot, out var fewer) && (!chosen || fewer.Length < shortest))
            {
                labels = fewer;
                chosen = guarded = true;
            }
        }

        foreach (int label in guarded ? labels : set.Members)
        {
            if (!guarded || !isWhole || set.Get([label]) != 0)
            {
                slot.Label = label;
                Walk(domain, guards, visit, depth + 1);
            }
        }

        slot.Label = 0;
    }

    private void Visit(Domain domain, Action visit)
    {
        foreach (var (slot, source) in domain.Copies)
        {
            slot.Label = evaluator.LabelOf(source);
        }

        bool holds = true;
        foreach (var filter in domain.Filters)
        {
            holds = holds && evaluator.Evaluate(filter) != 0;
        }

        if (holds && evaluator.Holds(domain.Condition))
        {
            visit();
        }

        foreach (var (slot, _) in domain.Copies)
        {
            slot.Label = 0;
        }
    }
}
