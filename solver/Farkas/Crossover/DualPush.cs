using Farkas.Simplex;

namespace Farkas.Crossover;

/// <summary>
/// Takes a basic variable's reduced cost to zero along its pivot row, or the variable out of the basis if a nonbasic reduced cost
/// reaches zero first. Both variables are at a bound, so the primal point does not move.
/// </summary>
internal sealed class DualPush(Tableau tableau) : IPush
{
    private readonly List<(int Entry, double Size, double Room)> blockers = [];

    public CrossoverPhase Phase => CrossoverPhase.Dual;

    public bool Needs(int variable) =>
        tableau.Variables.Slots[variable] >= 0 && Math.Abs(tableau.Variables.ReducedCosts[variable]) > 1e-4 * tableau.Tolerance;

    public bool TryPush(int variable)
    {
        var variables = tableau.Variables;
        int slot = variables.Slots[variable];
        double reducedCost = variables.ReducedCosts[variable], sign = Math.Sign(reducedCost);
        tableau.SolveInverseRow(slot);
        tableau.Row.Compute(tableau.InverseRow);
        int entry = FindBlock(sign, Math.Abs(reducedCost));
        if (entry < 0)
        {
            tableau.Row.UpdateReducedCosts(reducedCost);
            variables.ReducedCosts[variable] = 0;
            return true;
        }

        int entering = tableau.Row.Indices[entry];
        tableau.SolveColumn(entering);
        if (!tableau.PivotsAgree(slot, tableau.Row.Values[entry], leniency: 100))
        {
            return false;
        }

        double step = sign * Math.Max(0, sign * variables.ReducedCosts[entering] / tableau.Row.Values[entry]);
        tableau.Row.UpdateReducedCosts(step);
        tableau.Exchange(slot, entering, variables.Values[entering], leavesAtUpper: sign < 0, step - reducedCost);
        return true;
    }

    /// <summary>Harris's two passes over the pivot row: the entry with the largest pivot that blocks within the range, or -1.</summary>
    private int FindBlock(double sign, double range)
    {
        var indices = tableau.Row.Indices;
        var entries = tableau.Row.Values;
        var (moves, reducedCosts) = (tableau.Variables.Moves, tableau.Variables.ReducedCosts);
        double bound = range, tolerance = tableau.Tolerance / 10, largest = IPush.SmallestPivot;
        blockers.Clear();
        for (int entry = 0; entry < indices.Length; entry++)
        {
            int move = moves[indices[entry]];
            double size = sign * move * entries[entry], room = double.MaxNative(0, move * reducedCosts[indices[entry]]);
            if (move == SimplexVariables.BothWays)
            {
                (size, room) = (Math.Abs(entries[entry]), 0);
            }

            // The bound only falls, so the second pass needs no entry that is beyond it now.
            if (room <= bound * size && size > IPush.SmallestPivot)
            {
                blockers.Add((entry, size, room));
                bound = room + tolerance < bound * size ? (room + tolerance) / size : bound;
            }
        }

        int best = -1;
        foreach (var (entry, size, room) in blockers)
        {
            if (bound < range && room <= bound * size && size > largest)
            {
                (best, largest) = (entry, size);
            }
        }

        return best;
    }
}
