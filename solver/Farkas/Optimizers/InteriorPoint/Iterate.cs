using System.Diagnostics;
using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// A point of the homogeneous model, or a direction in it. The letters are those of <see cref="StandardForm"/>.
/// </summary>
internal sealed class Iterate(StandardForm form)
{
    private double[]? scaledS, scaledZ;

    /// <summary>In an ill-posed problem τ and κ fall like roots of μ, which ends near the rounding unit.</summary>
    private const double Vanished = 1e-5;

    public double[] X { get; } = new double[form.ColumnCount];

    public double[] Y { get; } = new double[form.RowCount];

    public double[] S { get; } = new double[form.PairCount];

    public double[] Z { get; } = new double[form.PairCount];

    /// <summary>Of a direction: its semidefinite part of S, in the space where the point has s = z.</summary>
    public double[] ScaledS => scaledS ??= new double[form.PairCount - form.FirstMatrixPair];

    public double[] ScaledZ => scaledZ ??= new double[form.PairCount - form.FirstMatrixPair];

    public double Tau { get; set; }

    public double Kappa { get; set; }

    /// <summary>Whether τ and κ have both vanished, so that the point tends to neither an optimum nor a ray.</summary>
    public bool IsIllPosed => Math.Max(Tau, Kappa) < Vanished * Math.Max(Vectors.Maximum(S), Vectors.Maximum(Z));

    public void CopyFrom(Iterate other)
    {
        other.X.CopyTo(X, 0);
        other.Y.CopyTo(Y, 0);
        other.S.CopyTo(S, 0);
        other.Z.CopyTo(Z, 0);
        (Tau, Kappa) = (other.Tau, other.Kappa);
    }

    /// <summary>Divides by τ, which gives the point of the problem itself.</summary>
    public void Normalize()
    {
        foreach (double[] part in (ReadOnlySpan<double[]>)[X, Y, S, Z])
        {
            Vectors.Scale(1 / Tau, part, part);
        }

        (Tau, Kappa) = (1, Kappa / Tau);
    }

    /// <summary>Adds another direction to this one.</summary>
    public void Add(Iterate other)
    {
        ReadOnlySpan<double[]> parts = [X, Y, S, Z, ScaledS, ScaledZ];
        ReadOnlySpan<double[]> others = [other.X, other.Y, other.S, other.Z, other.ScaledS, other.ScaledZ];
        for (int part = 0; part < parts.Length; part++)
        {
            Vectors.AddScaled(1, others[part], parts[part]);
        }

        (Tau, Kappa) = (Tau + other.Tau, Kappa + other.Kappa);
    }

    /// <summary>X and Y become those of the point that lies a share of the way from one to another.</summary>
    public void BlendUnknowns(Iterate from, Iterate to, double share)
    {
        Vectors.Combine(1 - share, from.X, share, to.X, X);
        Vectors.Combine(1 - share, from.Y, share, to.Y, Y);
    }

    /// <summary>The same for all else, which is what limits a step.</summary>
    public void BlendPairs(Iterate from, Iterate to, double share)
    {
        Vectors.Combine(1 - share, from.S, share, to.S, S);
        Vectors.Combine(1 - share, from.Z, share, to.Z, Z);
        Vectors.Combine(1 - share, from.ScaledS, share, to.ScaledS, ScaledS);
        Vectors.Combine(1 - share, from.ScaledZ, share, to.ScaledZ, ScaledZ);
        (Tau, Kappa) = (double.Lerp(from.Tau, to.Tau, share), double.Lerp(from.Kappa, to.Kappa, share));
    }

    /// <summary>
    /// Takes a step. Different lengths lead to a primal and a dual value of τ; the dual side is then rescaled to the
    /// primal one, which the model's homogeneity allows (Xu, Hung and Ye, 1996).
    /// </summary>
    public void Advance(Iterate direction, StepLengths step)
    {
        Debug.Assert(!(step.Shorter < 0 || step.Primal > 1 || step.Dual > 1), "a step is at most the Newton step");
        double primalTau = Tau + step.Primal * direction.Tau;
        double rescale = primalTau / (Tau + step.Dual * direction.Tau);
        Vectors.AddScaled(step.Primal, direction.X, X);
        Vectors.AddScaled(step.Primal, direction.S, S);
        Vectors.Combine(rescale, Y, rescale * step.Dual, direction.Y, Y);
        Vectors.Combine(rescale, Z, rescale * step.Dual, direction.Z, Z);
        (Tau, Kappa) = (primalTau, rescale * (Kappa + step.Dual * direction.Kappa));
    }
}

/// <summary>The multiples of a direction taken in (x, s, τ) and in (y, z, κ).</summary>
internal readonly record struct StepLengths(double Primal, double Dual)
{
    public double Shorter => Math.Min(Primal, Dual);

    public StepLengths Times(double factor) => new(factor * Primal, factor * Dual);

    public StepLengths AtMost(double limit) => new(Math.Min(Primal, limit), Math.Min(Dual, limit));
}
