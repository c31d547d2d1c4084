using Farkas.Curvatures;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.Barrier;

/// <summary>
/// A problem as: minimize f(x) subject to c(x) = s, with bounds on v = (x, s). An equation's s is fixed. The objective
/// and the rows are scaled by their gradients at the start, as by Wächter and Biegler (2006): only down, unless the
/// variables have units from an earlier run. Derivatives are lists of entries that may repeat.
/// </summary>
internal sealed class ScaledProgram
{
    /// <summary>
    /// A function that is steeper than this is scaled down. Any other keeps the units that it was given.
    /// </summary>
    private const double LargestSlope = 100;

    /// <summary>
    /// A start may be steep only because it is near a pole, so a guessed scale does not follow it further.
    /// </summary>
    private const double SmallestScale = 1e-8;

    /// <summary>Inequalities are widened by this share, so that a feasible set without an interior has one.</summary>
    private const double Widening = 1e-10;

    private readonly NonlinearFunction[] functions;
    private readonly WorkMeter work;
    private readonly int linearCount;

    /// <summary>The last evaluated point, in the problem's own units.</summary>
    private readonly double[] levels;

    /// <summary>Every function must have derivatives at the start, which must lie strictly inside the bounds.</summary>
    public ScaledProgram(
        Problem problem, NonlinearFunction[] functions, double[] start, double[]? units, WorkMeter work)
    {
        (Problem, this.work, KnowsUnits) = (problem, work, units is not null);
        this.functions = Array.FindAll(functions, function => function.Row < 0 || IsBounded(function.Row));
        Units = units ?? [.. Enumerable.Repeat(1.0, Columns)];
        var matrix = problem.Matrix;
        var slopes = this.functions.Where(function => function.Row >= 0)
            .SelectMany(function => function.Tape.Variables, (function, column) => (function.Row, Column: column));
        linearCount = matrix.EntryCount;
        JacobianRows = [.. matrix.Indices, .. slopes.Select(slope => slope.Row)];
        JacobianColumns = [.. matrix.Entries().Select(entry => entry.Column), .. slopes.Select(slope => slope.Column)];
        (Jacobian, Gradient, levels) = (new double[JacobianRows.Length], new double[Columns], new double[Columns]);
        RowScales = [.. Enumerable.Range(0, Rows).Select(row => IsBounded(row) ? 1.0 : 0)];
        (Lower, Upper, Start) = (WithSlacks(problem.ColumnLower), WithSlacks(problem.ColumnUpper), WithSlacks(start));
        Evaluate(Start, Start.AsSpan(Columns));
        Differentiate();
        Scale();

        bool IsBounded(int row) => double.IsFinite(problem.RowLower[row]) || double.IsFinite(problem.RowUpper[row]);
        double[] WithSlacks(double[] values) =>
            [.. values.Zip(Units, (value, unit) => value / unit), .. new double[Rows]];
    }

    public Problem Problem { get; }

    public int Columns => Problem.VariableCount;

    public int Rows => Problem.ConstraintCount;

    /// <summary>What a unit of each x is in the problem.</summary>
    public double[] Units { get; }

