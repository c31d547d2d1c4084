using Farkas.LinearAlgebra;
using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// Solves the KKT system K of a standard form with the border that the homogeneous model gives it:
/// <code>K v = r + δ p,   φ'v + γ δ = β.</code>
/// The border belongs inside the refinement: with dependent equations K v = r may have no solution while this has one.
/// A solve that misses the requested accuracy gets <see cref="Refinement"/>. Where that fails too, the factorization
/// itself can be strengthened.
/// </summary>
internal sealed class KktSolver
{
    /// <summary>
    /// The most work for a precise factorization: seconds, and far less where basis identification can finish the job.
    /// </summary>
    private const double PreciseFlops = 2e9;
    private const double LinearPreciseFlops = 6e7;

    /// <summary>The operations of the work meter that one in double-double arithmetic is worth.</summary>
    private const double PreciseSlowdown = 3;

    /// <summary>The most factorizations with other regularization in one iteration.</summary>
    private const int MostRetries = 3;

    private readonly StandardForm form;
    private readonly ConeTerms terms;
    private readonly ExtendedMatrix extended;
    private readonly SolveContext context;
    private readonly double[] hessian;
    private readonly Refinement refinement;
    private IKktFactor factor;

    /// <summary>Infinite for a system without a border.</summary>
    private double borderPivot;

    private KktSolver(
        StandardForm form, ConeTerms terms, ExtendedMatrix extended, KktLayout layout, SolveContext context,
        WorkerTeam team)
    {
        (this.form, this.terms, this.extended, this.context, Layout) = (form, terms, extended, context, layout);
        hessian = new double[extended.ColumnCount];
        factor = new ReducedFactor(form, extended.Matrix, hessian, layout, context, team);
        refinement = new Refinement(NewVector, SolveCorrection, context);
        Phi = NewVector();
        First = new KktSystem(NewVector(), NewVector(), NewVector());
        Second = new KktSystem(NewVector(), NewVector(), NewVector());
    }

    public KktLayout Layout { get; }

    /// <summary>What the semidefinite members add to the rows' block, or null if there are none.</summary>
    public SchurComplement? Schur => Layout.Schur;

    /// <summary>Callers write right sides here, for the form's own columns and rows, and read the solutions.</summary>
    public KktSystem First { get; }

    public KktSystem Second { get; }

    public KktVector Phi { get; }

    /// <summary>The diagonal H of the columns that are in no cone, to be written before <see cref="Factor"/>.</summary>
    public Span<double> Hessian => hessian.AsSpan(0, form.FirstMember);

    /// <summary>The predicted time of a factorization over that of a direction from it.</summary>
    public double FactorToSolveRatio => Layout.FactorCost / (DirectionCost + (Schur?.CorrectorWork ?? 0));

    public bool IsPrecise => factor is PreciseFactor;

    public int Factorizations { get; private set; }

    private double DirectionCost =>
        1 + Layout.SolveCost + 3.0 * extended.Matrix.Columns.EntryCount + 15.0 * extended.ColumnCount
        + 15.0 * Layout.Reduced.Blocks.Count;

    /// <summary>Null on a request to stop.</summary>
    public static KktSolver? Create(
        StandardForm form, ConeProduct cones, SchurComplement? schur, SolveContext context, WorkerTeam team)
    {
        var matrix =
            schur is null ? form.Matrix : new TwoWayMatrix(form.Matrix.Columns.Slice(0, form.FirstMatrixMember), team);
        var terms = new ConeTerms(cones.MemberCones);
        var blocks = new ConeBlocks(matrix.Columns, terms);
        var extended = new ExtendedMatrix(matrix, terms, blocks.OtherCones, team);
        return KktLayout.Choose(form, extended, blocks, schur, context, team) is { } layout
            ? new KktSolver(form, terms, extended, layout, context, team)
            : null;
    }

