using Farkas.Options;

namespace Farkas.Linear;

/// <summary>What the free choices come to for a presolved linear problem: which optimizer, and on which form.</summary>
internal static class OptimizerChoice
{
    public static Optimizer For(Problem problem) =>
        (double)problem.ConstraintCount * problem.Matrix.EntryCount < 2e6 ? Optimizer.DualSimplex : Optimizer.Intpnt;

    public static bool PrefersDualForm(Problem problem, Optimizer optimizer, SolverOptions options) =>
        (optimizer == Optimizer.Intpnt ? options.InteriorPoint.Form : options.Simplex.Form) switch
        {
            SolveForm.Free => false,
            var form => form == SolveForm.Dual,
        };
}
