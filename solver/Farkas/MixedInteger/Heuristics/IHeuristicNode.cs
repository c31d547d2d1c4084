using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Solutions;

namespace Farkas.MixedInteger.Heuristics;

/// <summary>What a heuristic knows of the search, and what it may ask of it.</summary>
internal interface IHeuristicNode : ISearchNode
{
    Incumbent Incumbent { get; }

    Random Random { get; }

    /// <summary>The nodes that this thread has solved.</summary>
    long Nodes { get; }

    /// <summary>The root's bound so far, which may be minus infinity.</summary>
    double RootBound { get; }

    /// <summary>The least bound of the open nodes, as this thread last saw it.</summary>
    double TreeBound { get; }

    /// <summary>False after a restart, and in a nested search.</summary>
    bool IsFirstSearch { get; }

    /// <summary>
    /// Whether the relaxation leaves room for a solution that is better by more than the requested gap.
    /// </summary>
    bool CanImprove { get; }

    /// <summary>Whether the tree will find solutions as cheaply as a nested search.</summary>
    bool HasCheapNodes { get; }

    /// <summary>Whether a bound that holds everywhere waits to be imposed.</summary>
    bool HasPendingBounds { get; }

    /// <summary>
    /// The problem with the global bounds on its integers. The caller may change its arrays of bounds.
    /// </summary>
    Problem TightenedProblem();

    /// <summary>Searches a restriction of the problem for a better solution, and offers what it finds.</summary>
    NestedResult SearchPart(Problem part, NestedLimits limits, bool mayNest);

    /// <summary>Searches a problem with another objective or further columns, and offers nothing.</summary>
    NestedResult SearchRelative(Problem relative, double cutoff, NestedLimits limits);

    /// <summary>Notes a bound that every better solution keeps. An infinite one says that there is none.</summary>
    void Impose(Literal literal, string source);
}