    /// <summary>Factors for the cones' current scaling. False on a request to stop.</summary>
    public bool Factor(Iterate point)
    {
        Factorizations++;
        double preciseCost = factor is PreciseFactor ? PreciseSlowdown * Layout.PreciseFlops : 0;
        context.Work.Charge((long)(Layout.FactorCost + preciseCost));
        terms.Update(hessian);
        extended.Update(hessian);
        return factor.Factor(point);
    }

    /// <summary>
    /// Makes later factorizations safer: by more regularization if pivots were lost, or by more precision. False if
    /// nothing is left.
    /// </summary>
    public bool Strengthen(int attempt)
    {
        if (factor is not ReducedFactor reduced || !context.Options.InteriorPoint.UseRegularization)
        {
            return false;
        }

        if (attempt < MostRetries && (reduced.CouldDoBetter || reduced.RaiseRowShare()))
        {
            return true;
        }

        if (Schur is not null || Layout.PreciseFlops > (form.Problem.IsLinear ? LinearPreciseFlops : PreciseFlops))
        {
            return false;
        }

        factor = new PreciseFactor(form, extended, hessian, Layout, () => context.ShouldStop);
        return true;
    }

    /// <summary>Solves K v = r for both right sides, with neither border nor refinement.</summary>
    public void Estimate()
    {
        SolveBoth();
        extended.Collect(First.Solution.Columns);
        extended.Collect(Second.Solution.Columns);
    }

    /// <summary>
    /// The first solve after a factorization. It takes p from the second right side, and eliminates δ with the pivot γ
    /// + φ'K⁻¹p, which cannot be less than <paramref name="leastPivot"/> but for rounding. Returns the residual as a
    /// multiple of the tolerance.
    /// </summary>
    public double SolveWithNewBorder(
        double gamma, double leastPivot, double beta, KktTolerance tolerance, double leniency)
    {
        SolveBoth();
        extended.Spread(Phi.Columns);
        Second.Solution.Delta = 1;
        borderPivot = Math.Max(leastPivot, gamma + Phi.Dot(Second.Solution));
        ApplyBorder(First, beta);
        (factor as ReducedFactor)?.Adapt(First, tolerance);
        return Finish(new KktTolerance(leniency * tolerance.Columns, leniency * tolerance.Rows));
    }

    /// <summary>Another solve for the first right side. Returns the residual as a multiple of the tolerance.</summary>
    public double Solve(double beta, KktTolerance tolerance)
    {
        extended.Spread(First.RightSide.Columns);
        ChargeSolves(1);
        factor.Solve(First);
        ApplyBorder(First, beta);
        return Finish(tolerance);
    }

    /// <summary>Solves K v = r for the first right side, with δ = 0.</summary>
    public void SolveWithoutBorder(KktTolerance tolerance)
    {
        borderPivot = double.PositiveInfinity;
        Solve(0, tolerance);
    }

    private KktVector NewVector() => new(extended.ColumnCount, form.RowCount);

    private void SolveBoth()
    {
        extended.Spread(First.RightSide.Columns);
        extended.Spread(Second.RightSide.Columns);
        ChargeSolves(2);
        factor.Solve(First, Second);
    }

    private void ChargeSolves(int count) =>
        context.Work.Charge((long)(count * DirectionCost * (factor is PreciseFactor ? PreciseSlowdown : 1)));

    private void ApplyBorder(KktSystem system, double beta)
    {
        system.Solution.Delta = 0;
        if (double.IsPositiveInfinity(borderPivot))
        {
            return;
        }

        double delta = (beta - Phi.Dot(system.Solution)) / borderPivot;
        system.Solution.Set(1, system.Solution, delta, Second.Solution);
        system.Residual.Set(1, system.Residual, delta, Second.Residual);
    }

    private void SolveCorrection(KktSystem system)
    {
        ChargeSolves(1);
        factor.Solve(system);
        ApplyBorder(system, 0);
    }

    private double Finish(KktTolerance tolerance)
    {
        double error = refinement.Refine(First.Solution, First.Residual, tolerance);
        extended.Collect(First.Solution.Columns);
        return error;
    }
}
