using Farkas.Modeling;
using Farkas.Modeling.Expressions;
using static Farkas.Benchmarks.Shapes.Sketch;

namespace Farkas.Benchmarks.Shapes;

/// <summary>Quadratic, conic and nonlinear problems of awkward shape, with about so many columns.</summary>
internal static class ConicShapes
{
    /// <summary>A portfolio's return against the norm of all its deviations.</summary>
    public static Problem HugeCone(int size)
    {
        var model = new Sketch();
        int[] shares = Many(size / 2, () => model.Column(-model.Between(0, 0.1)));
        int[] deviations = Many(size / 2, () => model.Free());
        foreach (var (share, deviation) in shares.Zip(deviations))
        {
            model.Equal(0, (deviation, 1), (share, -model.Between(0.1, 1)));
        }

        model.Equal(shares.Length, Sum(shares));
        model.Cone(ConeKind.Quadratic, [model.Column(1), .. deviations]);
        return model.ToProblem();
    }

    /// <summary>The point of the plane with the least sum of distances to many others.</summary>
    public static Problem TinyCones(int size)
    {
        var model = new Sketch();
        int[] point = Many(2, () => model.Free());
        for (int cone = 0; cone < size / 3; cone++)
        {
            int[] members = [model.Column(1), model.Free(), model.Free()];
            model.Equal(model.Between(0, 10), (point[0], 1), (members[1], -1));
            model.Equal(model.Between(0, 10), (point[1], 1), (members[2], -1));
            model.Cone(ConeKind.Quadratic, members);
        }

        return model.ToProblem();
    }

    /// <summary>A budget that is split for the most logarithmic utility.</summary>
    public static Problem ExponentialCones(int size) => Utility(size, ConeKind.Exponential);

    public static Problem PowerCones(int size) => Utility(size, ConeKind.Power, 0.3, 0.7);

    /// <summary>Correlation-like matrices of order 3, whose traces share one budget.</summary>
    public static Problem SemidefiniteBlocks(int size)
    {
        var model = new Sketch();
        var blocks = Many(size / 6, () => Many(6, () => model.Free(model.Between(-1, 1))));
        foreach (int[] block in blocks)
        {
            model.Equal(1, (block[Triangle.Place(0, 0)], 1), (block[Triangle.Place(1, 1)], 1));
            model.AtMost(2, (block[Triangle.Place(2, 2)], 1));
            model.Cone(ConeKind.Semidefinite, block);
        }

        model.Equal(blocks.Length, Sum(blocks.Select(block => block[Triangle.Place(2, 2)])));
        return model.ToProblem();
    }

    /// <summary>A smooth curve of given area: a tridiagonal objective and one dense row.</summary>
    public static Problem QuadraticChain(int size)
    {
        var model = new Sketch();
        int[] heights = Many(size, () => model.Column(model.Between(-2, 1), 0, 2));
        model.Equal(0.5 * size, Sum(heights));
        MatrixEntry[] entries =
        [
            .. heights.Select(column => new MatrixEntry(column, column, 2.5)),
            .. heights.Skip(1).Select(column => new MatrixEntry(column, column - 1, -1)),
            .. heights.Skip(1).Select(column => new MatrixEntry(column - 1, column, -1)),
        ];
        return model.ToProblem() with { QuadraticObjective = SparseMatrix.FromEntries(size, size, entries) };
    }

    /// <summary>Many discs, each a quadratic row, whose points share one dense row.</summary>
    public static Problem QuadraticRows(int size)
    {
        var model = new Sketch();
        var points = Many(size / 2, () => Many(2, () => model.Free(model.Between(-1, 1))));
        QuadraticRow[] discs = Array.ConvertAll(points, point => new QuadraticRow(
            model.AtMost(model.Between(1, 2), (point[0], 0.5)),
            Array.ConvertAll(point, column => new MatrixEntry(column, column, 2))));
        model.Equal(0, Sum(points.Select(point => point[1])));
        return model.ToProblem() with { QuadraticRows = discs };
    }

    /// <summary>One long sum of general nonlinear terms, and one dense row.</summary>
    public static Problem Entropy(int size)
    {
        var (model, builder) = (new Sketch(), new ExpressionBuilder());
        int[] shares = Many(size, () => model.Column(model.Between(0, 3)));
        model.Equal(size, Sum(shares));
        (int, double) Term(int share) => (
            builder.Binary(
                Operation.Multiply, builder.Variable(share), builder.Unary(Operation.Log, builder.Variable(share))),
            1);
        return model.ToProblem() with { NonlinearObjective = builder.Build(builder.Sum(0, [.. shares.Select(Term)])) };
    }

    /// <summary>A function of one long sum, whose Hessian is dense.</summary>
    public static Problem LogSumExp(int size)
    {
        var (model, builder) = (new Sketch(), new ExpressionBuilder());
        int[] levels = Many(size, () => model.Column(0, -1, 1));
        model.AtLeast(0.1 * size, levels.Select(level => (level, model.Between(0.5, 1))));
        (int, double) Term(int level) => (builder.Unary(Operation.Exp, builder.Variable(level)), 1);
        int logarithm = builder.Unary(Operation.Log, builder.Sum(0, [.. levels.Select(Term)]));
        return model.ToProblem() with { NonlinearObjective = builder.Build(logarithm) };
    }

    /// <summary>Each cone says that a utility is at most a concave function of an amount.</summary>
    private static Problem Utility(int size, ConeKind kind, params double[] weights)
    {
        var model = new Sketch();
        var cones = Many(
            size / 3, () => (int[])[model.Column(0), model.Column(0, 1, 1), model.Free(-model.Between(1, 2))]);
        Array.ForEach(cones, members => model.Cone(kind, members, weights));
        model.AtMost(size, cones.Select(members => (members[0], model.Between(1, 2))));
        return model.ToProblem();
    }
}
