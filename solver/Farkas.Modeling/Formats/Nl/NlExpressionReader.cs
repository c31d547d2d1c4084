using System.Runtime.CompilerServices;
using Farkas.Modeling.Expressions;

namespace Farkas.Modeling.Formats;

/// <summary>
/// Reads the expressions of a <c>.nl</c> file, which are in prefix notation, as forms. So linear and quadratic terms
/// come out as such, however they were written. Defined variables are substituted.
/// </summary>
internal sealed class NlExpressionReader
{
    /// <summary>
    /// A defined variable with more nonlinear terms than this becomes one node. Otherwise a recurrence would double
    /// its terms at each step.
    /// </summary>
    private const int MostOpenTerms = 16;

    private readonly NlInput input;
    private readonly NlHeader header;
    private readonly FormAlgebra algebra;
    private readonly Form one = Form.Combine(1);

    /// <summary>The form of each variable and defined variable that has been met. They are shared.</summary>
    private readonly Dictionary<int, Form> variables = [];

    /// <summary>For each sum that is open, the weight of its next terms and how many those are.</summary>
    private readonly Stack<(double Weight, int Count)> pending = [];
    private int depth;
    private long terms;

    public NlExpressionReader(NlInput input, NlHeader header)
    {
        (this.input, this.header) = (input, header);
        algebra = new FormAlgebra(keepsDefinitions: true);
    }

    public FormAlgebra Algebra => algebra;

    /// <summary>The next expression, or null if it is zero. The form may be shared.</summary>
    public Form? Read() => ReadTerm() is var term && term is { IsConstant: true, Value: 0 } ? null : Whole(term);

    /// <summary>Reads a <c>V</c> segment: linear terms, and an expression to add to them.</summary>
    public void ReadDefinedVariable()
    {
        int index = VariableIndex(), count = input.Count();
        input.Integer();
        var form = new Form();
        for (int term = 0; term < count; term++)
        {
            input.StartRecord();
            var variable = Variable();
            Add(form, new Term(input.FiniteReal(), variable));
        }

        Add(form, ReadTerm());
        if (index < header.Variables || !variables.TryAdd(index, Condensed(form.Merged())))
        {
            throw input.Error(FormattableString.Invariant($"variable {index} is defined twice"));
        }
    }

    private static bool IsAdditive(NlOperator code) =>
        code is NlOperator.Plus or NlOperator.Minus or NlOperator.Sum or NlOperator.Negate;

    private Form Condensed(Form form)
    {
        if (form.Products.Count > 1)
        {
            var merged = form.Products.AggregateBy(
                term => (term.Left, term.Right), 0.0, (sum, term) => sum + term.Weight).ToList();
            form.Products.Clear();
            form.Products.AddRange(merged.Select(term => (term.Key.Left, term.Key.Right, term.Value)));
        }

        if (form.Nonlinear.Count > MostOpenTerms)
        {
            var sum = new Form();
            sum.Nonlinear.AddRange(form.Nonlinear);
            form.Nonlinear.Clear();
            form.Nonlinear.Add((sum.ToNode(algebra.Graph), 1));
            algebra.Definitions.Add(form.Nonlinear[0].Node, new(Operation.Sum, [sum]));
        }

        return form;
    }

    private int VariableIndex() => input.Index(header.Variables + header.DefinedVariables, "variable");

    private Form Variable()
    {
        int index = VariableIndex();
        return variables.TryGetValue(index, out var form) ? form
            : index < header.Variables ? variables[index] = Form.OfVariable(index)
            : throw input.Error(FormattableString.Invariant($"variable {index} is used before it is defined"));
    }

    private Term ReadTerm() => input.Tag() is not 'o' and var tag ? Leaf(tag) : Apply((NlOperator)input.Integer());

    private Form ReadForm() => Whole(ReadTerm());

    private Term Leaf(char tag) => tag switch
    {
        'n' => new(input.FiniteReal(), one),
        'l' => new(input.Integer(), one),
        's' => new(input.ShortInteger(), one),
        'v' => new(1, Variable()),
        _ => throw input.Unexpected(tag, "a number, a variable or an operator"),
    };

    private Term Apply(NlOperator code)
    {
        if (++depth > InputLimits.NlNesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw input.Error($"operations are nested more than the limit of {InputLimits.NlNesting} deep");
        }

        var result = code switch
        {
            NlOperator.Multiply => Multiply(ReadTerm(), ReadTerm()),
            NlOperator.Divide => Divide(ReadTerm(), ReadTerm()),
            NlOperator.Power or NlOperator.PowerOfVariable or NlOperator.PowerOfConstant =>
                new(1, Power(ReadForm(), ReadTerm())),
            _ => new(1, IsAdditive(code) ? ReadSum(code) : ReadFunction(code)),
        };
        depth--;
        return double.IsFinite(result.Value) && double.IsFinite(result.Factor)
            ? result
            : throw input.Error("an operation on constants has no finite value");
    }

    /// <summary>Sums within sums go straight into one form, so a chain of additions may be of any length.</summary>
    private Form ReadSum(NlOperator code)
    {
        var sum = new Form();
        int outer = pending.Count;
        Open(code, 1);
        while (pending.Count > outer)
        {
            var (weight, count) = pending.Pop();
            if (count == 0)
            {
                continue;
            }

            pending.Push((weight, count - 1));
            if (input.Tag() is not 'o' and var tag)
            {
                Add(sum, Leaf(tag), weight);
            }
            else if (IsAdditive(code = (NlOperator)input.Integer()))
            {
                Open(code, weight);
            }
            else
            {
                Add(sum, Apply(code), weight);
            }
        }

        return sum.Merged();
    }

