using System.Numerics;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// The small cones, each as a dense block B of A: its members' columns on the rows that any of them meets. A block adds
/// BΘB' to the normal equations, where Θ is the cone's inverse Hessian, with one update for each pair of rows.
/// <para>
/// Θ is multiplied out only for that. A vector gets its diagonal and its two terms in turn, because near the boundary
/// the rounding error of the sum would exceed the cone's slack.
/// </para>
/// </summary>
internal sealed class ConeBlocks
{
    /// <summary>
    /// Each pair of rows costs a multiplication for each member, so a larger cone is cheaper as terms.
    /// </summary>
    private const int MostMembers = 8;

    /// <summary>A term of up to this length is always eliminated, like the small block that it stands for.</summary>
    private const int ShortTerm = 16;

    /// <summary>So many rows may follow a run of consecutive ones.</summary>
    private const int MostTies = 2;

    private readonly ConeTerms terms;
    private readonly Block[] blocks;

    /// <summary>The blocks' rows in increasing order, and their entries column by column.</summary>
    private readonly int[] rows;
    private readonly double[] entries;

    /// <summary>Each Θ, and the two θ of each block.</summary>
    private readonly double[] inverses, termWeights;

    /// <summary>For each row, the blocks that it meets and its place among their rows.</summary>
    private readonly int[] meetingStarts;
    private readonly (int Block, int Place)[] meetings;

    public ConeBlocks(SparseMatrix columns, ConeTerms terms)
    {
        this.terms = terms;
        var (found, allRows, union) = (new List<Block>(terms.Ranges.Length), new List<int>(), new RowUnion(columns));
        var others = new List<int>();
        int entryCount = 0, inverseCount = 0;
        foreach (var (cone, members) in terms.Ranges.Index())
        {
            int firstRow = allRows.Count, size = members.Size;
            union.Append(members, allRows);
            int length = allRows.Count - firstRow;
            if (size > MostMembers || IsLong(columns, members, length))
            {
                allRows.RemoveRange(firstRow, length);
                others.Add(cone);
                continue;
            }

            found.Add(new Block(cone, members.FirstColumn, size, firstRow, length, entryCount, inverseCount));
            (entryCount, inverseCount) = (checked(entryCount + (size * length)), checked(inverseCount + (size * size)));
        }

        (blocks, rows, OtherCones) = ([.. found], [.. allRows], [.. others]);
        (entries, inverses, termWeights) = (new double[entryCount], new double[inverseCount], new double[2 * Count]);
        (meetingStarts, meetings) = (new int[Count == 0 ? 0 : columns.RowCount + 1], new (int, int)[rows.Length]);
        if (Count > 0)
        {
            Gather(columns);
        }
    }

    public int Count => blocks.Length;

    /// <summary>The cones that are not blocks.</summary>
    public int[] OtherCones { get; }

    public int[] Cones => Array.ConvertAll(blocks, block => block.Cone);

    /// <summary>
    /// Whether a cone's terms meet so many more rows than its members that they are better not eliminated.
    /// </summary>
    public static bool IsLong(SparseMatrix columns, (int FirstColumn, int Size) members, int rowCount)
    {
        int longest = 0;
        for (int member = 0; member < members.Size && rowCount > ShortTerm; member++)
        {
            longest = Math.Max(longest, columns.LengthOf(members.FirstColumn + member));
        }

        return rowCount > ShortTerm && rowCount > 2 * longest;
    }

    /// <summary>Writes a value at the columns of all blocks.</summary>
    public void Fill<T>(T[] columns, T value)
    {
        foreach (ref readonly var block in blocks.AsSpan())
        {
            columns.AsSpan(block.FirstColumn, block.Size).Fill(value);
        }
    }

    public ReadOnlySpan<(int Block, int Place)> MeetingsOf(int row) =>
        Count == 0 ? [] : meetings.AsSpan(meetingStarts[row]..meetingStarts[row + 1]);

    /// <summary>The rows of a block that follow a place.</summary>
    public ReadOnlySpan<int> RowsAfter(int block, int place) =>
        rows.AsSpan(blocks[block].FirstRow, blocks[block].Length)[(place + 1)..];

    public int SizeOf(int block) => blocks[block].Size;

    /// <summary>Multiplies each Θ out, from the terms and from its diagonal among the columns' weights.</summary>
    public void Update(double[] weights)
    {
        for (int index = 0; index < blocks.Length; index++)
        {
            ref readonly var block = ref blocks[index];
            int size = block.Size;
            double first = termWeights[2 * index] = 1 / terms.Hessians[2 * block.Cone];
            double second = termWeights[(2 * index) + 1] = 1 / terms.Hessians[(2 * block.Cone) + 1];
            var vectors = terms.Vectors.AsSpan(terms.StartOf(block.Cone), 2 * size);
            var inverse = inverses.AsSpan(block.FirstInverse, size * size);
            for (int row = 0; row < size; row++)
            {
                double p = first * vectors[row], q = second * vectors[size + row];
                for (int column = 0; column < row; column++)
                {
                    inverse[(row * size) + column] = inverse[(column * size) + row] =
                        (p * vectors[column]) + (q * vectors[size + column]);
                }

                inverse[(row * size) + row] =
                    weights[block.FirstColumn + row] + (q * vectors[size + row]) + (p * vectors[row]);
            }
        }
    }

