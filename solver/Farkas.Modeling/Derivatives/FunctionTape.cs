using Farkas.Modeling.Expressions;

namespace Farkas.Modeling.Derivatives;

/// <summary>
/// A function with its exact gradient and sparse Hessian. A reverse sweep gives each node's adjoint ∂f/∂node, and so
/// the gradient. The Hessian is Σ adjoint · φ_ab · ∇a·∇b' over the nonlinear nodes φ and the pairs of their arguments,
/// whose sparse gradients come from a forward sweep. Its cost is thus the size of those outer products: for a separable
/// function, the diagonal. The tape holds the state of its last point, so one thread uses it at a time.
/// <para>
/// The square σ·∇a·∇a' of a long gradient is dense. For a factorization it can stay a border instead: with
/// u = √|σ|·∇a, the Hessian H + σ·∇a·∇a' is the Schur complement of H in [H, u; u', −sign σ].
/// </para>
/// </summary>
internal sealed class FunctionTape
{
    /// <summary>An argument that leaves its domain is aimed at this value, where every operation is harmless.</summary>
    private const double SafeArgument = 1;

    /// <summary>A gradient with so many entries makes a border. A shorter one's square costs little.</summary>
    private const int BorderLength = 200;

    private readonly Expression expression;
    private readonly ExpressionNode[] nodes;
    private readonly int[] variableNodes;
    private readonly double[] values;
    private readonly double[] adjoints;
    private readonly LocalDerivatives[] locals;

    // The sparse gradient of each node under a nonlinear one, by places in Variables. Other nodes have none.
    private readonly int[] supportStarts;
    private readonly int[] supports;
    private readonly double[] slopes;
    private readonly double[] work;
    private readonly int[] borderNodes;

    /// <summary>The tape of ½x'Qx + f(x), where Q is given by the entries of both its triangles.</summary>
    public FunctionTape(Expression? function, IReadOnlyList<MatrixEntry> quadratic)
    {
        expression = SharedExpression.Of(function, quadratic);
        nodes = expression.Nodes;
        variableNodes =
            [.. Enumerable.Range(0, nodes.Length).Where(index => nodes[index].Operation == Operation.Variable)];
        Variables = Array.ConvertAll(variableNodes, index => nodes[index].First);
        values = new double[nodes.Length];
        adjoints = new double[nodes.Length];
        locals = new LocalDerivatives[nodes.Length];
        (Gradient, work) = (new double[Variables.Length], new double[Variables.Length]);
        (supportStarts, supports) = FindSupports();
        slopes = new double[supports.Length];
        HessianCount = Enumerable.Range(0, nodes.Length).Where(IsCurved).Sum(HessianCountOf);
        borderNodes = [.. Enumerable.Range(0, nodes.Length).Where(IsBorder)];
        BorderedCount = HessianCount - borderNodes.Select(SquaredLength).Sum(length => length * (length - 1) / 2);
    }

    /// <summary>The variables that the function depends on, each once.</summary>
    public int[] Variables { get; }

    /// <summary>At the last differentiated point, beside <see cref="Variables"/>.</summary>
    public double[] Gradient { get; }

    /// <summary>The number of Hessian entries: one triangle, in which a position may repeat and then adds up.</summary>
    public long HessianCount { get; }

    /// <summary>The same where long squares are borders, without the borders' diagonal.</summary>
    public long BorderedCount { get; }

    public int Borders => borderNodes.Length;

    /// <summary>About the operations of one evaluation with its derivatives.</summary>
    public long Length => nodes.Length + expression.Arguments.Length + supports.Length;

    public double Evaluate(ReadOnlySpan<double> point) => expression.Evaluate(point, values);

    /// <summary>
    /// Finds the gradient at the last evaluated point. False where a first or second derivative does not exist.
    /// </summary>
    public bool Differentiate()
    {
        bool exists = true;
        Array.Clear(adjoints);
        adjoints[^1] = 1;
        for (int index = nodes.Length - 1; index >= 0; index--)
        {
            var arguments = expression.ArgumentsOf(nodes[index]);
            if (IsCurved(index))
            {
                locals[index] =
                    LocalDerivatives.Of(nodes[index], values[arguments[0]], values[arguments[^1]], values[index]);
                exists &= locals[index].IsFinite;
            }

            for (int place = 0; place < arguments.Length; place++)
            {
                adjoints[arguments[place]] += adjoints[index] * SlopeOf(index, place);
            }
        }

        for (int place = 0; place < variableNodes.Length; place++)
        {
            exists &= double.IsFinite(Gradient[place] = adjoints[variableNodes[place]]);
        }

        return exists;
    }

