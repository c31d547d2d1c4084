namespace Farkas.Gams;

/// <summary>The gamma function and its kin, and the normal distribution. Outside their domains they give NaN.</summary>
internal static class SpecialFunctions
{
    /// <summary>A series or a continued fraction below needs about the root of its largest argument.</summary>
    private const int MostTerms = 100_000;

    private const double LastPlace = 1e-16;

    /// <summary>P(a, x), by its series up to the mode and by Legendre's continued fraction beyond.</summary>
    public static double RegularizedGamma(double x, double a)
    {
        if (!(x > 0 && a > 0) || double.IsInfinity(x))
        {
            return !(x >= 0 && a > 0) ? double.NaN : x == 0 ? 0 : 1;
        }

        double factor = Math.Exp((a * Math.Log(x)) - x - LogGamma(a));
        if (x >= a + 1)
        {
            return 1 - (factor / ContinuedFraction(x + 1 - a, n => (-n * (n - a), x + 1 - a + (2.0 * n))));
        }

        double sum = 0, term = 1 / a;
        for (int n = 1; n < MostTerms && term > LastPlace * sum; n++)
        {
            sum += term;
            term *= x / (a + n);
        }

        return factor * sum;
    }

    /// <summary>I(x; a, b), by its continued fraction on the side of the mean where that converges.</summary>
    public static double RegularizedBeta(double x, double a, double b)
    {
        if (!(x is > 0 and < 1 && a > 0 && b > 0))
        {
            return a > 0 && b > 0 && !double.IsNaN(x) ? Math.Clamp(x, 0, 1) : double.NaN;
        }

        bool mirrors = x > (a + 1) / (a + b + 2);
        (x, a, b) = mirrors ? (1 - x, b, a) : (x, a, b);
        double Numerator(int n) => n / 2 is var m && n % 2 == 0
            ? m * (b - m) * x / ((a + n - 1) * (a + n))
            : -(a + m) * (a + b + m) * x / ((a + n - 1) * (a + n));
        double value = Math.Exp((a * Math.Log(x)) + (b * Math.Log(1 - x)) - LogBeta(a, b))
            / (a * ContinuedFraction(1, n => (Numerator(n), 1)));
        return mirrors ? 1 - value : value;
    }

    public static double LogBeta(double x, double y) => LogGamma(x) + LogGamma(y) - LogGamma(x + y);

    /// <summary>
    /// Stirling's series, after Γ(x) = Γ(x + 1) / x has moved x to where five terms give full precision.
    /// </summary>
    public static double LogGamma(double x)
    {
        double product = x > 0 ? 1 : double.NaN;
        for (; x is > 0 and < 20; x++)
        {
            product *= x;
        }

        double square = 1 / (x * x);
        double series =
            (
                (1.0 / 12)
                - (square * ((1.0 / 360) - (square * ((1.0 / 1260) - (square * ((1.0 / 1680) - (square / 1188)))))))
            ) / x;
        return ((x - 0.5) * Math.Log(x)) - x + (0.5 * Math.Log(2 * Math.PI)) + series - Math.Log(product);
    }

    public static double Gamma(double x) =>
        double.IsInteger(x) && x <= 171
            ? (x > 0
                ? Enumerable.Range(1, (int)x - 1).Aggregate(1.0, (product, factor) => product * factor)
                : double.NaN)
        : x < 0 ? Math.PI / (double.SinPi(x) * Gamma(1 - x))
        : Math.Exp(LogGamma(x));

    public static double Binomial(double n, double k)
    {
        bool whole = double.IsInteger(n) && double.IsInteger(k);
        double value = whole && n >= 0 && (k < 0 || k > n)
            ? 0
            : Math.Exp(LogGamma(n + 1) - LogGamma(k + 1) - LogGamma(n - k + 1));
        return whole ? Math.Round(value) : value;
    }

    /// <summary>
    /// Φ(x): the series ½ + φ(x)(x + x³/3 + x⁵/15 + …) near zero, and Laplace's continued fraction in the tails.
    /// </summary>
    public static double NormalDistribution(double x)
    {
        const int Terms = 100;
        double density = Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI), size = Math.Abs(x), series = 1, fraction = size;
        for (int term = Terms; term > 0; term--)
        {
            series = 1 + (series * x * x / ((2 * term) + 1));
            fraction = size + (term / fraction);
        }

        return size < 3 ? 0.5 + (density * x * series) : x < 0 ? density / fraction : 1 - (density / fraction);
    }

    /// <summary>b₀ + a₁ / (b₁ + a₂ / (b₂ + …)), by Lentz's recurrence on the ratios of its convergents.</summary>
    private static double ContinuedFraction(double first, Func<int, (double A, double B)> term)
    {
        double value = first, above = first, below = 0, change = 0;
        for (int n = 1; n < MostTerms && Math.Abs(change - 1) > 2 * LastPlace; n++)
        {
            var (a, b) = term(n);
            (above, below) = (b + (a / above), 1 / (b + (a * below)));
            change = above * below;
            value *= change;
        }

        return value;
    }
}
