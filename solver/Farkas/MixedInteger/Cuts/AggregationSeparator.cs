using Farkas.MixedInteger.Arithmetic;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// Rounding cuts from short paths of rows (Marchand and Wolsey, 2001). From each nearly tight row it eliminates the
/// continuous column that is furthest from its bounds with another such row, until a cut is found.
/// </summary>
internal sealed class AggregationSeparator(SeparationRound round) : ISeparator
{
    /// <summary>Longer paths find little more, at a cost that grows with their square (Marchand and Wolsey).</summary>
    private const int MaxPathLength = 6;

    /// <summary>A row whose side is further from the point than this leaves its cuts little violation.</summary>
    private const double MaxSlack = 0.1;

    /// <summary>A row with slack is chosen as if it were this many times as long.</summary>
    private const int SlackPenalty = 100;

    /// <summary>A multiplier further from one would leave one row's terms below the other's tolerance.</summary>
    private const double MaxMultiplier = 1e4;

    private readonly RowSum sum = new(round);
    private readonly MixedKnapsack knapsack = new(round);
    private int nextRow;

    public string Name => "rounding cuts";

    public CutFamilies Families => CutFamilies.MixedIntegerRounding;

    public void Separate()
    {
        var rounding = new RoundingCut(knapsack);
        var cover = new CoverCut(knapsack);
        var rows = round.Model.Rows;
        var distances = new double[round.Model.ColumnCount];
        var leadsToFraction = new bool[distances.Length];
        for (int column = 0; column < distances.Length; column++)
        {
            distances[column] = round.Model.IsInteger[column]
                ? 0
                : Math.Min(Distance(2 * column), Distance((2 * column) + 1));
            leadsToFraction[column] = round.Model.IsInteger[column]
                ? Tolerances.IsFractional(round.Levels[column])
                : HasFractionalBinary(2 * column) || HasFractionalBinary((2 * column) + 1);
        }

        for (int visited = 0; visited < rows.Length && !round.IsSpent; visited++)
        {
            int start = nextRow = (nextRow + 1) % rows.Length;
            if (Slack(start) > MaxSlack)
            {
                continue;
            }

            sum.Clear();
            sum.Add(start, 1);
            bool found = false;
            do
            {
                // Without a fractional integer there is nothing to round, and this finds that out far sooner.
                for (int sign = 1; sign >= -1 && Touches(leadsToFraction); sign -= 2)
                {
                    if (knapsack.Load(sum, sign))
                    {
                        found |= rounding.Separate();
                        found |= sum.Rows.Count > 1 && round.Allows(CutFamilies.FlowCover)
                            && cover.Separate(round.Allows(CutFamilies.Lifting));
                    }
                }
            }
            while (!found && sum.Rows.Count < MaxPathLength && Extend(distances));
        }
    }

    private bool HasFractionalBinary(int side) =>
        round.NearestBound(side) is { IsVariable: true, Bound.Binary: int binary }
        && Tolerances.IsFractional(round.Levels[binary]);

    private bool Touches(bool[] isMarked)
    {
        foreach (int column in sum.Columns.Indices)
        {
            if (isMarked[column] && sum.Columns[column] != 0)
            {
                return true;
            }
        }

        round.Visit(2 * sum.Columns.Indices.Length);
        return false;
    }

    private double Distance(int side) =>
        ((side & 1) == 0 ? round.Levels[side >> 1] : -round.Levels[side >> 1])
        - Math.Max(round.Domain.GlobalBounds[side], round.VariableBounds.Tightest(side, round.Levels).Value);

    private double Slack(int row) => round.Relaxation.RowSlack(row) / round.Model.Rows[row].Norm;

    private bool Extend(double[] distances)
    {
        var matrix = round.Model.Problem.Matrix;
        (double Distance, int Row, double Multiplier) best = (Tolerances.Feasibility, -1, 0);
        foreach (int column in sum.Columns.Indices)
        {
            if (sum.Columns[column] == 0 || distances[column] <= best.Distance)
            {
                continue;
            }

            double bestScore = double.PositiveInfinity;
            round.Visit(matrix.LengthOf(column));
            for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
            {
                int row = matrix.Indices[entry];
                double multiplier = -sum.Columns[column] / matrix.Values[entry];

                // Short rows are preferred, with some chance so that rounds take different paths.
                double score = round.Model.Rows[row].Length * (1 + round.Random.NextDouble())
                    * (Slack(row) > Tolerances.Feasibility ? SlackPenalty : 1);
                if (score < bestScore && Slack(row) <= MaxSlack
                    && Math.Abs(multiplier) is < MaxMultiplier and > 1 / MaxMultiplier
                    && !IsUsed(row))
                {
                    (bestScore, best) = (score, (distances[column], row, multiplier));
                }
            }
        }

        if (best.Row >= 0)
        {
            sum.Add(best.Row, best.Multiplier);
        }

        return best.Row >= 0;
    }

    private bool IsUsed(int row) => sum.Rows.Exists(used => used.Row == row);
}
