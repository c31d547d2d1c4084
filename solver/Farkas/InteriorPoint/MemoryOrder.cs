namespace Farkas.InteriorPoint;

/// <summary>
/// The order in which the standard form lays out a problem. Most of an iteration on a conic problem is products with the matrix, and
/// they wait for memory if neighbours in the model lie far apart. Such a problem is renumbered: the rows breadth first (Cuthill and
/// McKee, 1969), and the columns and cones by the rows that they meet. Any other keeps its order.
/// </summary>
/// <param name="Rows">All rows.</param>
/// <param name="Variables">All variables.</param>
/// <param name="Cones">The same cones. Beyond its heads, the order of a cone's members has no meaning.</param>
internal sealed record MemoryOrder(int[] Rows, int[] Variables, Cone[] Cones)
{
    /// <summary>A smaller matrix lies in a near cache in any order.</summary>
    private const int MinEntries = 50_000;

    /// <summary>The cache that an order is judged by: 32 KiB, in lines of eight numbers.</summary>
    private const int CacheLines = 512, LineLength = 8;

    /// <summary>An order is poor if this share of a product's reads miss that cache.</summary>
    private const double PoorShare = 0.3;

    /// <summary>A row, column or cone with more entries than this joins distant parts, so the search does not cross it.</summary>
    private const int LongLine = 256;

    public static MemoryOrder Of(Problem problem)
    {
        var columns = problem.Matrix;
        int[] variables = [.. Enumerable.Range(0, problem.VariableCount)];
        if (problem.Cones.Length == 0 || columns.EntryCount < MinEntries
            || (columns.Transpose() is var byRows && !IsPoor(columns) && !IsPoor(byRows)))
        {
            return new MemoryOrder([.. Enumerable.Range(0, problem.ConstraintCount)], variables, problem.Cones);
        }

        int[] rows = BreadthFirst(problem, byRows);
        long[] keys = ColumnKeys(columns, byRows, rows);
        Cone[] cones = [.. problem.Cones.Select(cone => cone.Members.Length <= LongLine ? cone
            : cone with { Members = [.. cone.Members[..2], .. cone.Members[2..].OrderBy(member => keys[member])] })
            .OrderBy(cone => cone.Members.Min(member => keys[member]))];
        Array.Sort(keys, variables);
        return new MemoryOrder(rows, variables, cones);
    }

    private static bool IsPoor(SparseMatrix matrix)
    {
        Span<int> lines = stackalloc int[CacheLines];
        int misses = 0;
        foreach (int index in matrix.Indices.AsSpan(0, matrix.EntryCount))
        {
            int line = index / LineLength;
            misses += lines[line % CacheLines] == line ? 0 : 1;
            lines[line % CacheLines] = line;
        }

        return misses > PoorShare * matrix.EntryCount;
    }

    private static int[] BreadthFirst(Problem problem, SparseMatrix byRows)
    {
        var (order, isListed, isCrossed) = (new List<int>(), new bool[problem.ConstraintCount], new bool[problem.VariableCount]);
        var fellows = new int[]?[problem.VariableCount];
        foreach (var cone in problem.Cones.Where(cone => cone.Members.Length <= LongLine))
        {
            Array.ForEach(cone.Members, member => fellows[member] = cone.Members);
        }

        void List(ReadOnlySpan<int> rows)
        {
            foreach (int row in rows)
            {
                if (!isListed[row])
                {
                    isListed[row] = true;
                    order.Add(row);
                }
            }
        }

        void Cross(ReadOnlySpan<int> columns)
        {
            foreach (int column in columns)
            {
                if (!isCrossed[column])
                {
                    isCrossed[column] = true;
                    List(Short(problem.Matrix, column));
                }
            }
        }

        for (int start = 0, next = 0; start < isListed.Length; start++)
        {
            for (List([start]); next < order.Count; next++)
            {
                foreach (int column in Short(byRows, order[next]))
                {
                    Cross(isCrossed[column] ? [] : fellows[column] is { } members ? members : [column]);
                }
            }
        }

        return [.. order];
    }

    private static ReadOnlySpan<int> Short(SparseMatrix matrix, int line) => matrix.LengthOf(line) > LongLine ? [] : matrix.IndicesOf(line);

    /// <summary>For each column, the places of the first and the last short row that it meets.</summary>
    private static long[] ColumnKeys(SparseMatrix columns, SparseMatrix byRows, int[] rows)
    {
        var keys = new long[columns.ColumnCount];
        Array.Fill(keys, long.MaxValue);
        for (int place = 0; place < rows.Length; place++)
        {
            foreach (int column in Short(byRows, rows[place]))
            {
                keys[column] = ((keys[column] == long.MaxValue ? place : keys[column] >> 32) << 32) + place;
            }
        }

        return keys;
    }
}
