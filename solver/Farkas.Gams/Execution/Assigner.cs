namespace Farkas.Gams;

/// <summary>
/// Runs assignments to records. All values are computed before any is stored, so the right side sees the old ones.
/// </summary>
internal sealed class Assigner(Job job, Evaluator evaluator)
{
    private readonly Dictionary<Assignment, Support?> supports = new(ReferenceEqualityComparer.Instance);

    public void Assign(Assignment assignment, Reference target)
    {
        var records = target.Symbol.Records;
        var (keys, values) = (new List<int>(), new List<double>());
        var key = new int[target.Selectors.Length];
        bool singleton = target.Symbol is SetSymbol { Root.IsSingleton: true };
        evaluator.Walker.Walk(assignment.Domain, SupportOf(assignment, target), () =>
        {
            if (evaluator.TryKey(target, key) && evaluator.Evaluate(assignment.Value) is var result
                && (result != 0 || target.Field != Field.Level || records.Get(key) != 0))
            {
                keys.AddRange(key);
                values.Add(target.Symbol is SetSymbol && result != 0 ? 1 : result + 0);
            }
        });
        if (singleton)
        {
            records.Clear();
        }

        // Without strictness a singleton set keeps the first of its members.
        bool takesFirst = singleton && job.Options.GetValueOrDefault("strictsingleton", 1) == 0;
        for (int entry = 0; entry < values.Count && !(takesFirst && records.NonzeroCount > 0); entry++)
        {
            keys.CopyTo(entry * key.Length, key, 0, key.Length);
            records.Set(key, target.Field, values[entry]);
        }

        records.Compact();
        if (singleton && records.NonzeroCount > 1)
        {
            throw target.Place.Error($"this gives the singleton set '{target.Symbol.Name}' more than one member");
        }
    }

    public void Shuffle(IndexedSymbol symbol)
    {
        int[] members = symbol.Domain![0]!.Records.Members;
        bool counts = symbol is ParameterSymbol && symbol.Records.NonzeroCount == 0;
        double[] values = [.. members.Select((label, place) => counts ? place + 1 : symbol.Records.Get([label]))];
        Array.Sort(Array.ConvertAll(values, _ => job.Random.Uniform()), values);
        symbol.Clear();
        foreach (var (label, value) in members.Zip(values).Where(record => record.Second != 0))
        {
            symbol.Records.Set([label], Field.Level, value);
        }
    }

    /// <summary>
    /// A field whose default is zero can change only where the value is not zero, or where it is not itself.
    /// </summary>
    private Support? SupportOf(Assignment assignment, Reference target)
    {
        if (assignment.Domain.Slots.Length == 0)
        {
            return null;
        }

        if (!supports.TryGetValue(assignment, out var support))
        {
            var changes = target.Field is Field.Level or Field.Marginal
                ? Support.AnyOf(new Support.Records(target), Sparsity.Of(assignment.Value))
                : null;
            supports[assignment] = support = Sparsity.Within(assignment.Domain, changes);
        }

        return support;
    }
}
