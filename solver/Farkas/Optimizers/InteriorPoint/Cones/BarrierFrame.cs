using System.Runtime.CompilerServices;

namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>
/// The derivatives of a <see cref="NonsymmetricCone"/>'s barrier at a point x, in coordinates in which F''(x) is the
/// identity. Near the boundary F'' has a condition of 1/μ², so it is never formed in the cone's own coordinates.
/// <para>
/// Let ψ = φ - x₂ be the nearer slack, with x₂ ≥ 0 in a power cone. A direction d has the local coordinates
/// a = ψ'd/ψ, h = d₀/x₀ - d₁/x₁ and g = d₁/x₁, in which x is (1, 0, 1), φ''[d, d] = -κh², and
/// <code>F''[d, d] = a² + b² + Kh² + c₀(g + h)² + c₁g².</code>
/// Here b is to the farther slack φ + x₂ what a is to ψ, K is κ times the sum of the slacks' reciprocals, and the c
/// are the barrier's weights. That matrix is well conditioned but for its diagonal, so its factor L is accurate.
/// </para>
/// </summary>
internal readonly struct BarrierFrame
{
    private readonly double x0, x1, sign, height, slope, slack;
    private readonly double nearCurvature, farCurvature, alpha, weight0, weight1;

    /// <summary>b, as a linear function of the local coordinates. An exponential cone has none.</summary>
    private readonly Triple far;
    private readonly double l00, l10, l11, l20, l21, l22;

    /// <summary>The reciprocals of x₀, x₁, ψ and L's diagonal, each of which divides many times.</summary>
    private readonly double over0, over1, overSlack, over00, over11, over22;

    public BarrierFrame(in NonsymmetricCone cone, Triple x)
    {
        (x0, x1, alpha, height) = (x.X0, x.X1, cone.Alpha, cone.Height(x));
        sign = cone.IsPower && x.X2 < 0 ? -1 : 1;
        slack = height - sign * x.X2;
        (slope, weight0, weight1) = cone.IsPower ? (alpha * height, cone.Beta, alpha) : (x1, 1, 1);
        double inverseFar = cone.IsPower ? 1 / (height + sign * x.X2) : 0;
        (over0, over1, overSlack) = (1 / x0, 1 / x1, 1 / slack);
        (nearCurvature, farCurvature) = (cone.Beta * slope * overSlack, cone.Beta * slope * inverseFar);
        far = inverseFar * new Triple(-slack, 2 * slope, 2 * height);

        l00 = cone.IsPower ? Math.Sqrt(1 + far.X0 * far.X0) : 1;
        over00 = cone.IsPower ? 1 / l00 : 1;
        (l10, l20) = (far.X1 * far.X0 * over00, far.X2 * far.X0 * over00);
        l11 = Math.Sqrt(far.X1 * far.X1 + nearCurvature + farCurvature + weight0 - l10 * l10);
        over11 = 1 / l11;
        l21 = (far.X1 * far.X2 + weight0 - l10 * l20) * over11;
        l22 = Math.Sqrt(far.X2 * far.X2 + weight0 + weight1 - l20 * l20 - l21 * l21);
        over22 = 1 / l22;
    }

    public bool IsInside => x0 > 0 && x1 > 0 && slack > 0;

    /// <summary>x itself, which in this frame is also -F'(x). Its length is √3.</summary>
    public Triple Center => new(l00 + l20, l21, l22);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple FromPrimal(Triple d)
    {
        var (a, h, g) = LocalOf(d);
        return new(l00 * a + l10 * h + l20 * g, l11 * h + l21 * g, l22 * g);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple FromDual(Triple z) => Forward(LocalOfDual(z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple ToPrimal(Triple v)
    {
        var (a, h, g) = Backward(v);
        return new(x0 * (g + h), x1 * g, sign * (height * g + slope * h - slack * a));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple ToDual(Triple v) =>
        DualOfLocal(new(l00 * v.X0, l10 * v.X0 + l11 * v.X1, l20 * v.X0 + l21 * v.X1 + l22 * v.X2));

    /// <summary>-½ F'''[ds, F''⁻¹dz], in the cone's own coordinates. In an orthant it would be ds·dz/s.</summary>
    public Triple SecondOrderTerm(Triple ds, Triple dz)
    {
        Triple u = LocalOf(ds), v = Backward(FromDual(dz));
        double hh = u.X1 * v.X1, bu = far.Dot(u), bv = far.Dot(v);

        // φ'''[u, v, w] = κ (hhg + hgh + ghh + (2 - α) hhh).
        double curvature = nearCurvature + farCurvature;
        double alongH = nearCurvature * (u.X0 * v.X1 + v.X0 * u.X1) + farCurvature * (bu * v.X1 + bv * u.X1)
            + curvature * (u.X1 * v.X2 + u.X2 * v.X1 + (2 - alpha) * hh);
        double first = weight0 * (u.X1 + u.X2) * (v.X1 + v.X2), second = weight1 * u.X2 * v.X2;
        var term = new Triple(
            u.X0 * v.X0 + nearCurvature * hh / 2, alongH / 2 + first, curvature * hh / 2 + first + second);
        return DualOfLocal(term + (bu * bv + farCurvature * hh / 2) * far);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple LocalOf(Triple d)
    {
        double g = d.X1 * over1, h = d.X0 * over0 - g;
        return new((height * g + slope * h - sign * d.X2) * overSlack, h, g);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple LocalOfDual(Triple z) =>
        new(-slack * sign * z.X2, x0 * z.X0 + slope * sign * z.X2, x0 * z.X0 + x1 * z.X1 + height * sign * z.X2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple DualOfLocal(Triple c)
    {
        double normal = c.X0 * overSlack;
        return new(
            (c.X1 + normal * slope) * over0, (c.X2 - c.X1 + normal * (height - slope)) * over1, -sign * normal);
    }

    /// <summary>L⁻¹c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple Forward(Triple c)
    {
        double first = c.X0 * over00, second = (c.X1 - l10 * first) * over11;
        return new(first, second, (c.X2 - l20 * first - l21 * second) * over22);
    }

    /// <summary>L⁻ᵀv.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple Backward(Triple v)
    {
        double g = v.X2 * over22, h = (v.X1 - l21 * g) * over11;
        return new((v.X0 - l10 * h - l20 * g) * over00, h, g);
    }
}
