using Farkas.LinearAlgebra;
using Farkas.MixedInteger.Tree;

namespace Farkas.MixedInteger.Parallel;

/// <summary>
/// A worker with its local queue, and what the others know of it. They read its tally and its budget, and write to its
/// inbox, only while they synchronize.
/// </summary>
internal sealed class SearchThread
{
    public SearchThread(Worker worker, NodeSolver nodeSolver)
    {
        Walker = new TreeWalker(worker, nodeSolver, new NodeQueue(worker.Options.NodeSelection));
        Tally = Walker.Tally;
        Clock = new WorkClock(worker.Context.Work);
        worker.Outbox = new Findings();
    }

    public TreeWalker Walker { get; }

    public Worker Worker => Walker.Worker;

    public WorkClock Clock { get; }

    /// <summary>What the others have found and it has yet to take in.</summary>
    public Findings Inbox { get; } = new();

    /// <summary>As it was at its last synchronization.</summary>
    public SearchTally Tally { get; set; }

    /// <summary>The nodes that the limits on counts let it solve until it synchronizes again.</summary>
    public long NodeBudget { get; set; }

    /// <summary>What it has left of that budget.</summary>
    public long NodesLeft { get; set; }

    /// <summary>How many nodes it takes from the shared queue at a time.</summary>
    public int BatchSize { get; set; }

    /// <summary>The work after which it synchronizes again.</summary>
    public long Quantum { get; set; }

    /// <summary>
    /// Runs a job on a thread of its own, since it spins while it waits for its turn. If there is no thread to be had,
    /// the task has failed for lack of memory, and nobody waits for the job's clock.
    /// </summary>
    public static Task Start(Action job, WorkClock clock)
    {
        if (OwnThread.TryStart(job) is { } task)
        {
            return task;
        }

        clock.Retire();
        return Task.FromException(new InsufficientMemoryException());
    }

    /// <summary>Waits until the jobs have ended, even if one has run out of time or memory.</summary>
    public static void AwaitQuietly(IEnumerable<Task> jobs) =>
        Task.WhenAll(jobs).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
