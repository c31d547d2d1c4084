using Farkas.Options;

namespace Farkas.InteriorPoint;

/// <summary>
/// Decides when the iterations end, and with what. An iterate has three distances, in multiples of the tolerances: from
/// being optimal, from proving infeasibility and from being an improving ray. The iterate with the least of them so far is
/// kept, so that a limit, a stall or a numerical breakdown returns the best point and not the last.
/// </summary>
internal sealed class TerminationCheck
{
    /// <summary>Residuals weighed by their multipliers may be this multiple of the gap tolerance.</summary>
    private const double DoubtAllowance = 10;

    /// <summary>An iteration gains if it leaves at most this share of a distance.</summary>
    private const double Gain = 0.9;

    /// <summary>The iterations without a gain that make a stall, far from an answer and near one.</summary>
    private const int Patience = 30;
    private const int PatienceNearAnswer = 5;

    /// <summary>The distance within which an answer is near, for the purpose of patience.</summary>
    private const double NearAnswer = 1e3;

    /// <summary>Stands for a tolerance of zero, so that distances stay finite and comparable.</summary>
    private const double LeastTolerance = 1e-30;

    private static readonly SolutionStatus[] Claims = [SolutionStatus.Optimal, SolutionStatus.PrimalInfeasibleCer, SolutionStatus.DualInfeasibleCer];
    private static readonly SolutionStatus[] NearClaims =
        [SolutionStatus.NearOptimal, SolutionStatus.NearPrimalInfeasibleCer, SolutionStatus.NearDualInfeasibleCer];

    private readonly StandardForm form;
    private readonly SolveContext context;
    private readonly InteriorPointOptions options;
    private readonly Func<Solution, bool> accept;
    private readonly double primalTolerance, dualTolerance, gapTolerance, rayTolerance, muReduction;
    private readonly double[] records = [double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity];
    private readonly Iterate best;
    private Accuracy bestAccuracy;
    private double bestDistance = double.PositiveInfinity;
    private int bestClaim;
    private int lastGain;
    private double firstMu;
    private double muAtLastGain;

    public TerminationCheck(StandardForm form, SolveContext context, Func<Solution, bool> accept)
    {
        (this.form, this.context, this.accept, options) = (form, context, accept, context.Options.InteriorPoint);
        bool isConic = form.Problem.Cones.Length > 0;
        primalTolerance = Math.Max(LeastTolerance, isConic ? options.ConicPrimalTolerance : options.PrimalTolerance);
        dualTolerance = Math.Max(LeastTolerance, isConic ? options.ConicDualTolerance : options.DualTolerance);
        gapTolerance = Math.Max(LeastTolerance, isConic ? options.ConicGapTolerance : options.GapTolerance);
        rayTolerance = Math.Max(LeastTolerance, isConic ? options.ConicRayTolerance : options.RayTolerance);
        muReduction = isConic ? options.ConicComplementarityReduction : options.ComplementarityReduction;
        best = new Iterate(form);
    }

    /// <summary>The result if this iterate is the last, and null to go on.</summary>
    public Solution? Check(int iteration, Iterate point, Accuracy accuracy, double mu)
    {
        double gap = Math.Max(accuracy.Gap, accuracy.ObjectiveDoubt / DoubtAllowance) / gapTolerance;
        double optimality = Math.Max(gap, Math.Max(accuracy.PrimalError / primalTolerance, accuracy.DualError / dualTolerance));
        if (double.IsNaN(optimality) || !(mu > 0))
        {
            return GiveUp(Termination.Stall);
        }

        firstMu = iteration == 0 ? mu : firstMu;
        ReadOnlySpan<double> distances = [optimality, accuracy.InfeasibilityError / rayTolerance, accuracy.UnboundednessError / rayTolerance];
        for (int claim = 0; claim < distances.Length; claim++)
        {
            if (distances[claim] <= 1 && SolutionRecovery.Recover(form, point, accuracy, Claims[claim]) is var answer && accept(answer))
            {
                return answer;
            }

            if (distances[claim] < Gain * records[claim])
            {
                (records[claim], lastGain, muAtLastGain) = (distances[claim], iteration, mu);
            }

            // A ray that is still far off says less than any point does.
            if (distances[claim] < bestDistance && (claim == 0 || distances[claim] <= options.NearFactor))
            {
                best.CopyFrom(point);
                (bestAccuracy, bestDistance, bestClaim) = (accuracy, distances[claim], claim);
            }
        }

        int patience = bestDistance > NearAnswer ? Patience : mu < muReduction * firstMu && mu > Gain * muAtLastGain ? 1 : PatienceNearAnswer;
        return context.StopReason is not Termination.Ok and var reason ? GiveUp(reason)
            : iteration >= options.MaxIterations ? GiveUp(Termination.IterationLimit)
            : iteration - lastGain >= patience ? GiveUp(Termination.Stall)
            : null;
    }

    /// <summary>The best point so far, with the strongest status that it earns.</summary>
    public Solution GiveUp(Termination reason)
    {
        if (double.IsPositiveInfinity(bestDistance))
        {
            return new Solution { Termination = reason };
        }

        var status = bestDistance <= options.NearFactor ? NearClaims[bestClaim]
            : bestAccuracy.PrimalError <= primalTolerance ? SolutionStatus.PrimalFeasible
            : bestAccuracy.DualError <= dualTolerance ? SolutionStatus.DualFeasible
            : SolutionStatus.Unknown;
        return SolutionRecovery.Recover(form, best, bestAccuracy, status) with { Termination = reason };
    }
}
