using System.Runtime.InteropServices;
using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger.Cuts;

/// <summary>An integer with a lower bound of zero, each unit of which adds so much to a flow's capacity.</summary>
internal readonly record struct Module(int Column, double Size);

/// <summary>
/// For each continuous column a capacity x ≤ Σ size·y on its distance from its lower bound, if it has one. That is a
/// variable bound, or a row in which flows share what a few integers install.
/// </summary>
internal sealed class Capacities(SeparationRound round)
{
    /// <summary>Each module makes every cut on its flows longer.</summary>
    private const int MaxModules = 6;

    private readonly List<Module> modules = [];
    private readonly (int Start, int Count, double Level)[] chosen = new (int, int, double)[round.Model.ColumnCount];
    private (int Row, int Sign)[]? capacityRows;

    /// <summary>Empty if the column has no capacity.</summary>
    public ReadOnlySpan<Module> Of(int column) =>
        CollectionsMarshal.AsSpan(modules).Slice(chosen[column].Start, chosen[column].Count);

    /// <summary>Whether a module of a column is fractional at the point.</summary>
    public bool IsPartlyOpen(int column)
    {
        foreach (var module in Of(column))
        {
            if (Tolerances.IsFractional(round.Levels[module.Column]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Chooses each flow's least capacity at the point. False if none is partly open.</summary>
    public bool Choose()
    {
        modules.Clear();
        for (int column = 0; column < chosen.Length; column++)
        {
            var (bound, value) = round.VariableBounds.Tightest(Literal.SideOf(column, -1), round.Levels);
            bool isSwitched = double.IsFinite(value) && bound.Slope < 0
                && -bound.Constant <= round.Domain.GlobalLower(column) && round.Domain.GlobalLower(bound.Binary) == 0;
            chosen[column] = (0, 0, double.PositiveInfinity);
            if (isSwitched)
            {
                Offer(column, [new Module(bound.Binary, -bound.Slope)], divisor: 1);
            }
        }

        capacityRows ??= FindCapacityRows(round.Model);
        foreach (var (row, sign) in capacityRows)
        {
            OfferToFlows(round.Model.Rows[row], sign);
        }

        return Enumerable.Range(0, chosen.Length).Any(IsPartlyOpen);
    }

    /// <summary>
    /// The rows sign · (row) ≤ limit whose negative terms are a few integers, and which leave no room while all columns
    /// are at their lower bounds.
    /// </summary>
    private static (int Row, int Sign)[] FindCapacityRows(SearchModel model)
    {
        bool IsCapacity(LinearRow row, int sign)
        {
            double room = sign > 0 ? row.Upper : -row.Lower;
            int count = 0, flows = 0;
            for (int entry = 0; entry < row.Length && double.IsFinite(room); entry++)
            {
                var (column, value) = (row.Columns[entry], sign * row.Values[entry]);
                count += value > 0 ? 0 : model.IsInteger[column] ? 1 : MaxModules + 1;
                flows += model.IsInteger[column] ? 0 : 1;
                room = Directed.AddProductUp(room, -value, model.Problem.ColumnLower[column]);
            }

            return count is > 0 and <= MaxModules && flows > 0 && room <= 0 && double.IsFinite(room);
        }

        return
        [
            .. Enumerable.Range(0, 2 * model.Rows.Length).Select(side => (Row: side >> 1, Sign: 1 - (2 * (side & 1))))
                .Where(side => IsCapacity(model.Rows[side.Row], side.Sign)),
        ];
    }

    private void OfferToFlows(LinearRow row, int sign)
    {
        Span<Module> installed = stackalloc Module[MaxModules];
        int count = 0;
        round.Overhead(3L * row.Length);
        for (int entry = 0; entry < row.Length; entry++)
        {
            if (sign * row.Values[entry] < 0)
            {
                int column = row.Columns[entry];
                if (round.Domain.GlobalLower(column) != 0 || round.Model.Problem.ColumnLower[column] != 0)
                {
                    return;
                }

                installed[count++] = new Module(column, Math.Abs(row.Values[entry]));
            }
        }

        for (int entry = 0; entry < row.Length; entry++)
        {
            if (!round.Model.IsInteger[row.Columns[entry]])
            {
                Offer(row.Columns[entry], installed[..count], Math.Abs(row.Values[entry]));
            }
        }
    }

    private void Offer(int column, ReadOnlySpan<Module> installed, double divisor)
    {
        double level = 0;
        foreach (var module in installed)
        {
            level += module.Size / divisor * round.Levels[module.Column];
        }

        if (level < chosen[column].Level - Tolerances.Feasibility)
        {
            chosen[column] = (modules.Count, installed.Length, level);
            foreach (var module in installed)
            {
                modules.Add(module with { Size = Directed.DivideUp(module.Size, divisor) });
            }
        }
    }
}
