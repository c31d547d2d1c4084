namespace Farkas.LinearAlgebra.Ordering;

/// <summary>
/// Variables whose degree is far above that of the present pivots. Such a one is no candidate yet, but updating its
/// list for each neighbour that goes would take the square of its degree. So it stays in the lists of the others, and
/// counts in their degrees, while its own list is left as the graph gave it. That list is rebuilt once, when the
/// pivots have caught up.
/// </summary>
internal sealed class PostponedVariables
{
    /// <summary>A shorter list is cheap to update.</summary>
    private const int LeastDegree = 48;

    /// <summary>A variable waits while its degree is at least this many times the pivot's.</summary>
    private const int Lead = 4;

    private readonly QuotientNode[] nodes;
    private readonly int[] lists;
    private readonly int[] weights;

    /// <summary>By increasing degree. Those from <see cref="next"/> on still wait.</summary>
    private readonly int[] variables;
    private int[] seenBy = [];
    private int next;

    /// <summary>Takes a quotient graph in which nothing is eliminated yet.</summary>
    public PostponedVariables(QuotientNode[] nodes, int[] lists, int[] weights)
    {
        (this.nodes, this.lists, this.weights) = (nodes, lists, weights);
        variables = [.. Enumerable.Range(0, nodes.Length)
            .Where(variable => nodes[variable].Degree >= LeastDegree).OrderBy(variable => nodes[variable].Degree)];
        foreach (int variable in variables)
        {
            nodes[variable].IsPostponed = true;
        }
    }

    public ReadOnlySpan<int> Waiting => variables.AsSpan(next);

    /// <summary>The list entries read so far.</summary>
    public long Work { get; private set; }

    public bool AreDue(int pivotDegree) =>
        next < variables.Length && nodes[variables[next]].Degree < (long)Lead * pivotDegree;

    /// <summary>
    /// Ends the wait of the variables up to twice the least degree, so that few calls suffice. Each comes back with its
    /// exact degree, and with the weight of its largest element as its key.
    /// </summary>
    public ReadOnlySpan<int> Release()
    {
        int first = next;
        for (long limit = 2L * nodes[variables[first]].Degree; next < variables.Length; next++)
        {
            if (nodes[variables[next]].Degree > limit)
            {
                break;
            }

            nodes[variables[next]].IsPostponed = false;
            DropGoneNeighbours(ref nodes[variables[next]]);
        }

        seenBy = seenBy.Length > 0 ? seenBy : new int[nodes.Length];
        for (int element = 0; element < nodes.Length; element++)
        {
            if (weights[element] == 0 && nodes[element].Length > 0)
            {
                JoinReleasedMembers(element);
            }
        }

        foreach (int variable in variables.AsSpan(first..next))
        {
            Measure(variable);
        }

        Work += nodes.Length;
        return variables.AsSpan(first..next);
    }

    private void DropGoneNeighbours(ref QuotientNode node)
    {
        var list = lists.AsSpan(node.Start, node.Length);
        node.Length = 0;
        foreach (int neighbour in list)
        {
            list[node.Length] = neighbour;
            node.Length += weights[neighbour] > 0 ? 1 : 0;
        }
    }

    /// <summary>Each element of a variable descends from another neighbour that is gone, so its list has room.</summary>
    private void JoinReleasedMembers(int element)
    {
        var members = lists.AsSpan(nodes[element].Start, nodes[element].Front);
        Work += members.Length;
        for (int index = members.Length - 1; index >= 0; index--)
        {
            ref var member = ref nodes[members[index]];
            if (!member.IsPostponed)
            {
                lists[member.Start + member.Length++] = lists[member.Start + member.Front];
                lists[member.Start + member.Front++] = element;
                int last = --nodes[element].Front;
                (members[index], members[last]) = (members[last], members[index]);
            }
        }
    }

    /// <summary>Counts the neighbours, and drops from the list those that an element already holds.</summary>
    private void Measure(int variable)
    {
        ref var node = ref nodes[variable];
        var list = lists.AsSpan(node.Start, node.Length);
        int stamp = seenBy[variable] = variable + 1;
        (node.Degree, node.Key, node.Length) = (0, 0, node.Front);
        foreach (int element in list[..node.Front])
        {
            Work += nodes[element].Length;
            node.Key = Math.Max(node.Key, nodes[element].Degree - 1);
            foreach (int member in lists.AsSpan(nodes[element].Start, nodes[element].Length))
            {
                node.Degree += seenBy[member] == stamp ? 0 : weights[member];
                seenBy[member] = stamp;
            }
        }

        foreach (int neighbour in list[node.Front..])
        {
            if (seenBy[neighbour] != stamp)
            {
                node.Degree += weights[neighbour];
                list[node.Length++] = neighbour;
            }
        }
    }
}
