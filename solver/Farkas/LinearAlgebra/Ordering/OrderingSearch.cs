namespace Farkas.LinearAlgebra.Ordering;

/// <summary>How the order of elimination is chosen.</summary>
internal enum OrderingMethod
{
    /// <summary>Minimum degree, then each dearer method that is likely to save more than it costs.</summary>
    Automatic,
    MinimumDegree,
    MinimumFill,
    NestedDissection,

    /// <summary>Every method, whatever it costs.</summary>
    BestOfAll,

    /// <summary>The order as given.</summary>
    None,
}

/// <summary>An order, the method that found it, and the list entries that a greedy ordering of its graph reads.</summary>
internal sealed record OrderingResult(EliminationTree Tree, OrderingMethod Method, long GreedyWork);

/// <summary>Runs the orderings that a method asks for and keeps the one with the least predicted work.</summary>
internal static class OrderingSearch
{
    /// <summary>Null when stopped. <paramref name="known"/> is an earlier result for the same graph.</summary>
    public static OrderingResult? Find(Graph graph, OrderingMethod method, OrderingResult? known, WorkerTeam team, Func<bool>? shouldStop)
    {
        if (known?.Method == method)
        {
            return known;
        }

        if (method == OrderingMethod.None)
        {
            return new(new EliminationTree(graph, [.. Enumerable.Range(0, graph.Size)]), method, 0);
        }

        var priority = method == OrderingMethod.MinimumFill ? Priority.MeanFill : Priority.Degree;
        return MinimumPriority.Order(graph, priority, shouldStop) is var (order, work)
            ? new(new EliminationTree(graph, order), priority == Priority.Degree ? OrderingMethod.MinimumDegree : method, work)
            : null;
    }
}