    /// <summary>The two variables of each Hessian entry.</summary>
    public void WriteHessianPattern(Span<int> rows, Span<int> columns)
    {
        var sink = new PatternSink(Variables, rows, columns);
        VisitHessian(1, ref sink, withBorders: false);
    }

    /// <summary>The same with borders, which get the rows from <paramref name="firstBorder"/> on.</summary>
    public void WriteBorderedPattern(Span<int> rows, Span<int> columns, int firstBorder)
    {
        var sink = new PatternSink(Variables, rows, columns, firstBorder);
        VisitHessian(1, ref sink, withBorders: true);
    }

    /// <summary>The Hessian's entries at the last differentiated point, times a weight.</summary>
    public void WriteHessian(double weight, Span<double> entries)
    {
        SweepForward();
        var sink = new ValueSink(entries);
        VisitHessian(weight, ref sink, withBorders: false);
    }

    /// <summary>The same with borders, and each one's diagonal entry.</summary>
    public void WriteBordered(double weight, Span<double> entries, Span<double> diagonal)
    {
        SweepForward();
        var sink = new ValueSink(entries);
        VisitHessian(weight, ref sink, withBorders: true);
        for (int border = 0; border < borderNodes.Length; border++)
        {
            diagonal[border] = SquareFactor(borderNodes[border], weight) < 0 ? 1 : -1;
        }
    }

    /// <summary>
    /// Moves a point towards the function's domain: each argument that makes its operation fail is projected, to first
    /// order, onto a safe value. False if nothing fails.
    /// </summary>
    public bool StepTowardsDomain(Span<double> point)
    {
        bool fails = !double.IsFinite(Evaluate(point)) | !Differentiate();
        SweepForward();
        for (int index = 0; fails && index < nodes.Length; index++)
        {
            if (!IsCurved(index) || (double.IsFinite(values[index]) && locals[index].IsFinite))
            {
                continue;
            }

            int argument = expression.ArgumentsOf(nodes[index])[^1];
            var support = supportStarts[argument]..supportStarts[argument + 1];
            double squares = slopes[support].Sum(slope => slope * slope);
            double step = (SafeArgument - values[argument]) / squares;
            for (int entry = support.Start.Value; double.IsFinite(step) && entry < support.End.Value; entry++)
            {
                work[supports[entry]] = step * slopes[entry];
            }
        }

        for (int place = 0; place < work.Length; place++)
        {
            point[Variables[place]] += double.IsFinite(work[place]) ? work[place] : 0;
            work[place] = 0;
        }

        return fails;
    }

    /// <summary>
    /// The nodes at whose zeros the function may have a kink, which no Hessian shows: the arguments of absolute values,
    /// and of squares where there are roots to take of those.
    /// </summary>
    public IEnumerable<int> KinkArguments()
    {
        bool hasRoot = Array.Exists(nodes, node => node is { Operation: Operation.Power, Value: > 0 and < 1 });
        return nodes
            .Where(node => node.Operation == Operation.Abs
                || (hasRoot && node.Operation == Operation.Power && double.IsEvenInteger(node.Value)))
            .Select(node => expression.ArgumentsOf(node)[0])
            .Distinct();
    }

    /// <summary>The value and gradient of the argument of a nonlinear operation, at the last differentiation.</summary>
    public (double Value, (int Place, double Slope)[] Gradient) TangentOf(int node)
    {
        SweepForward();
        var support = supportStarts[node]..supportStarts[node + 1];
        return (values[node], [.. supports[support].Zip(slopes[support])]);
    }

    private bool IsCurved(int index) => nodes[index].Operation is not (Operation.Sum or Operation.Variable);

    private double SlopeOf(int index, int place) =>
        nodes[index].Operation == Operation.Sum ? expression.Weights[nodes[index].First + place]
            : place == 0 ? locals[index].U
            : locals[index].V;

    private (int[] Starts, int[] Supports) FindSupports()
    {
        var isNeeded = new bool[nodes.Length];
        for (int index = nodes.Length - 1; index >= 0; index--)
        {
            foreach (int argument in expression.ArgumentsOf(nodes[index]))
            {
                isNeeded[argument] |= isNeeded[index] || IsCurved(index);
            }
        }

        int[] starts = new int[nodes.Length + 1], seenBy = new int[Variables.Length];
        var found = new List<int>();
        for (int index = 0; index < nodes.Length; index++)
        {
            if (isNeeded[index] && nodes[index].Operation == Operation.Variable)
            {
                found.Add(Array.BinarySearch(variableNodes, index));
            }

            foreach (int argument in isNeeded[index] ? expression.ArgumentsOf(nodes[index]) : [])
            {
                for (int entry = starts[argument]; entry < starts[argument + 1]; entry++)
                {
                    if (seenBy[found[entry]] != index)
                    {
                        seenBy[found[entry]] = index;
                        found.Add(found[entry]);
                    }
                }
            }

            starts[index + 1] = found.Count;
        }

        return (starts, [.. found]);
    }

