using System.Numerics;
using System.Runtime.CompilerServices;
using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;
using Farkas.LinearAlgebra.Lu;
using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// The lower triangle of the matrix that is factored. Columns E with a diagonal Hessian Θ⁻¹, or in
/// <see cref="ConeBlocks"/>, are eliminated, and the others, the border B, stay as unknowns after the rows:
/// <code>
/// [ A_E Θ A_E'   A_B        ]
/// [ A_B'         -(Q + H)_B ]
/// </code>
/// An empty border gives the normal equations, and a full one the augmented system. Each column of the triangle starts
/// with its diagonal and is summed by one thread in a fixed order.
/// </summary>
internal sealed class ReducedMatrix
{
    /// <summary>
    /// Multiplications in a task: enough to outweigh handing it to another thread, few enough to stop soon.
    /// </summary>
    private const int TaskWork = 100_000;

    /// <summary>Stands for the border index of a column that is eliminated alone, or with its block.</summary>
    private const int Alone = -1, InBlock = -2;

    private readonly TwoWayMatrix matrix;
    private readonly SparseMatrix? quadratic;
    private readonly SchurComplement? schur;

    /// <summary>For each entry of the copy by rows, its place in the copy by columns.</summary>
    private readonly int[] columnPlaces;

    /// <summary>For each column, its index in the reduced matrix, if it is not eliminated.</summary>
    private readonly int[] borderIndices;
    private readonly List<int> taskStarts = [0];
    private int[] starts = [];
    private int[] indices = [];
    private double[]?[] accumulators = [];

    private ReducedMatrix(
        TwoWayMatrix matrix, ConeBlocks blocks, SparseMatrix? quadratic, SchurComplement? schur, int[] border)
    {
        (this.matrix, Blocks, this.quadratic, this.schur, Border) = (matrix, blocks, quadratic, schur, border);
        int[] cursors = [.. matrix.Columns.Starts];
        columnPlaces = Array.ConvertAll(matrix.Rows.Indices, column => cursors[column]++);
        borderIndices = new int[matrix.Columns.ColumnCount];
        Array.Fill(borderIndices, Alone);
        blocks.Fill(borderIndices, InBlock);
        for (int place = 0; place < border.Length; place++)
        {
            borderIndices[border[place]] = RowCount + place;
        }
    }

    public ConeBlocks Blocks { get; }

    /// <summary>The columns that are not eliminated, in increasing order.</summary>
    public int[] Border { get; }

    public int RowCount => matrix.Columns.RowCount;

    public int Size => RowCount + Border.Length;

    public int EntryCount => indices.Length;

    /// <summary>The multiplications that forming the matrix takes.</summary>
    public double FormingWork { get; private set; }

    public SymmetricPattern Pattern => new(starts, indices);

    /// <summary>
    /// Finds the pattern. Null if it has more than <paramref name="entryLimit"/> entries, or on a request to stop.
    /// </summary>
    public static ReducedMatrix? Create(
        TwoWayMatrix matrix, ConeBlocks blocks, SparseMatrix? quadratic, SchurComplement? schur, int[] border,
        long entryLimit, Func<bool> shouldStop)
    {
        var reduced = new ReducedMatrix(matrix, blocks, quadratic, schur, border);
        return reduced.FindPattern(entryLimit, shouldStop) ? reduced : null;
    }

    /// <summary>The place of a diagonal entry among the values.</summary>
    public int DiagonalOf(int index) => starts[index];

    /// <summary>Computes all values but the border's diagonal, from the Θ of the eliminated columns.</summary>
    public void Form(double[] weights, double[] values, WorkerTeam team, Func<bool> shouldStop)
    {
        Array.Resize(ref accumulators, team.Count);
        Blocks.Update(weights);
        team.For(taskStarts.Count - 1, (task, worker) =>
        {
            if (!shouldStop())
            {
                FormRows(taskStarts[task], taskStarts[task + 1], weights, values, worker);
            }
        });
        for (int place = 0;
            quadratic is not null && place < Border.Length && Border[place] < quadratic.ColumnCount;
            place++)
        {
            // The entries below the diagonal are the last ones of Q's column.
            int first = starts[RowCount + place] + 1, count = starts[RowCount + place + 1] - first;
            Vectors.Scale(-1, quadratic.ValuesOf(Border[place])[^count..], values.AsSpan(first, count));
        }
    }

