using Farkas.Optimizers.InteriorPoint.Semidefinite;
using Farkas.Options;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// Decides when the iterations end, and with what. An iterate has three distances, in multiples of the tolerances: from
/// being optimal, from proving infeasibility and from being an improving ray. Within a distance of 1 it is offered to
/// the caller's check. The nearest point and the nearest ray so far are kept, so that a limit, a stall or a numerical
/// breakdown returns the best iterate and not the last.
/// </summary>
internal sealed class TerminationCheck
{
    /// <summary>
    /// The iterations without a gain in any distance that make a stall: while μ still falls, and once it does not. A
    /// solution far out makes every distance grow for a long time, as the iterates turn towards it.
    /// </summary>
    private const int Patience = 30, ShortPatience = 6;

    /// <summary>This near an answer, a rough step that gains nothing means that the precision is used up.</summary>
    private const double BreakdownDistance = 1e3;

    /// <summary>
    /// After polishing has failed, it is not tried again until the distance is this share of what it was.
    /// </summary>
    private const double PolishingGain = 1e-2;

    /// <summary>
    /// Polishing costs several iterations. While each of those takes the distance to this share, a few are tried first.
    /// </summary>
    private const double FastGain = 0.25;
    private const int MostRefusalsBeforePolishing = 3;

    /// <summary>
    /// A point within this distance has its leading digits, and may be worth polishing after a stall.
    /// </summary>
    private const double RoughDistance = 1e5;

    /// <summary>The check's tolerances are about this multiple of the options' defaults.</summary>
    private const double SettlingDistance = 50;

    /// <summary>A precise factorization of this many flops takes a few milliseconds.</summary>
    private const double CheapPreciseFlops = 2e6;

    private readonly StandardForm form;
    private readonly SolveContext context;
    private readonly InteriorPointOptions options;
    private readonly AnswerTrial trial;
    private readonly Tolerances tolerances;

    /// <summary>
    /// Whether the options ask for no more than the check does, so that its word is enough after a stall.
    /// </summary>
    private readonly bool checkSuffices;
    private readonly TauTrend? tauTrend;
    private readonly Record bestPoint, bestRay;
    private Progress optimumProgress = new(), infeasibilityProgress = new(), unboundednessProgress = new();
    private Progress muProgress = new();
    private double firstMu;
    private double polishedDistance = double.PositiveInfinity;
    private int refusals;
    private bool leansToRay;

    public TerminationCheck(StandardForm form, SolveContext context, AnswerTrial trial)
    {
        (this.form, this.context, this.trial, options) = (form, context, trial, context.Options.InteriorPoint);
        bool hasCones = form.Problem.Cones.Length > 0;
        tolerances = Tolerances.Of(options, hasCones);
        checkSuffices = trial.HasCheck
            && !tolerances.IsTighterThan(Tolerances.Of(new InteriorPointOptions(), hasCones));
        tauTrend = TauTrend.For(form);
        (bestPoint, bestRay) = (new Record(form), new Record(form));
    }

    /// <summary>The best point, if it is near enough to an optimum to tell the sizes of its values.</summary>
    public Iterate? RoughOptimum => bestPoint.Distance <= RoughDistance ? bestPoint.Iterate : null;

    /// <summary>Whether the iterates near feasibility only by growing, which other units would merely hide.</summary>
    public bool LooksIllPosed => tauTrend is { IsVanishing: true };

    /// <summary>The result if this iterate is the last, and null to go on.</summary>
    /// <param name="iteration">The iterate's number in this run.</param>
    /// <param name="point">The iterate.</param>
    /// <param name="accuracy">Its measures.</param>
    /// <param name="mu">Its average complementarity product.</param>
    /// <param name="wasRough">Whether the step to it came from inaccurate solves.</param>
    public Solution? Check(int iteration, Iterate point, Accuracy accuracy, double mu, bool wasRough)
    {
        if (double.IsNaN(tolerances.OptimumDistance(accuracy)) || !(mu > 0))
        {
            return GiveUp(Termination.Stall);
        }

        leansToRay = point.Kappa > point.Tau;
        tauTrend?.Note(mu, point.Tau);
        firstMu = iteration == 0 ? mu : firstMu;
        if ((TryOptimum(point, accuracy) ?? TryRays(point, accuracy) ?? TryCutoffs(point, accuracy)) is { } answer)
        {
            return answer;
        }

        return context.StopReason is not Termination.Ok and var reason ? GiveUp(reason)
            : iteration >= options.MaxIterations ? GiveUp(Termination.IterationLimit)
            : HasStalled(accuracy, mu, wasRough) ? GiveUp(Termination.Stall)
            : null;
    }