    private void Open(NlOperator code, double weight)
    {
        if (code is NlOperator.Minus or NlOperator.Negate)
        {
            pending.Push((-weight, 1));
        }

        if (code != NlOperator.Negate)
        {
            pending.Push((weight, code switch { NlOperator.Minus => 1, NlOperator.Plus => 2, _ => ReadCount() }));
        }
    }

    private Form ReadFunction(NlOperator code) => code switch
    {
        NlOperator.Square => algebra.Power(ReadForm(), 2),
        NlOperator.Sqrt => algebra.Power(ReadForm(), 0.5),
        NlOperator.Exp => algebra.Unary(Operation.Exp, ReadForm()),
        NlOperator.Log => algebra.Unary(Operation.Log, ReadForm()),
        NlOperator.Log10 => algebra.Logarithm(ReadForm(), 10),
        NlOperator.Sin => algebra.Unary(Operation.Sin, ReadForm()),
        NlOperator.Cos => algebra.Unary(Operation.Cos, ReadForm()),
        NlOperator.Tan => algebra.Tan(ReadForm()),
        NlOperator.ArcTan => algebra.Unary(Operation.ArcTan, ReadForm()),
        NlOperator.Sinh => algebra.Sinh(ReadForm()),
        NlOperator.Cosh => algebra.Cosh(ReadForm()),
        NlOperator.Tanh => Tanh(ReadForm()),
        NlOperator.Abs => algebra.Unary(Operation.Abs, ReadForm()),
        NlOperator.Less => Ramp(Form.Combine(0, (ReadForm(), 1), (ReadForm(), -1)).Merged()),
        NlOperator.Maximum => Maximum(ReadList()),
        NlOperator.Minimum => Maximum(Array.ConvertAll(ReadList(), part => part.Scaled(-1))).Scaled(-1),
        NlOperator.PiecewiseLinear => ReadPiecewiseLinear(),
        _ => throw input.Error($"the operator {NlOperators.NameOfMissing((int)code)} is not supported"),
    };

    private int ReadCount()
    {
        input.StartRecord();
        return input.Count();
    }

    private Form[] ReadList()
    {
        var parts = new List<Form>();
        for (int count = ReadCount(); count > 0; count--)
        {
            parts.Add(ReadForm());
        }

        return [.. parts];
    }

    /// <summary>Slopes and breakpoints in turn, and then the argument. The function is zero at zero.</summary>
    private Form ReadPiecewiseLinear()
    {
        double Constant() => ReadTerm() is { IsConstant: true } term
            ? term.Value
            : throw input.Error("a slope or a breakpoint is not a constant");
        var kinks = new List<(double Place, double Change)>();
        int slopes = ReadCount();
        double first = Constant();
        for (double slope = first; kinks.Count < slopes - 1;)
        {
            var (place, next) = (Constant(), Constant());
            kinks.Add((place, next - slope));
            slope = next;
        }

        var argument = ReadForm();
        var sum = argument.Scaled(first);
        foreach (var (place, change) in kinks)
        {
            sum.Add(Ramp(Form.Combine(-place, (Whole(new(1, argument)), 1))), change);
            sum.Constant -= change * Math.Max(-place, 0);
        }

        return sum;
    }

    private Form Tanh(Form x) => algebra.Divide(algebra.Sinh(x), algebra.Cosh(x));

    private Form Ramp(Form x) => Maximum([x, new Form()]);

    private Form Maximum(Form[] parts) => algebra.Extreme(parts, 1);

    private Term Multiply(Term left, Term right) =>
        left.IsConstant ? right with { Factor = left.Value * right.Factor }
        : right.IsConstant ? left with { Factor = left.Factor * right.Value }
        : new(left.Factor * right.Factor, algebra.Multiply(Charged(left.Form), Charged(right.Form)));

    private Term Divide(Term top, Term bottom) =>
        !bottom.IsConstant ? new(top.Factor / bottom.Factor, algebra.Divide(Charged(top.Form), Charged(bottom.Form)))
        : bottom.Value != 0 ? top with { Factor = top.Factor / bottom.Value }
        : throw input.Error("division by zero");

    private Form Power(Form x, Term exponent) => exponent.IsConstant
        ? algebra.Power(x, exponent.Value)
        : algebra.Power(x, Whole(exponent)) ?? throw input.Error("a variable exponent needs a positive base");

    private void Add(Form sum, Term term, double weight = 1) => sum.Add(Charged(term.Form), weight * term.Factor);

    private Form Whole(Term term) =>
        term.Factor == 1 ? Charged(term.Form)
        : term.Factor == 0 ? new Form()
        : Charged(term.Form).Scaled(term.Factor);

    /// <summary>Counts a use of a form towards the limit, since a short file can use a long one many times.</summary>
    private Form Charged(Form form) => (terms += form.TermCount) <= InputLimits.NlTerms
        ? form
        : throw input.Error($"the expressions expand to more than the limit of {InputLimits.NlTerms} terms");

    /// <summary>A multiple of a form, which spares a copy for each coefficient.</summary>
    private readonly record struct Term(double Factor, Form Form)
    {
        public bool IsConstant => Factor == 0 || Form.IsConstant;

        /// <summary>The constant part.</summary>
        public double Value => Factor * Form.Constant;
    }
}
