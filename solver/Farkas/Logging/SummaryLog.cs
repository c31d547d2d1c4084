using Farkas.Checking;
using Farkas.Crossover;
using Farkas.Simplex;
using static Farkas.Logging.LogWriter;

namespace Farkas.Logging;

/// <summary>The end of a log: the solutions with their objectives and infeasibilities, and the work and time of each optimizer.</summary>
internal sealed class SummaryLog(LogWriter log) : ILogSection
{
    private readonly TimeSpan startCpuTime = Environment.CpuUsage.TotalTime;
    private readonly (long Count, double Seconds)[] crossoverPhases = new (long, double)[Enum.GetValues<CrossoverPhase>().Length];
    private (long Count, double Seconds) primalSimplex;
    private (long Count, double Seconds) dualSimplex;
    private InteriorSolutionFound? interior;
    private double interiorSeconds;
    private double crossoverSeconds;

    public void Write(ProgressEvent progress)
    {
        switch (progress)
        {
            case SimplexFinished finished:
                double primalShare = (double)finished.PrimalIterations / Math.Max(1, finished.PrimalIterations + finished.DualIterations);
                primalSimplex = (primalSimplex.Count + finished.PrimalIterations, primalSimplex.Seconds + (primalShare * finished.Seconds));
                dualSimplex = (dualSimplex.Count + finished.DualIterations, dualSimplex.Seconds + ((1 - primalShare) * finished.Seconds));
                break;
            case OptimizerFinished { Family: OptimizerFamily.InteriorPoint } finished:
                interiorSeconds += finished.Seconds;
                break;
            case CrossoverPhaseFinished finished:
                ref var phase = ref crossoverPhases[(int)finished.Phase];
                phase = (phase.Count + finished.Iterations, phase.Seconds + finished.Seconds);
                break;
            case CrossoverFinished finished:
                crossoverSeconds += finished.Seconds;
                break;
            case InteriorSolutionFound found:
                interior = found;
                break;
            case SolveFinished finished:
                WriteSolutions(finished.Problem, finished.Solution);
                WriteTimes(finished.Problem, finished.Solution);
                break;
        }
    }

    private void WriteSolutions(Problem problem, Solution solution)
    {
        if (interior is not null && !problem.IsDiscrete && solution.Basis is not null)
        {
            WriteSolution("Interior-point", interior.Problem, interior.Solution);
        }

        bool isBasic = solution.Basis is not null || (solution.Effort.InteriorIterations == 0 && problem.IsLinear);
        WriteSolution(problem.IsDiscrete ? "Integer" : isBasic ? "Basic" : "Interior-point", problem, solution);
        if (solution.Termination != Termination.Ok || solution.Message is not null)
        {
            log.Line($"Termination     : {solution.Termination.ToSymbol()}{(solution.Message is null ? "" : $" ({solution.Message})")}");
        }
    }

    private void WriteSolution(string kind, Problem problem, Solution solution)
    {
        log.Line();
        log.Line($"{kind} solution");
        log.Line($"Problem status  : {solution.ProblemStatus.ToSymbol()}");
        log.Line($"Solution status : {solution.SolutionStatus.ToSymbol()}");
        var (primal, dual) = AnswerCheck.Measure(problem, solution);
        bool showsCones = kind == "Interior-point" || problem.Cones.Length > 0;
        if (primal is not null)
        {
            WriteSide("Primal", log.Objective(primal.Objective, 10), primal.Rows, primal.Bounds, showsCones ? primal.Cones : null);
        }

        if (dual is not null && !problem.IsDiscrete)
        {
            string objective = primal is null ? Scientific(dual.Objective, 10) : log.Objective(dual.Objective, 10);
            WriteSide("Dual  ", objective, dual.Gradient, dual.Signs, showsCones ? dual.Cones : null);
        }
    }

    private void WriteSide(string side, string objective, Violation equations, Violation bounds, Violation? cones)
    {
        string coneText = cones is { } violation ? $" cone infeas.: {Scientific(violation.Largest, 2)}" : "";
        log.Line($"{side} - objective: {objective,-18} eq. infeas.: {Scientific(equations.Largest, 2)} max bound infeas.: {Scientific(bounds.Largest, 2)}{coneText}");
    }

    private void WriteTimes(Problem problem, Solution solution)
    {
        double cpuSeconds = (Environment.CpuUsage.TotalTime - startCpuTime).TotalSeconds;
        log.Line();
        log.Line($"{"Optimizer",-25} - real time  : {solution.Seconds,-10:0.00} cpu time: {cpuSeconds:0.00}");
        WriteTime("  Interior-point", "iterations : ", solution.Effort.InteriorIterations, interiorSeconds);
        WriteTime("    Basis identification", "", null, crossoverSeconds);
        foreach (var phase in Enum.GetValues<CrossoverPhase>())
        {
            WriteTime($"      {phase}", "iterations : ", crossoverPhases[(int)phase].Count, crossoverPhases[(int)phase].Seconds);
        }

        WriteTime("  Simplex", "", null, primalSimplex.Seconds + dualSimplex.Seconds);
        WriteTime("    Primal simplex", "iterations : ", primalSimplex.Count, primalSimplex.Seconds);
        WriteTime("    Dual simplex", "iterations : ", dualSimplex.Count, dualSimplex.Seconds);
        WriteTime("  Mixed integer", "relaxations: ", solution.Effort.Nodes, problem.IsDiscrete ? solution.Seconds : 0);
    }

    private void WriteTime(string part, string measure, long? count, double seconds) =>
        log.Line($"{part,-25} - {measure,-13}{count,-10} cpu time: {seconds:0.00}");
}
