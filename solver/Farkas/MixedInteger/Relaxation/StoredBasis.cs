using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Relaxation;

/// <summary>
/// A basis that outlives changes to the cuts: the statuses of the columns and the model's rows, and the nonbasic cuts.
/// Most of a tree's memory is in these, so a status takes two bits. A fixed or free variable counts as at its lower
/// bound, which the simplex method takes alike.
/// </summary>
internal sealed class StoredBasis
{
    private const int StatusesPerWord = 32;

    private readonly ulong[] words;

    public StoredBasis(ReadOnlySpan<BasisStatus> statuses, LinearRow[] tightCuts)
    {
        (words, TightCuts) = (new ulong[(statuses.Length / StatusesPerWord) + 1], tightCuts);
        for (int index = 0; index < statuses.Length; index++)
        {
            ulong code = (statuses[index] != BasisStatus.Basic ? 1UL : 0)
                + (statuses[index] == BasisStatus.Upper ? 1UL : 0);
            words[index / StatusesPerWord] |= code << (2 * index);
        }
    }

    public LinearRow[] TightCuts { get; }

    public long Bytes => 96 + (8L * (words.Length + TightCuts.Length));

    private static ReadOnlySpan<BasisStatus> Statuses => [BasisStatus.Basic, BasisStatus.Lower, BasisStatus.Upper];

    public void CopyTo(Span<BasisStatus> statuses)
    {
        for (int index = 0; index < statuses.Length; index++)
        {
            statuses[index] = Statuses[(int)(words[index / StatusesPerWord] >> (2 * index)) & 3];
        }
    }
}
