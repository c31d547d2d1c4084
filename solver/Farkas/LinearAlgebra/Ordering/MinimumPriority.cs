using System.Runtime.CompilerServices;

namespace Farkas.LinearAlgebra.Ordering;

/// <summary>What a greedy ordering minimizes at each step.</summary>
internal enum Priority
{
    /// <summary>The approximate external degree of Amestoy, Davis and Duff.</summary>
    Degree,

    /// <summary>The approximate fill for each vertex eliminated, after Rothberg and Eisenstat.</summary>
    MeanFill,
}

/// <summary>
/// Greedy elimination on the quotient graph. An eliminated vertex becomes an <i>element</i>, which stands for the
/// clique of its neighbours; a remaining <i>variable</i> lists its elements and then the variables that no element
/// joins it to. Variables with equal lists merge into one, whose weight counts them. The degree of a variable i after
/// pivot p is bounded by |variables of i| + |Lp \ i| + Σ |Le \ Lp| over its other elements e, which costs one pass over
/// the lists. With stages, all vertices of one stage are eliminated before any of the next.
/// </summary>
internal sealed class MinimumPriority
{
    /// <summary>List entries read between two looks at the stop request: a few milliseconds.</summary>
    private const long WorkBetweenChecks = 1 << 20;

    /// <summary>The queue's keys for one unit of the square root of the fill.</summary>
    private const int FillResolution = 4;

    private readonly Priority priority;
    private readonly int[]? stages;
    private readonly QuotientNode[] nodes;

    // Of a variable: the vertices that it stands for, negated while it is in the pivot's element. Zero for anything
    // else.
    private readonly int[] weights;

    // Of an element: stamp + |Le \ Lp| once the current pivot has reached it, and zero when it has been absorbed.
    private readonly long[] marks;
    private readonly int[] lists;
    private readonly int[] hashHeads;
    private readonly int[] order;
    private readonly BucketQueue queue;
    private readonly PostponedVariables postponed;
    private long stamp = 2;
    private int free;
    private int remaining;
    private int ordered;
    private int stage;
    private long work;

