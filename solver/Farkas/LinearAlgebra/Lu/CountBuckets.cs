namespace Farkas.LinearAlgebra.Lu;

/// <summary>Rows or columns in doubly linked lists by their number of entries, for the Markowitz search.</summary>
internal sealed class CountBuckets
{
    private int[] heads = [];
    private int[] next = [];

    // The first item of a list holds -1 - count here.
    private int[] previous = [];

    public void Reset(int itemCount, int maxCount)
    {
        Buffers.Reserve(ref heads, maxCount + 1);
        Buffers.Reserve(ref next, itemCount);
        Buffers.Reserve(ref previous, itemCount);
        heads.AsSpan(0, maxCount + 1).Fill(-1);
    }

    public int First(int count) => heads[count];

    public int Next(int item) => next[item];

    public void Insert(int item, int count)
    {
        int head = heads[count];
        next[item] = head;
        previous[item] = -1 - count;
        heads[count] = item;
        if (head >= 0)
        {
            previous[head] = item;
        }
    }

    public void Remove(int item)
    {
        int before = previous[item], after = next[item];
        if (before >= 0)
        {
            next[before] = after;
        }
        else
        {
            heads[-1 - before] = after;
        }

        if (after >= 0)
        {
            previous[after] = before;
        }
    }
}
