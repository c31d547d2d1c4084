using Farkas.Modeling.Derivatives;
using Farkas.Modeling.Expressions;

namespace Farkas.Curvatures;

/// <summary>The part of the objective or of a row that is not linear: ½x'Qx + f(x).</summary>
internal sealed class NonlinearFunction(
    Problem problem, int row, Expression? expression, IReadOnlyList<MatrixEntry> quadratic)
{
    /// <summary>The <see cref="Row"/> of the objective.</summary>
    public const int Objective = -1;

    /// <summary>
    /// Negative curvature below this share of the largest second derivative's terms is taken for rounding error.
    /// </summary>
    private const double CurvatureNoise = 1e-9;

    private readonly SortedDictionary<Shape, (int Variable, double Shift)[]> shifts = [];

    public int Row => row;

    public Expression? Expression => expression;

    public IReadOnlyList<MatrixEntry> Quadratic => quadratic;

    public FunctionTape Tape { get; } = new(expression, quadratic);

    public string Subject => SubjectOf(problem, row);

    /// <summary>How a message names a row, or the objective.</summary>
    public static string SubjectOf(Problem problem, int row) => row == Objective
        ? $"the objective {problem.ObjectiveName}"
        : $"the constraint {problem.ConstraintName(row)}";

    /// <summary>Refuses a Hessian with more terms than the arrays that hold it can take.</summary>
    public static int RequireRoom(long terms) => terms <= Array.MaxLength / 8
        ? (int)terms
        : throw new InputException(
            $"the Hessian has {terms} terms; give long sums inside functions a variable of their own");

    /// <summary>The objective's function, if it has one, and then the rows' in order.</summary>
    public static NonlinearFunction[] AllOf(Problem problem)
    {
        var quadratics =
            problem.QuadraticRows.ToDictionary(part => part.Row, part => (IReadOnlyList<MatrixEntry>)part.Entries);
        var expressions = problem.NonlinearRows.ToDictionary(part => part.Row, part => part.Expression);
        if (problem.QuadraticObjective is not null)
        {
            quadratics[Objective] = [.. problem.QuadraticObjective.Entries()];
        }

        if (problem.NonlinearObjective is { } objective)
        {
            expressions[Objective] = objective;
        }

        return [.. quadratics.Keys.Union(expressions.Keys).Order().Select(row => new NonlinearFunction(
            problem, row, expressions.GetValueOrDefault(row), quadratics.GetValueOrDefault(row, [])))];
    }

    /// <summary>
    /// The curvature that the composition rules and a factorization of Q prove within the variables' bounds.
    /// </summary>
    public Shape Prove(SolveContext context)
    {
        var shape = expression is null ? Shape.Affine : CompositionRules.Prove(expression, problem);
        return ShapeOf(quadratic, 0, shape, context);
    }

    /// <summary>Which of the wanted shapes the Hessian has at the tape's last differentiated point.</summary>
    public Shape Observe(Shape wanted, SolveContext context)
    {
        int count = RequireRoom(Tape.HessianCount);
        var (rows, columns, values) = (new int[count], new int[count], new double[count]);
        Tape.WriteHessianPattern(rows, columns);
        Tape.WriteHessian(1, values);
        var entries = new List<MatrixEntry>(2 * count);
        for (int entry = 0; entry < count; entry++)
        {
            context.Work.Poll();
            entries.Add(new(rows[entry], columns[entry], values[entry]));
            entries.Add(new(columns[entry], rows[entry], rows[entry] == columns[entry] ? 0 : values[entry]));
        }

        return ShapeOf(entries, CurvatureNoise * values.Select(Math.Abs).DefaultIfEmpty().Max(), wanted, context);
    }

    /// <summary>The diagonal that Q lacks for a shape that was proved, if it is barely indefinite.</summary>
    public (int Variable, double Shift)[] ShiftsFor(Shape shape) =>
        [.. shifts.Where(found => shape.HasFlag(found.Key)).SelectMany(found => found.Value)];

    private Shape ShapeOf(IEnumerable<MatrixEntry> matrix, double noise, Shape wanted, SolveContext context)
    {
        // A product with a fixed variable is linear.
        bool Varies(int column) => problem.ColumnLower[column] < problem.ColumnUpper[column];
        MatrixEntry[] entries = [.. matrix.Where(entry => Varies(entry.Row) && Varies(entry.Column))];
        return entries.Length == 0 ? wanted : Test(Shape.Convex, 1) | Test(Shape.Concave, -1);

        Shape Test(Shape shape, double sign)
        {
            if (!wanted.HasFlag(shape))
            {
                return Shape.Unknown;
            }

            var lift =
                (noise > 0 ? Tape.Variables : []).Select(variable => new MatrixEntry(variable, variable, sign * noise));
            var form = new QuadraticForm([.. entries, .. lift], sign, context);
            var curvature = form.Classify();
            if (ReferenceEquals(matrix, quadratic))
            {
                shifts[shape] = form.Shifts;
            }

            return curvature == Curvature.Nonconvex ? Shape.Unknown : shape;
        }
    }
}
