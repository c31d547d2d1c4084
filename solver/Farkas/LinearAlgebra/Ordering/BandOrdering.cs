namespace Farkas.LinearAlgebra.Ordering;

/// <summary>
/// The reverse of a breadth-first search from one end of the graph (Cuthill and McKee, 1969; George, 1971). On a long,
/// thin graph, as a model of many periods has, the fill stays within two levels. Minimum degree starts in all periods
/// at once there, and ends with cliques that span several.
/// </summary>
internal static class BandOrdering
{
    /// <summary>
    /// Null as soon as the envelope of a search passes the limit, which is early in a graph that is not thin.
    /// </summary>
    public static int[]? Order(Graph graph, double envelopeLimit)
    {
        var (order, passes) = (new int[graph.Size], new byte[graph.Size]);
        int denseDegree = graph.DenseDegree(), end = 0;
        for (int vertex = 0; vertex < graph.Size; vertex++)
        {
            if (graph.DegreeOf(vertex) > denseDegree)
            {
                (order[end++], passes[vertex]) = (vertex, byte.MaxValue);
            }
        }

        double envelope = 0;
        for (int vertex = 0; vertex < graph.Size; vertex++)
        {
            // The first search of a component finds an end of it, and the second starts there.
            for (int first = end, root = vertex; passes[vertex] < 2; root = order[end - 1])
            {
                byte pass = ++passes[root];
                (order[first], end) = (root, first + 1);
                for (int head = first; head < end; head++)
                {
                    foreach (int neighbour in graph.Of(order[head]))
                    {
                        if (passes[neighbour] < pass)
                        {
                            (order[end++], passes[neighbour]) = (neighbour, pass);
                        }
                    }

                    if ((envelope += (end - head) / 2.0) > envelopeLimit)
                    {
                        return null;
                    }
                }
            }
        }

        Array.Reverse(order);
        return order;
    }
}
