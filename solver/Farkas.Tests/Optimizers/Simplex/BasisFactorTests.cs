using Farkas.LinearAlgebra.Lu;

namespace Farkas.Tests.Optimizers.Simplex;

public class BasisFactorTests
{
    private static readonly PivotThresholds Thresholds = new(0.1, 1e-11);

    [Test]
    public void KernelsAgreeWithCheckedLoops([Range(0, 7)] int length)
    {
        var random = new Random(length);
        int[] indices = [.. Enumerable.Range(0, 200).OrderBy(_ => random.Next()).Take(length + 3)];
        double[] values = [.. indices.Select(_ => (double)random.Next(1, 9))],
            dense = [.. Enumerable.Range(0, 200).Select(_ => (double)random.Next(9))];
        double[] expected = [.. dense], plain = [.. dense], marked = [.. dense];
        ulong[] marks = new ulong[4], expectedMarks = new ulong[4];
        double dot = 0;
        for (int entry = 2; entry < length + 2; entry++)
        {
            dot += values[entry] * dense[indices[entry]];
            expected[indices[entry]] -= 3 * values[entry];
            expectedMarks[indices[entry] / 64] |= 1UL << (indices[entry] % 64);
        }

        SparseKernels.Subtract(indices, values, 2, length + 2, 3, plain);
        SparseKernels.SubtractMarking(indices, values, 2, length + 2, 3, marked, marks);
        Assert.That(SparseKernels.Dot(indices, values, 2, length + 2, dense), Is.EqualTo(dot));
        Assert.That(plain, Is.EqualTo(expected));
        Assert.That(marked, Is.EqualTo(expected));
        Assert.That(marks, Is.EqualTo(expectedMarks));
    }

    /// <summary>Short columns give singular selections to repair, and long ones a dense nucleus.</summary>
    [Test]
    public void SolvesHoldThroughRepairsUpdatesAndRollBack(
        [Values(1, 7, 64, 150)] int order, [Values(1, 3, 40)] int columnLength)
    {
        var random = new Random(order + columnLength);
        var sparse = SparseMatrix.FromEntries(order, 2 * order, [.. Enumerable.Range(0, 2 * order * columnLength)
            .Select(entry => new MatrixEntry(random.Next(order), entry / columnLength, random.Next(-4, 5)))]);
        var matrix = new ColumnView(order, 2 * order, sparse.Starts, sparse.Indices, sparse.Values);
        int[] selection = [.. Enumerable.Range(0, order)];
        var factor = new BasisFactor(() => false, new WorkMeter());
        int replaced = factor.Factor(matrix, selection, Thresholds);
        Assert.That(replaced, Is.EqualTo(selection.Count(column => column >= 2 * order)));
        int[] first = [.. selection];
        for (int update = 0; update < 40; update++)
        {
            AssertSolves(factor, matrix, selection, random);
            int entering = random.Next(3 * order);
            var column = Indexed(Dense(matrix, entering));
            factor.Solve(column, entering: true);
            int slot = Array.IndexOf(column.Values, column.Values.MaxBy(Math.Abs));
            if (column.Values[slot] != 0)
            {
                factor.SolveForRow(slot, new IndexedVector(order));
                Assert.That(factor.Update(slot, column.Values[slot]));
                selection[slot] = entering;
            }
        }

        factor.RollBack(0, 0);
        AssertSolves(factor, matrix, first, random);
    }

    /// <summary>
    /// Enough rows for flags on the marks, and enough updates for sparse solves to take them by columns.
    /// </summary>
    [Test]
    public void SparseSolvesOfALargeBasisHoldThroughManyUpdates()
    {
        const int Order = 40_000, Neighbours = 300;
        var random = new Random(1);
        var sparse = SparseMatrix.FromEntries(Order, Order, [.. Enumerable.Range(0, 2 * Order).Select(entry =>
            new MatrixEntry(random.Next(Neighbours) * (Order / Neighbours), entry / 2, random.Next(1, 3)))]);
        var matrix = new ColumnView(Order, Order, sparse.Starts, sparse.Indices, sparse.Values);
        int[] selection = [.. Enumerable.Range(Order, Order)];
        var factor = new BasisFactor(() => false, new WorkMeter());
        factor.Factor(matrix, selection, Thresholds);
        var (column, row) = (new IndexedVector(Order), new IndexedVector(Order));
        int[] earlier = null;
        for (int entering = 0; entering < 1500; entering++)
        {
            earlier = entering == 1250 ? [.. selection] : earlier;
            if (entering == 1350)
            {
                factor.RollBack(1250, 0);
                selection = earlier;
            }

            column.Clear();
            Entries(entering).ForEach(entry => column.Append(entry.Row, entry.Value));
            factor.Solve(column, entering: true);
            var residuals = column.Pattern.ToArray()
                .SelectMany(slot => Entries(selection[slot]).Select(at => (at.Row, -at.Value * column.Values[slot])))
                .Concat(Entries(entering)).GroupBy(term => term.Row, term => term.Item2);
            Assert.That(residuals.Max(terms => Math.Abs(terms.Sum())), Is.LessThan(1e-8));
            int leaving = column.Pattern.ToArray().MaxBy(slot => Math.Abs(column.Values[slot]));
            factor.SolveForRow(leaving, row);
            double pivot = Entries(entering).Sum(entry => entry.Value * row.Values[entry.Row]);
            Assert.That(pivot, Is.EqualTo(column.Values[leaving]).Within(1e-8));
            Assert.That(factor.Update(leaving, pivot));
            selection[leaving] = entering;
        }

        List<(int Row, double Value)> Entries(int variable) => variable >= Order
            ? [(variable - Order, 1)]
            : [.. sparse.IndicesOf(variable).ToArray().Zip(sparse.ValuesOf(variable).ToArray())];
    }