    private void SweepForward()
    {
        for (int index = 0; index < nodes.Length; index++)
        {
            var arguments = supportStarts[index] == supportStarts[index + 1]
                ? []
                : expression.ArgumentsOf(nodes[index]);
            for (int place = 0; place < arguments.Length; place++)
            {
                double slope = SlopeOf(index, place);
                for (int entry = supportStarts[arguments[place]]; entry < supportStarts[arguments[place] + 1]; entry++)
                {
                    work[supports[entry]] += slope * slopes[entry];
                }
            }

            for (int entry = supportStarts[index]; entry < supportStarts[index + 1]; entry++)
            {
                slopes[entry] = arguments.IsEmpty ? 1 : work[supports[entry]];
                work[supports[entry]] = 0;
            }
        }
    }

    private long SupportSize(int index) => supportStarts[index + 1] - supportStarts[index];

    /// <summary>The length of the gradient whose square a node adds to the Hessian, or zero.</summary>
    private long SquaredLength(int index) =>
        IsCurved(index) && nodes[index].Operation is not (Operation.Multiply or Operation.Abs)
            ? SupportSize(expression.ArgumentsOf(nodes[index])[^1])
            : 0;

    private double SquareFactor(int index, double weight) =>
        weight * adjoints[index] * (nodes[index].Operation == Operation.Divide ? locals[index].VV : locals[index].UU);

    private bool IsBorder(int index) => SquaredLength(index) >= BorderLength;

    private bool HasProduct(int index) => nodes[index].Operation is Operation.Multiply or Operation.Divide;

    private long HessianCountOf(int index)
    {
        var arguments = expression.ArgumentsOf(nodes[index]);
        return (HasProduct(index) ? SupportSize(arguments[0]) * SupportSize(arguments[1]) : 0)
            + (SquaredLength(index) * (SquaredLength(index) + 1) / 2);
    }

    private void VisitHessian<TSink>(double weight, ref TSink sink, bool withBorders)
        where TSink : struct, IEntrySink, allows ref struct
    {
        for (int index = 0, border = 0; index < nodes.Length; index++)
        {
            if (!IsCurved(index))
            {
                continue;
            }

            var arguments = expression.ArgumentsOf(nodes[index]);
            if (HasProduct(index))
            {
                VisitProduct(arguments[0], arguments[1], weight * adjoints[index] * locals[index].UV, ref sink);
            }

            if (withBorders && IsBorder(index))
            {
                double root = Math.Sqrt(Math.Abs(SquareFactor(index, weight)));
                for (int entry = supportStarts[arguments[^1]]; entry < supportStarts[arguments[^1] + 1]; entry++)
                {
                    sink.AddToBorder(border, supports[entry], root * slopes[entry]);
                }

                border++;
            }
            else if (SquaredLength(index) > 0)
            {
                VisitSquare(arguments[^1], SquareFactor(index, weight), ref sink);
            }
        }
    }

    /// <summary>factor · (∇a·∇b' + ∇b·∇a').</summary>
    private void VisitProduct<TSink>(int a, int b, double factor, ref TSink sink)
        where TSink : struct, IEntrySink, allows ref struct
    {
        for (int one = supportStarts[a]; one < supportStarts[a + 1]; one++)
        {
            for (int other = supportStarts[b]; other < supportStarts[b + 1]; other++)
            {
                sink.Add(
                    supports[one], supports[other],
                    (supports[one] == supports[other] ? 2 : 1) * factor * slopes[one] * slopes[other]);
            }
        }
    }

    /// <summary>factor · ∇a·∇a'.</summary>
    private void VisitSquare<TSink>(int a, double factor, ref TSink sink)
        where TSink : struct, IEntrySink, allows ref struct
    {
        for (int one = supportStarts[a]; one < supportStarts[a + 1]; one++)
        {
            for (int other = supportStarts[a]; other <= one; other++)
            {
                sink.Add(supports[one], supports[other], factor * slopes[one] * slopes[other]);
            }
        }
    }
}
