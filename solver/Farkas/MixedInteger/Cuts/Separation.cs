using Farkas.Analysis.Checking;
using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Cuts;

/// <summary>
/// Runs the separators that the cut level allows, and moves the best cuts from the pool into the relaxation.
/// </summary>
internal sealed class Separation
{
    /// <summary>The entries that one separator may visit in a round: so many for each nonzero, and a base.</summary>
    private const int WorkForEachEntry = 15, BaseWork = 500_000;

    /// <summary>All probing together may take this many times that.</summary>
    private const int ProbingRounds = 10;

    /// <summary>
    /// The cut limit counts at least this many rows, since small models need more cuts than they have rows.
    /// </summary>
    private const int MinRowsForLimit = 1000;

    /// <summary>A round's cuts. More raise the bound sooner, and make each later iteration slower.</summary>
    private const int MaxRootCuts = 500, MaxNodeCuts = 20;

    /// <summary>A round's cuts may have this many entries, and a quarter of the model's.</summary>
    private const int BaseCutEntries = 5000;

    private readonly SeparationRound round;
    private readonly CutPool pool;
    private readonly SolveContext context;
    private readonly ISeparator[] separators;

    /// <summary>
    /// For each separator, the rounds that it has yet to sit out, and how many it will after its next failure.
    /// </summary>
    private readonly (int Left, int Next)[] pauses;
    private long probingWork;

    public Separation(
        ISearchNode node, CutPool pool, SolveContext context, Random random, Func<LinearRow, string, bool> addToPool)
    {
        (this.pool, this.context) = (pool, context);
        round = new SeparationRound(node, random, addToPool);
        var flows = new FlowSum(round);
        separators =
        [
            new ImpliedBoundSeparator(round),
            new CliqueSeparator(round),
            new CoverSeparator(round),
            new GubCoverSeparator(round),
            new GomorySeparator(round),
            new AggregationSeparator(round),
            new ZeroHalfSeparator(round),
            new CutSetSeparator(round, flows),
            new FlowPathSeparator(round, flows),
        ];
        pauses = new (int, int)[separators.Length];
    }

    private int EntryCount => round.Model.Problem.Matrix.EntryCount;

    private long Allowance => (WorkForEachEntry * (long)EntryCount) + BaseWork;

    /// <summary>One round at the relaxation's solution. Returns the number of cuts added.</summary>
    public int Run(CutFamilies families)
    {
        var (model, relaxation) = (round.Model, round.Relaxation);
        int rows = Math.Max(MinRowsForLimit, Math.Max(model.Rows.Length, model.ColumnCount));
        int room = (int)(context.Options.MixedInteger.CutsForEachRow * rows) - relaxation.CutCount;
        if (room <= 0)
        {
            return 0;
        }

        round.Families = families;
        round.FractionalBinaries =
            families == CutFamilies.None ? [] : Array.FindAll(model.Integers, IsFractionalBinary);
        if (families != CutFamilies.None)
        {
            round.FindNearestBounds();
        }

        for (int index = 0; index < separators.Length && !context.ShouldStop; index++)
        {
            Separate(separators[index], ref pauses[index]);
        }

        int maxCount = Math.Min(room, round.Domain.Depth == 0 ? MaxRootCuts : MaxNodeCuts);
        var cuts = pool.Select(relaxation, maxCount, maxEntries: BaseCutEntries + (EntryCount / 4));
        cuts.ForEach(relaxation.AddCut);
        return cuts.Count;
    }

    /// <summary>
    /// Probes the root's fractional binaries, for the cuts that rest on implications. False if it is infeasible.
    /// </summary>
    public bool Probe()
    {
        foreach (int column in round.Model.Integers)
        {
            bool isNew = IsFractionalBinary(column) && !round.Implications.IsProbed(column);
            if (isNew && probingWork < ProbingRounds * Allowance && !context.ShouldStop)
            {
                long before = context.Work.Entries();
                if (!round.Implications.Probe(column))
                {
                    return false;
                }

                probingWork += context.Work.Entries() - before;
                round.VariableBounds.Learn(column);
            }
        }

        return true;
    }

    private bool IsFractionalBinary(int column) =>
        Tolerances.IsFractional(round.Levels[column]) && round.Domain.IsBinary(column);

    /// <summary>A separator that finds nothing sits out ever more rounds.</summary>
    private void Separate(ISeparator separator, ref (int Left, int Next) pause)
    {
        if (!round.Allows(separator.Families) || pause.Left-- > 0)
        {
            return;
        }

        round.Visit(2L * (round.Model.ColumnCount + round.Relaxation.Rows.Count));
        long found = round.Found;
        round.SeparatorName = separator.Name;
        round.WorkLimit = context.Work.Entries() + Allowance;
        separator.Separate();
        pause = round.Found > found ? (0, 0) : (pause.Next, pause.Next + 1);
    }
}
