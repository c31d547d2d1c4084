using Farkas.LinearAlgebra;

namespace Farkas.Analysis.Checking;

/// <summary>
/// Judges a direction as a proof of dual infeasibility: along it the objective falls, nothing curves, and no variable
/// or row moves towards a finite bound, but for the remainder of terms that cancel.
/// </summary>
internal sealed class ImprovingRay
{
    private Violation rows;
    private TermSum objective;
    private RayLeak leak;

    public ImprovingRay(Problem problem, double[] direction, Func<bool>? isOverdue = null)
    {
        Levels = new double[problem.VariableCount];
        var sums = new TermSum[problem.ConstraintCount];
        for (int column = 0; column < Levels.Length; column++)
        {
            if (!IsBlocked(direction[column], problem.ColumnLower[column], problem.ColumnUpper[column]))
            {
                Levels[column] = direction[column] + 0.0;
                objective.Add(problem.Costs[column], Levels[column]);
                PrimalMeasures.AddColumn(problem.Matrix, column, Levels[column], sums);
            }
        }

        RowLevels = Array.ConvertAll(sums, sum => sum.Value);
        for (int row = 0; row < sums.Length; row++)
        {
            if (IsBlocked(RowLevels[row], problem.RowLower[row], problem.RowUpper[row]))
            {
                rows.Note(Math.Abs(RowLevels[row]), Allowance.Cancellation * sums[row].LargestTerm, row);
                leak.AddResidual(RowLevels[row]);
            }
        }

        double[] sizes = leak.IsEmpty ? [] : RayCleaning.ColumnSizes(problem);
        for (int column = 0; column < sizes.Length; column++)
        {
            leak.AddTerm(Levels[column], problem.Costs[column], sizes[column]);
        }

        QuadraticTerms.NoteCurvature(problem, Levels, ref rows);
        NonlinearTerms.NoteCurvature(problem, Levels, ref rows);
        Cones = ConeMoves.OfRay(problem, Levels, isDual: false, isOverdue);
    }

    /// <summary>The direction, with zero for each component that runs into a finite bound.</summary>
    public double[] Levels { get; }

    public double[] RowLevels { get; }

    /// <summary>The objective's rate of change along the ray.</summary>
    public double Slope => objective.Value;

    public Violation Rows => rows;

    public ConeMoves Cones { get; }

    /// <summary>The worst residual in multiples of its allowance. The ray is a proof if this is at most 1.</summary>
    public double Excess => -Slope > Allowance.RayGain * objective.LargestTerm
        ? Math.Max(Math.Max(rows.Excess, Cones.Violation.Excess), leak.Excess(-Slope))
        : double.PositiveInfinity;

    private static bool IsBlocked(double rate, double lower, double upper) => double.IsFinite(rate > 0 ? upper : lower);
}
