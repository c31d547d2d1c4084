namespace Farkas.Transforms.Presolve.Reductions;

/// <summary>
/// Imposes on a column the bounds that a row implies for it, where the row is a singleton or an equation with one
/// partner. If such a bound is active, its marginal belongs to the row: the column turns basic, and the row or the
/// partner takes its place.
/// </summary>
internal sealed class BoundTransfer(
    int row, Entry entry, Entry? partner, bool newLower, bool newUpper, bool sourceIsFixed)
    : IUndo
{
    /// <returns>False if the bounds contradict the column's, or if the row has to wait.</returns>
    public static bool Apply(PresolveModel model, int row, Entry entry, Entry? partner)
    {
        int column = entry.Index;
        double oldLower = model.Lower[column], oldUpper = model.Upper[column];
        var (low, high) = partner is { } other
            ? PresolveModel.Scale(other.Value, model.Lower[other.Index], model.Upper[other.Index])
            : (0, 0);
        double partnerError = partner is { } source ? Math.Abs(source.Value) * model.BoundErrors[source.Index] : 0;
        double error = model.RowErrors[row] + partnerError;
        double from = Difference(model.RowLower[row], high, error) / entry.Value;
        double to = Difference(model.RowUpper[row], low, error) / entry.Value;
        var (lower, upper) = entry.Value > 0 ? (from, to) : (to, from);

        // The row goes, so misses are judged in its units: 1e9 y ≥ 3 asks for y = 1, and 1e-9 x ≥ 3e-9 for x = 3.
        double margin = (model.RowMargin(row) + error) / Math.Abs(entry.Value);
        if (model.IsInteger[column])
        {
            (lower, upper) = (RoundUp(lower, margin), -RoundUp(-upper, margin));
        }

        bool isOutOfReach = Rounding.CleanSum(lower, -oldUpper) > margin
            || Rounding.CleanSum(oldLower, -upper) > margin;
        if (isOutOfReach)
        {
            model.Verdict = PresolveVerdict.Infeasible;
            return false;
        }

        (lower, upper) = (Math.Min(lower, oldUpper), Math.Max(upper, oldLower));
        bool isNew = lower > oldLower || upper < oldUpper;
        if ((isNew && !model.LongLines.AdmitBound(row, column)) || !model.Tighten(column, lower, upper))
        {
            return false;
        }

        bool newLower = model.Lower[column] > oldLower, newUpper = model.Upper[column] < oldUpper;
        if ((newLower || newUpper) && !model.IsInteger[column])
        {
            model.BoundErrors[column] = Math.Max(model.BoundErrors[column], error / Math.Abs(entry.Value));
        }

        if ((newLower || newUpper) && !model.IsDiscrete)
        {
            model.Undos.Add(new BoundTransfer(row, entry, partner, newLower, newUpper, from == to));
        }

        return true;
    }

    public void Undo(PostsolvePoint point)
    {
        int column = entry.Index;
        var side = point.ColumnSide(column);
        if (!(side == BasisStatus.Lower ? newLower : side == BasisStatus.Upper && newUpper))
        {
            point.Columns[column] = side;
            return;
        }

        double step = point.ReducedCosts[column] / entry.Value;
        point.Duals[row] += step;
        point.ReducedCosts[column] = 0;
        point.Columns[column] = BasisStatus.Basic;
        if (partner is { } other)
        {
            point.ReducedCosts[other.Index] -= step * other.Value;
            var partnerSide = PostsolvePoint.Flip(side, entry.Value * other.Value > 0);
            point.Columns[other.Index] = sourceIsFixed ? BasisStatus.Fixed : partnerSide;
        }
        else
        {
            point.Rows[row] = sourceIsFixed ? BasisStatus.Fixed : PostsolvePoint.Flip(side, entry.Value < 0);
        }
    }

    private static double Difference(double side, double term, double error) =>
        Math.Abs(side - term) <= error ? 0 : Rounding.CleanSum(side, -term);

    /// <summary>
    /// Rounds the lower bound of an integer. A row in tiny units must not give it more than a trace of slack.
    /// </summary>
    private static double RoundUp(double bound, double margin) =>
        Math.Ceiling(bound - Math.Min(margin, 1e-6) - Rounding.ErrorOf(bound)) + 0.0;
}
