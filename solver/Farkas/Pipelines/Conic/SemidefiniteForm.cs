using Farkas.Optimizers.InteriorPoint;
using Farkas.Options;
using Farkas.Pipelines.Linear;
using Farkas.Transforms;
using Farkas.Transforms.Chordal;
using Farkas.Transforms.Presolve;

namespace Farkas.Pipelines.Conic;

/// <summary>Some semidefinite matrices were split into cliques of these orders.</summary>
internal sealed record MatricesDecomposed(int Matrices, int[] CliqueOrders) : ProgressEvent;

/// <summary>
/// Runs the interior-point optimizer on the form of a semidefinite problem that has the cheapest Schur complement: the
/// problem or its dual, with sparse matrices split into cliques. Other problems follow <see cref="DualChoice"/>.
/// Presolve comes after that choice, because its substitutions would hide the matrix inequalities and the low rank of
/// their coefficients.
/// </summary>
internal static class SemidefiniteForm
{
    /// <summary>Each facial reduction makes the rows denser, and its multiplier larger than the one before.</summary>
    private const int MostFaces = 2;

    /// <summary>
    /// The dearer form is a remedy if its forecast is within this multiple of the other's, or is this small.
    /// </summary>
    private const double DearerForm = 100, CheapForecast = 1e9;

    /// <summary>
    /// The form that a free choice passes over, unless it costs too much. Its Schur complement is another matrix, whose
    /// rounding errors may be far smaller.
    /// </summary>
    public static SolveForm? OtherForm(Problem problem, SolveContext context)
    {
        double primal = SchurForecast.Of(problem), dual = SchurForecast.Of(new ConicDualForm(problem).Dual);
        bool isAffordable = Math.Max(primal, dual) <= Math.Max(CheapForecast, DearerForm * Math.Min(primal, dual));
        return context.Options.InteriorPoint.Form != SolveForm.Free || !isAffordable ? null
            : primal <= dual ? SolveForm.Dual : SolveForm.Primal;
    }

    public static Solution Optimize(
        Problem problem, SolveContext context, Func<Solution, bool>? accept = null, bool needsAlignedCones = false)
    {
        bool hasMatrices = problem.HasMatrices;
        if (!hasMatrices && (needsAlignedCones || !DualChoice.IsMade(problem, context.Options)))
        {
            return InteriorPointOptimizer.Solve(problem, context, accept, needsAlignedCones);
        }

        var choice = hasMatrices ? context.Options.InteriorPoint.Form : SolveForm.Dual;
        context.Work.Charge((100L * problem.VariableCount) + (50L * problem.Matrix.EntryCount));
        var dual = choice == SolveForm.Primal ? null : new ConicDualForm(problem);
        if (dual is null || (choice == SolveForm.Free && SchurForecast.Of(problem) <= SchurForecast.Of(dual.Dual)))
        {
            return Decompose(problem, context, accept, needsAlignedCones);
        }

        var mirrored = context with { Options = context.Options with { Data = context.Options.Data.Negated() } };
        context.Report(new FormChanged(IsDual: true));
        var solution = Decompose(dual.Dual, mirrored, Before(accept, dual.Recover), needsAlignedCones);
        context.Report(new FormChanged(IsDual: false));
        return dual.Recover(solution);
    }

    private static Func<Solution, bool>? Before(Func<Solution, bool>? accept, Func<Solution, Solution> restore) =>
        accept is null ? null : solution => accept(restore(solution));

    private static Solution Decompose(
        Problem problem, SolveContext context, Func<Solution, bool>? accept, bool needsAlignedCones, int faces = 0)
    {
        if (context.Options.Presolve.Use == PresolveMode.Off)
        {
            return InteriorPointOptimizer.Solve(problem, context, accept, needsAlignedCones);
        }

        if (faces < MostFaces && FacialReduction.Find(problem, context) is { } face)
        {
            return face.Restore(
                Decompose(face.Problem, context, Before(accept, face.Restore), needsAlignedCones, faces + 1));
        }

        var chordal = new ChordalDecomposition(problem, context);
        if (chordal.Summary is ( > 0 and int matrices, var orders))
        {
            context.Report(new MatricesDecomposed(matrices, orders));
        }

        var presolved = Presolver.Run(chordal.Problem, context);
        Solution Restore(Solution reduced) => chordal.Restore(presolved.Postsolve(reduced));
        return Restore(
            InteriorPointOptimizer.Solve(presolved.Reduced, context, Before(accept, Restore), needsAlignedCones));
    }
}
