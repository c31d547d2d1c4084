using Farkas.LinearAlgebra;
using Farkas.Optimizers.Tableau;

namespace Farkas.Optimizers.Crossover;

/// <summary>
/// Takes a basic variable's reduced cost to zero along its pivot row, or the variable out of the basis if a nonbasic
/// reduced cost reaches zero first. Both variables are at a bound, so the primal point does not move. Workers share a
/// long row by columns.
/// </summary>
internal sealed class DualPush(SimplexTableau tableau, WorkerTeam team) : IPush
{
    /// <summary>
    /// The solves with the factor stay on one thread, so more workers would gain little for their memory.
    /// </summary>
    public const int MostWorkers = 4;

    /// <summary>A row summed from fewer entries takes some microseconds, as does handing it out.</summary>
    private const int SharedEntries = 3000;

    private readonly RowBlockers[] whole = [new(tableau, tableau.Row)];
    private readonly Traffic traffic = new(tableau);
    private RowBlockers[]? shares;

    public CrossoverPhase Phase => CrossoverPhase.Dual;

    public bool Needs(int variable) =>
        tableau.Variables.Slots[variable] >= 0
            && Math.Abs(tableau.Variables.ReducedCosts[variable]) > 1e-4 * tableau.Tolerance;

    public bool TryPush(int variable)
    {
        var variables = tableau.Variables;
        int slot = variables.Slots[variable];
        double reducedCost = variables.ReducedCosts[variable], sign = Math.Sign(reducedCost);
        tableau.SolveInverseRow(slot);

        // The charge comes from the sizes alone, so that it is the same however the row is shared.
        int entries = tableau.Matrix.EntriesIn(tableau.InverseRow);
        tableau.Work.Charge(200 + entries + (4L * Math.Min(entries, tableau.Matrix.ColumnCount)));
        var parts = team.Count > 1 && IsLongRow() ? shares ??= Divide() : whole;
        var (entering, pivot) = FindBlock(parts, sign, Math.Abs(reducedCost));
        double direction = sign;
        if (CountTraffic(parts, entries) && entering >= 0 && traffic.IsBusy(entering)
            && FindBlock(parts, -sign, Traffic.MostGrowth * Math.Abs(reducedCost)) is ( >= 0, _) other
            && traffic.Prefers(other.Variable, other.Pivot, entering, pivot))
        {
            (entering, pivot, direction) = (other.Variable, other.Pivot, -sign);
        }

        if (entering < 0)
        {
            UpdateReducedCosts(parts, reducedCost);
            variables.ReducedCosts[variable] = 0;
            return true;
        }

        // The point does not move, so the column is solved only as far as the update needs it.
        tableau.Column.Clear();
        tableau.Matrix.AddColumn(entering, 1, tableau.Column);
        tableau.Factor.PrepareColumn(tableau.Column);
        tableau.Column.Append(slot, tableau.Factor.PreparedPivot(slot));
        if (!tableau.PivotsAgree(slot, pivot, leniency: 100))
        {
            return false;
        }

        double step = direction * Math.Max(0, direction * variables.ReducedCosts[entering] / pivot);
        UpdateReducedCosts(parts, step);
        tableau.Exchange(slot, entering, variables.Values[entering], leavesAtUpper: sign < 0, step - reducedCost);
        return true;
    }

    private bool CountTraffic(RowBlockers[] parts, int entries)
    {
        if (!traffic.Covers(entries + tableau.InverseRow.Count))
        {
            return false;
        }

        foreach (var part in parts)
        {
            foreach (int moved in part.Row.Indices)
            {
                traffic.Count(moved);
            }
        }

        return true;
    }

    private bool IsLongRow() =>
        (long)tableau.InverseRow.Count * tableau.Matrix.EntryCount > (long)SharedEntries * tableau.RowCount;

    private RowBlockers[] Divide() => [.. ColumnRange.Divide(tableau.Matrix, team.Count).Select(range =>
    {
        var row = new PivotRow(tableau.Matrix, tableau.Variables, range);
        row.Reserve();
        return new RowBlockers(tableau, row);
    })];

    /// <summary>The variable that blocks within the range, or -1, and its entry in the pivot row.</summary>
    private (int Variable, double Pivot) FindBlock(RowBlockers[] parts, double sign, double range)
    {
        team.For(parts.Length, (index, _) => parts[index].Collect(sign, range));
        double bound = range;
        foreach (var part in parts)
        {
            bound = Math.Min(bound, part.Bound);
        }

        var choice = (Variable: -1, Pivot: 0.0, Size: 0.0);
        foreach (var part in bound < range ? parts : [])
        {
            part.Choose(bound, ref choice);
        }

        return (choice.Variable, choice.Pivot);
    }

    private void UpdateReducedCosts(RowBlockers[] parts, double step) =>
        team.For(parts.Length, (index, _) => parts[index].Row.UpdateReducedCosts(step));
}