    /// <summary>A ring with a dense row and a dense column has no singletons, and each pivot changes both.</summary>
    [Test]
    public void AnArrowIsFactoredInLinearWork()
    {
        long WorkFor(int order)
        {
            var random = new Random(order);
            int last = order - 1;
            var sparse = SparseMatrix.FromEntries(order, order, [.. Enumerable.Range(0, last).SelectMany(index =>
                (MatrixEntry[])[
                    new(index, index, 3), new((index + 1) % last, index, random.NextDouble()),
                    new(last, index, random.NextDouble()), new(index, last, random.NextDouble()),
                ])]);
            var factor = new BasisFactor(() => false, new WorkMeter());
            var matrix = new ColumnView(order, order, sparse.Starts, sparse.Indices, sparse.Values);
            Assert.That(factor.Factor(matrix, Enumerable.Range(0, order).ToArray(), Thresholds), Is.Zero);
            double[] planted = [.. Enumerable.Range(0, order).Select(_ => random.NextDouble())];
            double[] product = new double[order];
            sparse.MultiplyAdd(planted, product);
            var solved = Indexed(product);
            factor.Solve(solved);
            Assert.That(solved.Values, Is.EqualTo(planted).Within(1e-8));
            return factor.FactorWork;
        }

        Assert.That(WorkFor(20_000), Is.LessThan(15 * WorkFor(2000)));
    }

    [Test]
    public void MarksAreFoundInBothDirections([Values(200, 100_000)] int capacity)
    {
        var (random, marks, endWord) = (new Random(capacity), new MarkSet(capacity), (capacity + 63) >> 6);
        for (int round = 0; round < 300; round++)
        {
            Array.Clear(marks.Words);
            int[] places = [.. Enumerable.Range(0, random.Next(6)).Select(_ => random.Next(capacity))];
            Array.ForEach(places, marks.Add);
            int first = random.Next(endWord), end = random.Next(first, endWord) + 1;
            int[] words = [.. places.Select(place => place >> 6).Where(word => word >= first && word < end).Order()];
            Assert.That(marks.NextWord(first, end), Is.EqualTo(words.FirstOrDefault(-1)));
            Assert.That(marks.PreviousWord(end - 1, first), Is.EqualTo(words.LastOrDefault(-1)));
        }
    }

    private static void AssertSolves(BasisFactor factor, ColumnView matrix, int[] selection, Random random)
    {
        double[][] columns = [.. selection.Select(column => Dense(matrix, column))];
        foreach (double typicalWork in new[] { 0, 1e9 })
        {
            double[] target = [.. selection.Select(_ => random.Next(5) == 0 ? random.NextDouble() : 0)];
            var (solved, transposed) = (Indexed(target), Indexed(target));
            solved.TypicalWork = transposed.TypicalWork = typicalWork;
            factor.Solve(solved);
            factor.SolveTransposed(transposed);
            var product = target.Select(
                (_, row) => columns.Zip(solved.Values, (column, value) => column[row] * value).Sum());
            Assert.That(product, Is.EqualTo(target).Within(1e-8));
            Assert.That(
                columns.Select(column => column.Zip(transposed.Values, (entry, value) => entry * value).Sum()),
                Is.EqualTo(target).Within(1e-8));
            Assert.That(
                solved.Pattern.ToArray().Order(),
                Is.EqualTo(Enumerable.Range(0, target.Length).Where(slot => solved.Values[slot] != 0)));
        }
    }

    private static double[] Dense(ColumnView matrix, int column)
    {
        var dense = new double[matrix.RowCount];
        if (column >= matrix.StructuralCount)
        {
            dense[column - matrix.StructuralCount] = 1;
            return dense;
        }

        for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
        {
            dense[matrix.Indices[entry]] = matrix.Values[entry];
        }

        return dense;
    }

    private static IndexedVector Indexed(double[] dense)
    {
        var vector = new IndexedVector(dense.Length);
        foreach (int index in Enumerable.Range(0, dense.Length).Where(index => dense[index] != 0))
        {
            vector.Append(index, dense[index]);
        }

        return vector;
    }
}
