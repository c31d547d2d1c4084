using Farkas.Curvatures;
using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;
using Farkas.LinearAlgebra.Ordering;

namespace Farkas.Optimizers.Barrier;

/// <summary>A direction for v = (x, s) and for the rows' multipliers.</summary>
internal sealed record NewtonStep(double[] Levels, double[] Multipliers);

/// <summary>
/// Newton's equations for the barrier problem, with the slacks and the bounds' multipliers eliminated:
/// [H + Σx, J'; J, −1/Σs] (dx, −dy) = (−gx, −r − gs/Σs). Here H is the Lagrangian's Hessian, Σ the bounds' curvature, g
/// the gradient of the barrier Lagrangian and r = c − s. The matrix is regularized until it is quasi-definite, and
/// iterative refinement takes the regularization out again. A dense term of H stays a further row.
/// </summary>
internal sealed class BarrierSystem
{
    /// <summary>
    /// The least is tried first, since refinement has to undo it. It rises tenfold until the factor is stable.
    /// </summary>
    private const double SmallestRegularization = 1e-12, LargestRegularization = 1e12;

    /// <summary>More than this on a row would let a step ignore it.</summary>
    private const double LargestRowRegularization = 1e-4;

    /// <summary>A pivot that has cancelled to this share of its diagonal holds no information.</summary>
    private const double LostPivot = 1e-15;

    /// <summary>From this regularization on, a row with small slopes gets as much as any other.</summary>
    private const double FullRowRegularization = 1e-6;

    /// <summary>
    /// Refinement ends after these steps, at this share of the right side, or once a step leaves this much.
    /// </summary>
    private const int RefinementSteps = 6;
    private const double RefinedShare = 1e-14, Stagnation = 0.9;

    private readonly ScaledProgram program;
    private readonly WorkMeter work;
    private readonly int size;
    private readonly int firstBorder;
    private readonly int jacobianStart;

    // The entries: the diagonal, then H, then J.
    private readonly int[] rows;
    private readonly int[] columns;
    private readonly double[] values;
    private readonly int[] slots;
    private readonly double[] regularized;
    private readonly sbyte[] signs;
    private readonly SparseLdl? ldl;
    private readonly double[] rightSide;
    private readonly double[] solution;
    private readonly double[] residual;
    private readonly double[] candidate;
    private readonly double[] rowSizes;
    private double regularization;

    public BarrierSystem(ScaledProgram program, WorkerTeam team, SolveContext context)
    {
        (this.program, work) = (program, context.Work);
        firstBorder = program.Columns + program.Rows;
        size = firstBorder + program.Borders;
        int count = NonlinearFunction.RequireRoom(size + program.HessianCount + program.Jacobian.Length);
        jacobianStart = count - program.Jacobian.Length;
        rows =
        [
            .. Enumerable.Range(0, size),
            .. new int[jacobianStart - size],
            .. program.JacobianRows.Select(row => program.Columns + row),
        ];
        columns = [.. rows.AsSpan(0, jacobianStart), .. program.JacobianColumns];
        program.WriteHessianPattern(rows.AsSpan(size), columns.AsSpan(size));
        (values, regularized, slots) = (new double[count], new double[count], new int[count]);
        rightSide = new double[size];
        solution = new double[size];
        residual = new double[size];
        candidate = new double[size];
        rowSizes = new double[size];
        signs = [.. Enumerable.Range(0, size).Select(index => (sbyte)(index < program.Columns ? 1 : -1))];
        Symbolic = SymbolicFactor.Analyse(Compress(), OrderingMethod.Automatic, team, () => context.ShouldStop);
        work.Charge(Symbolic?.OrderingWork ?? 0);
        ldl = Symbolic is null
            ? null
            : new SparseLdl(Symbolic, team, () => context.ShouldStop, context.Options.Cpu.Kernels());
    }

    /// <summary>Null if the ordering was stopped.</summary>
    public SymbolicFactor? Symbolic { get; }

    public double Flops { get; private set; }