    /// <summary>
    /// For when the precision runs out: the best point, if it is near and the check accepts it. Linear and
    /// semidefinite problems have their own ways to finish.
    /// </summary>
    public Solution? Settle() =>
        checkSuffices && form.Problem is { Cones.Length: > 0, HasMatrices: false }
        && bestPoint.Distance is > 1 and <= SettlingDistance
            ? trial.AsItIs(bestPoint.Iterate, bestPoint.Accuracy)
            : null;

    /// <summary>
    /// For when only dear factorizations in doubled precision would help: the best point, if basis identification
    /// follows and can start from it.
    /// </summary>
    public Solution? LeaveToBasis(double preciseFlops) =>
        form.IsFinishedByBasis && preciseFlops > CheapPreciseFlops && RoughOptimum is not null
            ? GiveUp(Termination.Stall)
            : null;

    /// <summary>The best iterate so far, with the strongest status that it earns.</summary>
    public Solution GiveUp(Termination reason)
    {
        if (LastChance(reason) is { } answer)
        {
            return answer;
        }

        // The way to a distant optimum passes close by a ray, which says nothing once the iterates have turned away.
        if (leansToRay && bestRay.Distance <= options.NearFactor && bestRay.Distance < bestPoint.Distance)
        {
            var near = bestRay.Status == SolutionStatus.PrimalInfeasibleCer
                ? SolutionStatus.NearPrimalInfeasibleCer
                : SolutionStatus.NearDualInfeasibleCer;
            return SolutionRecovery.Ray(form, bestRay.Iterate, near) with { Termination = reason };
        }

        if (reason == Termination.Stall && LooksIllPosed)
        {
            return new Solution { ProblemStatus = ProblemStatus.IllPosed, Termination = reason };
        }

        return bestPoint.IsEmpty
            ? new Solution { Termination = reason }
            : PointWith(bestPoint.Iterate, bestPoint.Accuracy, StatusOfBestPoint(reason), reason);
    }

    private Solution? TryOptimum(Iterate point, Accuracy accuracy)
    {
        if (LooksIllPosed)
        {
            return null;
        }

        double distance = tolerances.OptimumDistance(accuracy);
        bool isFalling = distance < FastGain * bestPoint.Distance;
        bestPoint.Note(point, accuracy, distance, SolutionStatus.Optimal);
        if (!(distance <= 1))
        {
            return null;
        }

        if (trial.AsItIs(point, accuracy) is { } answer)
        {
            return trial.Centered(point, accuracy) ?? answer;
        }

        bool waits = isFalling && ++refusals <= MostRefusalsBeforePolishing;
        return !waits && distance < PolishingGain * polishedDistance ? Polish(point, accuracy, distance) : null;
    }

    private Solution? Polish(Iterate point, Accuracy accuracy, double distance)
    {
        polishedDistance = distance;
        return trial.Polished(point, accuracy);
    }

    private Solution? TryRays(Iterate point, Accuracy accuracy)
    {
        return Try(tolerances.InfeasibilityDistance(accuracy), SolutionStatus.PrimalInfeasibleCer)
            ?? Try(tolerances.UnboundednessDistance(accuracy), SolutionStatus.DualInfeasibleCer);

        Solution? Try(double distance, SolutionStatus status)
        {
            if (distance <= Math.Max(RoughDistance, options.NearFactor))
            {
                bestRay.Note(point, accuracy, distance, status);
            }

            return distance <= 1 ? trial.AsRay(point, status) : null;
        }
    }