    /// <summary>Whether the units come from an earlier run, so that the start tells the sizes of all things.</summary>
    public bool KnowsUnits { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Start { get; }

    public double ObjectiveScale { get; set; } = 1;

    /// <summary>Zero for a row without bounds, which makes it the equation 0 = 0.</summary>
    public double[] RowScales { get; }

    public double[] Gradient { get; }

    public int[] JacobianRows { get; }

    public int[] JacobianColumns { get; }

    public double[] Jacobian { get; }

    public long HessianCount => functions.Sum(function => function.Tape.BorderedCount);

    /// <summary>The Hessian's dense terms, each of which stays a row after those of the constraints.</summary>
    public int Borders => functions.Sum(function => function.Tape.Borders);

    /// <summary>The operations of an evaluation. A slope of a function stands for a few nodes of its tape.</summary>
    private long PassWork => linearCount + 30L * (Jacobian.Length - linearCount + Columns + Rows);

    /// <summary>The factor for a function with this largest slope.</summary>
    public double ScaleFor(double largestSlope) => KnowsUnits && largestSlope > 0
        ? 1 / largestSlope
        : Math.Clamp(LargestSlope / largestSlope, SmallestScale, 1);

    public bool IsFixed(int index) => Lower[index] == Upper[index];

    /// <summary>Returns f and writes c. The result is not finite outside the domain of any function.</summary>
    public double Evaluate(double[] point, Span<double> rows)
    {
        work.Charge(PassWork);
        Vectors.Multiply(point, Units, levels);
        double objective = Problem.ObjectiveConstant + Vectors.Dot(Problem.Costs, levels), all = 0;
        rows.Clear();
        Problem.Matrix.MultiplyAdd(levels, rows);
        foreach (var function in functions)
        {
            double value = function.Tape.Evaluate(levels);
            (function.Row < 0 ? ref objective : ref rows[function.Row]) += value;
            all += value;
        }

        Vectors.Multiply(rows, RowScales, rows);
        return double.IsFinite(all) ? ObjectiveScale * objective : double.NaN;
    }

    /// <summary>
    /// Finds the gradient and the Jacobian at the last evaluated point. False where derivatives do not exist.
    /// </summary>
    public bool Differentiate()
    {
        work.Charge(3 * PassWork);
        Vectors.Scale(ObjectiveScale, Problem.Costs, Gradient);
        for (int entry = 0; entry < linearCount; entry++)
        {
            Jacobian[entry] = RowScales[JacobianRows[entry]] * Problem.Matrix.Values[entry];
        }

        int next = linearCount;
        bool exists = true;
        foreach (var function in functions)
        {
            var tape = function.Tape;
            exists &= tape.Differentiate();
            for (int place = 0; place < tape.Variables.Length; place++)
            {
                if (function.Row < 0)
                {
                    Gradient[tape.Variables[place]] += ObjectiveScale * tape.Gradient[place];
                }
                else
                {
                    Jacobian[next++] = RowScales[function.Row] * tape.Gradient[place];
                }
            }
        }

        Vectors.Multiply(Gradient, Units, Gradient);
        for (int entry = 0; KnowsUnits && entry < Jacobian.Length; entry++)
        {
            Jacobian[entry] *= Units[JacobianColumns[entry]];
        }

        return exists;
    }

    public void WriteHessianPattern(Span<int> rows, Span<int> columns)
    {
        int next = 0, border = Columns + Rows;
        foreach (var function in functions)
        {
            function.Tape.WriteBorderedPattern(rows[next..], columns[next..], border);
            (next, border) = (next + (int)function.Tape.BorderedCount, border + function.Tape.Borders);
        }
    }

    /// <summary>The Hessian of f − y'c at the last differentiated point, for the pattern that was written.</summary>
    public void WriteHessian(
        double[] multipliers, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<double> entries,
        Span<double> borderDiagonal)
    {
        int next = 0, border = 0;
        foreach (var function in functions)
        {
            double weight = function.Row < 0 ? ObjectiveScale : -multipliers[function.Row] * RowScales[function.Row];
            function.Tape.WriteBordered(weight, entries[next..], borderDiagonal[border..]);
            (next, border) = (next + (int)function.Tape.BorderedCount, border + function.Tape.Borders);
        }

        for (int entry = 0; KnowsUnits && entry < next; entry++)
        {
            entries[entry] *= (rows[entry] < Columns ? Units[rows[entry]] : 1) * Units[columns[entry]];
        }
    }

    private void Scale()
    {
        var largest = new double[Rows];
        for (int entry = 0; entry < Jacobian.Length; entry++)
        {
            largest[JacobianRows[entry]] = Math.Max(largest[JacobianRows[entry]], Math.Abs(Jacobian[entry]));
        }

        ObjectiveScale = ScaleFor(Vectors.Maximum(Gradient));
        for (int row = 0; row < Rows; row++)
        {
            double scale = RowScales[row] *= ScaleFor(largest[row]);
            double lower = Problem.RowLower[row], upper = Problem.RowUpper[row], unit = KnowsUnits ? 1 / scale : 1;
            double Margin(double bound) => lower == upper ? 0 : Widening * Math.Max(unit, Math.Abs(bound));
            int slack = Columns + row;
            Lower[slack] = scale == 0 ? 0 : scale * (lower - Margin(lower));
            Upper[slack] = scale == 0 ? 0 : scale * (upper + Margin(upper));
            Start[slack] = DomainStart.Inside(scale * Start[slack], Lower[slack], Upper[slack]);
        }
    }
}
