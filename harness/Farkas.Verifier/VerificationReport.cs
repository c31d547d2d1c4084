namespace Farkas.Verifier;

/// <summary>The judgement of a run.</summary>
public enum Verdict
{
    /// <summary>An answer whose proof holds.</summary>
    Verified,

    /// <summary>No answer, and no false claim.</summary>
    Unsolved,

    /// <summary>A claim that does not hold.</summary>
    Wrong,

    /// <summary>The solver failed or had to be killed. Only a harness can say so.</summary>
    Crashed,
}

/// <summary>A verdict, its reasons, and the worst residuals. A residual is relative to its scale, so 1e-6 is the limit.</summary>
public sealed record VerificationReport
{
    internal VerificationReport()
    {
    }

    /// <summary>The judgement.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>Why the verdict is not <see cref="Verdict.Verified"/>: the worst case of each kind of failure.</summary>
    public IReadOnlyList<string> Reasons { get; internal init; } = [];

    /// <summary>The objective, recomputed from the levels.</summary>
    public double? Objective { get; internal init; }

    /// <summary>The worst violation of a row, bound or cone, or the residual of an improving ray.</summary>
    public double? PrimalResidual { get; internal init; }

    /// <summary>The worst component of the Lagrangian's gradient, or the residual of an infeasibility certificate.</summary>
    public double? DualResidual { get; internal init; }

    /// <summary>The distance from the objective to the dual objective or the bound, over max(1, |objective|).</summary>
    public double? Gap { get; internal init; }

    /// <summary>The verdict and its reasons, on one line.</summary>
    public override string ToString() => Reasons.Count == 0 ? Verdict.ToString() : $"{Verdict}: {string.Join("; ", Reasons)}";
}
