using Farkas.Optimizers.Tableau;

namespace Farkas.Optimizers.Crossover;

/// <summary>
/// Moves a nonbasic variable that is between its bounds to the nearer one, or into the basis if a basic variable
/// reaches a bound first. Its reduced cost is zero, and basic variables that have one are held where they are, so the
/// point stays optimal.
/// </summary>
internal sealed class PrimalPush(SimplexTableau tableau) : IPush
{
    private readonly PrimalRatioTest ratioTest = new(tableau);
    private readonly Traffic traffic = new(tableau);

    public CrossoverPhase Phase => CrossoverPhase.Primal;

    public bool Needs(int variable) => tableau.Variables.Moves[variable] == SimplexVariables.BothWays;

    public bool TryPush(int variable)
    {
        var variables = tableau.Variables;
        double value = variables.Values[variable], lower = variables.Lower[variable], upper = variables.Upper[variable];
        tableau.SolveColumn(variable);
        var way = Explore(variable, toUpper: upper - value < value - lower);
        if (CountTraffic() && way.Block.Slot >= 0 && traffic.IsBusy(tableau.Basics[way.Block.Slot])
            && double.IsFinite(way.ToUpper ? upper : lower))
        {
            way = Better(way, Explore(variable, !way.ToUpper));
        }

        var block = way.Block;
        if (block.Slot < 0)
        {
            Move(way.Distance);
            variables.Place(variable, way.ToUpper);
            return true;
        }

        // The duals do not move, so the row is solved only as far as the update needs it.
        tableau.Factor.PrepareRow(block.Slot, tableau.InverseRow);
        if (!tableau.PivotsAgree(block.Slot, tableau.Factor.PreparedPivot(block.Slot), leniency: 100))
        {
            return false;
        }

        double step = (way.Distance > 0 ? 1 : -1) * Math.Max(0, block.Step);
        double reducedCost = variables.ReducedCosts[tableau.Basics[block.Slot]];
        Move(step);
        bool leavesAtUpper = reducedCost == 0 ? block.AtUpper : reducedCost < 0;
        tableau.Exchange(block.Slot, variable, value + step, leavesAtUpper, -reducedCost);
        return true;
    }

    /// <summary>The way to a bound. A free variable goes to zero.</summary>
    private Way Explore(int variable, bool toUpper)
    {
        var variables = tableau.Variables;
        double lower = variables.Lower[variable], upper = variables.Upper[variable];
        double target = double.IsInfinity(lower) && double.IsInfinity(upper) ? 0 : toUpper ? upper : lower;
        double distance = target - variables.Values[variable];
        return new(toUpper, distance, ratioTest.Choose(distance > 0 ? 1 : -1, Math.Abs(distance), IPush.SmallestPivot));
    }

    private Way Better(Way nearer, Way farther)
    {
        var (block, other, basics) = (nearer.Block, farther.Block, tableau.Basics);
        bool isBetter = other.Step <= Traffic.MostGrowth * Math.Abs(nearer.Distance)
            && (other.Slot < 0 || traffic.Prefers(basics[other.Slot], other.Size, basics[block.Slot], block.Size));
        return isBetter ? farther : nearer;
    }

    private bool CountTraffic()
    {
        bool isCovered = traffic.Covers(tableau.Column.Count);
        foreach (int slot in isCovered ? tableau.Column.Pattern : [])
        {
            traffic.Count(tableau.Basics[slot]);
        }

        return isCovered;
    }

    private void Move(double step)
    {
        var (values, column) = (tableau.BasicValues, tableau.Column.Values);
        var (lower, upper) = (tableau.BasicLower, tableau.BasicUpper);
        foreach (int slot in tableau.Column.Pattern)
        {
            double moved = values[slot] - (step * column[slot]);
            values[slot] = double.MinNative(upper[slot], double.MaxNative(lower[slot], moved));
        }
    }

    private readonly record struct Way(bool ToUpper, double Distance, PrimalRatioTest.Block Block);
}
