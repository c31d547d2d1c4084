using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ordering;
using Farkas.Optimizers.InteriorPoint.Cones;
using Farkas.Optimizers.InteriorPoint.Kkt;
using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// The homogeneous self-dual interior-point method (Andersen and Andersen, 2000), for a minimization with linear rows,
/// bounds, cones and a convex quadratic objective. It ends with τ > 0 at an optimum, or with κ > 0 at a certificate.
/// </summary>
internal sealed class InteriorPointOptimizer
{
    /// <summary>Each run sees some eight orders of magnitude further than the one before, and costs as much.</summary>
    private const int MostRescalings = 3;

    private readonly StandardForm form;
    private readonly ConeProduct cones;
    private readonly KktSolver kkt;
    private readonly SolveContext context;
    private readonly TerminationCheck termination;
    private readonly Iterate point;
    private readonly Residuals residuals;
    private readonly NewtonSystem newton;
    private readonly PredictorCorrector search;
    private int iteration;

    private InteriorPointOptimizer(
        StandardForm form, ConeProduct cones, KktSolver kkt, SolveContext context, AnswerDemands? demands)
    {
        (this.form, this.cones, this.kkt, this.context) = (form, cones, kkt, context);
        var options = context.Options.InteriorPoint;
        termination = new TerminationCheck(form, context, new AnswerTrial(form, cones, kkt, context, demands));
        point = new StartingPoint(form, cones, options).Choose(kkt);
        MemoryBudget.Reclaim(form.Matrix.Columns.EntryCount);
        residuals = new Residuals(form);
        newton = new NewtonSystem(form, cones, kkt, point, residuals);
        search = new PredictorCorrector(form, cones, newton, point, options, kkt.FactorToSolveRatio);
    }

    /// <summary>
    /// Returns levels and marginals without a basis, a certificate, or the best point with the reason for stopping.
    /// While <paramref name="accept"/> refuses an answer that meets the tolerances, the answer is polished and the
    /// iterations go on as long as they gain. After a stall they start again, in the units of the point reached.
    /// </summary>
    public static Solution Solve(
        Problem problem, SolveContext context, Func<Solution, bool>? accept = null, bool needsAlignedCones = false)
    {
        if (EmptyLines.FindCertificate(problem) is { } certificate && accept?.Invoke(certificate) != false)
        {
            return certificate;
        }

        using var team = new WorkerTeam(context.Options.General.Threads);
        var isolation = new ConeIsolation(problem);
        var demands = accept is null
            ? null
            : new AnswerDemands(answer => accept(isolation.Restore(answer)), needsAlignedCones);
        var (best, units) = Run(isolation.Isolated, null, context, demands, team);
        for (int count = 0; count < MostRescalings && units is not null; count++)
        {
            context.Report(new Recovery("starting again in the units of the last point"));
            var (next, nextUnits) = Run(isolation.Isolated, units, context.AfterInterior(best.Effort), demands, team);

            // In the same units a run would only repeat itself.
            bool repeats = nextUnits?.Objective == units.Objective && nextUnits.Columns.SequenceEqual(units.Columns);
            units = repeats ? null : nextUnits;
            best = Outcomes.Better(best, next) with { Effort = best.Effort + next.Effort };
        }

        return isolation.Restore(best);
    }

