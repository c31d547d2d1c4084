using Farkas.LinearAlgebra.Lu;
using Farkas.Optimizers.Tableau;

namespace Farkas.Optimizers.Simplex;

/// <summary>
/// A basis with its duals and edge weights, to return to after trial solves. The factor's updates are rolled back.
/// </summary>
internal sealed class SimplexSnapshot
{
    private int[] basics = [];
    private int[] slots = [];
    private sbyte[] moves = [];
    private double[] weights = [];
    private double[] values = [];
    private double[] reducedCosts = [];
    private double[] basicValues = [];
    private int rowCount;
    private (int Generation, int UpdateCount, double UpdateWork) factor;

    /// <summary>The tableau must be factored, with fresh duals.</summary>
    public void Save(SimplexTableau tableau)
    {
        var variables = tableau.Variables;
        rowCount = tableau.RowCount;
        Keep(tableau.Basics, ref basics, tableau.RowCount);
        Keep(tableau.Weights, ref weights, tableau.RowCount);
        Keep(tableau.BasicValues, ref basicValues, tableau.RowCount);
        Keep(variables.Slots, ref slots, variables.Count);
        Keep(variables.Moves, ref moves, variables.Count);
        Keep(variables.Values, ref values, variables.Count);
        Keep(variables.ReducedCosts, ref reducedCosts, variables.Count);
        NoteFactor(tableau);
    }

    /// <summary>
    /// Costs and bounds must be what they were at <see cref="Save"/>. Rows that were added since then become basic.
    /// </summary>
    public void Restore(SimplexTableau tableau)
    {
        var variables = tableau.Variables;
        int variableCount = tableau.Matrix.ColumnCount + rowCount;
        tableau.Work.Charge(100 + variables.Count);
        Array.Copy(basics, tableau.Basics, rowCount);
        Array.Copy(weights, tableau.Weights, rowCount);
        Array.Copy(basicValues, tableau.BasicValues, rowCount);
        Array.Copy(slots, variables.Slots, variableCount);
        Array.Copy(moves, variables.Moves, variableCount);
        Array.Copy(values, variables.Values, variableCount);
        Array.Copy(reducedCosts, variables.ReducedCosts, variableCount);
        tableau.DualsAreFresh = tableau.IsFactored = true;
        if (rowCount < tableau.RowCount)
        {
            AddRows(tableau);
        }
        else if (tableau.Factor.Generation == factor.Generation)
        {
            tableau.Factor.RollBack(factor.UpdateCount, factor.UpdateWork);
        }
        else
        {
            tableau.Refactor();
            NoteFactor(tableau);
        }
    }

    private void AddRows(SimplexTableau tableau)
    {
        var variables = tableau.Variables;
        for (int row = rowCount, logical = tableau.Matrix.ColumnCount + row; row < tableau.RowCount; row++, logical++)
        {
            (tableau.Basics[row], tableau.Weights[row], variables.Slots[logical]) = (logical, 1, row);
            (variables.Moves[logical], variables.Values[logical], variables.ReducedCosts[logical]) = (0, 0, 0);
        }

        if (tableau.Refactor())
        {
            tableau.ComputePrimals();
        }

        Save(tableau);
    }

    private static void Keep<T>(T[] source, ref T[] copy, int count)
    {
        Buffers.Reserve(ref copy, count);
        Array.Copy(source, copy, count);
    }

    private void NoteFactor(SimplexTableau tableau) =>
        factor = (
            tableau.IsFactored ? tableau.Factor.Generation : -1,
            tableau.Factor.UpdateCount,
            tableau.Factor.UpdateWork);
}