    private Solution? TryCutoffs(Iterate point, Accuracy accuracy)
    {
        var data = context.Options.Data;
        bool isBelow = accuracy.PrimalError <= tolerances.Primal && accuracy.PrimalObjective < data.LowerCutoff;
        bool isAbove = accuracy.DualError <= tolerances.Dual && accuracy.DualObjective > data.UpperCutoff;
        return isBelow ? PointWith(point, accuracy, SolutionStatus.PrimalFeasible, Termination.ObjectiveCut)
            : isAbove ? PointWith(point, accuracy, SolutionStatus.DualFeasible, Termination.ObjectiveCut)
            : null;
    }

    /// <summary>
    /// What passes the caller's check is a proof, though it misses the tolerances that were aimed at.
    /// </summary>
    private Solution? LastChance(Termination reason)
    {
        if (trial.HasCheck && bestRay.Distance <= RoughDistance
            && trial.AsRay(bestRay.Iterate, bestRay.Status, isLast: true) is { } ray)
        {
            return ray;
        }

        // Far from an optimum the iterates can grow until their last places hide every violation from the check.
        bool isWorthTrying = checkSuffices && reason == Termination.Stall && !form.IsFinishedByBasis
            && bestPoint.Distance < polishedDistance && !LooksIllPosed;
        return isWorthTrying && RoughOptimum is { } point
            ? trial.AsItIs(point, bestPoint.Accuracy) ?? trial.Polished(point, bestPoint.Accuracy)
            : null;
    }

    private SolutionStatus StatusOfBestPoint(Termination reason)
    {
        // Iterates that stall or lean to a ray have huge terms, beside which any residuals look small.
        bool mayBeInflated = reason == Termination.Stall || bestPoint.Iterate.Kappa > bestPoint.Iterate.Tau;
        return bestPoint.Distance <= options.NearFactor ? SolutionStatus.NearOptimal
            : mayBeInflated ? SolutionStatus.Unknown
            : bestPoint.Accuracy.PrimalError <= tolerances.Primal ? SolutionStatus.PrimalFeasible
            : bestPoint.Accuracy.DualError <= tolerances.Dual ? SolutionStatus.DualFeasible
            : SolutionStatus.Unknown;
    }

    private Solution PointWith(Iterate point, Accuracy accuracy, SolutionStatus status, Termination reason) =>
        SolutionRecovery.Point(form, point, accuracy, status) with { Termination = reason };

    private bool HasStalled(Accuracy accuracy, double mu, bool wasRough)
    {
        optimumProgress.Note(tolerances.OptimumDistance(accuracy));
        infeasibilityProgress.Note(tolerances.InfeasibilityDistance(accuracy));
        unboundednessProgress.Note(tolerances.UnboundednessDistance(accuracy));
        muProgress.Note(Math.Max(mu, tolerances.MuReduction * firstMu));
        int idle = Math.Min(
            optimumProgress.IdleIterations,
            Math.Min(infeasibilityProgress.IdleIterations, unboundednessProgress.IdleIterations));
        bool isNear = Math.Min(bestPoint.Distance, bestRay.Distance) <= BreakdownDistance;
        bool hasBrokenDown = wasRough && idle > 0 && isNear;
        return hasBrokenDown || idle >= Patience || Math.Min(idle, muProgress.IdleIterations) >= ShortPatience;
    }

    /// <summary>The iterate with the least distance so far, and the status that it is near to.</summary>
    private sealed class Record(StandardForm form)
    {
        private Iterate? iterate;

        public Iterate Iterate => iterate ??= new Iterate(form);

        public Accuracy Accuracy { get; private set; }

        public double Distance { get; private set; } = double.PositiveInfinity;

        public SolutionStatus Status { get; private set; }

        public bool IsEmpty => double.IsPositiveInfinity(Distance);

        public void Note(Iterate point, Accuracy accuracy, double distance, SolutionStatus status)
        {
            if (distance < Distance)
            {
                Iterate.CopyFrom(point);
                (Accuracy, Distance, Status) = (accuracy, distance, status);
            }
        }
    }
}
