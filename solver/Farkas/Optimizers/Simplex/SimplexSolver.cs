using Farkas.Optimizers.Tableau;
using Farkas.Options;

namespace Farkas.Optimizers.Simplex;

/// <summary>
/// Solves a <see cref="SimplexModel"/> again and again from the basis that it has. Each method works under altered
/// costs or bounds; what infeasibility is left once those are taken back goes to the other method, until a basis is
/// optimal as it stands.
/// </summary>
internal sealed class SimplexSolver
{
    /// <summary>The methods hand over to each other at most this often before the run counts as stalled.</summary>
    private const int MaxHandovers = 12;

    /// <summary>
    /// Each false ray that refinement forgives costs a restart, and many of them mean that it magnifies only noise.
    /// </summary>
    private const int MaxForgiven = 30;

    /// <summary>Refinement takes pivots down to this size, which is still ten times what a solve drops.</summary>
    private const double LeastPivot = 1e-13;

    private readonly SolveContext context;
    private readonly SimplexTableau tableau;
    private readonly Certificates certificates;
    private readonly DualSimplex dual;
    private readonly PrimalSimplex primal;
    private readonly SimplexSnapshot snapshot = new();

    /// <summary>
    /// Starts from the all-logical basis. The problem is a minimization; only its linear data are used.
    /// </summary>
    public SimplexSolver(Problem problem, SolveContext context)
    {
        this.context = context;
        Model = new SimplexModel(problem, context);
        tableau = Model.Tableau;
        certificates = new Certificates(tableau);
        dual = new DualSimplex(tableau, Model.Monitor, certificates, context.Options.Simplex.DualSelection);
        primal = new PrimalSimplex(tableau, Model.Monitor, certificates, context.Options.Simplex.PrimalSelection);
    }

    public SimplexModel Model { get; }

    public long Iterations => Model.Monitor.Iterations;

    /// <summary>The method that an optimizer choice names, or null if it leaves that open.</summary>
    public static SimplexMethod? MethodOf(Optimizer optimizer) => optimizer switch
    {
        Optimizer.PrimalSimplex => SimplexMethod.Primal,
        Optimizer.DualSimplex => SimplexMethod.Dual,
        Optimizer.PrimalDualSimplex => SimplexMethod.PrimalDual,
        _ => null,
    };

    /// <summary>Replaces the all-logical basis by a better first one, where the options ask for that.</summary>
    public void Crash(SimplexMethod method)
    {
        var options = context.Options.Simplex;
        bool isPrimal = method == SimplexMethod.Primal;
        double fixedShare = isPrimal ? options.PrimalCrash : options.DualCrash;
        bool hasCrashed = Model.Factor() && Tableau.Crash.Run(tableau, fixedShare, keepDualFeasible: !isPrimal);
        if (hasCrashed && !isPrimal)
        {
            ComputeEdgeWeights();
        }
    }

    /// <summary>
    /// Computes the dual edge weights of a basis that was set from outside. That pays before a long dual run.
    /// </summary>
    public void ComputeEdgeWeights()
    {
        if (Model.Factor())
        {
            dual.Weights.ComputeExactly(Model.Monitor);
        }
    }

    /// <summary>The method that suits the present basis: the primal one if it is feasible, else the dual one.</summary>
    public SimplexMethod SuitableMethod()
    {
        if (!Model.Factor())
        {
            return SimplexMethod.Dual;
        }

        tableau.ComputePrimals();
        return tableau.LargestPrimalInfeasibility() <= tableau.Tolerance ? SimplexMethod.Primal : SimplexMethod.Dual;
    }

    /// <summary>The method for a basis that is nearly optimal, and so should not be given up for a phase 1.</summary>
    public SimplexMethod CleaningMethod() =>
        SuitableMethod() == SimplexMethod.Primal ? SimplexMethod.Primal : SimplexMethod.PrimalDual;

    /// <summary>
    /// A long run: perturbed from the start where that helps, and ending on a recomputed, refined solution.
    /// </summary>
    public SimplexOutcome Solve(SimplexMethod method, long iterationLimit = long.MaxValue, bool perturb = true)
    {
        var outcome = Run(method, iterationLimit, thorough: true, perturb);
        if (outcome == SimplexOutcome.Infeasible)
        {
            certificates.RefineFarkasRay();
        }
        else if (outcome == SimplexOutcome.Unbounded)
        {
            certificates.RefineImprovingRay();
        }

        return outcome;
    }

    /// <summary>
    /// Solves on from the present basis, whatever the last outcome was, with the tolerances divided by a power of two.
    /// Each level, marginal and entry of a ray comes out right to its own last place. It costs some twenty passes over
    /// the matrix, besides the pivots, and knows no cutoff.
    /// </summary>
    public SimplexOutcome Refine(double magnification = 1 << 10, long iterationLimit = long.MaxValue)
    {
        if (!Model.Factor() || (tableau.Factor.UpdateCount > 0 && !tableau.Refactor()))
        {
            return SimplexOutcome.Stopped;
        }

        var monitor = Model.Monitor;
        var saved = (monitor.LowerCutoff, monitor.UpperCutoff, monitor.ReportsProgress);
        (monitor.LowerCutoff, monitor.UpperCutoff) = (double.NegativeInfinity, double.PositiveInfinity);
        monitor.ReportsProgress = false;
        tableau.SmallestPivot = Math.Max(LeastPivot, SimplexTableau.UsualSmallestPivot / magnification);
        var refinement = new IterativeRefinement(tableau);
        refinement.Enter(magnification);
        var outcome = SolveErrors(refinement, iterationLimit);
        refinement.Leave();
        tableau.SmallestPivot = SimplexTableau.UsualSmallestPivot;
        (monitor.LowerCutoff, monitor.UpperCutoff, monitor.ReportsProgress) = saved;
        return tableau.IsFactored ? outcome : SimplexOutcome.Stopped;
    }

