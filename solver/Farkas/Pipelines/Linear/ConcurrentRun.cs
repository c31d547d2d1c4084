using Farkas.Analysis.Checking;
using Farkas.LinearAlgebra;
using Farkas.Options;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// Runs the optimizers of highest priority side by side, each on a thread. The first answer wins and stops the rest.
/// </summary>
internal static class ConcurrentRun
{
    /// <summary>The runners are silent; the winner's events are reported once it is known.</summary>
    public static CheckedAnswer Solve(
        Problem problem, SolveContext context, Func<Optimizer, SolveContext, CheckedAnswer> solve)
    {
        var runners = Runners(context.Options.General);
        using var finish = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation);
        int threads = Math.Max(1, context.Options.General.Threads - runners.Length + 1);
        var general = context.Options.General with { Threads = threads };
        var shared = context with { Cancellation = finish.Token, Options = context.Options with { General = general } };
        var events = Array.ConvertAll(runners, _ => new List<ProgressEvent>());
        var meters = Array.ConvertAll(runners, _ => context.Work.Fork());
        int winner = -1;
        var answers = new CheckedAnswer[runners.Length];
        void Run(int index)
        {
            Action<ProgressEvent>? listener = context.Listener is null ? null : events[index].Add;
            var memory = new MemoryBudget(general.MaxMemory);
            var own = shared with { Work = meters[index], Memory = memory, Listener = listener };

            // One runner's failed allocation does not stop the others.
            answers[index] = CheckedAnswer.Attempt(problem, own, () => solve(runners[index], own));
            if (answers[index].Solution is { IsProved: true } or { Termination: Termination.ObjectiveCut }
                && Interlocked.CompareExchange(ref winner, index, -1) < 0)
            {
                finish.Cancel();
            }
        }

        // The race goes on without a later runner that gets no thread.
        Task[] tasks =
        [
            OwnThread.Start(() => Run(0)),
            .. Enumerable.Range(1, runners.Length - 1)
                .Select(index => OwnThread.TryStart(() => Run(index)) ?? Task.CompletedTask),
        ];
        Task.WhenAll(tasks).GetAwaiter().GetResult();
        winner = Math.Max(winner, 0);
        context.Work.Join(meters[winner]);
        context.Report(new RaceFinished(runners, runners[winner]));
        events[winner].ForEach(context.Report);
        return answers[winner];
    }

    private static Optimizer[] Runners(GeneralOptions options)
    {
        (Optimizer Optimizer, int Priority)[] candidates =
        [
            (Optimizer.Intpnt, options.InteriorPointPriority),
            (Optimizer.FreeSimplex, options.FreeSimplexPriority),
            (Optimizer.DualSimplex, options.DualSimplexPriority),
            (Optimizer.PrimalSimplex, options.PrimalSimplexPriority),
        ];
        return
        [
            .. candidates.OrderByDescending(candidate => candidate.Priority).Take(options.ConcurrentOptimizers)
            .Select(candidate => candidate.Optimizer),
        ];
    }
}
