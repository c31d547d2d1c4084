using Farkas.LinearAlgebra;
using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Options;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// The search direction: Mehrotra's predictor and corrector (1992), then Gondzio's centrality correctors (1996) while
/// they lengthen the step. The dearer a factorization is beside a solve, the more correctors are tried.
/// </summary>
internal sealed class PredictorCorrector(
    StandardForm form, ConeProduct cones, NewtonSystem newton, Iterate point, InteriorPointOptions options,
    double factorToSolveRatio)
{
    /// <summary>The range of the centering parameter σ.</summary>
    private const double LeastCentering = 1e-6;
    private const double MostCentering = 0.3;

    /// <summary>After a predictor step shorter than this, its second-order term is no guide and is damped.</summary>
    private const double ShortPredictor = 0.1;

    /// <summary>A corrector aims at a step that is longer by this much, and must gain this share of that.</summary>
    private const double Ambition = 0.35;
    private const double RequiredGain = 0.05;

    /// <summary>A corrector leaves products within this factor of the target alone.</summary>
    private const double ProductRange = 5;

    /// <summary>No corrector is tried for a step of this length.</summary>
    private const double LongStep = 0.95;

    /// <summary>
    /// The ratio of factor to solve time at which a first corrector pays. Each doubling pays for another.
    /// </summary>
    private const double FirstCorrectorRatio = 1;
    private const int MostCorrectors = 8;

    /// <summary>The number of evenly spaced weights that a corrector is tried with.</summary>
    private const int Weights = 4;

    private readonly StepRule steps = new(form, cones, point, options);
    private readonly double[] target = new double[form.PairCount];
    private readonly double[] trialTarget = new double[form.PairCount];
    private readonly int correctors = options.MaxCorrectors >= 0
        ? options.MaxCorrectors
        : Math.Min(MostCorrectors, (int)Math.Log2(Math.Max(1, 2 * factorToSolveRatio / FirstCorrectorRatio)));

    private Iterate direction = new(form);
    private Iterate trial = new(form);

    /// <summary>The direction and step from the point at which the Newton system was last factored.</summary>
    public (Iterate Direction, StepLengths Step) Search(double mu)
    {
        newton.SolvePredictor(trial);
        var reach = steps.ToBoundary(trial).AtMost(1);
        double reduction = steps.MuAfter(trial, reach) / mu;

        // Matrices lose their centrality more easily, so they get the square of the reduction and not its cube.
        double power = reduction * reduction * (cones.Matrices is null ? reduction : 1);
        double sigma = Math.Clamp(power, LeastCentering, MostCentering);
        sigma = Math.Max(sigma, options.PathTolerance);

        double weight = Math.Min(1, reach.Shorter / ShortPredictor);
        cones.WriteTarget(point, trial, weight, sigma * mu, target);
        double kappaTarget = sigma * mu - point.Tau * point.Kappa - weight * trial.Tau * trial.Kappa;
        newton.Solve(1 - sigma, target, kappaTarget, direction);
        var limits = steps.ToBoundary(direction);

        for (int corrector = 0; corrector < correctors && limits.Shorter < LongStep; corrector++)
        {
            var aim = new StepLengths(limits.Primal + Ambition, limits.Dual + Ambition).AtMost(1);
            double low = sigma * mu / ProductRange, high = sigma * mu * ProductRange;
            target.CopyTo(trialTarget, 0);
            cones.CorrectTarget(point, direction, aim, low, high, trialTarget);
            double kappaChange = Orthant.CentralityChange(
                (point.Tau + aim.Primal * direction.Tau) * (point.Kappa + aim.Dual * direction.Kappa), low, high);
            newton.Solve(1 - sigma, trialTarget, kappaTarget + kappaChange, trial);
            double before = Length(limits), share = WeighCorrector(ref limits);
            Vectors.Combine(1 - share, target, share, trialTarget, target);
            kappaTarget += share * kappaChange;
            if (!(Length(limits) - before > RequiredGain * Ambition))
            {
                break;
            }
        }

        limits = newton.Complete(1 - sigma, direction) ? steps.ToBoundary(direction) : limits;
        return (direction, steps.Choose(direction, limits));
    }

    /// <summary>
    /// Moves the direction the share of the way to the trial that gives the longest step (Colombo and Gondzio, 2008).
    /// The trial's pairs hold each blend in turn, which saves the memory of a third direction.
    /// </summary>
    private double WeighCorrector(ref StepLengths limits)
    {
        double best = 0, previous = 0, held = 1;
        for (int count = Weights; count > 0; count--)
        {
            double share = (double)count / Weights;
            if (share < held)
            {
                trial.BlendPairs(direction, trial, share / held);
                held = share;
            }

            var reach = steps.ToBoundary(trial);
            if (Length(reach) > Length(limits))
            {
                (best, limits) = (share, reach);
            }

            // The step's length has one peak over the shares.
            if (!(Length(reach) > previous) || reach.Shorter >= 1)
            {
                break;
            }

            previous = Length(reach);
        }

        if (best == 1 && held == 1)
        {
            (direction, trial) = (trial, direction);
        }
        else if (best > 0)
        {
            direction.BlendUnknowns(direction, trial, best);
            direction.BlendPairs(direction, trial, best / held);
        }

        return best;
    }

    private static double Length(StepLengths limits) =>
        Math.Sqrt(Math.Min(1, limits.Primal) * Math.Min(1, limits.Dual));
}
