using Farkas.MixedInteger.Cuts;
using Farkas.Options;
using Farkas.Transforms.Presolve;
using Farkas.Transforms.Presolve.Reductions;

namespace Farkas.MixedInteger.Presolve;

/// <summary>The linear reductions together with those that rest on integrality, as the options allow.</summary>
internal static class MixedIntegerPresolver
{
    public static bool IsOn(SolveContext context) =>
        context.Options.MixedInteger.Presolve && context.Options.Presolve.Use != PresolveMode.Off;

    public static PresolvedProblem Run(
        Problem problem, SolveContext context, SearchSettings settings, Action<IReduction, PresolveModel>? observer) =>
        IsOn(context)
            ? Presolver.Run(problem, context, Reductions(context, settings, problem.Cones.Length > 0)
                .Where(reduction => settings.IsEnabled(reduction.Name)), observer)
            : new PresolvedProblem(problem);

    public static IEnumerable<IReduction> Reductions(
        SolveContext context, SearchSettings settings, bool hasCones = false)
    {
        var options = context.Options.MixedInteger;
        var families = SearchSettings.RootFamilies(options);
        IReduction?[] reductions =
        [
            .. Presolver.StandardReductions(context, needsBasis: false)
                .Where(reduction => reduction is not ImpliedRows)
                .Where(reduction => options.Aggregate || reduction is not (DoubletonEquation or Eliminator)),
            new BoundTightening(),
            families.HasFlag(CutFamilies.CoefficientReduction) ? new CoefficientTightening() : null,
            hasCones ? new HypographBounds() : null,
            families.HasFlag(CutFamilies.CoefficientReduction) && hasCones ? new ImpliedCoefficients() : null,
            families.HasFlag(CutFamilies.CoefficientReduction) && hasCones ? new MultipleBigM() : null,
            families.HasFlag(CutFamilies.Gcd) ? new DivisorRounding() : null,
            new ImpliedIntegers(),
            options.Aggregate ? new DualSubstitution() : null,
            new DominatedIntegers(),
            options.Probe ? new Probing(options.Aggregate) : null,
            new CliqueMerging(),
            settings.Nesting == 0
                ? new Components((part, limits) => NestedSearch.RunExactly(part, context, settings, limits))
                : null,
        ];
        return reductions.OfType<IReduction>();
    }
}
