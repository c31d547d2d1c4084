namespace Farkas.Verifier;

/// <summary>What the checks of one solution have found so far.</summary>
internal sealed class Findings
{
    /// <summary>The tolerance t of docs/proofs.md, ten times the customary one of a solver working on its scaled problem.</summary>
    public const double Tolerance = 1e-6;

    public List<string> Failures { get; } = [];

    public double? Objective { get; set; }

    public double? PrimalResidual { get; set; }

    public double? DualResidual { get; set; }

    public double? Gap { get; set; }

    public static double Scale(double magnitude) => Math.Max(1, Math.Abs(magnitude));

    public bool Require(bool holds, FormattableString failure)
    {
        if (!holds)
        {
            Failures.Add(FormattableString.Invariant(failure));
        }

        return holds;
    }

    /// <summary>Requires the worst of a family of residuals to be within a tolerance, and returns it.</summary>
    public double RequireSmall(Worst worst, Func<int, string> describe, double tolerance = Tolerance)
    {
        if (!(worst.Relative <= tolerance))
        {
            Require(false, $"{describe(worst.Index)} by {worst.Amount:G4} ({worst.Relative:G3} of its scale)");
        }

        return worst.Relative;
    }

    public bool RequireValues(double[]? values, int count, string what) =>
        Require((values?.Length ?? 0) == count && Array.TrueForAll(values ?? [], double.IsFinite),
            $"the {what} are missing or not finite");

    public VerificationReport Report(string? unsolvedReason) => new()
    {
        Verdict = Failures.Count > 0 ? Verdict.Wrong : unsolvedReason is null ? Verdict.Verified : Verdict.Unsolved,
        Reasons = Failures.Count > 0 || unsolvedReason is null ? Failures : [unsolvedReason],
        Objective = Objective,
        PrimalResidual = PrimalResidual,
        DualResidual = DualResidual,
        Gap = Gap,
    };
}

/// <summary>An amount that should be zero, and the largest term that went into it.</summary>
internal readonly record struct Residual(double Amount, double Scale);

/// <summary>The member of a family whose residual is largest against its scale. An overflow counts as infinitely bad.</summary>
internal readonly record struct Worst(int Index, double Amount, double Relative)
{
    /// <param name="residuals">The family.</param>
    /// <param name="leastScale">A floor under every scale.</param>
    public static Worst Of(IEnumerable<Residual> residuals, double leastScale = 1)
    {
        var worst = default(Worst);
        int index = 0;
        foreach (var (amount, scale) in residuals)
        {
            double relative = double.IsFinite(amount) && double.IsFinite(scale) && double.IsFinite(leastScale)
                ? amount / Math.Max(scale, leastScale)
                : double.PositiveInfinity;
            worst = relative > worst.Relative ? new Worst(index, amount, relative) : worst;
            index++;
        }

        return worst;
    }

    public static double LargestScale(IEnumerable<Residual> residuals) =>
        residuals.Aggregate(0.0, (largest, residual) => Math.Max(largest, residual.Scale));
}
