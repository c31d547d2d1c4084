using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Relaxation;
using Farkas.MixedInteger.Solutions;
using Farkas.MixedInteger.Tree;

namespace Farkas.MixedInteger.Parallel;

/// <summary>
/// Threads that run the heuristics while the lead worker cuts and strong-branches at the root. Each follows the lead's
/// latest bounds and basis, and gives back solutions, bounds and conflicts. Like the threads of the tree they meet in
/// the order of their work clocks. What a helper has done since its last turn is dropped when the root ends, so the
/// moment at which it notices that changes nothing.
/// </summary>
internal sealed class RootHelpers(Worker lead, int threadCount) : IDisposable
{
    public const string Name = "root helpers";

    /// <summary>More would mostly repeat one another's neighbourhoods.</summary>
    private const int MaxHelpers = 3;

    /// <summary>A root that ends within this work is over before a helper is of use.</summary>
    private const long MinWork = 20_000_000;

    private readonly CancellationTokenSource end =
        CancellationTokenSource.CreateLinkedTokenSource(lead.Context.Cancellation);

    private readonly Findings inbox = new();
    private readonly List<Helper> helpers = [];
    private WorkClock[] clocks = [];
    private Incumbent? incumbent;
    private Root? latest;

    public bool AreRunning => helpers.Count > 0;

    /// <summary>
    /// The lead's turn, with its relaxation solved at the root. It shows the helpers where it stands, starting them if
    /// it is time, and takes what they have found. True if that gives it something to evaluate.
    /// </summary>
    public bool Exchange()
    {
        if (!AreRunning && !IsDue())
        {
            return false;
        }

        var root = new Root([.. lead.Domain.GlobalBounds], lead.Relaxation.GetBasis(), lead.RootBound);
        if (!AreRunning)
        {
            Start(root);
        }

        double before = lead.Incumbent.Objective;
        WorkClock.AwaitTurn(clocks, 0);
        latest = root;
        TakeFindings();
        clocks[0].Skip(1);
        return lead.Incumbent.Objective < before || lead.HasPendingBounds;
    }

    /// <summary>The lead's last turn. It takes over the helpers' work and counts, and ends them.</summary>
    public void Finish()
    {
        if (AreRunning)
        {
            WorkClock.AwaitTurn(clocks, 0);
            TakeFindings();
            var (work, tasks) = (helpers.Sum(helper => helper.Work), helpers.ConvertAll(helper => helper.Task));
            helpers.ForEach(helper => lead.Count(helper.Counts));
            Stop();
            lead.CountWorkOfOthers(work);
            Task.WhenAll(tasks).GetAwaiter().GetResult();
        }
    }

    public void Dispose()
    {
        Stop();
        end.Dispose();
    }

    private bool IsDue() => threadCount > 1 && !end.IsCancellationRequested && lead.IsLinear
        && (lead.Work >= MinWork || lead.Round.Settings.IsEager)
        && lead.Options.HeuristicLevel != 0 && lead.Round.Settings.IsEnabled(Name);

    private void Start(Root root)
    {
        int count = Math.Min(threadCount - 1, MaxHelpers);
        (incumbent, latest) = (lead.Incumbent.Copy(), root);
        helpers.AddRange(Enumerable.Range(1, count).Select(index => new Helper(
            index, lead.Incumbent.Copy(), lead.Context.Work.Fork(count + 1))));
        clocks = [new WorkClock(lead.Context.Work), .. helpers.Select(helper => helper.Clock)];
        helpers.ForEach(helper => helper.Task = SearchThread.Start(() => Run(helper), helper.Clock));
        lead.Round.Settings.Fired?.Invoke(Name);
    }

    private void Stop()
    {
        end.Cancel();
        if (AreRunning)
        {
            clocks[0].Retire();
            SearchThread.AwaitQuietly(helpers.Select(helper => helper.Task));

            // After a limit that does not repeat anyway, no solution is dropped.
            if (lead.Context.StopReason is not (Termination.Ok or Termination.WorkLimit))
            {
                helpers.ForEach(helper => lead.Incumbent.Adopt(helper.Incumbent.Best));
            }

            helpers.Clear();
        }
    }

    private void TakeFindings()
    {
        lead.ExchangeSolutions(incumbent ?? lead.Incumbent);
        inbox.DeliverTo(lead);
    }

    private void Run(Helper helper)
    {
        try
        {
            var context = lead.Round.QuietContext with { Work = helper.Meter, Cancellation = end.Token };
            var worker = new Worker(lead.Round, helper.Incumbent, helper.Index, context) { Outbox = new Findings() };
            var solver = new NodeSolver(worker);
            Root? followed = null;
            bool TakeTurn()
            {
                var root = Exchange(helper, worker);
                if (root is not null && root != followed)
                {
                    Follow(worker, followed = root);
                }

                return root is not null && Evaluate(worker, solver);
            }

            bool isOpen = TakeTurn();
            if (isOpen)
            {
                solver.Heuristics.Run(HeuristicTiming.BeforeCuts, resume: () => isOpen = TakeTurn());
            }

            while (isOpen && TakeTurn() && solver.Heuristics.RunNext())
            {
                worker.Relaxation.AgeRows();
            }

            Exchange(helper, worker);
        }
        finally
        {
            helper.Clock.Retire();
        }
    }

    /// <summary>A helper's turn. Returns where the lead stands, or null if the root is over.</summary>
    private Root? Exchange(Helper helper, Worker worker)
    {
        WorkClock.AwaitTurn(clocks, helper.Index);
        var root = end.IsCancellationRequested ? null : latest;
        if (root is not null)
        {
            worker.ExchangeSolutions(incumbent ?? worker.Incumbent);
            worker.Outbox?.SendTo([inbox]);
            (helper.Work, helper.Counts) = (helper.Meter.Operations, worker.Counts);
        }

        helper.Clock.Skip(1);
        return root;
    }

    private static void Follow(Worker worker, Root root)
    {
        worker.RootBound = root.Bound;
        worker.Domain.TightenTo(root.Bounds);
        worker.Relaxation.SetBasis(root.Basis);
        worker.Relaxation.RemoveSlackRows(minCutAge: 0);
    }

    private static bool Evaluate(Worker worker, NodeSolver solver)
    {
        worker.Conflicts.ApplyPendingBounds();
        worker.Domain.SetCutoff(worker.Cutoff);

        // With an objective, the node is not taken for a first solve.
        var node = new Node(null, []) { Objective = worker.RootBound };
        return solver.Evaluator.Evaluate(node) == NodeState.Open && !worker.ShouldStop;
    }

    private sealed record Root(double[] Bounds, StoredBasis Basis, double Bound);

    private sealed class Helper(int index, Incumbent incumbent, WorkMeter meter)
    {
        public int Index => index;

        public Incumbent Incumbent => incumbent;

        public WorkMeter Meter { get; } = meter;

        public WorkClock Clock { get; } = new(meter);

        public Task Task { get; set; } = Task.CompletedTask;

        /// <summary>Its operations up to its last turn.</summary>
        public long Work { get; set; }

        /// <summary>Its iterations up to then.</summary>
        public SearchCounts Counts { get; set; }
    }
}
