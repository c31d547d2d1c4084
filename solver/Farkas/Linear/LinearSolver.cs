using Farkas.Checking;
using Farkas.Options;
using Farkas.Presolve;

namespace Farkas.Linear;

/// <summary>The pipeline for linear problems: presolve, optimize, postsolve, check, and further work while the check fails.</summary>
internal static class LinearSolver
{
    public static Solution Solve(Problem problem, SolveContext context, Solution? start)
    {
        var optimizer = context.Options.General.Optimizer == Optimizer.Free ? Optimizer.DualSimplex : context.Options.General.Optimizer;
        context.Report(new OptimizerStarted(OptimizerFamily.Simplex));
        var presolved = start?.Basis is null ? Presolver.Run(problem, context) : new PresolvedProblem(problem);
        var reduced = SimplexRun.Solve(presolved.Reduced, context, optimizer, start?.Basis, context.Options.Simplex.MaxIterations);
        var solution = AnswerCheck.Judge(problem, Rays.Polish(problem, presolved.Postsolve(reduced))) with { Effort = reduced.Effort };
        context.Report(new OptimizerFinished(OptimizerFamily.Simplex, context.ElapsedSeconds));
        return solution;
    }
}
