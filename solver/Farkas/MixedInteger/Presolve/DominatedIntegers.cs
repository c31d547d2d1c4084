using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Propagation;
using Farkas.Transforms.Presolve;
using Farkas.Transforms.Presolve.Reductions;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// A column dominates another if it costs no more and is no worse in any row (Gamrath et al., 2015). Value can then be
/// moved to it, so the other is fixed at its lower bound if the dominating one has no upper bound, or if both are
/// binaries of which a row allows only one.
/// </summary>
internal sealed class DominatedIntegers : IReduction
{
    /// <summary>
    /// The entries that it may visit for each nonzero. Comparing all pairs of a row would be quadratic.
    /// </summary>
    private const int WorkForEachEntry = 5;

    public string Name => "dominated integers";

    public ReductionScope Scope => ReductionScope.Exhaustive;

    public int Apply(PresolveModel model, int index)
    {
        // A bit for each row, modulo 64, that growth of the column harms or helps.
        var signatures = new (ulong Harms, ulong Helps)[model.ColumnCount];
        for (int column = 0; column < model.ColumnCount; column++)
        {
            foreach (var (row, _, value) in model.Column(column))
            {
                signatures[column].Harms |= double.IsFinite(value > 0 ? model.RowUpper[row] : model.RowLower[row])
                    ? 1UL << row
                    : 0;
                signatures[column].Helps |= double.IsFinite(value > 0 ? model.RowLower[row] : model.RowUpper[row])
                    ? 1UL << row
                    : 0;
            }
        }

        var (differences, magnitudes) = (new SparseAccumulator(model.RowCount), new double[model.RowCount]);
        long workLimit = model.Work.Entries() + (WorkForEachEntry * (long)model.Matrix.EntryCount) + 1_000_000;
        int count = 0;
        for (int column = 0;
            column < model.ColumnCount && model.Work.Entries() < workLimit && !model.ShouldStop();
            column++)
        {
            int row = model.IsMovable(column) && model.IsInteger[column] && double.IsFinite(model.Lower[column])
                ? ShortestHelpedRow(model, column)
                : -1;
            foreach (var (rival, _, _) in row < 0 ? [] : model.Row(row))
            {
                model.Work.Visit(1);
                if (rival != column && model.Costs[rival] <= model.Costs[column] && !model.IsPinned[rival]
                    && (signatures[rival].Harms & ~signatures[column].Harms) == 0
                    && (signatures[column].Helps & ~signatures[rival].Helps) == 0)
                {
                    model.Work.Visit(model.Column(rival).Length + model.Column(column).Length);
                    if (Dominates(model, rival, column, differences) && HasRoom(model, rival, column, magnitudes))
                    {
                        FixedColumn.Fix(model, column, BasisStatus.Lower);
                        count++;
                        break;
                    }
                }
            }
        }

        return count;
    }

    /// <summary>A dominating column must be in every row that this one helps.</summary>
    private static int ShortestHelpedRow(PresolveModel model, int column)
    {
        int best = -1;
        foreach (var (row, _, value) in model.Column(column))
        {
            bool helps = double.IsFinite(value > 0 ? model.RowLower[row] : model.RowUpper[row]);
            best = helps && (best < 0 || model.Row(row).Length < model.Row(best).Length) ? row : best;
        }

        return best;
    }

    private static bool Dominates(PresolveModel model, int better, int worse, SparseAccumulator differences)
    {
        differences.Clear();
        foreach (var entry in model.Column(better))
        {
            differences.Add(entry.Index, entry.Value);
        }

        foreach (var entry in model.Column(worse))
        {
            differences.Add(entry.Index, -entry.Value);
        }

        foreach (int row in differences.Indices)
        {
            bool harms = differences[row] == 0
                ? differences.ErrorOf(row) > 0
                : double.IsFinite(differences[row] > 0 ? model.RowUpper[row] : model.RowLower[row]);
            if (harms)
            {
                return false;
            }
        }

        return true;
    }

    private static bool HasRoom(PresolveModel model, int better, int worse, double[] magnitudes)
    {
        // Fixings only shrink a row's magnitude, so its first serves throughout.
        double Magnitude(int row) =>
            magnitudes[row] > 0 ? magnitudes[row] : magnitudes[row] = RowActivity.Magnitude(model, row);
        bool HasTwoValues(int column) => model.IsInteger[column] && model.Upper[column] - model.Lower[column] == 1;
        foreach (var (row, _, value) in HasTwoValues(better) && HasTwoValues(worse) ? model.Column(better) : [])
        {
            double room = RowActivity.Room(model, row, Math.Sign(value));
            int position = double.IsFinite(room) ? model.Matrix.Find(row, worse) : -1;
            double other = position < 0 ? 0 : model.Row(row)[position].Value, both = Math.Abs(value + other);
            if (value * other > 0 && both > room && both > room + Domain.Margin(room, Magnitude(row)))
            {
                return true;
            }
        }

        return double.IsInfinity(model.Upper[better]);
    }
}
