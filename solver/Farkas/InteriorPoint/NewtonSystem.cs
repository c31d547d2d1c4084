using Farkas.InteriorPoint.Cones;
using Farkas.InteriorPoint.Kkt;

namespace Farkas.InteriorPoint;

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
internal sealed class NewtonSystem(StandardForm form, ConeProduct cones, KktSolver kkt, Iterate point, Residuals residuals)
{
    /// <summary>The error that a direction may have, as a share of the residual that it is to remove.</summary>
    private const double ErrorShare = 1e-2;

    /// <summary>The predictor only guides the corrector, so it may be this much less accurate.</summary>
    private const double PredictorLeniency = 10;

    /// <summary>A residual that is already below this multiple of μ/τ is not worth keeping that small.</summary>
    private const double HarmlessResidual = 1e-2;

    /// <summary>Errors below this multiple of τ are rounding.</summary>
    private const double LeastError = 1e-14;

    /// <summary>The multiple of the tolerance at which a solve has failed.</summary>
    private const double FailingError = 30;

    private readonly Iterate tauDirection = new(form);
    private readonly double[] pairWork = new double[form.PairCount];
    private KktTolerance tolerance;
    private double tauCurvature;

    /// <summary>Whether a solve since the last factorization was so inaccurate that its direction may do harm.</summary>
    public bool HasFailed => !(Error <= FailingError);

    private double Error { get; set; }

    /// <summary>Scales and factors at the current point. False if that is outside the cones, or on a request to stop.</summary>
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
        double floor = Math.Max(HarmlessResidual * residuals.Complementarity / (cones.Degree + 1) / Math.Max(point.Tau, point.Kappa), LeastError / ErrorShare * point.Tau);
        double primal = Math.Max(Vectors.Norm(residuals.Rows), Vectors.Norm(residuals.Bounds));
        tolerance = new KktTolerance(ErrorShare * Math.Max(floor, Vectors.Norm(residuals.Columns)), ErrorShare * Math.Max(floor, primal));
        Error = 0;
        return kkt.Factor(point);
    }

    /// <summary>The affine direction, which aims at a solution. It comes first after each factorization.</summary>
    public void SolvePredictor(Iterate direction)
    {
        // The targets wait in the z of their directions.
        Vectors.Scale(-1, point.Z, direction.Z);
        Vectors.Scale(-2, point.Z, tauDirection.Z);
        WriteRightSide(1, direction.Z, kkt.First.RightSide);
        WriteRightSide(1, tauDirection.Z, kkt.Second.RightSide);
        Error = kkt.SolveBoth(new KktTolerance(PredictorLeniency * tolerance.Columns, PredictorLeniency * tolerance.Rows), tolerance);
        ReadSolution(1, tauDirection.Z, kkt.Second.Solution, tauDirection);
        tauCurvature = Math.Max(point.Tau * point.Kappa, residuals.Complementarity + ResidualProduct(tauDirection));
        (tauDirection.Tau, tauDirection.Kappa) = (0, -2 * point.Kappa);
        tauDirection.Combine(1, 1, point);
        ReadSolution(1, direction.Z, kkt.First.Solution, direction);
        ReleaseTau(0, -point.Tau * point.Kappa, direction);
    }

    public void Solve(double eta, double[] target, double kappaTarget, Iterate direction)
    {
        WriteRightSide(eta, target, kkt.First.RightSide);
        Error = Math.Max(Error, kkt.SolveFirst(tolerance));
        ReadSolution(eta, target, kkt.First.Solution, direction);
        ReleaseTau(eta * residuals.Complementarity + Vectors.Dot(point.S, target) + kappaTarget, kappaTarget, direction);
    }

    private void ReleaseTau(double complementarityExcess, double kappaTarget, Iterate direction)
    {
        (direction.Tau, direction.Kappa) = (0, kappaTarget / point.Tau);
        direction.Combine(1, (complementarityExcess - ResidualProduct(direction)) / tauCurvature, tauDirection);
    }

    private double ResidualProduct(Iterate direction) =>
        Vectors.Dot(residuals.Rows, direction.Y) + Vectors.Dot(residuals.Bounds, direction.Z) - Vectors.Dot(residuals.Columns, direction.X);

    /// <summary>f = η Columns - G'(t + η H Bounds), and g = η Rows.</summary>
    private void WriteRightSide(double eta, double[] target, KktVector rightSide)
    {
        Vectors.MultiplyAdd(target, eta, cones.Bounds.Hessian, residuals.Bounds, pairWork.AsSpan(0, form.BoundPairCount));
        target.AsSpan(form.BoundPairCount).CopyTo(pairWork.AsSpan(form.BoundPairCount));
        Vectors.Scale(eta, residuals.Columns, rightSide.Columns.AsSpan(0, form.ColumnCount));
        form.AddPairs(-1, pairWork, rightSide.Columns);
        Vectors.Scale(eta, residuals.Rows, rightSide.Rows);
    }

    /// <summary>ds = G dx - η Bounds. A bound's dz is t - H ds; a cone's comes from the dual equation, as its H is ill-conditioned.</summary>
    private void ReadSolution(double eta, double[] target, KktVector solution, Iterate direction)
    {
        int bounds = form.BoundPairCount, firstMember = form.FirstMember;
        solution.Rows.CopyTo(direction.Y, 0);
        if (firstMember < form.ColumnCount)
        {
            form.Matrix.MultiplyTranspose(direction.Y, direction.X, firstMember);
            Vectors.Combine(eta, residuals.Columns.AsSpan(firstMember), -1, direction.X.AsSpan(firstMember), direction.Z.AsSpan(bounds));
        }

        solution.Columns.AsSpan(0, form.ColumnCount).CopyTo(direction.X);
        form.SelectPairs(direction.X, direction.S);
        Vectors.AddScaled(-eta, residuals.Bounds, direction.S.AsSpan(0, bounds));
        Vectors.MultiplyAdd(target, -1, cones.Bounds.Hessian, direction.S, direction.Z.AsSpan(0, bounds));
    }
}
