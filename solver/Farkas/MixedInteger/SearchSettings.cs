using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Cuts;
using Farkas.Options;

namespace Farkas.MixedInteger;

/// <summary>What steers a search besides the user's options.</summary>
internal sealed record SearchSettings
{
    /// <summary>How many searches this one is nested in.</summary>
    public int Nesting { get; init; }

    /// <summary>Switches single reductions, separators and heuristics by their names, so that tests can try each alone.</summary>
    public Func<string, bool> IsEnabled { get; init; } = _ => true;

    /// <summary>The levels of a known optimum, for the debugging check.</summary>
    public double[]? KnownOptimum { get; init; }

    /// <summary>What an earlier or an enclosing search has learned of the problem's columns.</summary>
    public Pseudocosts? Pseudocosts { get; init; }

    /// <summary>The clock of the thread that runs this search within a parallel one.</summary>
    public WorkClock? Clock { get; init; }

    public static CutFamilies RootFamilies(MixedIntegerOptions options) => (CutFamilies)Math.Max(options.RootCuts, -1);
}
