using Farkas.Optimizers.InteriorPoint.Cones;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// The two terms θvv' of each cone's inverse Hessian at the current scaling. A small cone is folded into the reduced
/// matrix by <see cref="ConeBlocks"/>. The terms of any other become columns of an <see cref="ExtendedMatrix"/>.
/// </summary>
internal sealed class ConeTerms
{
    private readonly IMemberCone[] kinds;
    private readonly int[] firstCones;

    public ConeTerms(IMemberCone[] kinds)
    {
        this.kinds = kinds;
        firstCones = new int[kinds.Length];
        var ranges = new List<(int FirstColumn, int Size)>();
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            firstCones[kind] = ranges.Count;
            ranges.AddRange(kinds[kind].Ranges);
        }

        Ranges = [.. ranges];
        Hessians = new double[2 * Ranges.Length];
        Vectors = new double[2 * Ranges.Sum(range => range.Size)];
    }

    /// <summary>The members of each cone. They follow one another without a gap.</summary>
    public (int FirstColumn, int Size)[] Ranges { get; }

    /// <summary>Each term's 1/θ.</summary>
    public double[] Hessians { get; }

    /// <summary>Each term's v, one after another.</summary>
    public double[] Vectors { get; }

    /// <summary>The place of a cone's first v, which its second follows.</summary>
    public int StartOf(int cone) => 2 * (Ranges[cone].FirstColumn - Ranges[0].FirstColumn);

    /// <summary>Takes the cones' current scaling, and writes the diagonal Hessians of their members.</summary>
    public void Update(double[] hessian)
    {
        foreach (var (kind, first) in kinds.Zip(firstCones))
        {
            kind.WriteHessian(hessian, Hessians.AsSpan(2 * first), Vectors.AsSpan(StartOf(first)));
        }
    }
}
