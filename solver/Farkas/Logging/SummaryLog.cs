using Farkas.Analysis.Checking;
using static Farkas.Logging.LogWriter;

namespace Farkas.Logging;

/// <summary>The solutions of a solve, with their statuses, objectives and infeasibilities.</summary>
internal sealed class SummaryLog(LogWriter log) : ILogSection
{
    private InteriorSolutionFound? interior;
    private string nonbasicKind = "Interior-point";

    public void Write(ProgressEvent progress)
    {
        interior = progress as InteriorSolutionFound ?? interior;
        if (progress
            is OptimizerStarted { Family: OptimizerFamily.FirstOrder or OptimizerFamily.InteriorPoint } started)
        {
            nonbasicKind = started.Family == OptimizerFamily.FirstOrder ? "First-order" : "Interior-point";
        }

        if (progress is SolveFinished finished)
        {
            WriteSolutions(finished);
        }
    }

    private void WriteSolutions(SolveFinished finished)
    {
        var (problem, solution) = finished;
        MeasuredSide[] Measure(Problem some, Solution its) =>
            finished.IsOverdue ? [] : new Assessment(some, its).Sides();
        if (interior is not null && !problem.IsDiscrete && solution.Basis is not null)
        {
            WriteSolution(
                "Interior-point", interior.Problem, interior.Solution, Measure(interior.Problem, interior.Solution));
        }

        bool isBasic = solution.Basis is not null || (solution.Effort.InteriorIterations == 0 && problem.IsLinear);
        string kind = problem.IsDiscrete ? "Integer" : isBasic ? "Basic" : nonbasicKind;
        WriteSolution(kind, problem, solution, finished.Sides ?? Measure(problem, solution));
        if (solution.Termination != Termination.Ok || solution.Message is not null)
        {
            string message = solution.Message is null ? "" : $" ({solution.Message})";
            log.Line($"Termination     : {solution.Termination.ToSymbol()}{message}");
        }
    }

    private void WriteSolution(string kind, Problem problem, Solution solution, MeasuredSide[] sides)
    {
        log.Line();
        log.Line($"{kind} solution");
        log.Line($"Problem status  : {solution.ProblemStatus.ToSymbol()}");
        log.Line($"Solution status : {solution.SolutionStatus.ToSymbol()}");
        bool showsCones = kind == "Interior-point" || problem.Cones.Length > 0;
        foreach (var side in sides)
        {
            string name = side.Kind == SideKind.Primal ? "Primal" : "Dual  ";
            string objective =
                side.Kind == SideKind.FarkasRay ? Scientific(side.Objective, 10) : log.Objective(side.Objective, 10);
            string coneText = showsCones ? $" cone infeas.: {Scientific(side.Cones, 2)}" : "";
            log.Line($"{name} - objective: {objective,-18} eq. infeas.: {Scientific(side.Equations, 2)} ",
                $"max bound infeas.: {Scientific(side.Bounds, 2)}{coneText}");
        }
    }
}
