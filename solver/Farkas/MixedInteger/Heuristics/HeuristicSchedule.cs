using System.Diagnostics;
using Farkas.Analysis.Checking;
using Farkas.MixedInteger.Heuristics.Neighbourhoods;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Runs each heuristic at its times. In the tree it must stay within its share of the work, which grows when it
/// succeeds (Achterberg, 2007, chapter 9).
/// </summary>
internal sealed class HeuristicSchedule
{
    private const int DefaultLevel = 3;

    /// <summary>A heuristic that always succeeds gets this many times its share on top.</summary>
    private const double SuccessBonus = 10;

    /// <summary>While there is no solution, each share is this many times as large.</summary>
    private const double SeekingFactor = 3;

    /// <summary>What a call costs even if it does nothing, in simplex iterations.</summary>
    private const int CallIterations = 5;

    /// <summary>A thread that runs nothing but heuristics gives each this many times its share.</summary>
    private const int HelperFactor = 3;

    private readonly IHeuristicNode node;
    private readonly SolveContext context;
    private readonly SearchSettings settings;
    private readonly Statistics[] order;
    private readonly NeighbourhoodBandit bandit;

    /// <summary>Each level above the default adds the usual share once more.</summary>
    private readonly int shareFactor;
    private double seconds;
    private long workAtLastRun;

    public HeuristicSchedule(IHeuristicNode node, SolveContext context, SearchSettings settings)
    {
        (this.node, this.context, this.settings) = (node, context, settings);
        int level = context.Options.MixedInteger.HeuristicLevel is >= 0 and int chosen ? chosen : DefaultLevel;
        shareFactor = Math.Max(1, level - DefaultLevel + 1);
        var enabled = All()
            .Where(heuristic => heuristic.Level <= level && settings.IsEnabled(heuristic.Name))
            .Select(heuristic => new Statistics(heuristic))
            .ToList();

        // The clause search goes on where it stopped, so it gets a turn before and after each of the others.
        var resumable = enabled.FindAll(entry => entry.Heuristic is ClauseSearch);
        order = [.. resumable, .. enabled.Except(resumable).SelectMany(entry => resumable.Prepend(entry))];
        bandit = new NeighbourhoodBandit(node, [.. enabled.Select(entry => entry.Heuristic).OfType<INeighbourhood>()]);
    }

    /// <summary>Whether a plunge has gone on for a tenth of all the work.</summary>
    public bool IsOverdue => 10 * (node.Work - workAtLastRun) > node.Work;

    /// <summary>Whether other threads run the heuristics, but for those that the root's end wants at once.</summary>
    public bool IsHelped { get; set; }

    private bool MayRun =>
        !(context.Options.MixedInteger.HeuristicTime is >= 0 and var limit && seconds >= limit) && !context.ShouldStop;

    public static IHeuristic[] All() =>
    [
        new SimpleRounding(),
        new PropagationRounding(),
        new ClauseSearch(),
        new FeasibilityJump(),
        new RegionSearch(),
        new Diving(),
        new Rens(),
        new FeasibilityPump(),
        new Rins(),
        new Mutation(),
        new PoolCrossover(),
        new Proximity(),
        new Repair(),
        new OneOpt(),
    ];

    /// <summary>
    /// True if the incumbent has improved. After each gain <paramref name="resume"/> says whether to go on.
    /// </summary>
    public bool Run(HeuristicTiming timing, Func<bool>? resume = null)
    {
        double before = node.Incumbent.Objective;
        bool GoesOn(bool hasImproved) => !(hasImproved || node.HasPendingBounds) || resume?.Invoke() != false;

        bool goesOn = Array.TrueForAll(order, entry => !IsDue(entry, timing) || GoesOn(Call(entry)));
        bool awaitsCuts = timing is HeuristicTiming.BeforeCuts or HeuristicTiming.BetweenCuts;
        goesOn &= timing != HeuristicTiming.BeforeRelaxation && !IsHelped;
        while (goesOn && MayRun && bandit.Choose(shareFactor, awaitsCuts) is { } next)
        {
            goesOn = GoesOn(Call(next, next.SearchOnce).HasImproved);
        }

        workAtLastRun = node.Work;
        return node.Incumbent.Objective < before;
    }

    /// <summary>
    /// For a thread that runs nothing else: those that are within their shares, and then one neighbourhood whatever its
    /// share. False if that has come to nothing, so that further calls would too.
    /// </summary>
    public bool RunNext()
    {
        long before = node.Work;
        double objective = node.Incumbent.Objective;
        bool MayGoOn() => MayRun && node.CanImprove && node.Incumbent.Objective == objective && !node.HasPendingBounds;
        foreach (var entry in order.Where(entry => entry.Heuristic.Timing.HasFlag(HeuristicTiming.InTree)))
        {
            if (entry.Work <= HelperFactor * Allowance(entry) && MayGoOn())
            {
                Call(entry);
            }
        }

        if (MayGoOn() && bandit.MostPromising() is { } next)
        {
            Call(next, next.SearchOnce);
        }

        return node.Work > before;
    }

    private bool IsDue(Statistics entry, HeuristicTiming timing) =>
        entry.Heuristic.Timing.HasFlag(timing)
        && (timing != HeuristicTiming.InTree || entry.Work <= Allowance(entry))
        && !(IsHelped && IsLeftToHelpers(entry.Heuristic, timing))
        && MayRun;

    private static bool IsLeftToHelpers(IHeuristic heuristic, HeuristicTiming timing) => heuristic switch
    {
        SimpleRounding or OneOpt => false,
        PropagationRounding or Diving or Rens or Rins => timing != HeuristicTiming.AfterCuts,
        _ => true,
    };

    private double Allowance(Statistics entry) =>
        shareFactor * entry.Heuristic.Share * node.Work
        * (node.Incumbent.Best is null && node.Nesting == 0
            ? SeekingFactor
            : 1 + (SuccessBonus * entry.Successes / (entry.Calls + 1)));

    /// <summary>Runs a heuristic and keeps its statistics. True if it has improved the incumbent.</summary>
    private bool Call(Statistics entry)
    {
        var (hasImproved, work) = Call(entry.Heuristic, entry.Heuristic.Run);
        entry.Work += work;
        entry.Calls++;
        entry.Successes += hasImproved ? 1 : 0;
        return hasImproved;
    }

    private (bool HasImproved, long Work) Call(IHeuristic heuristic, Action<IHeuristicNode> run)
    {
        var (objective, work, depth) = (node.Incumbent.Objective, node.Work, node.Domain.Depth);
        double start = context.ElapsedSeconds;
        run(node);
        Debug.Assert(node.Domain.Depth == depth, "a heuristic takes its decisions back");
        seconds += context.ElapsedSeconds - start;
        long spent = (CallIterations * node.IterationWork) + node.Work - work;
        if (heuristic is INeighbourhood neighbourhood)
        {
            bandit.Note(neighbourhood, spent, objective);
        }

        bool hasImproved = node.Incumbent.Objective < objective;
        if (hasImproved)
        {
            settings.Fired?.Invoke(heuristic.Name);
        }

        return (hasImproved, spent);
    }

    private sealed class Statistics(IHeuristic heuristic)
    {
        public IHeuristic Heuristic { get; } = heuristic;

        public int Calls { get; set; }

        public int Successes { get; set; }

        public long Work { get; set; }
    }
}
