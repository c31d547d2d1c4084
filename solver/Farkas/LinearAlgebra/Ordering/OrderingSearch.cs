namespace Farkas.LinearAlgebra.Ordering;

/// <summary>How the order of elimination is chosen.</summary>
internal enum OrderingMethod
{
    /// <summary>The quick order, then each dearer method that is likely to save more than it costs.</summary>
    Automatic,

    /// <summary>Minimum degree, or a band if that is clearly better.</summary>
    Quick,
    MinimumDegree,
    MinimumFill,
    NestedDissection,

    /// <summary>Every method, whatever it costs.</summary>
    BestOfAll,

    /// <summary>The order as given.</summary>
    None,
}

/// <summary>An order, and how it was found.</summary>
/// <param name="Tree">The order with its elimination tree.</param>
/// <param name="Method">The method that found it.</param>
/// <param name="GreedyWork">The list entries that a greedy ordering of its graph reads.</param>
/// <param name="Time">The modelled nanoseconds of the search, with the orders that lost.</param>
internal sealed record OrderingResult(EliminationTree Tree, OrderingMethod Method, long GreedyWork, double Time = 0);

/// <summary>
/// Runs the orderings that a method asks for and keeps the one with the least predicted time. Times come from a fixed
/// model in nanoseconds, never from a clock, so the choice is the same on every run.
/// </summary>
internal static class OrderingSearch
{
    /// <summary>The factorizations that one ordering serves: the iterations of an interior-point run.</summary>
    private const int Factorizations = 30;

    /// <summary>
    /// The share of the time that each method saves over minimum degree, on average over test problems.
    /// </summary>
    private const double FillSaving = 0.15, DissectionSaving = 0.25, VariantSaving = 0.05;

    /// <summary>A band has no subtrees for threads to share, so its time may be this share at most.</summary>
    private const double BandHandicap = 0.7;

    /// <summary>The envelope of a search is up to about this many times the fill of its reverse.</summary>
    private const double EnvelopeExcess = 3;

    /// <summary>A smaller graph is ordered greedily in a few milliseconds, and seldom needs more.</summary>
    private const int ArcsForTwoWorkers = 50_000;

    /// <summary>Null when stopped. <paramref name="known"/> is an earlier result for the same graph.</summary>
    public static OrderingResult? Find(
        Graph graph, OrderingMethod method, OrderingResult? known, WorkerTeam team, Func<bool>? shouldStop)
    {
        // What an earlier search spent is not spent again.
        known = known is null ? null : known with { Time = 0 };
        if (known?.Method == method)
        {
            return known;
        }

        switch (method)
        {
            case OrderingMethod.None:
                return new(new EliminationTree(graph, [.. Enumerable.Range(0, graph.Size)]), method, 0);
            case OrderingMethod.Quick:
                return Quick(graph, shouldStop);
            case OrderingMethod.MinimumDegree or OrderingMethod.MinimumFill:
                return Greedy(graph, method, null, shouldStop);
            case OrderingMethod.NestedDissection:
                int[]? depths = new NestedDissection(graph, shouldStop).FindDepths(team);
                return Dissect(graph, depths, withVariants: false, team, shouldStop);
        }

        OrderingResult? best = null;
        double greedyTime = 0, dissectionTime = 0;
        bool isGreedyDone = false, isUnwanted = false;
        var dissection =
            new NestedDissection(graph, () => Volatile.Read(ref isUnwanted) || shouldStop?.Invoke() == true);

        // With workers to spare, the separators are sought before it is certain that they are wanted. The choice stays
        // the same.
        team.For(team.Count > 1 && graph.ArcCount >= ArcsForTwoWorkers ? 2 : 1, (task, _) =>
        {
            if (task == 0)
            {
                OrderGreedily();
            }

            while (task == 1 && !Volatile.Read(ref isGreedyDone) && dissection.Deepen(team))
            {
            }
        });

        if (isUnwanted)
        {
            return best;
        }

        bool withVariants = Repays(VariantSaving, 2 * greedyTime);
        return Better(best, Dissect(graph, dissection.FindDepths(team), withVariants, team, shouldStop));

        void OrderGreedily()
        {
            best = known is { Method: not OrderingMethod.None }
                ? known
                : Quick(graph, shouldStop);
            greedyTime = GreedyTime(graph, best?.GreedyWork ?? 0);
            dissectionTime = SeparatorTime(graph) + (2 * greedyTime);
            best = Repays(FillSaving, greedyTime)
                ? Better(best, Greedy(graph, OrderingMethod.MinimumFill, null, shouldStop))
                : best;
            Volatile.Write(ref isUnwanted, !Repays(DissectionSaving, dissectionTime));
            Volatile.Write(ref isGreedyDone, true);
        }

        bool Repays(double saving, double cost) =>
            best is not null
                && (method == OrderingMethod.BestOfAll || saving * Factorizations * TimeOf(best.Tree) > cost);
    }

