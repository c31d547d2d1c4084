using Farkas.Modeling;

namespace Farkas.Benchmarks.Shapes;

/// <summary>A family of generated models whose data grow in proportion to its size.</summary>
/// <param name="Name">What the command line calls it.</param>
/// <param name="Generate">The model of a size.</param>
/// <param name="Formats">The extensions of the files that can hold it.</param>
internal sealed record Shape(string Name, Func<int, Problem> Generate, params string[] Formats)
{
    public static int[] Sizes => [2_000, 20_000, 200_000];

    public static Shape[] All { get; } =
    [
        new("dense-row", LinearShapes.DenseRow, ".mps", ".lp", ".nl"),
        new("dense-column", LinearShapes.DenseColumn, ".mps", ".lp", ".nl"),
        new("chain", LinearShapes.Chain, ".mps"),
        new("infeasible-chain", LinearShapes.InfeasibleChain, ".lp"),
        new("cascade", LinearShapes.Cascade, ".mps"),
        new("doubletons", LinearShapes.Doubletons, ".lp"),
        new("sorted-bounds", LinearShapes.SortedBounds, ".lp"),
        new("duplicate-rows", LinearShapes.DuplicateRows, ".mps"),
        new("duplicate-columns", LinearShapes.DuplicateColumns, ".lp"),
        new("transport", LinearShapes.Transport, ".mps"),
        new("relaxed-star", size => DiscreteShapes.Star(size).Relax(), ".lp"),
        new("relaxed-precedences", size => DiscreteShapes.Precedences(size).Relax(), ".lp"),
        new("knapsack", DiscreteShapes.Knapsack, ".mps", ".lp"),
        new("cliques", size => DiscreteShapes.Cliques(size, isWeighted: false), ".lp"),
        new("weighted-cliques", size => DiscreteShapes.Cliques(size, isWeighted: true)),
        new("star", DiscreteShapes.Star, ".mps"),
        new("precedences", DiscreteShapes.Precedences, ".mps"),
        new("integer-cascade", DiscreteShapes.IntegerCascade, ".lp"),
        new("components", DiscreteShapes.Components, ".lp"),
        new("symmetric-rings", DiscreteShapes.SymmetricRings, ".mps"),
        new("lots", DiscreteShapes.Lots, ".mps"),
        new("ordered-set", DiscreteShapes.OrderedSet, ".mps", ".lp"),
        new("huge-cone", ConicShapes.HugeCone, ".cbf", ".mps"),
        new("tiny-cones", ConicShapes.TinyCones, ".cbf", ".mps"),
        new("exponential-cones", ConicShapes.ExponentialCones, ".cbf"),
        new("power-cones", ConicShapes.PowerCones, ".cbf"),
        new("semidefinite-blocks", ConicShapes.SemidefiniteBlocks, ".cbf", ".dat-s"),
        new("quadratic-chain", ConicShapes.QuadraticChain, ".mps", ".lp"),
        new("quadratic-rows", ConicShapes.QuadraticRows, ".mps", ".lp"),
        new("entropy", ConicShapes.Entropy),
        new("log-sum-exp", ConicShapes.LogSumExp),
    ];

    public static Shape Named(string name) =>
        Array.Find(All, shape => shape.Name == name)
        ?? throw new InputException(
            $"there is no shape '{name}', only {string.Join(", ", All.Select(shape => shape.Name))}");
}
