using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Tree;
using Farkas.Options;

namespace Farkas.MixedInteger;

/// <summary>Solves a continuous problem by the pipeline for its class, and checks the answer.</summary>
internal delegate Solution ContinuousSolver(Problem problem, SolveContext context);

/// <summary>What steers a search besides the user's options.</summary>
/// <param name="SolveContinuous">Solves the problems that are left when discrete choices are fixed or relaxed.</param>
/// <param name="TryContinuous">The same with no remedy for a failed check, where the answer serves as a guide.</param>
internal sealed record SearchSettings(ContinuousSolver SolveContinuous, ContinuousSolver TryContinuous)
{
    /// <summary>How many searches this one is nested in.</summary>
    public int Nesting { get; init; }

    /// <summary>Switches single techniques by their names, so that tests can try each alone.</summary>
    public Func<string, bool> IsEnabled { get; init; } = _ => true;

    /// <summary>Is told a technique's name whenever it has had an effect, so that tests can see that it ran.</summary>
    public Action<string>? Fired { get; init; }

    /// <summary>Lets techniques run on models too small for them to pay, so that enumeration can check them.</summary>
    public bool IsEager { get; init; }

    /// <summary>The levels of a known optimum, for the debugging check.</summary>
    public double[]? KnownOptimum { get; init; }

    /// <summary>What an earlier or an enclosing search has learned of the problem's columns.</summary>
    public Legacy? Legacy { get; init; }

    /// <summary>Any negative cut level means all families.</summary>
    public static CutFamilies RootFamilies(MixedIntegerOptions options) => (CutFamilies)Math.Max(options.RootCuts, -1);
}
