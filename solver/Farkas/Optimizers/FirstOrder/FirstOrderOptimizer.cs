using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.FirstOrder;

/// <summary>What a caller wants of the first-order optimizer.</summary>
/// <param name="Tolerance">No point is offered while one of its relative errors is above this.</param>
/// <param name="Scales">What the errors are relative to.</param>
/// <param name="Accepts">Whether a point or a ray ends the run.</param>
internal sealed record FirstOrderDemands(double Tolerance, ErrorScales Scales, Func<Solution, bool> Accepts);

/// <summary>
/// Restarted Halpern PDHG for a linear minimization. It only multiplies by the matrix, so it needs no memory beyond two
/// copies of that and some vectors. It reaches a few digits quickly, and further ones at a rate that the problem sets.
/// </summary>
internal sealed class FirstOrderOptimizer
{
    /// <summary>η. The scaling leaves ‖A‖ at most 1.</summary>
    private const double StepSize = 0.998;

    /// <summary>A measurement costs a little more than a step.</summary>
    private const int StepsBetweenMeasurements = 40;

    /// <summary>
    /// After a refusal, the next offer waits until the error has halved or the steps have grown by a tenth.
    /// </summary>
    private const double OfferGain = 0.5, OfferGrowth = 1.1;

    /// <summary>Rays are sought whenever the steps have grown by this factor and the error has not halved.</summary>
    private const double RayGrowth = 1.3;

    /// <summary>
    /// A run has stalled if it is ten times as long as when its error last halved, and has either taken many steps or
    /// come down to the rounding errors.
    /// </summary>
    private const long Patience = 10, PatientSteps = 500_000;
    private const double RoundingError = 1e-15;

    /// <summary>
    /// About a second: the most work between two lines of the log, which also come as the steps double.
    /// </summary>
    private const long WorkBetweenReports = 1_000_000_000;

    private readonly SaddleProblem problem;
    private readonly SolveContext context;
    private readonly FirstOrderDemands demands;
    private readonly HalpernIteration iteration;
    private readonly StepMeasure measure;
    private readonly PrimalWeight weight;
    private readonly RestartRule restarts = new();
    private long steps;
    private long reportedSteps;
    private long raySteps;
    private (double Error, long Steps) lastOffer = (double.PositiveInfinity, 0);
    private (double Error, long Steps) lastHalving = (double.PositiveInfinity, 0);

    private FirstOrderOptimizer(SaddleProblem problem, SolveContext context, FirstOrderDemands demands)
    {
        (this.problem, this.context, this.demands) = (problem, context, demands);
        iteration = new HalpernIteration(problem);
        measure = new StepMeasure(problem, iteration);
        weight = new PrimalWeight(problem);
    }

    private double Tau => StepSize / weight.Value;

    private double Sigma => StepSize * weight.Value;

    /// <summary>
    /// The point or ray that was accepted, or else the last point with the reason for stopping. A point that is offered
    /// is called optimal, for the caller's check to confirm or to weaken.
    /// </summary>
    public static Solution Solve(Problem problem, SolveContext context, FirstOrderDemands demands)
    {
        double start = context.ElapsedSeconds;
        using var team = new WorkerTeam(context.Options.General.Threads);
        if (SaddleProblem.Of(problem, context, team) is not { } saddle)
        {
            return new Solution { Termination = context.StopReason };
        }

        MemoryBudget.Reclaim(problem.Matrix.EntryCount);
        var run = new FirstOrderOptimizer(saddle, context, demands);
        context.Report(new FirstOrderPrepared(
            team.Count, problem.ConstraintCount, problem.VariableCount, problem.Matrix.EntryCount,
            context.ElapsedSeconds - start));
        return run.Iterate() with { Effort = new SolveEffort(0, run.steps, 0, 0) };
    }

    private Solution Iterate()
    {
        iteration.Restart(Tau, Sigma);
        while (true)
        {
            var limit = Advance();
            context.Work.Charge(2 * problem.ProductWork);
            var accuracy = measure.Update(demands.Scales);
            var answer = Conclude(ErrorScales.Worst(accuracy), limit);
            if (answer is not null || IsReportDue())
            {
                reportedSteps = steps;
                context.Report(new FirstOrderProgress(steps, accuracy, context.ElapsedSeconds));
            }

            if (answer is not null)
            {
                return answer;
            }

            if (restarts.IsDue(measure.FixedPointError(Tau, Sigma), iteration.Steps, steps))
            {
                weight.Update(Math.Sqrt(measure.Columns.Travel), Math.Sqrt(measure.Rows.Travel), accuracy);
                iteration.Restart(Tau, Sigma);
            }
        }
    }

    /// <summary>Steps on to the next measurement, which a limit brings forward. Returns that limit, if any.</summary>
    private Termination Advance()
    {
        long allowed = context.Options.FirstOrder.MaxIterations;
        while (true)
        {
            var limit = ++steps >= allowed ? Termination.IterationLimit : context.StopReason;
            bool keeps = limit != Termination.Ok || iteration.Steps == 0 || steps % StepsBetweenMeasurements == 0;
            context.Work.Charge(problem.ProductWork);
            iteration.Step(keeps);
            if (keeps)
            {
                return limit;
            }
        }
    }

    private bool IsReportDue() =>
        steps >= 2 * reportedSteps || (steps - reportedSteps) * problem.ProductWork >= WorkBetweenReports;

    /// <summary>The result if this step is the last, and null to go on.</summary>
    private Solution? Conclude(double error, Termination limit)
    {
        if (!double.IsFinite(error))
        {
            return new Solution { Termination = Termination.NumericalProblem };
        }

        lastHalving = error < OfferGain * lastHalving.Error ? (error, steps) : lastHalving;
        bool hasStalled = (steps >= PatientSteps || error < RoundingError)
            && steps >= Patience * Math.Max(lastHalving.Steps, StepsBetweenMeasurements);
        var reason = limit == Termination.Ok && hasStalled ? Termination.Stall : limit;
        var answer = limit == Termination.Ok ? OfferPoint(error) ?? OfferRays() : null;
        return answer ?? (reason == Termination.Ok ? null : Point() with { Termination = reason });
    }

    private Solution? OfferPoint(double error)
    {
        bool isNew = error < OfferGain * lastOffer.Error || steps >= OfferGrowth * lastOffer.Steps;
        if (error > demands.Tolerance || !isNew)
        {
            return null;
        }

        lastOffer = (error, steps);
        var point = Point();
        return demands.Accepts(point) ? point : null;
    }

    private Solution? OfferRays()
    {
        if (steps < RayGrowth * Math.Max(StepsBetweenMeasurements, Math.Max(raySteps, lastHalving.Steps)))
        {
            return null;
        }

        raySteps = steps;
        context.Work.Charge(8 * problem.ProductWork);
        var ray = new DriftRays(problem, iteration).Candidates().FirstOrDefault(demands.Accepts);
        MemoryBudget.Reclaim(problem.Problem.Matrix.EntryCount);
        return ray;
    }

    private Solution Point()
    {
        context.Work.Charge(6 * problem.ProductWork);
        return problem.Recover(iteration.Levels.Image, iteration.Multipliers.Image) with
        {
            ProblemStatus = ProblemStatus.PrimalAndDualFeasible,
            SolutionStatus = SolutionStatus.Optimal,
        };
    }
}
