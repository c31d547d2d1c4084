using System.Diagnostics;
using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Relaxation;

namespace Farkas.MixedInteger.Tree;

/// <summary>Turns the failures of one thread's propagation and relaxations into conflicts and global bounds.</summary>
internal sealed class ConflictLearning
{
    private const string Name = "conflicts";

    /// <summary>
    /// A longer conflict seldom applies again. The limit grows by one for ten integers, up to the second number.
    /// </summary>
    private const int BaseLength = 12, MaxExtraLength = 100;

    private readonly SearchRound round;
    private readonly Domain domain;
    private readonly Pseudocosts pseudocosts;
    private readonly ObjectiveCutoff cutoff;
    private readonly ConflictAnalysis analysis;
    private readonly DualProof proof;
    private readonly List<Literal> pendingBounds = [];
    private readonly bool isEnabled;

    public ConflictLearning(
        SearchRound round, Domain domain, DualBound dualBound, Pseudocosts pseudocosts, ObjectiveCutoff cutoff)
    {
        (this.round, this.domain, this.pseudocosts, this.cutoff) = (round, domain, pseudocosts, cutoff);
        int maxLength = BaseLength + Math.Min(round.Model.Integers.Length / 10, MaxExtraLength);
        analysis = new ConflictAnalysis(round.Model, domain, maxLength);
        proof = new DualProof(round.Model, domain, dualBound);
        isEnabled = round.Settings.IsEnabled(Name);
    }

    /// <summary>Whether globally valid bounds wait for the domain's next return to the root.</summary>
    public bool HasPendingBounds => pendingBounds.Count > 0;

    /// <summary>Is shown each conflict of its own. A global bound comes as a conflict of one literal.</summary>
    public Action<Literal[]>? Learned { get; set; }

    private bool CanLearn => isEnabled && domain.Depth > 0;

    /// <summary>Notes a bound that every better solution keeps. An infinite one says that there is none.</summary>
    public void Impose(Literal literal, string source)
    {
        if (round.DebugSolution is { } known)
        {
            known.Check(
                double.IsFinite(literal.Value) && known.Satisfies([domain.Negate(literal)]),
                source,
                cutoff.Value);
        }

        pendingBounds.Add(literal);
        Learned?.Invoke([domain.Negate(literal)]);
    }

    public void ApplyPendingBounds()
    {
        Debug.Assert(domain.Depth == 0, "only changes at depth zero are global");
        pendingBounds.ForEach(literal => domain.Tighten(literal));
        pendingBounds.Clear();
    }

    /// <summary>Learns from the failure of the domain's propagation.</summary>
    public void LearnFromPropagation() => Learn(CanLearn ? analysis.ExplainFailure() : null);

    /// <summary>Learns from the relaxation's proof that it is infeasible, or beyond the cutoff.</summary>
    public void LearnFromRelaxation()
    {
        if (CanLearn && proof.IsDue && proof.Build(cutoff.Value))
        {
            var conflict = analysis.Explain(proof.Sides, proof.Weights, proof.Limit);
            proof.NoteResult(isShort: conflict is not null && 2 * conflict.Length <= domain.Depth + 4);
            Learn(conflict);
        }
    }

    /// <summary>Takes a conflict from an earlier search, or from another worker.</summary>
    public void Inherit(Literal[]? conflict) => Keep(conflict);

    private void Learn(Literal[]? conflict)
    {
        if (conflict is [_, ..])
        {
            Learned?.Invoke(conflict);
        }

        Keep(conflict);
    }

    private void Keep(Literal[]? conflict)
    {
        if (conflict is null or [])
        {
            return;
        }

        round.DebugSolution?.Check(round.DebugSolution.Satisfies(conflict), "a conflict", cutoff.Value);
        round.Settings.Fired?.Invoke(Name);
        pseudocosts.NoteConflict(conflict);
        if (conflict is [var only])
        {
            pendingBounds.Add(domain.Negate(only));
        }
        else
        {
            domain.Clauses.Add(conflict, domain);
        }
    }
}
