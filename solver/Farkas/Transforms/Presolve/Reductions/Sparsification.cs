namespace Farkas.Transforms.Presolve.Reductions;

/// <summary>
/// Adds a multiple of an equation to another row where that cancels more entries than it creates. The equation's
/// marginal takes that multiple of the row's. If the equation is basic this leaves no basis, so it runs only where none
/// is needed. After Chang and McCormick, "A hierarchical algorithm for making sparse matrices sparser", 1992.
/// </summary>
internal sealed class Sparsification : IReduction
{
    private const double MaxFactor = 1e3;

    /// <summary>The entries that the search may visit, for each nonzero of the problem.</summary>
    private const int WorkForEachEntry = 20;

    public string Name => "sparsified rows";

    public ReductionScope Scope => ReductionScope.Exhaustive;

    public int Apply(PresolveModel model, int index)
    {
        var scattered = new double[model.ColumnCount];
        long work = (WorkForEachEntry * (long)model.Matrix.EntryCount) + 100_000;
        int count = 0;
        for (int row = 0; row < model.RowCount && work > 0 && !model.ShouldStop(); row++)
        {
            if (!model.IsEquation(row) || model.Row(row).Length < 2)
            {
                continue;
            }

            var equation = model.Row(row).ToArray();
            Array.ForEach(equation, entry => scattered[entry.Index] = entry.Value);

            long columnEntries = equation.Sum(entry => (long)model.Column(entry.Index).Length);

            // A row that lacks at most one of the equation's columns is in one of its two shortest.
            foreach (var pivot in equation.OrderBy(entry => model.Column(entry.Index).Length).Take(2).ToArray())
            {
                foreach (var target in model.Column(pivot.Index).ToArray())
                {
                    double factor = -target.Value / pivot.Value;
                    work -= model.Row(target.Index).Length;
                    model.Work.Charge(work > 0 ? 2 * model.Row(target.Index).Length : 2);
                    if (work > 0 && target.Index != row && model.IsLinearRow(target.Index)
                        && Math.Abs(factor) is >= 1 / MaxFactor and <= MaxFactor
                        && Gains(model, target.Index, equation, columnEntries, scattered, factor))
                    {
                        model.Undos.Add(new Step(row, target.Index, factor));
                        Array.ForEach(
                            equation, entry => model.AddToCoefficient(target.Index, entry.Index, factor * entry.Value));
                        model.ShiftRow(
                            target.Index, factor * model.RowLower[row], Math.Abs(factor) * model.RowErrors[row]);
                        count++;
                    }
                }
            }

            Array.ForEach(equation, entry => scattered[entry.Index] = 0);
        }

        return count;
    }

    /// <summary>The shared entries are found through the target or through the columns, whichever has fewer.</summary>
    private static bool Gains(
        PresolveModel model, int target, Entry[] equation, long columnEntries, double[] scattered, double factor)
    {
        int shared = 0, cancelled = 0;
        var entries = model.Row(target);
        bool isLong = entries.Length > columnEntries;
        int count = isLong ? equation.Length : entries.Length >= equation.Length - 1 ? entries.Length : 0;
        for (int place = 0; place < count; place++)
        {
            int position = isLong ? model.Matrix.Find(target, equation[place].Index) : place;
            if (position >= 0 && scattered[entries[position].Index] is not 0 and double value)
            {
                shared++;
                cancelled += Rounding.CleanSum(entries[position].Value, factor * value) == 0 ? 1 : 0;
            }
        }

        // Changed coefficients of integers would hide the row's structure from the separators.
        int created = equation.Length - shared;
        return created <= 1 && cancelled > created && (model.IsDiscrete ? cancelled == shared : 2 * cancelled > shared);
    }

    private sealed class Step(int equation, int target, double factor) : IUndo
    {
        public void Undo(PostsolvePoint point) => point.Duals[equation] += factor * point.Duals[target];
    }
}
