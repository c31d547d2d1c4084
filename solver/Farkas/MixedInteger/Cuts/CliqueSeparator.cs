using System.Numerics;
using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// Of binary literals that exclude one another in pairs, at most one holds (Padberg, 1973). The graph on the fractional
/// literals comes from probing. A clique is grown greedily from each of them, and a violated one is lifted by literals
/// that are false at the point.
/// </summary>
internal sealed class CliqueSeparator(SeparationRound round) : ISeparator
{
    /// <summary>
    /// The graph is a square of bits, so its size trades memory and time against the cliques that are seen.
    /// </summary>
    private const int MaxVertices = 2048;

    /// <summary>Each lifted literal is tested against all before it, and makes the cut longer.</summary>
    private const int MaxLifted = 30;

    private readonly int[] vertexOfSide = new int[2 * round.Model.ColumnCount];
    private readonly int[] stamps = new int[2 * round.Model.ColumnCount];
    private int stamp;

    public string Name => "cliques";

    public CutFamilies Families => CutFamilies.Clique;

    public void Separate()
    {
        double Truth(int side) => Implications.Truth(side, round.Levels);
        int[] sides = [.. round.FractionalBinaries.SelectMany(binary => (int[])[2 * binary, (2 * binary) + 1])
            .OrderByDescending(Truth).Take(MaxVertices)];
        var neighbours = BuildGraph(sides);
        var isCovered = new bool[sides.Length];
        var clique = new List<int>();
        for (int seed = 0; seed < sides.Length && !round.IsSpent; seed++)
        {
            if (isCovered[seed])
            {
                continue;
            }

            ulong[] common = [.. neighbours[seed]];
            clique.Clear();
            clique.Add(seed);
            for (int word = 0; word < common.Length; word++)
            {
                while (common[word] != 0)
                {
                    clique.Add((64 * word) + BitOperations.TrailingZeroCount(common[word]));
                    for (int other = word; other < common.Length; other++)
                    {
                        common[other] &= neighbours[clique[^1]][other];
                    }
                }
            }

            if (clique.Sum(vertex => Truth(sides[vertex])) > 1.01)
            {
                clique.ForEach(vertex => isCovered[vertex] = true);
                Submit(clique.ConvertAll(vertex => sides[vertex]));
            }
        }
    }

    /// <summary>The binary sides that cannot be raised together with any member of a clique.</summary>
    private List<int> CommonConflicts(List<int> clique)
    {
        List<int> common = [];
        foreach (var (place, member) in clique.OrderBy(side => round.Implications.Of(side).Length).Index())
        {
            round.Visit(round.Implications.Of(member).Length);
            stamp++;
            foreach (var literal in round.Implications.Of(member))
            {
                if (literal.Value > round.Domain.GlobalBounds[literal.Side])
                {
                    stamps[literal.Side ^ 1] = stamp;
                    if (place == 0 && round.Domain.IsBinary(literal.Column))
                    {
                        common.Add(literal.Side ^ 1);
                    }
                }
            }

            common.RemoveAll(side => stamps[side] != stamp);
            if (common.Count == 0)
            {
                break;
            }
        }

        return common;
    }

    /// <summary>
    /// A column may have become binary since it was probed, and the bound implied then may now be its global one.
    /// </summary>
    private bool Raises(Literal literal) =>
        round.Domain.IsBinary(literal.Column) && literal.Value > round.Domain.GlobalBounds[literal.Side];

    private ulong[][] BuildGraph(int[] sides)
    {
        Array.Fill(vertexOfSide, -1);
        var neighbours = new ulong[sides.Length][];
        for (int vertex = 0; vertex < sides.Length; vertex++)
        {
            (vertexOfSide[sides[vertex]], neighbours[vertex]) = (vertex, new ulong[(sides.Length + 63) / 64]);
        }

        for (int vertex = 0; vertex < sides.Length; vertex++)
        {
            foreach (var literal in round.Implications.Of(sides[vertex]))
            {
                if (vertexOfSide[literal.Side ^ 1] is >= 0 and int other && Raises(literal))
                {
                    neighbours[vertex][other / 64] |= 1UL << other;
                    neighbours[other][vertex / 64] |= 1UL << vertex;
                }
            }
        }

        return neighbours;
    }

    private void Submit(List<int> clique)
    {
        if (round.Allows(CutFamilies.Lifting))
        {
            Lift(clique);
        }

        round.Submit(1 - clique.Sum(side => round.AddTruth(side, 1)));
    }

    /// <summary>
    /// Adds sides that every member excludes. Two such sides exclude each other if a row cannot hold both.
    /// </summary>
    private void Lift(List<int> clique)
    {
        int size = clique.Count;
        var candidates = CommonConflicts(clique).OrderBy(side => Math.Abs(round.Relaxation.ReducedCost(side >> 1)));
        foreach (int candidate in candidates.Take(MaxLifted))
        {
            if (clique.Skip(size).All(side => ShareTightRow(side, candidate)))
            {
                clique.Add(candidate);
            }
        }
    }

    private bool ShareTightRow(int first, int second)
    {
        var occurrences = round.Model.Inequalities.Occurrences;
        int one = occurrences.Starts[first], other = occurrences.Starts[second];
        round.Visit(occurrences.LengthOf(first));
        while (one < occurrences.Starts[first + 1] && other < occurrences.Starts[second + 1])
        {
            int inequality = occurrences.Indices[one], difference = inequality - occurrences.Indices[other];
            if (difference == 0
                && Directed.AddDown(occurrences.Values[one], occurrences.Values[other])
                    > round.Model.Inequalities.InitialSlacks[inequality] + 1e-3)
            {
                return true;
            }

            (one, other) = (one + (difference <= 0 ? 1 : 0), other + (difference >= 0 ? 1 : 0));
        }

        return false;
    }
}
