using Farkas.MixedInteger.Propagation;
using Farkas.Transforms.Presolve;
using Farkas.Transforms.Presolve.Reductions;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// A binary switches a row between redundant and forcing. A column that only this row keeps from its cheaper bound is
/// then at that bound or at the other, as the binary says, and is replaced by it (Achterberg, Bixby, Gu, Rothberg and
/// Weninger, 2020, section 4.4).
/// </summary>
internal sealed class DualSubstitution : IReduction
{
    /// <summary>A wider column would give its other rows a big M, which leaks through the binary.</summary>
    private const double MaxRange = 1e4;

    public string Name => "dual substitutions";

    public ReductionScope Scope => ReductionScope.Model;

    public int Apply(PresolveModel model, int index)
    {
        // The rows that a column's growth may violate, and after each those that its fall may.
        var locks = new int[2 * model.ColumnCount];
        for (int column = 0; column < model.ColumnCount; column++)
        {
            foreach (var (row, _, value) in model.Column(column))
            {
                locks[Literal.SideOf(column, value)] += double.IsFinite(model.RowUpper[row]) ? 1 : 0;
                locks[Literal.SideOf(column, -value)] += double.IsFinite(model.RowLower[row]) ? 1 : 0;
            }
        }

        int count = 0;
        for (int row = 0; row < model.RowCount && !model.ShouldStop(); row++)
        {
            bool hasUpper = double.IsFinite(model.RowUpper[row]);
            if (model.IsLinearRow(row) && hasUpper != double.IsFinite(model.RowLower[row]))
            {
                count += Substitute(model, row, hasUpper ? 1 : -1, locks);
            }
        }

        return count;
    }

    /// <summary>In the form sign · (row) ≤ limit.</summary>
    private static int Substitute(PresolveModel model, int row, int sign, int[] locks)
    {
        bool IsFree(Entry entry) => locks[Literal.SideOf(entry.Index, sign * entry.Value)] == 1
            && sign * entry.Value * model.Costs[entry.Index] <= 0
            && model.IsMovable(entry.Index)
            && model.Upper[entry.Index] - model.Lower[entry.Index] is > 0 and <= MaxRange;

        if (FindSwitch(model, row, sign) is not var (binary, _, weight))
        {
            return 0;
        }

        // What the row leaves its other columns while the switch is on its tight side, rounded up.
        double side = sign > 0 ? model.RowUpper[row] : model.RowLower[row];
        double room = RowActivity.Excess(model, row, -sign, side) - Math.Abs(weight);
        double margin = Domain.Margin(room, RowActivity.Magnitude(model, row));
        bool IsForced(Entry entry) => model.IsInteger[entry.Index] ? Math.Abs(entry.Value) > room + margin : room <= 0;

        var replaced = Array.FindAll(
            model.Row(row).ToArray(), entry => entry.Index != binary && IsFree(entry) && IsForced(entry));
        foreach (var (column, _, value) in replaced)
        {
            var (forced, cheaper) = sign * value > 0
                ? (model.Lower[column], model.Upper[column])
                : (model.Upper[column], model.Lower[column]);
            var (atZero, atOne) = sign * weight < 0 ? (forced, cheaper) : (cheaper, forced);
            Substitution.ApplyRelation(model, column, binary, atZero - atOne, atZero);

            // The binary has entered other rows, so its locks are no longer known.
            locks[2 * binary] = locks[(2 * binary) + 1] = int.MaxValue;
        }

        return replaced.Length;
    }

    /// <summary>The binary with the largest coefficient, if one of its values makes the row redundant.</summary>
    private static Entry? FindSwitch(PresolveModel model, int row, int sign)
    {
        Entry? best = null;
        foreach (var entry in model.Row(row))
        {
            int column = entry.Index;
            bool isBetter = best is not { } other || Math.Abs(entry.Value) > Math.Abs(other.Value);
            best = model.IsBinary(column) && isBetter && !model.IsPinned[column] ? entry : best;
        }

        double side = sign > 0 ? model.RowUpper[row] : model.RowLower[row];
        return best is { } found && RowActivity.Excess(model, row, sign, side) <= Math.Abs(found.Value) ? found : null;
    }
}