    /// <summary>One run from a new start. After a stall that other units may help, it also gives those.</summary>
    private static (Solution Solution, SolutionUnits? NextUnits) Run(
        Problem problem, SolutionUnits? units, SolveContext context, AnswerDemands? demands, WorkerTeam team)
    {
        double startSeconds = context.ElapsedSeconds;
        var form = new StandardForm(problem, units, context, team);
        context.Work.Charge(form.SetupWork);
        var schur = SchurComplement.Of(form, context, team);
        if (schur?.Refusal(context) is { } refusal)
        {
            return (refusal, null);
        }

        var cones = new ConeProduct(form, schur?.Blocks);
        double orderStartSeconds = context.ElapsedSeconds;
        context.Report(new OrderingStarted());
        if (KktSolver.Create(form, cones, schur, context, team) is not { } kkt)
        {
            var reason = context.ShouldStop ? context.StopReason : Termination.NumericalProblem;
            return (new Solution { Termination = reason }, null);
        }

        context.Report(Plan(form, kkt.Layout) with
        {
            Threads = team.Count,
            SetupSeconds = context.ElapsedSeconds - startSeconds,
            OrderSeconds = context.ElapsedSeconds - orderStartSeconds,
        });
        var run = new InteriorPointOptimizer(form, cones, kkt, context, demands);
        var solution = run.Iterate();
        bool hasRunOut = solution.Termination == Termination.IterationLimit
            ? problem.Cones.Length > 0
            : solution.Termination == Termination.Stall && !cones.IsSymmetric;
        if (hasRunOut && run.point.IsIllPosed)
        {
            solution = solution with { ProblemStatus = ProblemStatus.IllPosed };
        }

        double flops = kkt.Factorizations * kkt.Layout.Flops;
        bool mayRescale = solution.Termination == Termination.Stall && demands is not null && !form.IsFinishedByBasis
            && !run.termination.LooksIllPosed;
        return (
            solution with { Effort = new SolveEffort(0, run.iteration, 0, flops) },
            mayRescale ? SolutionUnits.Of(form, run.termination.RoughOptimum ?? run.point) : null);
    }

    private static FactorPlanned Plan(StandardForm form, KktLayout layout) => new()
    {
        Constraints = form.RowCount,
        Variables = form.ColumnCount,
        Cones = form.Problem.Cones.Length,
        UsesDissection = layout.Symbolic.Ordering == OrderingMethod.NestedDissection,
        NonzerosBefore = layout.IsDense ? layout.FactorNonzeros : layout.Reduced.EntryCount,
        NonzerosAfter = layout.FactorNonzeros,
        OffendingColumns = layout.OffendingColumns,
        Flops = layout.Flops,
    };

    private Solution Iterate()
    {
        var measure = new AccuracyMeasure(form, residuals);
        for (; ; iteration++)
        {
            context.Work.Charge(form.IterationWork);
            residuals.Update(point);
            var accuracy = measure.Of(point);
            double mu = residuals.Complementarity / (cones.Degree + 1);
            context.Report(
                new InteriorIteration(iteration, accuracy, point.Kappa / point.Tau, mu, context.ElapsedSeconds));
            if (termination.Check(iteration, point, accuracy, mu, newton.HasFailed) is { } solution)
            {
                return solution;
            }

            if (FindStep(mu, out var settled) is not var (direction, lengths))
            {
                return settled ?? termination.GiveUp(context.ShouldStop ? context.StopReason : Termination.Stall);
            }

            point.Advance(direction, lengths);
        }
    }

    /// <summary>
    /// Factors and searches, again with a safer factorization while the solves fail. Null if none exists, or if
    /// the best point so far is <paramref name="settled"/> on, which costs far less.
    /// </summary>
    private (Iterate Direction, StepLengths Lengths)? FindStep(double mu, out Solution? settled)
    {
        settled = null;
        for (int attempt = 0; newton.Factor(); attempt++)
        {
            var step = search.Search(mu);
            if (cones.Matrices is not null && context.ShouldStop)
            {
                // The dense kernels may have returned early.
                return null;
            }

            if (newton.HasFailed && attempt == 0 && (settled = termination.Settle()) is not null)
            {
                return null;
            }

            if (!newton.HasFailed || !kkt.Strengthen(attempt))
            {
                return step;
            }

            if (kkt.IsPrecise && (settled = termination.LeaveToBasis(kkt.Layout.PreciseFlops)) is not null)
            {
                return null;
            }
        }

        return null;
    }
}
