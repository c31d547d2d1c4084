namespace Farkas.LinearAlgebra.Ordering;

/// <summary>A variable or an element of the quotient graph on which <see cref="MinimumPriority"/> works.</summary>
internal struct QuotientNode
{
    public int Start;
    public int Length;

    /// <summary>
    /// The length of the list's first part. That is a variable's elements, and an element's postponed variables.
    /// </summary>
    public int Front;

    /// <summary>Of a variable: the bound on its external degree. Of an element: the weight of its variables.</summary>
    public int Degree;

    /// <summary>The key in the queue, or the hash of the list while the variable is being updated.</summary>
    public int Key;
    public float Joined;
    public int NextInHash;
    public int NextMember;
    public int LastMember;
    public bool IsPostponed;
}
