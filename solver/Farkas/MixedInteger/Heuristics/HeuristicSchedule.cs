namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Runs each heuristic at its times. In the tree it must stay within its share of the effort, which grows when it succeeds.
/// </summary>
internal sealed class HeuristicSchedule
{
    private const int DefaultLevel = 3;

    private readonly Worker worker;
    private readonly Account[] accounts;
    private readonly double generosity;
    private double seconds;

    public HeuristicSchedule(Worker worker)
    {
        this.worker = worker;
        int level = worker.Options.HeuristicLevel < 0 ? DefaultLevel : worker.Options.HeuristicLevel;
        generosity = Math.Max(1, level - DefaultLevel + 1);
        var enabled = All().Where(heuristic => heuristic.Level <= level && worker.Search.Settings.IsEnabled(heuristic.Name))
            .Select(heuristic => new Account(heuristic)).ToLookup(account => account.Heuristic is ClauseSearch);

        // The clause search goes on where it stopped, so it gets a turn before and after each of the others.
        accounts = [.. enabled[true], .. enabled[false].SelectMany(account => enabled[true].Prepend(account))];
    }

    public static IHeuristic[] All() =>
    [
        new SimpleRounding(), new PropagationRounding(), new ClauseSearch(), new FeasibilityJump(), new RegionSearch(), new Diving(),
        new Rens(), new FeasibilityPump(), new Rins(),
    ];

    /// <summary>True if the incumbent has improved. After each gain <paramref name="resume"/> says whether to go on.</summary>
    public bool Run(HeuristicTiming timing, Func<bool>? resume = null)
    {
        double first = worker.Incumbent.Objective;
        foreach (var account in accounts)
        {
            double allowance =
                generosity * account.Heuristic.Share * worker.Effort * (1 + (10.0 * account.Successes / (account.Calls + 1)));
            if ((account.Heuristic.Timing & timing) == 0 || (timing == HeuristicTiming.InTree && account.Effort > allowance)
                || (worker.Options.HeuristicTime >= 0 && seconds >= worker.Options.HeuristicTime) || worker.Context.ShouldStop)
            {
                continue;
            }

            var (objective, effort, start) = (worker.Incumbent.Objective, worker.Effort, worker.Context.ElapsedSeconds);
            account.Heuristic.Run(worker);
            bool improved = worker.Incumbent.Objective < objective;
            (account.Calls, account.Successes) = (account.Calls + 1, account.Successes + (improved ? 1 : 0));
            account.Effort += 5 + worker.Effort - effort;
            seconds += worker.Context.ElapsedSeconds - start;
            if ((improved || worker.PendingBounds.Count > 0) && resume?.Invoke() == false)
            {
                break;
            }
        }

        return worker.Incumbent.Objective < first;
    }

    private sealed class Account(IHeuristic heuristic)
    {
        public IHeuristic Heuristic { get; } = heuristic;

        public int Calls { get; set; }

        public int Successes { get; set; }

        public long Effort { get; set; }
    }
}
