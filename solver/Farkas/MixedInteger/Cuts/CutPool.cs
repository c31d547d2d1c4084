using System.Runtime.InteropServices;
using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Relaxation;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// The cuts found so far. A cut ages each time that it is looked at and not chosen, and is dropped when old. The
/// violated ones are chosen by efficacy, sparse ones first, leaving out any that is nearly parallel to one already
/// chosen (Achterberg, 2007, section 8.9).
/// </summary>
internal sealed class CutPool(int columnCount, WorkMeter meter)
{
    /// <summary>An older cut seldom returns, and each one is evaluated in every round.</summary>
    private const int MaxAge = 30;

    /// <summary>Beyond this many cuts they are dropped six times as young.</summary>
    private const int SoftCapacity = 5000;

    /// <summary>The cosine above which a second cut adds too little.</summary>
    private const double MaxParallelism = 0.7;

    private readonly List<Pooled> cuts = [];
    private readonly HashSet<long> hashes = [];

    /// <summary>The entries of the chosen cuts, as a linked list for each column. Zero ends a list.</summary>
    private readonly List<(int Cut, double Value, int Next)> chosenEntries = [];
    private readonly int[] firstEntries = new int[columnCount];

    /// <summary>False if the pool has this cut already.</summary>
    public bool Add(LinearRow cut)
    {
        long hash = BitConverter.SingleToInt32Bits((float)(cut.Upper / cut.Norm));
        for (int entry = 0; entry < cut.Length; entry++)
        {
            hash = (hash * 1_000_003) + cut.Columns[entry]
                + ((long)BitConverter.SingleToInt32Bits((float)(cut.Values[entry] / cut.Norm)) << 24);
        }

        if (hashes.Add(hash))
        {
            cuts.Add(new Pooled(cut, hash));
            return true;
        }

        return false;
    }

    public void CopyFrom(CutPool other) => other.cuts.ForEach(pooled => Add(pooled.Cut));

    public List<LinearRow> Select(LinearRelaxation relaxation, int maxCount, long maxEntries)
    {
        var violated = new List<(double Score, int Index)>();
        int maxAge = cuts.Count > SoftCapacity ? MaxAge / 6 : MaxAge;
        cuts.RemoveAll(pooled => pooled.Age > maxAge && hashes.Remove(pooled.Hash));
        for (int index = 0; index < cuts.Count; index++)
        {
            var cut = cuts[index].Cut;
            cuts[index].Age = relaxation.Contains(cut) ? 0 : cuts[index].Age + 1;
            meter.Charge(20 + (cuts[index].Age > 0 ? cut.Length : 1));
            if (cuts[index].Age > 0
                && cut.EfficacyAt(relaxation.Levels) is > SeparationRound.MinEfficacy and var efficacy)
            {
                violated.Add(
                    (-efficacy * cut.Norm / MovableNorm(cut, relaxation) / Math.Sqrt(Math.Sqrt(cut.Length + 5)), index)
                );
            }
        }

        violated.Sort();
        var chosen = new List<LinearRow>();
        var cosines = new double[Math.Min(maxCount, violated.Count)];
        foreach (var (_, index) in violated.Take(4 * maxCount))
        {
            var cut = cuts[index].Cut;
            if (chosen.Count < maxCount && maxEntries > 0 && !IsParallel(cut, cosines.AsSpan(0, chosen.Count)))
            {
                Choose(cut, chosen);
                maxEntries -= cut.Length;
            }
        }

        chosen.ForEach(cut => Array.ForEach(cut.Columns, column => firstEntries[column] = 0));
        chosenEntries.Clear();
        return chosen;
    }

    /// <summary>The norm over the terms that can fall. Only by those can the point escape the cut.</summary>
    private static double MovableNorm(LinearRow cut, LinearRelaxation relaxation)
    {
        double squares = Tolerances.Epsilon * Tolerances.Epsilon;
        for (int entry = 0; entry < cut.Length; entry++)
        {
            squares += relaxation.CanFall(cut.Columns[entry], cut.Values[entry])
                ? cut.Values[entry] * cut.Values[entry]
                : 0;
        }

        return Math.Sqrt(squares);
    }

    private void Choose(LinearRow cut, List<LinearRow> chosen)
    {
        for (int entry = 0; entry < cut.Length; entry++)
        {
            chosenEntries.Add((chosen.Count, cut.Values[entry] / cut.Norm, firstEntries[cut.Columns[entry]]));
            firstEntries[cut.Columns[entry]] = chosenEntries.Count;
        }

        chosen.Add(cut);
    }

    /// <summary>The workspace has a place for each chosen cut.</summary>
    private bool IsParallel(LinearRow cut, Span<double> products)
    {
        var entries = CollectionsMarshal.AsSpan(chosenEntries);
        long visits = cut.Length + (products.Length / 2);
        products.Clear();
        for (int entry = 0; entry < cut.Length; entry++)
        {
            for (int link = firstEntries[cut.Columns[entry]]; link > 0; link = entries[link - 1].Next, visits++)
            {
                products[entries[link - 1].Cut] += cut.Values[entry] * entries[link - 1].Value;
            }
        }

        meter.Charge(2 * visits);
        foreach (double product in products)
        {
            if (product > MaxParallelism * cut.Norm)
            {
                return true;
            }
        }

        return false;
    }

    private sealed class Pooled(LinearRow cut, long hash)
    {
        public LinearRow Cut { get; } = cut;

        public long Hash { get; } = hash;

        public int Age { get; set; }
    }
}
