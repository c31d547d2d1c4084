using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// The tangents of an exponential or three-dimensional power cone, or of its dual. Each cone bounds c, or |c|, by a
/// concave function of degree one of two members a, b ≥ 0, so a tangent depends only on their ratio r = a/b:
/// <code>
/// exponential   c ≤ a/r + (log r - 1 + k) b,       k = 0, or 1 in the dual cone, where (b, c) = (-x₂, -x₁);
/// power        ±c ≤ K (α r^(α-1) a + β r^α b),     K = 1, or 1/(α^α β^β) in the dual cone.
/// </code>
/// The coefficients of a and b are rounded up, so every cut is valid, however rough the point or dual that suggested r.
/// </summary>
internal sealed class NonsymmetricTangents : IConvexConstraint
{
    /// <summary>
    /// Beyond this |log r|, a tangent has coefficients that the simplex method cannot tell from zero.
    /// </summary>
    private const double WidestRatio = 18;

    /// <summary>
    /// A coefficient gives way by this share of its terms, for the rounding in powers and logarithms.
    /// </summary>
    private const double EvaluationError = 1e-13;

    /// <summary>A cone whose dual is smaller than this has no part in the proof.</summary>
    private const double LeastDual = 1e-9;

    private readonly int first, second, bounded;
    private readonly bool isPower;

    /// <summary>-1 in the dual exponential cone, whose b and c are negated members.</summary>
    private readonly int sign = 1;

    /// <summary>α and β; and k, or log K.</summary>
    private readonly double alpha, beta, shift;

    public NonsymmetricTangents(Cone cone, ProblemGrowth growth)
    {
        (first, second, bounded) = (cone.Members[0], cone.Members[1], cone.Members[2]);
        if (cone.Exponents() is [var firstExponent, var secondExponent])
        {
            (isPower, alpha, beta) = (true, firstExponent, secondExponent);
            shift = cone.Kind == ConeKind.DualPower ? -(alpha * Math.Log(alpha)) - (beta * Math.Log(beta)) : 0;
        }
        else if (cone.Kind == ConeKind.DualExponential)
        {
            (second, bounded, sign, shift) = (bounded, second, -1, 1);
            growth.AddRow(double.NegativeInfinity, 0, (second, 1));
        }
    }

    public IEnumerable<ConvexPart> Parts =>
        [new([first, second, bounded], IsCone: true, (levels, cuts) => Separate(levels, isRay: false, cuts))];

    public double ViolationAt(double[] levels) => Deepest(levels).Depth
        / Math.Max(1e-2, Math.Max(Math.Abs(levels[second]), Math.Abs(levels[bounded])));

    public void Separate(double[] levels, bool isRay, List<LinearRow> cuts)
    {
        if (Deepest(levels) is (double logRatio, > 0))
        {
            cuts.Add(Cut(logRatio, sign * levels[bounded]));
        }
    }

    /// <summary>A dual vector z gives z'x ≥ 0. The tangent with two of its three coefficients implies that.</summary>
    public void AddCutsFrom(Solution solution, List<LinearRow> cuts)
    {
        if (solution.ConeMarginals is { } duals && Math.Abs(duals[bounded]) > LeastDual)
        {
            double ratio = isPower
                ? alpha * duals[second] / (beta * duals[first])
                : -sign * duals[bounded] / duals[first];
            if (ratio >= 0)
            {
                cuts.Add(Cut(Math.Log(ratio), -duals[bounded]));
            }
        }
    }

    /// <summary>
    /// The best of the tangents at the ratio of a and b, at the ratios that c asks for if b or a stays, and at 1.
    /// </summary>
    private (double LogRatio, double Depth) Deepest(double[] levels)
    {
        double a = Math.Max(0, levels[first]), b = Math.Max(0, sign * levels[second]);
        double c = isPower ? Math.Abs(levels[bounded]) : sign * levels[bounded];
        double raisingFirst = isPower ? (Math.Log(c / b) - shift) / alpha : (c / b) - shift;
        double raisingSecond = isPower ? (Math.Log(a / c) + shift) / beta : Math.Log(2 * a / c);
        (double LogRatio, double Depth) best = (0, double.NegativeInfinity);
        foreach (double logRatio in (ReadOnlySpan<double>)[Math.Log(a / b), raisingFirst, raisingSecond, 0])
        {
            var (onFirst, onSecond, onBounded) = Tangent(logRatio);
            double depth = (onBounded * c) - (onFirst * a) - (onSecond * b);
            best = depth > best.Depth ? (logRatio, depth) : best;
        }

        return best;
    }

    /// <summary>The coefficients of a, b and c, scaled so that the largest is near 1.</summary>
    private (double First, double Second, double Bounded) Tangent(double logRatio)
    {
        logRatio = Math.Clamp(logRatio, -WidestRatio, WidestRatio);
        double onFirst = isPower ? alpha * Math.Exp(shift - (beta * logRatio)) : Math.Exp(-logRatio);
        double onSecond = isPower ? beta * Math.Exp(shift + (alpha * logRatio)) : logRatio - 1 + shift;
        onFirst += EvaluationError * onFirst;
        onSecond += EvaluationError * (Math.Abs(onSecond) + (isPower ? 0 : 2));

        // A coefficient that is nearly zero would only trouble the simplex method.
        onSecond = !isPower && Math.Abs(onSecond) < 1e-9 ? 1e-9 : onSecond;
        double unit = 1 / Math.Max(1, Math.Max(onFirst, Math.Abs(onSecond)));
        return (unit * onFirst, unit * onSecond, unit);
    }

    private LinearRow Cut(double logRatio, double side)
    {
        var (onFirst, onSecond, onBounded) = Tangent(logRatio);
        return new LinearRow(
            [first, second, bounded],
            [-onFirst, -sign * onSecond, isPower ? Math.CopySign(onBounded, side) : sign * onBounded],
            double.NegativeInfinity,
            0,
            isIntegral: false);
    }
}