    /// <summary>
    /// For each term, its share becomes θv' · vector less the share that it had, and result gains v times that. So from
    /// shares of zero this completes a product Θf, and a second call one Θ(a - f). Both then have the same rounding
    /// error in θv'f, which near the boundary is far larger than the rows could bear.
    /// </summary>
    public void AddTerms(double[] vector, double[] shares, double[] result)
    {
        int firstMember = Count == 0 ? 0 : terms.Ranges[0].FirstColumn;
        for (int index = 0; index < blocks.Length; index++)
        {
            var (first, size) = (blocks[index].FirstColumn, blocks[index].Size);
            var p = terms.Vectors.AsSpan(2 * (first - firstMember), size);
            var q = terms.Vectors.AsSpan((2 * (first - firstMember)) + size, size);
            Span<double> source = vector.AsSpan(first, size), target = result.AsSpan(first, size);
            double alongP = 0, alongQ = 0;
            for (int place = 0; place < size; place++)
            {
                alongP += p[place] * source[place];
                alongQ += q[place] * source[place];
            }

            alongP = shares[2 * index] = (termWeights[2 * index] * alongP) - shares[2 * index];
            alongQ = shares[(2 * index) + 1] = (termWeights[(2 * index) + 1] * alongQ) - shares[(2 * index) + 1];
            for (int place = 0; place < size; place++)
            {
                target[place] = target[place] + (alongQ * q[place]) + (alongP * p[place]);
            }
        }
    }

    /// <summary>Adds a row of each BΘB', from the diagonal on.</summary>
    public void AddRow(int row, double[] sums)
    {
        Span<double> weighted = stackalloc double[MostMembers];
        foreach (var (index, place) in MeetingsOf(row))
        {
            ref readonly var block = ref blocks[index];
            int size = block.Size, length = block.Length;
            var targets = rows.AsSpan(block.FirstRow + place, length - place);
            var values = entries.AsSpan(block.FirstEntry + place, (size * length) - place);
            int run = RunLength(targets);
            if (size == 3 && run == 0)
            {
                AddTriple(inverses.AsSpan(block.FirstInverse, 9), values, length, targets, sums);
                continue;
            }

            var inverse = inverses.AsSpan(block.FirstInverse, size * size);
            for (int member = 0; member < size; member++)
            {
                double sum = 0;
                for (int other = 0; other < size; other++)
                {
                    sum += inverse[(member * size) + other] * values[other * length];
                }

                weighted[member] = sum;
            }

            int done = run > 0 ? AddRun(weighted[..size], values, length, sums.AsSpan(row, run)) : 0;
            for (int target = done; target < targets.Length; target++)
            {
                double sum = 0;
                for (int member = 0; member < size; member++)
                {
                    sum += weighted[member] * values[(member * length) + target];
                }

                sums[targets[target]] += sum;
            }
        }
    }

    /// <summary>
    /// How many leading rows are consecutive, or zero if that is too few for vectors. The last ones are often rows
    /// that tie a member to its copy, so those may lie anywhere.
    /// </summary>
    private static int RunLength(ReadOnlySpan<int> targets)
    {
        for (int run = targets.Length; run >= Math.Max(2 * Vectors.Width, targets.Length - MostTies); run--)
        {
            if (targets[run - 1] - targets[0] == run - 1)
            {
                return run;
            }
        }

        return 0;
    }

    /// <summary>The most common size, written out.</summary>
    private static void AddTriple(
        ReadOnlySpan<double> inverse, ReadOnlySpan<double> values, int stride, ReadOnlySpan<int> targets, double[] sums)
    {
        var first = values[..targets.Length];
        var second = values.Slice(stride, targets.Length);
        var third = values.Slice(2 * stride, targets.Length);
        double u0 = (inverse[0] * first[0]) + (inverse[1] * second[0]) + (inverse[2] * third[0]);
        double u1 = (inverse[3] * first[0]) + (inverse[4] * second[0]) + (inverse[5] * third[0]);
        double u2 = (inverse[6] * first[0]) + (inverse[7] * second[0]) + (inverse[8] * third[0]);
        for (int target = 0; target < targets.Length; target++)
        {
            sums[targets[target]] += (u0 * first[target]) + (u1 * second[target]) + (u2 * third[target]);
        }
    }

    /// <summary>Adds to consecutive rows, as far as whole vectors reach. Returns how far that is.</summary>
    private static int AddRun(ReadOnlySpan<double> weighted, ReadOnlySpan<double> values, int stride, Span<double> sums)
    {
        int target = 0;
        for (; target <= sums.Length - Vectors.Width; target += Vectors.Width)
        {
            var sum = Vector<double>.Zero;
            for (int member = 0; member < weighted.Length; member++)
            {
                sum += weighted[member] * values.At((member * stride) + target);
            }

            sums.Put(target, Vectors.At(sums, target) + sum);
        }

        return target;
    }

    private void Gather(SparseMatrix columns)
    {
        foreach (int row in rows)
        {
            meetingStarts[row + 1]++;
        }

        for (int row = 0; row < columns.RowCount; row++)
        {
            meetingStarts[row + 1] += meetingStarts[row];
        }

        int[] cursors = [.. meetingStarts], places = new int[columns.RowCount];
        for (int index = 0; index < blocks.Length; index++)
        {
            ref readonly var block = ref blocks[index];
            for (int place = 0; place < block.Length; place++)
            {
                int row = rows[block.FirstRow + place];
                (meetings[cursors[row]++], places[row]) = ((index, place), place);
            }

            for (int member = 0; member < block.Size; member++)
            {
                int column = block.FirstColumn + member, first = block.FirstEntry + (member * block.Length);
                for (int entry = columns.Starts[column]; entry < columns.Starts[column + 1]; entry++)
                {
                    entries[first + places[columns.Indices[entry]]] = columns.Values[entry];
                }
            }
        }
    }

    /// <summary>A cone's members, the number of its rows, and where its rows, its entries and its Θ begin.</summary>
    private readonly record struct Block(
        int Cone, int FirstColumn, int Size, int FirstRow, int Length, int FirstEntry, int FirstInverse);
}
