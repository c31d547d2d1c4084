using Farkas.LinearAlgebra;
using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Optimizers.InteriorPoint.Kkt;
using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// Newton directions of the homogeneous model: each removes the share η of the residuals r and meets the targets
/// dz + H ds = t and κ dτ + τ dκ = t_κ.
/// <para>
/// Let D(η, t) be the direction that holds τ fixed, one KKT solve. A change δ = dτ/τ adds δ times the iterate plus
/// P = D(1, -2z). Measuring from the iterate makes P vanish at a solution, so that large bounds and objectives never
/// cancel in it. For the same reason the gap equation is used in its skew-symmetric form: with
/// φ(d) = Rows'dy + Bounds'dz - Columns'dx,
/// <code>δ = (η (s'z + τκ) + s't + t_κ - φ(D)) / (s'z + τκ + φ(P)).</code>
/// </para>
/// </summary>
internal sealed class NewtonSystem(
    StandardForm form, ConeProduct cones, KktSolver kkt, Iterate point, Residuals residuals)
{
    /// <summary>The error that a direction may have, as a share of the residual that it is to remove.</summary>
    private const double ErrorShare = 1e-2;

    /// <summary>The predictor only guides the corrector, so it may be this much less accurate.</summary>
    private const double PredictorLeniency = 10;

    /// <summary>A residual that is already below this multiple of μ/τ is not worth keeping that small.</summary>
    private const double HarmlessResidual = 1e-2;

    /// <summary>
    /// With many cones the gap, a sum over all of them, is the last to close. So each may have this multiple, and the
    /// norm grows with the root of their number.
    /// </summary>
    private const double HarmlessInEachCone = 0.05;

    /// <summary>Below this degree, accurate solves are cheap and spare a degenerate problem its remedies.</summary>
    private const int ManyCones = 5000;

    /// <summary>The share where the residual is all that is to go: more refinement, for fewer factorizations.</summary>
    private const double PolishingErrorShare = 1e-4;

    /// <summary>Stands for a residual of zero, which would ask for a solve without any error.</summary>
    private const double LeastResidual = 1e-20;

    /// <summary>The multiple of the tolerance at which a solve has failed.</summary>
    private const double FailingError = 30;

    /// <summary>
    /// The corrections that <see cref="Complete"/> may add. Each must halve the error for another to follow.
    /// </summary>
    private const int MostCorrections = 3;

    private readonly MatrixElimination? matrices = kkt.Schur is { } schur ? new(form, schur, point, residuals) : null;

    /// <summary>H Bounds, and zero for the cone members.</summary>
    private readonly double[] boundForces = new double[form.FirstMatrixPair];
    private Iterate? correction;
    private KktTolerance tolerance;

    /// <summary>
    /// Whether a solve since the last factorization was so inaccurate that its direction may do harm.
    /// </summary>
    public bool HasFailed => !(Error <= FailingError);

    private double Error { get; set; }

    /// <summary>
    /// Scales and factors at the current point. False if that is outside the cones, or on a request to stop.
    /// </summary>
    public bool Factor()
    {
        if (!cones.UpdateScaling(point))
        {
            return false;
        }

        var hessian = kkt.Hessian;
        cones.Bounds.Hessian.AsSpan(0, form.BoundedCount).CopyTo(hessian);
        Vectors.AddScaled(1, cones.Bounds.Hessian.AsSpan(form.BoundedCount), hessian[..form.BoxedCount]);
        hessian[form.BoundedCount..].Clear();
        double harmless = cones is { MemberCones.Length: > 0, Matrices: null, Degree: >= ManyCones }
            ? HarmlessInEachCone * Math.Sqrt(cones.Degree)
            : HarmlessResidual;
        double floor = harmless * residuals.Complementarity / (cones.Degree + 1) / Math.Max(point.Tau, point.Kappa);
        double primal = Math.Max(Vectors.Norm(residuals.Rows), Vectors.Norm(residuals.Bounds));
        tolerance = new KktTolerance(
            ErrorShare * Math.Max(floor, Vectors.Norm(residuals.Columns)), ErrorShare * Math.Max(floor, primal));
        Error = 0;
        matrices?.Update();
        return kkt.Factor(point);
    }

    /// <summary>The affine direction, which aims at a solution. It comes first after each factorization.</summary>
    public void SolvePredictor(Iterate direction)
    {
        // With dz = t - H (G dx - η Bounds), φ is linear in (dx, dy) but for the term that WriteRightSide returns.
        Vectors.Multiply(cones.Bounds.Hessian, residuals.Bounds, boundForces.AsSpan(0, form.BoundPairCount));
        Vectors.Scale(-1, residuals.Columns, OwnColumns(kkt.Phi));
        form.AddPairs(-1, boundForces, OwnColumns(kkt.Phi));
        residuals.Rows.CopyTo(kkt.Phi.Rows, 0);
        matrices?.AddToPhi(kkt.Phi.Rows);

        double gamma = residuals.Complementarity + WriteRightSide(1, -2, point.Z, kkt.Second.RightSide, direction);
        double beta = -WriteRightSide(1, -1, point.Z, kkt.First.RightSide, direction);
        Error = kkt.SolveWithNewBorder(gamma, point.Tau * point.Kappa, beta, tolerance, PredictorLeniency);
        ReadSolution(1, -1, point.Z, -point.Tau * point.Kappa, direction);
    }

    public void Solve(double eta, double[] target, double kappaTarget, Iterate direction)
    {
        double beta = eta * residuals.Complementarity + Vectors.Dot(point.S.AsSpan(0, form.FirstMatrixPair), target)
            + (matrices?.Gain(target) ?? 0) + kappaTarget
            - WriteRightSide(eta, 1, target, kkt.First.RightSide, direction);
        Error = Math.Max(Error, kkt.Solve(beta, tolerance));
        ReadSolution(eta, 1, target, kappaTarget, direction);
    }

    /// <summary>The direction D(1, t), which removes the residuals and leaves τ and κ alone.</summary>
    public void SolveAtFixedTau(double[] target, Iterate direction)
    {
        Vectors.Multiply(cones.Bounds.Hessian, residuals.Bounds, boundForces.AsSpan(0, form.BoundPairCount));
        WriteRightSide(1, 1, target, kkt.First.RightSide, direction);
        tolerance = new KktTolerance(Aim(residuals.Columns), Aim(residuals.Rows));
        kkt.SolveWithoutBorder(tolerance);
        ReadSolution(1, 1, target, 0, direction);
        Complete(1, direction);

        static double Aim(double[] residual) => PolishingErrorShare * Math.Max(LeastResidual, Vectors.Norm(residual));
    }

    /// <summary>
    /// Gives a direction its semidefinite dx. The solves have seen those members only through the Schur complement,
    /// whose rounding errors grow as 1/μ, so the rows' true error is measured here and refined. True if that moved it.
    /// </summary>
    public bool Complete(double eta, Iterate direction)
    {
        if (matrices is null)
        {
            return false;
        }

        matrices.Unscale(direction);
        var rightSide = kkt.First.RightSide;
        double error = RowError(eta, direction, rightSide.Rows), before = double.PositiveInfinity;
        int count = 0;
        for (; count < MostCorrections && error > 1 && error < before / 2; count++)
        {
            correction ??= new Iterate(form);
            Array.Clear(rightSide.Columns);
            kkt.Solve(0, tolerance);
            ReadSolution(0, 0, point.Z, 0, correction);
            matrices.Unscale(correction);
            correction.Add(direction);
            (before, error) = (error, RowError(eta, correction, rightSide.Rows));
            if (error < before)
            {
                direction.CopyFrom(correction);
                correction.ScaledS.CopyTo(direction.ScaledS, 0);
                correction.ScaledZ.CopyTo(direction.ScaledZ, 0);
            }
        }

        Error = Math.Min(error, before);
        return count > 0;
    }

    /// <summary>Writes η Rows + b dτ - A dx, and returns its norm as a multiple of the tolerance.</summary>
    private double RowError(double eta, Iterate direction, double[] errors)
    {
        form.Matrix.Multiply(direction.X, errors);
        Vectors.Combine(direction.Tau, form.RightSide, -1, errors, errors);
        Vectors.AddScaled(eta, residuals.Rows, errors);
        return Vectors.Norm(errors) / tolerance.Rows;
    }

    /// <summary>The part of a vector that belongs to columns of the form, and not to the terms of cones.</summary>
    private Span<double> OwnColumns(KktVector vector) => vector.Columns.AsSpan(0, form.FirstMatrixMember);

    /// <summary>The semidefinite cones have scaled targets, and know z in that form.</summary>
    private double[]? Scaled(double[] target) => target == point.Z ? null : target;

    /// <summary>
    /// f = η Columns - G'u and g = η Rows, with u = t + η H Bounds and t = factor · target. Returns Bounds'u.
    /// The direction that is about to be written lends its room to u.
    /// </summary>
    private double WriteRightSide(double eta, double factor, double[] target, KktVector rightSide, Iterate direction)
    {
        var pairWork = direction.S.AsSpan(0, form.FirstMatrixPair);
        Vectors.Combine(factor, target, eta, boundForces, pairWork);
        Vectors.Scale(eta, residuals.Columns, OwnColumns(rightSide));
        form.AddPairs(-1, pairWork, OwnColumns(rightSide));
        Vectors.Scale(eta, residuals.Rows, rightSide.Rows);
        return Vectors.Dot(residuals.Bounds, pairWork)
            + (matrices?.AddToRightSide(eta, factor, Scaled(target), rightSide.Rows) ?? 0);
    }

    /// <summary>
    /// The KKT solution is D(η + δ, t - 2δz), to which δ times the iterate is added. A bound's dz is t - H ds; a cone's
    /// comes from the dual equation, as its H is ill-conditioned.
    /// </summary>
    private void ReadSolution(double eta, double factor, double[] target, double kappaTarget, Iterate direction)
    {
        var solution = kkt.First.Solution;
        double delta = solution.Delta;
        int bounds = form.BoundPairCount, firstMember = form.FirstMember;
        Span<double> boundS = direction.S.AsSpan(0, bounds);
        Span<double> boundZ = direction.Z.AsSpan(0, bounds);
        Span<double> memberZ = direction.Z.AsSpan(bounds);
        if (!memberZ.IsEmpty)
        {
            form.Matrix.MultiplyTranspose(solution.Rows, direction.X, firstMember);
            Vectors.Combine(
                eta + delta, residuals.Columns.AsSpan(firstMember), -1, direction.X.AsSpan(firstMember), memberZ);
            matrices?.Scale(factor, Scaled(target), delta, direction);
            Vectors.AddScaled(delta, point.Z.AsSpan(bounds), memberZ);
        }

        form.SelectPairs(OwnColumns(solution), direction.S);
        Vectors.AddScaled(-(eta + delta), residuals.Bounds, boundS);
        Vectors.Combine(factor, target, -delta, point.Z, boundZ);
        Vectors.MultiplyAdd(boundZ, -1, cones.Bounds.Hessian, boundS, boundZ);
        Vectors.AddScaled(delta, point.S, direction.S.AsSpan(0, form.FirstMatrixPair));
        Vectors.Combine(1, solution.Columns, delta, point.X, direction.X.AsSpan(0, form.FirstMatrixMember));
        Vectors.Combine(1, solution.Rows, delta, point.Y, direction.Y);
        (direction.Tau, direction.Kappa) = (delta * point.Tau, kappaTarget / point.Tau - delta * point.Kappa);
    }
}
