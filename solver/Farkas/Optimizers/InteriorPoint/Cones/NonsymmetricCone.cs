using System.Runtime.CompilerServices;

namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>
/// One exponential or three-dimensional power cone, with a barrier F of degree 3 (Chares, 2009):
/// <code>
/// exponential   F = -log(φ - x₂) - log x₀ - log x₁,                      φ = x₁ log(x₀/x₁),
/// power         F = -log(φ - x₂) - log(φ + x₂) - β log x₀ - α log x₁,    φ = x₀^α x₁^β,  α + β = 1.
/// </code>
/// A dual cone is the image of its primal one under a map T that permutes and scales. Its points s and z are read as
/// Ts and T⁻ᵀz, and all other methods work on what was read.
/// </summary>
internal readonly struct NonsymmetricCone
{
    /// <summary>After a step of this share, Newton's method, and Halley's, leave only rounding error.</summary>
    private const double LastNewtonStep = 1e-7, LastHalleyStep = 1e-4;
    private const int MostSteps = 30;

    /// <summary>Deeper than this in a dual power cone, the last member has no effect on the others.</summary>
    private const double Deep = 18;

    private readonly ConeKind kind;

    public NonsymmetricCone(Cone cone)
    {
        kind = cone.Kind;
        (Alpha, Beta) = cone.Exponents() is [var alpha, var beta] ? (alpha, beta) : (0, 1);
    }

    /// <summary>Zero in an exponential cone.</summary>
    public double Alpha { get; }

    public double Beta { get; }

    public bool IsPower => kind is ConeKind.Power or ConeKind.DualPower;

    /// <summary>The point with -F'(e) = e, which lies in the cone and in its dual.</summary>
    public Triple Identity => IsPower
        ? new(Math.Sqrt(1 + Alpha), Math.Sqrt(1 + Beta), 0)
        : new(1.290927709856958, 0.805102001584795, -0.827838399065679);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple ReadPrimal(Triple s) => kind switch
    {
        ConeKind.DualExponential => new(Math.E * s.X0, -s.X2, -s.X1),
        ConeKind.DualPower => new(s.X0 / Alpha, s.X1 / Beta, s.X2),
        _ => s,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple ReadDual(Triple z) => kind switch
    {
        ConeKind.DualExponential => new(z.X0 / Math.E, -z.X2, -z.X1),
        ConeKind.DualPower => new(Alpha * z.X0, Beta * z.X1, z.X2),
        _ => z,
    };

    /// <summary>T is symmetric, so each way of reading undoes the other.</summary>
    public Triple WritePrimal(Triple s) => ReadDual(s);

    public Triple WriteDual(Triple z) => ReadPrimal(z);

    /// <summary>φ, for positive x₀ and x₁.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Height(Triple x) =>
        x.X1 * (IsPower ? Math.Exp(Alpha * Math.Log(x.X0 / x.X1)) : Math.Log(x.X0 / x.X1));

    public bool IsInterior(Triple x, bool isDual) => isDual
        ? DualDepth(x) > 0
        : x.X0 > 0 && x.X1 > 0 && Height(x) > (IsPower ? Math.Abs(x.X2) : x.X2);

    /// <summary>The shadow of z: the s with -F'(s) = z. It is not finite unless z is inside the dual cone.</summary>
    public Triple Shadow(Triple z) => DualDepth(z) is > 0 and double depth
        ? IsPower ? PowerShadow(z, depth) : ExponentialShadow(z, depth)
        : new(double.NaN, double.NaN, double.NaN);

    /// <summary>With y = -1/(z₂s₁), the three equations come down to y + log(1 + y) = depth.</summary>
    private static Triple ExponentialShadow(Triple z, double depth)
    {
        // Halley's method, from the root of y + 2y/(2 + y) = depth, which for a small y needs no correction.
        double y = depth > 4 ? depth - Math.Log(depth) : 4 * depth / (4 - depth + Math.Sqrt(16 + depth * depth));
        for (int count = 0; count < MostSteps && y > LastHalleyStep; count++)
        {
            double error = y + Math.Log(1 + y) - depth, slope = (2 + y) / (1 + y);
            double step = error / (slope + error / (2 * (1 + y) * (2 + y)));
            y -= step;
            if (!(Math.Abs(step) > LastHalleyStep * y))
            {
                break;
            }
        }

        double s0 = (1 + 1 / y) / z.X0, s1 = -1 / (z.X2 * y);
        return new(s0, s1, s1 * Math.Log(s0 / s1) + 1 / z.X2);
    }

    /// <summary>How far z is inside the dual cone, on a logarithmic scale.</summary>
    private double DualDepth(Triple z) =>
        !(z.X0 > 0 && (IsPower ? z.X1 > 0 : z.X2 < 0)) ? -1
        : IsPower ? Alpha * Math.Log(z.X0 * Beta / (z.X1 * Alpha)) + Math.Log(z.X1 / (Beta * Math.Abs(z.X2)))
        : 1 - z.X1 / z.X2 + Math.Log(-z.X0 / z.X2);

    /// <summary>
    /// With y = (φ² - s₂²)/s₂², they come down to α log(1 + py) + β log(1 + qy) - ½ log(1 + y) = depth, where
    /// p = (1 + α)/2α and q = (1 + β)/2β. Newton's method runs on log y.
    /// </summary>
    private Triple PowerShadow(Triple z, double depth)
    {
        double p = (1 + Alpha) / (2 * Alpha), q = (1 + Beta) / (2 * Beta);
        double y = depth > Deep ? double.PositiveInfinity : depth < 1e-3 ? depth : (Math.Exp(2 * depth) - 1) / 2;
        for (int count = 0; count < MostSteps && depth <= Deep; count++)
        {
            double error = Alpha * Math.Log(1 + p * y) + Beta * Math.Log(1 + q * y) - Math.Log(1 + y) / 2 - depth;
            double step = error / (y * (Alpha * p / (1 + p * y) + Beta * q / (1 + q * y) - 0.5 / (1 + y)));
            y *= Math.Exp(-Math.Clamp(step, -2, 2));
            if (!(Math.Abs(step) > LastNewtonStep && Math.Abs(error) > 1e-15))
            {
                break;
            }
        }

        var heads = new Triple((1 + Alpha + 2 * Alpha / y) / z.X0, (1 + Beta + 2 * Beta / y) / z.X1, 0);
        double height = Height(heads);
        return heads with
        {
            X2 = depth > Deep ? -z.X2 * height * height / 2 : Math.CopySign(height / Math.Sqrt(1 + y), -z.X2),
        };
    }
}
