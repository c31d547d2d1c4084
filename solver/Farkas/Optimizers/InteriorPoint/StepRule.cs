using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Options;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// How far to go along a direction: almost to the boundary, but leaving the pair that blocks a fair product.
/// </summary>
internal sealed class StepRule(StandardForm form, ConeProduct cones, Iterate point, InteriorPointOptions options)
{
    /// <summary>The share of the average product that the blocking pair is to keep (Mehrotra, 1992).</summary>
    private const double BlockingShare = 0.1;

    /// <summary>The least share of the way to the boundary that is taken for that reason.</summary>
    private const double LeastFraction = 0.85;

    /// <summary>
    /// Different steps may set the primal and the dual τ this factor apart. Beyond it they hide a certificate.
    /// </summary>
    private const double TauDisagreement = 1.5;

    /// <summary>A step that leaves the path's neighbourhood shrinks by this factor, down to a tenth in all.</summary>
    private const double Backtrack = 0.8;
    private const int MostBacktracks = 10;

    /// <summary>
    /// With semidefinite cones the share of the way grows with the step, between these (Toh, Todd and Tütüncü, 1999).
    /// </summary>
    private const double ShortMatrixStep = 0.8, FullMatrixStep = 0.99;

    /// <summary>With nonsymmetric cones: the least product over the average, and how fast it may fall.</summary>
    private const double Neighbourhood = 0.02, Drift = 0.7;

    /// <summary>Their step limits are found by bisection, so a step stays further from them.</summary>
    private const double NonsymmetricFraction = 0.999, FirstCut = 0.03;

    private readonly bool mayDiffer = options.DifferentSteps && form.Quadratic is null;
    private double lastCentrality = 1;

    /// <summary>The steps that reach the boundary, or 2 if that is farther.</summary>
    public StepLengths ToBoundary(Iterate direction)
    {
        var inverse = cones.InverseStepLimits(point, direction);
        double tauRate = Math.Max(0.5, -direction.Tau / point.Tau);
        var limits = new StepLengths(
            1 / Math.Max(inverse.Primal, tauRate),
            1 / Math.Max(inverse.Dual, Math.Max(tauRate, -direction.Kappa / point.Kappa)));
        if (!mayDiffer)
        {
            return limits.AtMost(limits.Shorter);
        }

        double tau = point.Tau + limits.Shorter * direction.Tau;
        double allowedChange = direction.Tau > 0 ? tau * (TauDisagreement - 1) : tau * (1 - 1 / TauDisagreement);
        return direction.Tau == 0
            ? limits
            : limits.AtMost(limits.Shorter + Math.Max(0, allowedChange) / Math.Abs(direction.Tau));
    }

    /// <summary>The average complementarity product after a step.</summary>
    public double MuAfter(Iterate direction, StepLengths step) =>
        (cones.SumOfProducts(point, direction, step) + LastProduct(direction, step)) / (cones.Degree + 1);

    /// <summary>That average, and the least product as a share of it.</summary>
    public (double Mu, double Centrality) Outcome(Iterate direction, StepLengths step)
    {
        var (sum, least) = cones.Products(point, direction, step);
        double last = LastProduct(direction, step);
        double mu = (sum + last) / (cones.Degree + 1);
        return (mu, Math.Min(least, last) / mu);
    }

    public StepLengths Choose(Iterate direction, StepLengths limits)
    {
        double fraction = options.RelativeStep;
        if (cones.Matrices is not null)
        {
            fraction = Math.Min(fraction, double.Lerp(ShortMatrixStep, FullMatrixStep, Math.Min(1, limits.Shorter)));
        }

        if (!cones.IsSymmetric)
        {
            return WithinNeighbourhood(direction, limits.Times(Math.Min(fraction, NonsymmetricFraction)).AtMost(1));
        }

        var step = limits.Times(fraction).AtMost(1);
        double centrality = Outcome(direction, step).Centrality;
        if (!(centrality >= BlockingShare))
        {
            // The blocking product is proportional to the share of the way that is left.
            double fair = centrality > 0 ? 1 - (1 - fraction) * BlockingShare / centrality : 0;
            fraction = Math.Min(fraction, Math.Max(LeastFraction, fair));
            step = limits.Times(fraction).AtMost(1);
        }

        for (int attempt = 0; attempt < MostBacktracks && !(centrality > options.PathTolerance); attempt++)
        {
            step = attempt == 0 ? step : step.Times(Backtrack);
            centrality = Outcome(direction, step).Centrality;
        }

        return step;
    }

    private double LastProduct(Iterate direction, StepLengths step) =>
        (point.Tau + step.Primal * direction.Tau) * (point.Kappa + step.Dual * direction.Kappa);

    /// <summary>
    /// A nonsymmetric cone's scaling is good only near the path, so the step shrinks, gently at first, until no product
    /// is small. A point that is outside that neighbourhood already may only drift a little further.
    /// </summary>
    private StepLengths WithinNeighbourhood(Iterate direction, StepLengths step)
    {
        double least = Math.Max(options.PathTolerance, Math.Min(Neighbourhood, Drift * lastCentrality));
        double cut = FirstCut;
        for (int attempt = 0; attempt < 2 * MostBacktracks; attempt++)
        {
            // The cone that was least central last time usually refuses a step without a look at the others.
            lastCentrality = cones.Nonsymmetric!.ProductOfLeastCone(point, direction, step) / MuAfter(direction, step);
            lastCentrality = lastCentrality >= least ? Outcome(direction, step).Centrality : lastCentrality;
            if (lastCentrality >= least)
            {
                break;
            }

            (step, cut) = (step.Times(1 - cut), Math.Min(2 * cut, 1 - Backtrack));
        }

        return step;
    }
}