    /// <summary>
    /// A dual run after small changes, with the least overhead. It stops once the optimum is proved to be above the
    /// cutoff.
    /// </summary>
    public SimplexOutcome Resolve(long iterationLimit = long.MaxValue, double cutoff = double.PositiveInfinity)
    {
        Model.Monitor.UpperCutoff = Model.Scale(cutoff);
        var outcome = Run(SimplexMethod.Dual, iterationLimit, thorough: false, perturb: false);
        Model.Monitor.UpperCutoff = double.PositiveInfinity;
        return outcome;
    }

    /// <summary>
    /// A valid lower bound on the optimum from the present basis, whatever the outcome was, or minus infinity.
    /// </summary>
    public double DualBound() => Model.Factor() ? Model.Unscale(certificates.DualBound()) : double.NegativeInfinity;

    /// <summary>
    /// After <see cref="SimplexOutcome.Infeasible"/>, the marginal of a column or row in the Farkas ray.
    /// </summary>
    public double RayMarginal(int variable) => certificates.Ray[variable] / tableau.Variables.Scales[variable];

    /// <summary>The same for all rows.</summary>
    public double[] RayMarginals() => [.. Enumerable.Range(Model.ColumnCount, Model.RowCount).Select(RayMarginal)];

    /// <summary>
    /// After <see cref="SimplexOutcome.Unbounded"/>, the level of a column or row in the improving ray.
    /// </summary>
    public double RayLevel(int variable) => certificates.Ray[variable] * tableau.Variables.Scales[variable];

    /// <summary>Remembers the present state, for strong branching and diving.</summary>
    public void Save()
    {
        if (Model.Factor() && tableau.NeedsFactor)
        {
            tableau.Refactor();
        }

        if (tableau.IsFactored && !tableau.DualsAreFresh)
        {
            tableau.ComputeDuals();
        }

        snapshot.Save(tableau);
    }

    /// <summary>
    /// Returns to the saved state. The caller has first put costs and bounds back as they were, and removed no row.
    /// </summary>
    public void Restore() => snapshot.Restore(tableau);

    /// <summary>
    /// Magnified, the rounding of the data can look like a ray, as when supplies and demands balance only in decimals.
    /// Such a ray proves nothing of the true problem, so its cause is forgiven and the solve goes on.
    /// </summary>
    private SimplexOutcome SolveErrors(IterativeRefinement refinement, long iterationLimit)
    {
        long end = Iterations + Math.Min(iterationLimit, long.MaxValue - Iterations);
        for (int attempt = 0; attempt < MaxForgiven; attempt++)
        {
            var outcome = Solve(CleaningMethod(), end - Iterations, perturb: false);
            if (outcome == SimplexOutcome.Infeasible && !certificates.Contradicts(refinement.Lower, refinement.Upper))
            {
                refinement.ForgiveBounds(certificates.Ray);
            }
            else if (outcome == SimplexOutcome.Unbounded && !certificates.Improves(refinement.Costs))
            {
                refinement.ForgiveCost(certificates.Ray);
            }
            else
            {
                return outcome;
            }
        }

        return SimplexOutcome.Stalled;
    }

    private SimplexOutcome Run(SimplexMethod method, long iterationLimit, bool thorough, bool perturb)
    {
        Model.Monitor.StartRun(iterationLimit);
        tableau.Work.Charge(300 + (4L * tableau.Variables.Count));
        for (int handover = 0; handover < MaxHandovers; handover++)
        {
            if (!Model.Factor())
            {
                return SimplexOutcome.Stopped;
            }

            bool isPrimal = method == SimplexMethod.Primal;
            var outcome = isPrimal
                ? primal.Run()
                : dual.Run(thorough, perturb && handover == 0, skipPhaseOne: method == SimplexMethod.PrimalDual);

            // A dual run that was cut short may have been in phase 1, whose values belong to artificial bounds.
            bool wasCutShort = outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Infeasible);
            bool needsPrimals = tableau.BoundsAltered || (!isPrimal && wasCutShort && thorough);
            tableau.RestoreCosts();
            if (tableau.BoundsAltered)
            {
                tableau.RestoreBounds();
            }

            if (needsPrimals && tableau.IsFactored)
            {
                tableau.ComputePrimals();
            }

            if (outcome == SimplexOutcome.Optimal)
            {
                if (Confirm(thorough) is not { } next)
                {
                    return outcome;
                }

                method = next;
            }
            else if (outcome == SimplexOutcome.Stalled || (outcome == SimplexOutcome.Unbounded && !isPrimal))
            {
                method = isPrimal ? SimplexMethod.PrimalDual : SimplexMethod.Primal;
            }
            else
            {
                return outcome;
            }
        }

        return SimplexOutcome.Stalled;
    }

    /// <summary>
    /// Null if the basis is optimal under the true costs and bounds, else the method that can mend it.
    /// </summary>
    private SimplexMethod? Confirm(bool thorough)
    {
        if (thorough)
        {
            tableau.RefinePrimals();
            tableau.ComputeDuals(steps: 2);
        }
        else if (!tableau.DualsAreFresh)
        {
            tableau.ComputeDuals();
        }

        // The margin keeps rounding from handing a basis back and forth.
        const double Margin = 1.5;
        return tableau.LargestPrimalInfeasibility() > Margin * tableau.Tolerance ? SimplexMethod.Dual
            : tableau.Variables.NextDualInfeasible(0, Margin * tableau.DualTolerance) >= 0 ? SimplexMethod.Primal
            : null;
    }
}
