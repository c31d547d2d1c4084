using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Optimizers.InteriorPoint.Kkt;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>What the caller of the optimizer asks of an answer, beyond the tolerances among the options.</summary>
/// <param name="Accepts">The check on the caller's own problem.</param>
/// <param name="NeedsAlignedCones">
/// Whether each cone's dual must be a multiple of its reflected point, as the marginal of a quadratic row requires. Off
/// the central path the two agree only to the root of the gap.
/// </param>
internal sealed record AnswerDemands(Func<Solution, bool> Accepts, bool NeedsAlignedCones = false);

/// <summary>Offers an iterate to the caller's check: as it is, polished, or cleaned into a ray.</summary>
internal sealed class AnswerTrial(
    StandardForm form, ConeProduct cones, KktSolver kkt, SolveContext context, AnswerDemands? demands)
{
    /// <summary>
    /// An iterate is interior, so it has noise where a ray has zeros, and a sum of nothing but noise does not cancel.
    /// Components below these shares of the largest are dropped, the likeliest share first.
    /// </summary>
    private static readonly double[] NoiseShares = [1e-7, 1e-4, 1e-10, 1e-13, 0];

    /// <summary>The operations of an iteration that nobody waits for: some tens of microseconds.</summary>
    private const long CheapIteration = 20_000;

    /// <summary>Newton's method for the center converges quadratically, once a step or two have come near.</summary>
    private const int CenteringSteps = 4;

    private Polishing? polishing;
    private Iterate? cleaned;

    /// <summary>Without a check, nothing but the tolerances can vouch for an answer.</summary>
    public bool HasCheck => demands is not null;

    /// <summary>The iterate as an optimum, or null if the check refuses it.</summary>
    public Solution? AsItIs(Iterate point, Accuracy accuracy) =>
        Accepted(SolutionRecovery.Point(form, point, accuracy, SolutionStatus.Optimal));

    /// <summary>The first optimum that the check accepts as the iterate is polished, or null.</summary>
    public Solution? Polished(Iterate point, Accuracy accuracy)
    {
        polishing ??= new Polishing(form, cones, kkt, context, demands?.NeedsAlignedCones == true);
        return polishing.Steps(point)
            .Select(polished => AsItIs(polished, accuracy))
            .FirstOrDefault(answer => answer is not null);
    }

    /// <summary>
    /// The iterate brought to the central path, where that is cheap and the check accepts it, or null. The steps in
    /// exponential and power cones end far from the path, where the levels are right only to the root of the gap.
    /// </summary>
    public Solution? Centered(Iterate point, Accuracy accuracy)
    {
        if (!HasCheck || cones.IsSymmetric || form.IterationWork > CheapIteration)
        {
            return null;
        }

        var centering = new Polishing(form, cones, kkt, context, alignsCones: true);
        Solution? answer = null;
        for (int count = 0; count < CenteringSteps && centering.Steps(point).FirstOrDefault() is { } next; count++)
        {
            point = next;
            answer = AsItIs(point, accuracy) ?? answer;
        }

        return answer;
    }

    /// <summary>The first certificate of this kind that the check accepts as the iterate is cleaned, or null.</summary>
    public Solution? AsRay(Iterate point, SolutionStatus status, bool isLast = false)
    {
        // A linear problem's next iterate costs less than the checks of all shares, and is the cleaner one.
        double[] shares = !HasCheck ? [0] : form.Problem.IsLinear && !isLast ? NoiseShares[..1] : NoiseShares;
        cleaned ??= new Iterate(form);
        var triedCounts = new HashSet<int>();
        foreach (double share in shares)
        {
            cleaned.CopyFrom(point);
            int dropped = DropBelow(share, status == SolutionStatus.PrimalInfeasibleCer ? cleaned.Y : cleaned.X);
            if (triedCounts.Add(dropped) && Accepted(SolutionRecovery.Ray(form, cleaned, status)) is { } ray)
            {
                return ray;
            }
        }

        return null;
    }

    private static int DropBelow(double share, double[] values)
    {
        double floor = share * values.Aggregate(0.0, (largest, value) => Math.Max(largest, Math.Abs(value)));
        int dropped = 0;
        for (int index = 0; index < values.Length; index++)
        {
            if (Math.Abs(values[index]) < floor)
            {
                values[index] = 0;
                dropped++;
            }
        }

        return dropped;
    }

    private Solution? Accepted(Solution answer) => demands is null || demands.Accepts(answer) ? answer : null;
}
