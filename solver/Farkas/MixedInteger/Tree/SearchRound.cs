using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Solutions;
using Farkas.MixedInteger.Symmetry;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// What the workers share between one presolve and the next. Nothing here changes once the tree search has begun.
/// </summary>
internal sealed class SearchRound
{
    public SearchRound(Problem problem, SolveContext context, SearchSettings settings)
    {
        (Problem, Settings, QuietContext) = (problem, settings, context with { Listener = null });
        Outer = problem.IsLinear ? null : new OuterApproximation(problem, QuietContext);
        Model = new SearchModel(Outer?.Master ?? problem);
        Perspective = Outer is not null && settings.IsEnabled(PerspectiveCuts.Name)
            ? new PerspectiveCuts(Outer.Parts, Model, QuietContext)
            : null;
        context.Work.Visit(5000 + (SearchModel.WorkForEachEntry * (long)Model.Problem.Matrix.EntryCount));
        ObjectiveStep = SearchSettings.RootFamilies(context.Options.MixedInteger)
            .HasFlag(CutFamilies.ObjectiveIntegrality)
            ? Model.ObjectiveStep
            : 0;
    }

    /// <summary>The presolved problem. Its columns are the first of <see cref="Model"/>.</summary>
    public Problem Problem { get; }

    public SearchModel Model { get; }

    /// <summary>Null for a linear problem.</summary>
    public OuterApproximation? Outer { get; }

    /// <summary>Null for a linear problem.</summary>
    public PerspectiveCuts? Perspective { get; }

    public SearchSettings Settings { get; }

    public SolveContext QuietContext { get; }

    public double ObjectiveStep { get; }

    public DebugSolution? DebugSolution { get; init; }

    public bool MayRestart { get; init; }

    public double[]? RootLevels { get; set; }

    public ReducedCostFixing RootCosts { get; } = new();

    public SymmetryGroup? Symmetries { get; set; }

    /// <summary>Whether more than a share of the integers is fixed everywhere, so that a new presolve pays.</summary>
    public bool WantsRestart(Domain domain, double share) =>
        MayRestart && Model.Integers.Count(domain.IsFixedGlobally) > share * Model.Integers.Length;

    /// <summary>
    /// The problem with a domain's global bounds on its integers. It holds every solution that beats the cutoff.
    /// </summary>
    public Problem Tightened(Domain domain)
    {
        double[] lower = [.. Problem.ColumnLower], upper = [.. Problem.ColumnUpper];
        foreach (int column in Model.Integers)
        {
            (lower[column], upper[column]) = (domain.GlobalLower(column), domain.GlobalUpper(column));
        }

        return Problem with { ColumnLower = lower, ColumnUpper = upper };
    }
}
