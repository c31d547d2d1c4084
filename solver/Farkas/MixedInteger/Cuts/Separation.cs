namespace Farkas.MixedInteger.Cuts;

/// <summary>Runs the separators that the cut level allows, and moves the best cuts from the pool into the relaxation.</summary>
internal sealed class Separation
{
    /// <summary>The entries that one separator may visit in a round, for each nonzero of the model.</summary>
    private const int WorkForEachEntry = 15;

    /// <summary>
    /// The cut limit counts at least this many rows, and one for each column: many models need more cuts than they have rows.
    /// </summary>
    private const int MinRowsForLimit = 1000;

    private readonly Worker worker;
    private readonly SeparationRound round;
    private readonly ISeparator[] separators;
    private readonly (int Left, int Length)[] rests;
    private long probingWork;

    public Separation(Worker worker)
    {
        (this.worker, round) = (worker, new SeparationRound(worker));
        separators =
        [
            new ImpliedBoundSeparator(round), new CliqueSeparator(round), new CoverSeparator(round), new GubCoverSeparator(round),
            new GomorySeparator(round), new AggregationSeparator(round), new ZeroHalfSeparator(round),
            new CutSetSeparator(round),
        ];
        rests = new (int, int)[separators.Length];
    }

    public long Work => round.Work + worker.Pool.Work;

    private long Allowance => (WorkForEachEntry * (long)worker.Model.Problem.Matrix.EntryCount) + 500_000;

    /// <summary>One round at the relaxation's solution. Returns the number of cuts added.</summary>
    public int Run(CutFamilies families)
    {
        var relaxation = worker.Relaxation;
        int rows = Math.Max(MinRowsForLimit, Math.Max(worker.Model.Rows.Length, worker.Model.ColumnCount));
        int room = (int)(worker.Options.CutsForEachRow * rows) - relaxation.CutCount;
        if (room <= 0)
        {
            return 0;
        }

        round.Families = families;
        round.FractionalBinaries = families == CutFamilies.None
            ? []
            :
            [
                .. worker.Model.Integers.Where(column =>
                    Tolerances.IsFractional(relaxation.Levels[column]) && worker.Domain.IsBinary(column)),
            ];
        for (int index = 0; index < separators.Length && !worker.Context.ShouldStop; index++)
        {
            // A separator that finds nothing sits out ever more rounds.
            ref var rest = ref rests[index];
            if (round.Allows(separators[index].Families) && rest.Left-- <= 0)
            {
                long found = round.Found;
                (round.SeparatorName, round.WorkLimit) = (separators[index].Name, round.Work + Allowance);
                separators[index].Separate();
                rest = round.Found > found ? (0, 0) : (rest.Length, rest.Length + 1);
            }
        }

        var cuts = worker.Pool.Select(
            relaxation, Math.Min(room, worker.Domain.Depth == 0 ? 500 : 20), 5000 + (worker.Model.Problem.Matrix.EntryCount / 4));
        cuts.ForEach(relaxation.AddCut);
        return cuts.Count;
    }

    /// <summary>
    /// Probes the fractional binaries at the root, for the cuts that rest on implications. False if the root is infeasible.
    /// </summary>
    public bool Probe()
    {
        var domain = worker.Domain;
        foreach (int column in worker.Model.Integers)
        {
            if (Tolerances.IsFractional(worker.Relaxation.Levels[column]) && domain.IsBinary(column)
                && !worker.Implications.IsProbed(column)
                && probingWork < 10 * Allowance && !worker.Context.ShouldStop)
            {
                long before = domain.Work;
                if (!worker.Implications.Probe(column))
                {
                    return false;
                }

                probingWork += domain.Work - before;
                round.VariableBounds.Learn(column);
            }
        }

        return true;
    }
}