    /// <summary>
    /// Factors at the last differentiated point, with <paramref name="damping"/> added to H. False if that fails or is
    /// stopped.
    /// </summary>
    public bool Factor(double[] levels, Multipliers multipliers, double damping)
    {
        program.WriteHessian(
            multipliers.Rows, rows.AsSpan(size), columns.AsSpan(size), values.AsSpan(size),
            values.AsSpan(firstBorder..size));
        program.Jacobian.CopyTo(values, jacobianStart);
        for (int entry = size; entry < values.Length; entry++)
        {
            bool meetsFixed = program.IsFixed(columns[entry])
                || (rows[entry] < program.Columns && program.IsFixed(rows[entry]));
            values[entry] = meetsFixed ? 0 : values[entry];
        }

        for (int border = firstBorder; border < size; border++)
        {
            (regularized[slots[border]], signs[border]) = (values[border], (sbyte)values[border]);
        }

        for (int index = 0; index < firstBorder; index++)
        {
            bool isFixed = program.IsFixed(index);
            values[index] = index < program.Columns
                ? isFixed ? 1 : multipliers.Curvature(levels, index) + damping
                : isFixed ? 0 : -1 / multipliers.Curvature(levels, index);
        }

        Array.Clear(rowSizes);
        for (int entry = size; entry < values.Length; entry++)
        {
            regularized[slots[entry]] = values[entry];
            rowSizes[rows[entry]] = Math.Max(rowSizes[rows[entry]], values[entry] * values[entry]);
        }

        // What the last iterate needed is a good guess, but it must be able to wear off.
        regularization = Math.Max(SmallestRegularization, regularization / 100);
        for (; regularization < LargestRegularization; regularization *= 10)
        {
            for (int index = 0; index < firstBorder; index++)
            {
                // A row's share follows its slopes, which may have shrunk by orders of magnitude since it was scaled.
                double share = Math.Min(1, Math.Max(rowSizes[index], regularization / FullRowRegularization));
                double ofRow = -Math.Min(share * regularization, LargestRowRegularization);
                regularized[slots[index]] = values[index] + (index < program.Columns ? regularization : ofRow);
            }

            Flops += Symbolic?.Flops ?? 0;
            work.Charge((Symbolic?.FactorWork ?? 0) + 10L * values.Length);
            if (ldl?.Factor(regularized, signs, new PivotRule(0, LostPivot, double.PositiveInfinity)) != true)
            {
                return false;
            }

            if (ldl.ReplacedPivots == 0 && IsStable())
            {
                return true;
            }
        }

        return false;
    }

    public void Solve(double[] gradient, double[] rowResiduals, NewtonStep step)
    {
        int first = program.Columns;
        rightSide.AsSpan(firstBorder).Clear();
        for (int index = 0; index < firstBorder; index++)
        {
            rightSide[index] = index < first
                ? -gradient[index]
                : (values[index] * gradient[index]) - rowResiduals[index - first];
        }

        SolveRefined();
        solution.AsSpan(0, first).CopyTo(step.Levels);
        rowResiduals.CopyTo(step.Levels, first);
        for (int entry = jacobianStart; entry < values.Length; entry++)
        {
            step.Levels[rows[entry]] += values[entry] * solution[columns[entry]];
        }

        // A slack's step follows from its row or from its multiplier; the one that magnifies errors less is used.
        for (int slack = first; slack < firstBorder; slack++)
        {
            step.Multipliers[slack - first] = -solution[slack];
            step.Levels[slack] = values[slack] < -1
                ? step.Levels[slack]
                : values[slack] * (gradient[slack] - solution[slack]);
        }
    }

    /// <summary>
    /// Without pivoting, too little regularization ruins the factor. A trial solve of the regularized system shows it.
    /// </summary>
    private bool IsStable()
    {
        // Refinement removes an error of this size in a few steps.
        const double LargestError = 1e-4;
        Array.Fill(candidate, 1);
        Array.Clear(rightSide);
        Residual(candidate, isRegularized: true);
        residual.CopyTo(rightSide, 0);
        residual.CopyTo(candidate, 0);
        ldl!.Solve(candidate);
        Residual(candidate, isRegularized: true);
        for (int index = 0; index < size; index++)
        {
            if (!(Math.Abs(residual[index]) <= LargestError * (1 + Math.Abs(rightSide[index]))))
            {
                return false;
            }
        }

        return true;
    }

    private void SolveRefined()
    {
        rightSide.CopyTo(solution, 0);
        ldl!.Solve(solution);
        double error = Residual(solution, isRegularized: false), floor = RefinedShare * Vectors.Norm(rightSide);
        for (int step = 0; step < RefinementSteps && error > floor; step++)
        {
            ldl.Solve(residual);
            Vectors.Combine(1, solution, 1, residual, candidate);
            double next = Residual(candidate, isRegularized: false);
            if (!(next < Stagnation * error))
            {
                return;
            }

            candidate.CopyTo(solution, 0);
            error = next;
        }
    }

    private double Residual(double[] vector, bool isRegularized)
    {
        // Each solve with the factor is followed by its residual, so both are charged here.
        work.Charge((Symbolic?.SolveWork ?? 0) + 2L * values.Length);
        for (int index = 0; index < size; index++)
        {
            residual[index] =
                rightSide[index] - ((isRegularized ? regularized[slots[index]] : values[index]) * vector[index]);
        }

        for (int entry = size; entry < values.Length; entry++)
        {
            int row = rows[entry], column = columns[entry];
            residual[row] -= values[entry] * vector[column];
            residual[column] -= row == column ? 0 : values[entry] * vector[row];
        }

        return Vectors.Norm(residual);
    }

    private SymmetricPattern Compress()
    {
        int[] starts = new int[size + 1], indices = new int[rows.Length];
        Array.ForEach(columns, column => starts[column]++);
        for (int column = 0; column < size; column++)
        {
            starts[column + 1] += starts[column];
        }

        for (int entry = 0; entry < rows.Length; entry++)
        {
            indices[slots[entry] = --starts[columns[entry]]] = rows[entry];
        }

        return new SymmetricPattern(starts, indices);
    }
}
