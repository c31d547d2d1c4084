using Farkas.Modeling;
using static Farkas.Benchmarks.Shapes.Sketch;

namespace Farkas.Benchmarks.Shapes;

/// <summary>Linear problems of awkward shape, with about so many columns or rows.</summary>
internal static class LinearShapes
{
    /// <summary>A continuous knapsack.</summary>
    public static Problem DenseRow(int size)
    {
        var model = new Sketch();
        int[] items = Many(size, () => model.Column(-model.Between(1, 100), 0, 1));
        model.AtMost(20.0 * size, items.Select(item => (item, model.Between(1, 100))));
        return model.ToProblem();
    }

    /// <summary>Pairs of suppliers that meet a demand each, with one capacity that all rows share.</summary>
    public static Problem DenseColumn(int size)
    {
        var model = new Sketch();
        int shared = model.Column(0.4 * size);
        for (int row = 0; row < size / 2; row++)
        {
            int cheap = model.Column(model.Between(1, 2), 0, 1), dear = model.Column(model.Between(2, 4), 0, 10);
            model.AtLeast(model.Between(1, 5), (cheap, 1), (dear, 1), (shared, model.Between(0.5, 1.5)));
        }

        return model.ToProblem();
    }

    /// <summary>Production and stock over many periods.</summary>
    public static Problem Chain(int size)
    {
        var model = new Sketch();
        for (int period = 0, stock = model.Column(0, 0, 0); period < size / 2; period++)
        {
            int made = model.Column(model.Between(1, 5), 0, 8), left = model.Column(model.Between(0.1, 0.3), 0, 30);
            model.Equal(model.Between(1, 7), (stock, 1), (made, 1), (left, -1));
            stock = left;
        }

        return model.ToProblem();
    }

    /// <summary>A chain that cannot reach its end, so that the certificate holds every row.</summary>
    public static Problem InfeasibleChain(int size)
    {
        var model = new Sketch();
        int level = model.Column(0, 0, 0);
        for (int step = 0; step < size / 2; step++)
        {
            int next = model.Free();
            model.AtMost(1, (next, 1), (level, -1), (model.Column(model.Between(1, 2), 0, 1), -1));
            level = next;
        }

        model.AtLeast(size + 1, (level, 1));
        return model.ToProblem();
    }

    /// <summary>Equations that presolve settles one after another, each of which changes one dense row.</summary>
    public static Problem Cascade(int size)
    {
        var model = new Sketch();
        int[] links = Many(size / 2, () => model.Column(model.Between(1, 2), 0, 10));
        int[] items = Many(size / 2, () => model.Column(-model.Between(1, 100), 0, 1));
        for (int link = 0; link + 2 < links.Length; link++)
        {
            model.Equal(3, Sum(links[link..(link + 3)]));
        }

        model.Equal(1, (links[^1], 1));
        model.Equal(1, (links[^2], 1));
        model.AtMost(35.0 * size, links.Concat(items).Select(column => (column, model.Between(1, 100))));
        return model.ToProblem();
    }

    /// <summary>Equations of two terms that merge all columns of a chain into one, which grows dense.</summary>
    public static Problem Doubletons(int size)
    {
        var model = new Sketch();
        int[] links = Many(size / 3, () => model.Column(model.Between(-1, 2), 0, 10));
        foreach (var (first, second) in links.Zip(links.Skip(1)))
        {
            model.Equal(0, (first, 1), (second, -1));
            int cheap = model.Column(model.Between(1, 2), 0, 1), dear = model.Column(model.Between(2, 4), 0, 10);
            model.AtLeast(model.Between(1, 5), (first, 1), (cheap, 1), (dear, 1));
        }

        return model.ToProblem();
    }

    /// <summary>Rows that each bound one dense column a little more tightly than the last.</summary>
    public static Problem SortedBounds(int size)
    {
        var model = new Sketch();
        int latest = model.Column(1);
        for (int row = 0; row < size; row++)
        {
            model.AtLeast(row, (latest, 1), (model.Column(1, 1, 1), -1));
        }

        return model.ToProblem();
    }

    /// <summary>Multiples of ten rows, among as many rows with the same pattern and other numbers.</summary>
    public static Problem DuplicateRows(int size)
    {
        var model = new Sketch();
        int[] columns = Many(4, () => model.Column(-model.Between(1, 2), 0, 100));
        (int, double)[] NewRow() => Array.ConvertAll(columns, column => (column, model.Between(1, 9)));
        var originals = Many(10, NewRow);
        for (int row = 0; row < size / 2; row++)
        {
            int factor = model.Whole(1, 8);
            var terms = row % 2 == 0 ? originals[row / 2 % 10] : NewRow();
            model.AtMost(factor * model.Between(50, 60), terms.Select(term => (term.Item1, factor * term.Item2)));
        }

        return model.ToProblem();
    }

    /// <summary>Columns with ten patterns between them, and their own costs and bounds.</summary>
    public static Problem DuplicateColumns(int size)
    {
        var model = new Sketch();
        int[] columns = Many(size, () => model.Column(model.Whole(1, 1000), 0, model.Whole(1, 3)));
        for (int row = 0; row < 3; row++)
        {
            double[] values = Many(10, () => model.Between(1, 9));
            model.AtLeast(3.0 * size, columns.Select(column => (column, values[column % 10])));
        }

        return model.ToProblem();
    }

    /// <summary>Five sources and many destinations.</summary>
    public static Problem Transport(int size)
    {
        var model = new Sketch();
        var routes = Many(size / 5, () => Many(5, () => model.Column(model.Between(1, 20))));
        Array.ForEach(routes, toOne => model.AtLeast(model.Between(1, 3), Sum(toOne)));
        for (int source = 0; source < 5; source++)
        {
            model.AtMost((0.3 + (0.06 * source)) * routes.Length, Sum(routes.Select(toOne => toOne[source])));
        }

        return model.ToProblem();
    }
}
