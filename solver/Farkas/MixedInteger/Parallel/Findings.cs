using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Tree;

namespace Farkas.MixedInteger.Parallel;

/// <summary>
/// What one worker has learned, on its way to another. All of it holds for every solution that beats the sender's
/// incumbent, so that travels with it. Handing it over charges no work.
/// </summary>
internal sealed class Findings
{
    /// <summary>A longer conflict seldom applies in another part of the tree.</summary>
    private const int MaxConflictLength = 8;

    private readonly List<Literal[]> conflicts = [];

    /// <summary>The observations for pseudocosts.</summary>
    public List<(int Side, double Gain)> Gains { get; } = [];

    public List<LinearRow> Cuts { get; } = [];

    /// <summary>Takes a copy, since a store of conflicts changes the order of their literals.</summary>
    public void AddConflict(Literal[] conflict)
    {
        if (conflict.Length <= MaxConflictLength)
        {
            conflicts.Add([.. conflict]);
        }
    }

    /// <summary>Adds everything to each of some others, and forgets it.</summary>
    public void SendTo(IEnumerable<Findings> inboxes)
    {
        foreach (var inbox in inboxes)
        {
            inbox.Gains.AddRange(Gains);
            inbox.Cuts.AddRange(Cuts);
            conflicts.ForEach(inbox.AddConflict);
        }

        Clear();
    }

    /// <summary>Gives everything to a worker, and forgets it.</summary>
    public void DeliverTo(Worker worker)
    {
        Gains.ForEach(news => worker.Pseudocosts.AddGain(news.Side, news.Gain));
        Cuts.ForEach(cut => worker.Pool.Add(cut));
        conflicts.ForEach(worker.Conflicts.Inherit);
        Clear();
    }

    private void Clear()
    {
        Gains.Clear();
        Cuts.Clear();
        conflicts.Clear();
    }
}
