using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Propagation;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// Imposes the bounds that a row implies for its integers. Those for continuous columns would only add degeneracy to
/// the relaxation, and the search derives them again (Savelsbergh, 1994).
/// </summary>
internal sealed class BoundTightening : IReduction
{
    /// <summary>Unbounded integers can push one another up without end, so the number of changes is limited.</summary>
    private const int ChangesForEachColumn = 20;

    private long changes;

    public string Name => "tightened bounds";

    public ReductionScope Scope => ReductionScope.Row;

    public int Apply(PresolveModel model, int index)
    {
        int count = 0;
        double margin = double.NaN;
        bool isWithinLimit = changes < (ChangesForEachColumn * (long)model.ColumnCount) + 1000;
        foreach (var (column, _, value) in isWithinLimit ? model.Row(index) : [])
        {
            var (lower, upper) = model.IsInteger[column]
                ? model.ImpliedBounds(index, column, value)
                : (double.NaN, double.NaN);
            if (lower > model.Lower[column] || upper < model.Upper[column])
            {
                // Bounds only shrink within this loop, so the margin of the first change serves all.
                margin = double.IsNaN(margin) ? Domain.Margin(0, RowActivity.Magnitude(model, index)) : margin;
                double slack = margin / Math.Abs(value);
                (lower, upper) = (-RoundDown(-lower, slack), RoundDown(upper, slack));
                bool isNew = lower > model.Lower[column] || upper < model.Upper[column];
                if (isNew && model.LongLines.AdmitBound(index, column))
                {
                    model.Tighten(column, lower, upper);
                    count++;
                }
            }
        }

        changes += count;
        return count;
    }

    private static double RoundDown(double upper, double slack) => Math.Abs(upper) < Tolerances.Huge
        ? Math.Floor(upper + slack + (Tolerances.Epsilon * Math.Max(1, 1e-3 * Math.Abs(upper))))
        : double.PositiveInfinity;
}
