using Farkas.Modeling.Expressions;

namespace Farkas;

/// <summary>
/// A formula as constant + a'x + ½x'Qx + f(x). Sums are opened deepest first, so one that is shared is opened once,
/// with its total weight. Nothing recurses: a sum built term by term is as deep as it is long.
/// </summary>
internal sealed class Expansion
{
    private readonly Func<Variable, int> indexOf;
    private readonly List<(Formula Formula, double Weight)> general = [];
    private List<(Formula Formula, double Weight, Expansion First, Expansion Second)>? products;
    private Dictionary<Formula, double>? weights;
    private PriorityQueue<Formula, int>? pending;

    public Expansion(Model model, Formula formula)
        : this(model.IndexOf, formula)
    {
    }

    public Expansion(Func<Variable, int> indexOf, Formula formula)
    {
        this.indexOf = indexOf;
        Add(formula, 1);
        while (pending is not null && pending.TryDequeue(out var sum, out _))
        {
            weights!.Remove(sum, out double weight);
            Open(sum, weight);
        }

        if (products is not null && !products.Exists(term => Cancels(term.First, term.Second, term.Weight)))
        {
            products.ForEach(term => MultiplyOut(term.First, term.Second, term.Weight));
            products = null;
        }
    }

    public double Constant { get; private set; }

    /// <summary>A column may repeat.</summary>
    public List<(int Column, double Value)> Linear { get; } = [];

    /// <summary>Both triangles. A position may repeat.</summary>
    public List<MatrixEntry> Quadratic { get; } = [];

    /// <summary>An objective has no helper variables, so its far products are general terms.</summary>
    public Sequences.Objective ToObjective(ObjectiveSense sense) => new(sense, [.. Linear])
    {
        Constant = Constant,
        Quadratic = [.. Quadratic],
        Nonlinear = Build([.. general, .. products?.Select(term => (term.Formula, term.Weight)) ?? []]),
    };

    public Expression? BuildNonlinear() => Build(general);

    /// <summary>All the products, if one cannot be multiplied out. <see cref="Quadratic"/> is then empty.</summary>
    public FarProducts? BuildFarProducts(IReadOnlyList<Variable> slots)
    {
        FarProducts.Factor Keep(Expansion factor) =>
            new(factor.Constant, [.. factor.Linear.Select(term => (slots[term.Column], term.Value))]);
        return products is null
            ? null
            : new FarProducts([.. products.Select(term => (Keep(term.First), Keep(term.Second), term.Weight))]);
    }

    private static bool Cancels(Expansion first, Expansion second, double weight) =>
        NamedFactors.Cancels(first.Constant, second.Constant, weight);

    private Expression? Build(List<(Formula Formula, double Weight)> terms)
    {
        if (terms.Count == 0)
        {
            return null;
        }

        var nodes = new Dictionary<Formula, int>();
        var unvisited = new Stack<Formula>(terms.Select(term => term.Formula));
        while (unvisited.TryPop(out var formula))
        {
            Array.ForEach(nodes.TryAdd(formula, 0) ? formula.Arguments : [], unvisited.Push);
        }

        var builder = new ExpressionBuilder();
        foreach (var formula in nodes.Keys.OrderBy(formula => formula.Depth).ToList())
        {
            int[] arguments = Array.ConvertAll(formula.Arguments, argument => nodes[argument]);
            nodes[formula] = formula.Operation switch
            {
                Operation.Variable => builder.Variable(indexOf((Variable)formula)),
                Operation.Sum => builder.Sum(
                    formula.Value, Array.ConvertAll(arguments, argument => (argument, formula.Weight))),
                Operation.Power => builder.Power(arguments[0], formula.Value),
                Operation.Multiply or Operation.Divide => builder.Binary(formula.Operation, arguments[0], arguments[1]),
                _ => builder.Unary(formula.Operation, arguments[0]),
            };
        }

        return builder.Build(builder.Sum(0, [.. terms.Select(term => (nodes[term.Formula], term.Weight))]));
    }

    private void Add(Formula formula, double weight)
    {
        if (formula is Variable variable)
        {
            Linear.Add((indexOf(variable), weight));
        }
        else if (formula.Operation != Operation.Sum)
        {
            AddCurved(formula, weight);
        }
        else if (formula.Depth <= 1)
        {
            Open(formula, weight);
        }
        else if ((weights ??= []).TryAdd(formula, weight))
        {
            (pending ??= new()).Enqueue(formula, -formula.Depth);
        }
        else
        {
            weights[formula] += weight;
        }
    }

    private void Open(Formula sum, double weight)
    {
        Constant += sum.Value == 0 ? 0 : weight * sum.Value;
        foreach (var argument in sum.Arguments)
        {
            Add(argument, weight * sum.Weight);
        }
    }

    private void AddCurved(Formula formula, double weight)
    {
        if (formula.Degree == Formula.NonlinearDegree)
        {
            general.Add((formula, weight));
            return;
        }

        Expansion first = new(indexOf, formula.Arguments[0]), second = new(indexOf, formula.Arguments[^1]);
        (products ??= []).Add((formula, weight, first, second));
    }

    private void MultiplyOut(Expansion first, Expansion second, double weight)
    {
        Constant += weight * first.Constant * second.Constant;
        Linear.AddRange(first.Linear.Select(term => (term.Column, weight * second.Constant * term.Value)));
        Linear.AddRange(second.Linear.Select(term => (term.Column, weight * first.Constant * term.Value)));
        foreach (var (row, left) in first.Linear)
        {
            foreach (var (column, right) in second.Linear)
            {
                Quadratic.AddRange([new(row, column, weight * left * right), new(column, row, weight * left * right)]);
            }
        }
    }
}
