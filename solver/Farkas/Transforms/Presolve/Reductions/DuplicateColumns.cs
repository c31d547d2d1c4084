namespace Farkas.Transforms.Presolve.Reductions;

/// <summary>
/// Parallel columns, a₂ = r·a₁, have reduced costs z₂ = r·z₁ + c₂ - r·c₁. With costs in the same ratio they merge into
/// the one variable x₁ + r·x₂. Otherwise an infinite bound of one gives its reduced cost a sign, which may fix the
/// other. After Andersen and Andersen, "Presolving in linear programming", 1995.
/// </summary>
internal sealed class DuplicateColumns : IReduction
{
    public string Name => "duplicate columns";

    public ReductionScope Scope => ReductionScope.Model;

    public int Apply(PresolveModel model, int index) => ParallelLines.Merge(
        model,
        model.ColumnCount,
        model.RowCount,
        column => model.IsMovable(column) ? model.Column(column) : [],
        (first, second, ratio) =>
            FixDominated(model, first, second, ratio) || FixDominated(model, second, first, 1 / ratio)
                || FixDearer(model, first, second, ratio) || Merge(model, first, second, ratio));

    private static double CostExcess(PresolveModel model, int first, int second, double ratio) =>
        Rounding.CleanSum(model.Costs[second], -ratio * model.Costs[first]);

    private static bool FixDominated(PresolveModel model, int first, int second, double ratio)
    {
        if (model.IsInteger[first] && !(model.IsInteger[second] && double.IsInteger(ratio)))
        {
            return false;
        }

        double excess = CostExcess(model, first, second, ratio);
        var (least, most) = PresolveModel.Scale(1 / ratio, model.Lower[first], model.Upper[first]);
        bool toLower = excess >= 0 && double.IsInfinity(most) && double.IsFinite(model.Lower[second]);
        bool toUpper = excess <= 0 && double.IsInfinity(least) && double.IsFinite(model.Upper[second]);
        if (toLower || toUpper)
        {
            FixedColumn.Fix(model, second, toLower ? BasisStatus.Lower : BasisStatus.Upper);
        }

        return toLower || toUpper;
    }

    /// <summary>Of two equal binaries that a row does not allow together, only the cheaper one is needed.</summary>
    private static bool FixDearer(PresolveModel model, int first, int second, double ratio)
    {
        bool IsBinary(int column) => model.IsInteger[column] && model.Upper[column] - model.Lower[column] == 1;
        foreach (var (row, _, value) in ratio == 1 && IsBinary(first) && IsBinary(second) ? model.Column(first) : [])
        {
            // Half a coefficient is far more than the room's rounding error.
            double room = value > 0 ? model.RoomAbove(row) : model.RoomBelow(row);
            if (room + model.RowErrors[row] <= 1.5 * Math.Abs(value))
            {
                FixedColumn.Fix(model, model.Costs[second] < model.Costs[first] ? first : second, BasisStatus.Lower);
                return true;
            }
        }

        return false;
    }

    private static bool Merge(PresolveModel model, int kept, int removed, double ratio)
    {
        if (CostExcess(model, kept, removed, ratio) != 0 || model.IsInteger[kept] != model.IsInteger[removed]
            || (model.IsInteger[kept] ? Math.Abs(ratio) != 1 : Math.Abs(ratio) is < 1e-3 or > 1e3))
        {
            return false;
        }

        var term = PresolveModel.Scale(ratio, model.Lower[removed], model.Upper[removed]);
        double lower = model.Lower[kept] + term.Lower, upper = model.Upper[kept] + term.Upper;

        if (Rounding.Swamps(model.Lower[kept], term.Lower) || Rounding.Swamps(model.Upper[kept], term.Upper))
        {
            return false;
        }

        // A free sum may be nonbasic at zero, and then its parts have no basic solution without one more pivot.
        if (double.IsInfinity(lower) && double.IsInfinity(upper) && !model.IsDiscrete
            && !(RestsAtZero(model, kept) && RestsAtZero(model, removed)))
        {
            return false;
        }

        model.Undos.Add(new Step(kept, removed, ratio, (model.Lower[kept], model.Upper[kept]), term));
        model.RemoveColumn(removed);
        model.SetBounds(kept, lower, upper);
        model.BoundErrors[kept] += Math.Abs(ratio) * model.BoundErrors[removed];
        return true;
    }

    private static bool RestsAtZero(PresolveModel model, int column) =>
        model.Lower[column] == 0
            || (double.IsInfinity(model.Lower[column]) && model.Upper[column] is 0 or double.PositiveInfinity);

    private sealed class Step(
        int kept, int removed, double ratio, (double Lower, double Upper) range, (double Lower, double Upper) term)
        : IUndo
    {
        public void Undo(PostsolvePoint point)
        {
            var side = point.HasBasis ? point.ColumnSide(kept) : BasisStatus.Basic;
            var (keptStatus, value, termStatus) = side == BasisStatus.Free
                ? (StatusAtZero(range), 0, StatusAtZero(term))
                : RangeSplit.Of(point, point.Levels[kept], side, range, term);
            point.Levels[kept] -= value;
            point.Levels[removed] = value / ratio;
            point.ReducedCosts[removed] = ratio * point.ReducedCosts[kept];
            (point.Columns[kept], point.Columns[removed]) = (keptStatus, PostsolvePoint.Flip(termStatus, ratio < 0));
        }

        public void Redo(double[] levels) => levels[kept] += ratio * levels[removed];

        private static BasisStatus StatusAtZero((double Lower, double Upper) bounds) =>
            PostsolvePoint.At(
                bounds.Lower == 0 ? BasisStatus.Lower : bounds.Upper == 0 ? BasisStatus.Upper : BasisStatus.Free,
                bounds.Lower,
                bounds.Upper);
    }
}