    /// <summary>sums += factor · the entries from first to end, in vectors where their rows are consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double factor, int[] rows, double[] values, int first, int end, double[] sums)
    {
        int count = end - first;
        if (count >= 2 * Vector<double>.Count && rows[end - 1] - rows[first] == count - 1)
        {
            Vectors.AddScaled(factor, values.AsSpan(first, count), sums.AsSpan(rows[first], count));
        }
        else
        {
            SparseKernels.Subtract(rows, values, first, end, -factor, sums);
        }
    }

    private void FormRows(int firstRow, int endRow, double[] weights, double[] values, int worker)
    {
        double[] sums = accumulators[worker] ??= new double[Size];
        SparseMatrix rows = matrix.Rows, columns = matrix.Columns;
        for (int row = firstRow; row < endRow; row++)
        {
            for (int entry = rows.Starts[row]; entry < rows.Starts[row + 1]; entry++)
            {
                int column = rows.Indices[entry];
                if (borderIndices[column] >= 0)
                {
                    sums[borderIndices[column]] = rows.Values[entry];
                }
                else if (borderIndices[column] == Alone)
                {
                    double factor = weights[column] * rows.Values[entry];
                    int end = columns.Starts[column + 1];
                    Scatter(factor, columns.Indices, columns.Values, columnPlaces[entry], end, sums);
                }
            }

            if (Blocks.Count > 0)
            {
                Blocks.AddRow(row, sums);
            }

            schur?.AddRow(row, sums, worker);
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                values[entry] = sums[indices[entry]];
                sums[indices[entry]] = 0;
            }
        }
    }

    private bool FindPattern(long entryLimit, Func<bool> shouldStop)
    {
        starts = new int[Size + 1];
        var found = new List<int>();
        var lastSeen = new int[Size];
        Array.Fill(lastSeen, -1);
        long taskWork = 0;
        for (int row = 0; row < RowCount; row++)
        {
            taskWork += FindRowPattern(row, lastSeen, found);
            starts[row + 1] = found.Count;
            if (taskWork >= TaskWork || row == RowCount - 1)
            {
                taskStarts.Add(row + 1);
                (FormingWork, taskWork) = (FormingWork + taskWork, 0);
                if (found.Count > entryLimit || shouldStop())
                {
                    return false;
                }
            }
        }

        foreach (int column in Border)
        {
            found.Add(borderIndices[column]);
            foreach (int other in column < quadratic?.ColumnCount ? quadratic.IndicesOf(column) : [])
            {
                if (other > column)
                {
                    found.Add(borderIndices[other]);
                }
            }

            starts[borderIndices[column] + 1] = found.Count;
        }

        indices = [.. found];
        return true;
    }

    private long FindRowPattern(int row, int[] lastSeen, List<int> found)
    {
        SparseMatrix rows = matrix.Rows, columns = matrix.Columns;
        long work = 1;
        found.Add(row);
        for (int entry = rows.Starts[row]; entry < rows.Starts[row + 1]; entry++)
        {
            int column = rows.Indices[entry];
            if (borderIndices[column] >= 0)
            {
                found.Add(borderIndices[column]);
                work++;
            }
            else if (borderIndices[column] == Alone)
            {
                var below = columns.Indices.AsSpan((columnPlaces[entry] + 1)..columns.Starts[column + 1]);
                work += below.Length + 1;
                AddUnseen(row, below, lastSeen, found);
            }
        }

        foreach (var (block, place) in Blocks.MeetingsOf(row))
        {
            var below = Blocks.RowsAfter(block, place);
            work += Blocks.SizeOf(block) * (below.Length + 1L + Blocks.SizeOf(block)) / 2;
            AddUnseen(row, below, lastSeen, found);
        }

        foreach (var (block, constraint) in schur is null ? [] : schur.MeetingsOf(row))
        {
            work += (long)block.WorkOf(constraint);
            AddUnseen(row, block.Rows.AsSpan(constraint + 1), lastSeen, found);
        }

        return work;
    }

    private static void AddUnseen(int row, ReadOnlySpan<int> others, int[] lastSeen, List<int> found)
    {
        foreach (int other in others)
        {
            if (lastSeen[other] != row)
            {
                lastSeen[other] = row;
                found.Add(other);
            }
        }
    }
}