    private MinimumPriority(Graph graph, Priority priority, int[]? stages)
    {
        int size = graph.Size;
        this.priority = priority;
        this.stages = stages;
        nodes = new QuotientNode[size];
        weights = new int[size];
        marks = new long[size];
        order = new int[size];
        hashHeads = new int[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Min(size + 1, 1 << 14))];
        lists = GC.AllocateUninitializedArray<int>(graph.ArcCount + (graph.ArcCount / 4) + (2 * size));
        queue = new BucketQueue(size, 1 + (priority == Priority.Degree ? size : FillResolution * size));
        Array.Fill(marks, 1);
        Array.Fill(hashHeads, -1);
        Load(graph);
        postponed = new PostponedVariables(nodes, lists, weights);
    }

    /// <summary>
    /// The vertices in their order of elimination, and the list entries read to find it. Null when stopped.
    /// </summary>
    public static (int[] Order, long Work)? Order(
        Graph graph, Priority priority, Func<bool>? shouldStop, int[]? stages = null)
    {
        var elimination = new MinimumPriority(graph, priority, stages);
        return elimination.Run(shouldStop) ? (elimination.order, elimination.work + elimination.postponed.Work) : null;
    }

    private void Load(Graph graph)
    {
        int denseDegree = graph.DenseDegree(), last = graph.Size;
        for (int vertex = 0; vertex < graph.Size; vertex++)
        {
            if (graph.DegreeOf(vertex) > denseDegree)
            {
                order[--last] = vertex;
            }
            else
            {
                weights[vertex] = 1;
            }
        }

        remaining = last;
        for (int vertex = 0; vertex < graph.Size; vertex++)
        {
            int start = free;
            foreach (int neighbour in weights[vertex] > 0 ? graph.Of(vertex) : [])
            {
                lists[free] = neighbour;
                free += weights[neighbour];
            }

            nodes[vertex] = new QuotientNode
            {
                Start = start,
                Length = free - start,
                Degree = free - start,
                NextMember = -1,
                LastMember = vertex,
            };
            nodes[vertex].Key = KeyOf(free - start, 0, 0, 1);
        }
    }

    private bool Run(Func<bool>? shouldStop)
    {
        long nextCheck = WorkBetweenChecks;
        for (stage = 0; remaining > 0; stage++)
        {
            for (int vertex = 0; vertex < nodes.Length; vertex++)
            {
                if (weights[vertex] > 0 && StageOf(vertex) == stage && !nodes[vertex].IsPostponed)
                {
                    queue.Add(vertex, nodes[vertex].Key);
                }
            }

            while (remaining > 0 && TryChoose(out int pivot))
            {
                Emit(pivot, weights[pivot]);
                var element = BuildElement(pivot);
                int waiting = nodes[pivot].Front;
                var updated = element[waiting..];
                MeasureElements(updated, meetsPostponed: waiting > 0);
                UpdateVariables(pivot, updated);
                stamp += nodes.Length + 1;
                MergeEqualVariables(updated);
                Requeue(pivot, element);
                if (work > nextCheck)
                {
                    nextCheck = work + WorkBetweenChecks;
                    if (shouldStop?.Invoke() == true)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>False when the stage is complete.</summary>
    private bool TryChoose(out int pivot)
    {
        while (true)
        {
            bool isFound = queue.TryTakeLowest(out pivot);
            if (isFound ? !postponed.AreDue(nodes[pivot].Degree) : !IsStageWaiting())
            {
                return isFound;
            }

            if (isFound)
            {
                queue.Add(pivot, nodes[pivot].Key);
            }

            foreach (int variable in postponed.Release())
            {
                ref var node = ref nodes[variable];
                node.Key = KeyOf(node.Degree, node.Key, 0, 1);
                if (StageOf(variable) == stage)
                {
                    queue.Add(variable, node.Key);
                }
            }
        }
    }

    private bool IsStageWaiting()
    {
        foreach (int variable in postponed.Waiting)
        {
            if (StageOf(variable) == stage)
            {
                return true;
            }
        }

        return false;
    }

    private int StageOf(int vertex) => stages is null ? 0 : stages[vertex];

    private void Emit(int variable, int weight)
    {
        remaining -= weight;
        weights[variable] = 0;
        for (int member = variable; member >= 0; member = nodes[member].NextMember)
        {
            order[ordered++] = member;
        }
    }

    /// <summary>Gathers Lp, the union of the pivot's variables and of its elements, which it absorbs.</summary>
    private Span<int> BuildElement(int pivot)
    {
        ref var node = ref nodes[pivot];
        if (node.Front > 0 && free + node.Degree >= lists.Length)
        {
            Compact();
        }

        int start = node.Front == 0 ? node.Start : free, end = start, total = 0, front = start;
        for (int index = 0; index <= node.Front; index++)
        {
            var variables = lists.AsSpan(node.Start + node.Front, node.Length - node.Front);
            if (index < node.Front)
            {
                int element = lists[node.Start + index];
                variables = lists.AsSpan(nodes[element].Start, nodes[element].Length);
                Absorb(element);
            }

            foreach (int variable in variables)
            {
                int weight = weights[variable];
                if (weight > 0)
                {
                    total += weight;
                    weights[variable] = -weight;
                    lists[end++] = variable;
                    if (nodes[variable].IsPostponed)
                    {
                        lists[end - 1] = lists[front];
                        lists[front++] = variable;
                    }
                    else
                    {
                        queue.Remove(variable);
                    }
                }
            }
        }

        free = Math.Max(free, end);
        (node.Start, node.Length, node.Front, node.Degree) = (start, end - start, front - start, total);
        return lists.AsSpan(start, end - start);
    }

    private void Absorb(int element)
    {
        marks[element] = 0;
        nodes[element].Length = 0;
    }

    /// <summary>Finds |Le \ Lp| for each element e of the variables in Lp that are updated.</summary>
    private void MeasureElements(ReadOnlySpan<int> pivotElement, bool meetsPostponed)
    {
        var elementMarks = marks;
        long current = stamp;
        foreach (int variable in pivotElement)
        {
            int weight = -weights[variable];
            foreach (int element in lists.AsSpan(nodes[variable].Start, nodes[variable].Front))
            {
                long mark = elementMarks[element];
                if (mark != 0)
                {
                    elementMarks[element] =
                        (mark >= current ? mark : current + WeightOf(element, meetsPostponed)) - weight;
                }
            }
        }
    }

    /// <summary>|Le|, less its postponed variables in Lp, whose own lists do not show the element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WeightOf(int element, bool meetsPostponed)
    {
        ref var node = ref nodes[element];
        int weight = node.Degree;
        for (int index = 0; meetsPostponed && index < node.Front; index++)
        {
            weight += Math.Min(0, weights[lists[node.Start + index]]);
            work++;
        }

        return weight;
    }

    /// <summary>
    /// Prunes the lists of the variables in Lp, adds the pivot to them, and sums their degrees outside Lp.
    /// </summary>
    private void UpdateVariables(int pivot, ReadOnlySpan<int> pivotElement)
    {
        var (elementMarks, variableWeights, current) = (marks, weights, stamp);
        bool wantsFill = priority == Priority.MeanFill;
        foreach (int variable in pivotElement)
        {
            ref var node = ref nodes[variable];
            var list = lists.AsSpan(node.Start, node.Length);
            int kept = 0, hash = 0;
            long outside = 0, joined = 0;
            work += list.Length + 4;
            foreach (int element in list[..node.Front])
            {
                long beyond = elementMarks[element] - current;
                if (beyond > 0)
                {
                    outside += beyond;
                    hash += element;
                    list[kept++] = element;
                    if (wantsFill)
                    {
                        joined += beyond * ((2L * nodes[element].Degree) - beyond - 1);
                    }
                }
                else if (beyond == 0)
                {
                    Absorb(element);
                }
            }

            int elements = kept;
            foreach (int neighbour in list[node.Front..])
            {
                int weight = variableWeights[neighbour];
                if (weight > 0)
                {
                    outside += weight;
                    hash += neighbour;
                    list[kept++] = neighbour;
                }
            }

            if (kept == 0)
            {
                // Its neighbours are the pivot's, so it follows the pivot at no fill.
                nodes[pivot].Degree += variableWeights[variable];
                node.Length = 0;
                Emit(variable, -variableWeights[variable]);
                continue;
            }

            // The list lost the pivot or an element of the pivot, so it has room for the new element in front.
            list[kept] = list[elements];
            list[elements] = list[0];
            list[0] = pivot;
            (node.Length, node.Front, node.Joined) = (kept + 1, elements + 1, joined);
            node.Degree = (int)Math.Min(node.Degree, outside);
            node.Key = hash & (hashHeads.Length - 1);
            node.NextInHash = hashHeads[node.Key];
            hashHeads[node.Key] = variable;
        }
    }

    private void MergeEqualVariables(ReadOnlySpan<int> pivotElement)
    {
        foreach (int variable in pivotElement)
        {
            if (weights[variable] >= 0)
            {
                continue;
            }

            int first = hashHeads[nodes[variable].Key];
            hashHeads[nodes[variable].Key] = -1;
            for (; first >= 0 && nodes[first].NextInHash >= 0; first = nodes[first].NextInHash)
            {
                MergeFollowersInto(first);
            }
        }
    }

    private void MergeFollowersInto(int first)
    {
        ref var keeper = ref nodes[first];
        bool marked = false;
        for (int previous = first, other = keeper.NextInHash; other >= 0; other = nodes[previous].NextInHash)
        {
            ref var node = ref nodes[other];
            bool equal = node.Length == keeper.Length && node.Front == keeper.Front
                && StageOf(other) == StageOf(first);
            if (equal && !marked)
            {
                marked = true;
                foreach (int entry in lists.AsSpan(keeper.Start + 1, keeper.Length - 1))
                {
                    marks[entry] = stamp;
                }
            }

            for (int index = 1; equal && index < node.Length; index++)
            {
                equal = marks[lists[node.Start + index]] == stamp;
            }

            if (!equal)
            {
                previous = other;
                continue;
            }

            weights[first] += weights[other];
            weights[other] = node.Length = 0;
            nodes[keeper.LastMember].NextMember = other;
            keeper.LastMember = node.LastMember;
            nodes[previous].NextInHash = node.NextInHash;
        }

        stamp++;
    }

    private void Requeue(int pivot, Span<int> pivotElement)
    {
        int kept = 0, total = nodes[pivot].Degree;
        foreach (int variable in pivotElement)
        {
            int weight = -weights[variable];
            if (weight > 0)
            {
                ref var node = ref nodes[variable];
                weights[variable] = weight;
                pivotElement[kept++] = variable;
                if (node.IsPostponed)
                {
                    continue;
                }

                node.Degree = Math.Min(node.Degree + total, remaining) - weight;
                node.Key = KeyOf(node.Degree, total - weight, node.Joined, weight);
                if (StageOf(variable) == stage)
                {
                    queue.Add(variable, node.Key);
                }
            }
        }

        nodes[pivot].Length = kept;
    }

    /// <summary>
    /// The fill is the pairs of neighbours, less those in the newest clique and those that older cliques join.
    /// </summary>
    private int KeyOf(int degree, int clique, float joined, int weight)
    {
        if (priority == Priority.Degree)
        {
            return degree;
        }

        double pairs = ((double)degree * (degree - 1)) - ((double)clique * (clique - 1));
        return (int)(FillResolution * Math.Sqrt(Math.Max(0, pairs - joined) / (weight + 1)));
    }

    /// <summary>
    /// Slides the live lists to the front. Each one's first entry is swapped for its owner, so that a scan finds it.
    /// </summary>
    private void Compact()
    {
        for (int owner = 0; owner < nodes.Length; owner++)
        {
            ref var node = ref nodes[owner];
            if (node.Length > 0)
            {
                (lists[node.Start], node.Start) = (~owner, lists[node.Start]);
            }
        }

        int end = free;
        free = 0;
        for (int position = 0; position < end; position++)
        {
            if (lists[position] < 0)
            {
                ref var node = ref nodes[~lists[position]];
                lists[position] = node.Start;
                Array.Copy(lists, position, lists, free, node.Length);
                node.Start = free;
                free += node.Length;
                position += node.Length - 1;
            }
        }
    }
}
