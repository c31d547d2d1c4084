using Farkas.MixedInteger.Propagation;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// The rows that say exactly "at most one of these binary sides is raised", or "exactly one", and the cliques of each
/// side.
/// </summary>
internal sealed class CliqueTable
{
    private readonly int[]?[] members;
    private readonly List<int>?[] cliquesOfSide;
    private readonly int[] stamps;
    private readonly int[] hits;
    private readonly WorkMeter meter;
    private int stamp;

    public CliqueTable(PresolveModel model)
    {
        meter = model.Work;
        (members, hits) = (new int[]?[model.RowCount], new int[model.RowCount]);
        (cliquesOfSide, stamps) = (new List<int>?[2 * model.ColumnCount], new int[2 * model.ColumnCount]);
        for (int row = 0; row < model.RowCount; row++)
        {
            bool isRange = !model.IsEquation(row) && double.IsFinite(model.RowUpper[row] - model.RowLower[row]);
            if (model.IsLinearRow(row) && !isRange && (Read(model, row, 1) ?? Read(model, row, -1)) is { } sides)
            {
                Replace(row, sides);
            }
        }
    }

    public int[]? MembersOf(int row) => members[row];

    /// <summary>Gives a row its clique. New members follow the old ones.</summary>
    public void Replace(int row, int[] sides)
    {
        foreach (int side in sides.AsSpan(members[row]?.Length ?? 0))
        {
            (cliquesOfSide[side] ??= []).Add(row);
        }

        members[row] = sides;
    }

    /// <summary>The clique with further sides added greedily, until the meter's entries reach a limit.</summary>
    public int[] Extend(int[] clique, long workLimit)
    {
        List<int> extended = [.. clique], candidates = [];
        MarkNeighbours(clique.MinBy(side => cliquesOfSide[side]?.Count), candidates);
        stamp++;
        Array.ForEach(clique, side => stamps[side] = stamps[side ^ 1] = stamp);
        candidates.RemoveAll(candidate => stamps[candidate] == stamp);
        for (int next = 0; candidates.Count > 0 && meter.Entries() < workLimit; next++)
        {
            if (next == extended.Count)
            {
                extended.Add(candidates[0]);
            }

            MarkNeighbours(extended[next], null);
            candidates.RemoveAll(candidate => stamps[candidate] != stamp || candidate >> 1 == extended[next] >> 1);
        }

        return [.. extended];
    }

    /// <summary>The rows whose cliques lie within these sides.</summary>
    public List<int> ContainedIn(int[] sides)
    {
        var contained = new List<int>();
        foreach (int row in sides.SelectMany(side => cliquesOfSide[side] ?? []))
        {
            meter.Visit(4);
            if (++hits[row] == members[row]?.Length)
            {
                contained.Add(row);
            }
        }

        Array.ForEach(sides, side => cliquesOfSide[side]?.ForEach(row => hits[row] = 0));
        return contained;
    }

    private static int[]? Read(PresolveModel model, int row, int sign)
    {
        double room = RowActivity.Room(model, row, sign);
        foreach (var (column, _, value) in model.Row(row))
        {
            if (Math.Abs(value) != room || !model.IsBinary(column))
            {
                return null;
            }
        }

        return model.Row(row).Length < 2
            ? null
            : Array.ConvertAll(model.Row(row).ToArray(), entry => Literal.SideOf(entry.Index, sign * entry.Value));
    }

    private void MarkNeighbours(int side, List<int>? found)
    {
        stamp++;
        foreach (int row in cliquesOfSide[side] ?? [])
        {
            foreach (int neighbour in members[row] ?? [])
            {
                meter.Visit(1);
                if (stamps[neighbour] != stamp)
                {
                    stamps[neighbour] = stamp;
                    found?.Add(neighbour);
                }
            }
        }
    }
}
