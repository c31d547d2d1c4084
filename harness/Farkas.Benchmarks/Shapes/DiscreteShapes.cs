using Farkas.Modeling;
using static Farkas.Benchmarks.Shapes.Sketch;

namespace Farkas.Benchmarks.Shapes;

/// <summary>Mixed-integer problems of awkward shape, with about so many columns.</summary>
internal static class DiscreteShapes
{
    public static Problem Knapsack(int size)
    {
        var model = new Sketch();
        int[] items = Many(size, () => model.Binary(-model.Whole(1, 1000)));
        model.AtMost(200.0 * size, items.Select(item => (item, (double)model.Whole(1, 1000))));
        return model.ToProblem();
    }

    /// <summary>
    /// Three at-most-one rows, each over two thirds of the binaries. A row of weights keeps presolve from finding the
    /// columns equal.
    /// </summary>
    public static Problem Cliques(int size, bool isWeighted)
    {
        var model = new Sketch();
        int[] items = Many(size, () => model.Binary(-model.Between(1, 100)));
        for (int row = 0; row < 3; row++)
        {
            model.AtMost(1, Sum(items.Where(item => item % 3 != row)));
        }

        if (isWeighted)
        {
            model.AtMost(50, items.Select(item => (item, model.Between(1, 100))));
        }

        return model.ToProblem();
    }

    /// <summary>Three facilities, each of whose binaries bounds a column for every customer.</summary>
    public static Problem Star(int size)
    {
        var model = new Sketch();
        int[] facilities = Many(3, () => model.Binary(0.5 * size));
        for (int customer = 0; customer < size / 3; customer++)
        {
            int[] served = Many(3, () => model.Column(model.Between(1, 20)));
            model.Equal(1, Sum(served));
            foreach (var (share, facility) in served.Zip(facilities))
            {
                model.AtMost(0, (share, 1), (facility, -1));
            }
        }

        return model.ToProblem();
    }

    /// <summary>Each binary implies the one before it, under one budget.</summary>
    public static Problem Precedences(int size)
    {
        var model = new Sketch();
        int[] steps = Many(size, () => model.Binary(model.Whole(-10, 6)));
        foreach (var (earlier, later) in steps.Zip(steps.Skip(1)))
        {
            model.AtMost(0, (later, 1), (earlier, -1));
        }

        model.AtMost((2.5 * size) + 0.5, steps.Select(step => (step, (double)model.Whole(1, 9))));
        return model.ToProblem();
    }

    /// <summary>Integers that presolve fixes one after another, each of which changes one dense row.</summary>
    public static Problem IntegerCascade(int size)
    {
        var problem = LinearShapes.Cascade(size);
        return problem with { Kinds = Many(problem.VariableCount, () => VariableKind.Integer) };
    }

    /// <summary>Knapsacks of five items that have nothing to do with one another.</summary>
    public static Problem Components(int size)
    {
        var model = new Sketch();
        for (int part = 0; part < size / 5; part++)
        {
            model.AtMost(23, Many(5, () => (model.Binary(-model.Whole(5, 15)), (double)model.Whole(5, 15))));
        }

        return model.ToProblem();
    }

    /// <summary>Equal rings of five conflicts, tied by one row.</summary>
    public static Problem SymmetricRings(int size)
    {
        var model = new Sketch();
        int[] items = Many(size / 5 * 5, () => model.Binary(-1));
        Array.ForEach(items, item => model.AtMost(1, (item, 1), ((item / 5 * 5) + ((item + 1) % 5), 1)));
        model.AtMost(0.45 * size, Sum(items));
        return model.ToProblem();
    }

    /// <summary>Lot sizing: a chain of stocks, with a binary that opens each period's production.</summary>
    public static Problem Lots(int size)
    {
        var model = new Sketch();
        for (int period = 0, stock = model.Column(0, 0, 0); period < size / 3; period++)
        {
            int made = model.Column(model.Between(1, 2)), left = model.Column(model.Between(0.5, 1));
            model.Equal(model.Whole(1, 9), (stock, 1), (made, 1), (left, -1));
            model.AtMost(0, (made, 1), (model.Binary(model.Whole(5, 15)), -20));
            stock = left;
        }

        return model.ToProblem();
    }

    /// <summary>One piecewise linear function, not convex, with very many pieces.</summary>
    public static Problem OrderedSet(int size)
    {
        var model = new Sketch();
        int[] weights = Many(size, () => model.Column(model.Between(1, 100), 0, 1));
        model.Equal(1, Sum(weights));
        model.Equal(0.4001, weights.Select(weight => (weight, (weight + 1.0) / size)));
        return model.ToProblem() with
        {
            OrderedSets = [new SpecialOrderedSet("pieces", 2, weights, [.. weights.Select(weight => weight + 1.0)])],
        };
    }
}