    /// <summary>
    /// One factorization at dense speed, and the passes over the factor that it and an iteration's solves make.
    /// </summary>
    private static double TimeOf(EliminationTree tree) => (tree.Flops / 70) + (7.0 * tree.Nonzeros);

    private static double GreedyTime(Graph graph, long work) =>
        (2.5 * work) + (150.0 * graph.Size) + (15.0 * graph.ArcCount);

    private static double SeparatorTime(Graph graph) => (2000.0 * graph.Size) + (300.0 * graph.ArcCount);

    private static OrderingResult? Better(OrderingResult? first, OrderingResult? second)
    {
        if (first is null || second is null)
        {
            return null;
        }

        var winner = TimeOf(second.Tree) < TimeOf(first.Tree) ? second : first;
        return winner with { Time = first.Time + second.Time };
    }

    private static OrderingResult? Quick(Graph graph, Func<bool>? shouldStop)
    {
        var greedy = Greedy(graph, OrderingMethod.MinimumDegree, null, shouldStop);

        // No order has fewer entries than the matrix.
        bool mayGain = BandHandicap * greedy?.Tree.Nonzeros > graph.Size + (graph.ArcCount / 2);
        if (!mayGain || BandOrdering.Order(graph, EnvelopeExcess * greedy!.Tree.Nonzeros) is not { } order)
        {
            return greedy;
        }

        var band = new EliminationTree(graph, order);
        var best = TimeOf(band) < BandHandicap * TimeOf(greedy.Tree)
            ? greedy with { Tree = band, Method = OrderingMethod.Quick }
            : greedy;
        return best with { Time = greedy.Time + GreedyTime(graph, 0) };
    }

    private static OrderingResult? Greedy(Graph graph, OrderingMethod method, int[]? stages, Func<bool>? shouldStop)
    {
        var priority = method == OrderingMethod.MinimumDegree ? Priority.Degree : Priority.MeanFill;
        return MinimumPriority.Order(graph, priority, shouldStop, stages) is var (order, work)
            ? new(new EliminationTree(graph, order), method, work, GreedyTime(graph, work))
            : null;
    }

    /// <summary>
    /// One set of separators gives several orders: the separators in their nesting or all together, and all or the top
    /// ones.
    /// </summary>
    private static OrderingResult? Dissect(
        Graph graph, int[]? depths, bool withVariants, WorkerTeam team, Func<bool>? shouldStop)
    {
        const int All = NestedDissection.MaximumDepth;
        if (depths is null)
        {
            return null;
        }

        (int Depth, bool Multisection)[] variants = [(All, false), (All, true), (All / 2, false), (All / 4, false)];
        var results = new OrderingResult?[withVariants ? variants.Length : 2];
        team.For(results.Length, (index, _) => results[index] = Greedy(
            graph, OrderingMethod.NestedDissection,
            NestedDissection.Stages(depths, variants[index].Depth, variants[index].Multisection), shouldStop));
        return results.Aggregate(Better) is { } best ? best with { Time = best.Time + SeparatorTime(graph) } : null;
    }
}
