using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// Cut-set inequalities of fixed-charge networks. A set of balance rows grows from a single one, always across the flow
/// that does most to cover its demand (Ortega and Wolsey, 2003), and each set on the way is tried as a
/// <see cref="CutSet"/>.
/// </summary>
internal sealed class CutSetSeparator(SeparationRound round, FlowSum sum) : ISeparator
{
    /// <summary>Larger sets give dense cuts, and the further cuts of one start are nearly parallel.</summary>
    private const int MaxSetSize = 40;
    private const int MaxCutsForEachStart = 3;

    private readonly CutSet set = new(round, sum);
    private int nextRow;

    public string Name => "cut sets";

    public CutFamilies Families => CutFamilies.FlowCover;

    public void Separate()
    {
        var rows = round.Model.Rows;
        if (!sum.Capacities.Choose())
        {
            return;
        }

        for (int visited = 0; visited < rows.Length && !round.IsSpent; visited++)
        {
            int start = nextRow = (nextRow + 1) % rows.Length;
            for (int sign = 1; sign >= -1; sign -= 2)
            {
                if (sum.IsBalance(start, sign)
                    && Array.Exists(rows[start].Columns, column => !sum.Capacities.Of(column).IsEmpty))
                {
                    Grow(start, sign);
                }
            }
        }
    }

    private void Grow(int start, int sign)
    {
        sum.Clear();
        (int Row, double Multiplier)? next = (start, sign);
        for (int cuts = 0;
            next is var (row, multiplier) && sum.Rows.Count < MaxSetSize && cuts < MaxCutsForEachStart;
            next = Neighbour())
        {
            sum.Add(row, multiplier);
            if (!set.Measure())
            {
                return;
            }

            cuts += set.Separate() ? 1 : 0;
        }
    }

    /// <summary>
    /// The row at the other end of the inflow with the largest cover, and the multiplier that cancels this flow.
    /// </summary>
    private (int Row, double Multiplier)? Neighbour()
    {
        (double Cover, (int Row, double Multiplier)? Next) best = (Tolerances.Feasibility, null);
        foreach (var (column, _, cover) in set.Inflows)
        {
            double score = cover * (1 + (0.1 * round.Random.NextDouble()));
            best = score > best.Cover && sum.Across(column) is { } next ? (score, next) : best;
        }

        return best.Next;
    }
}
