using Farkas.LinearAlgebra;

namespace Farkas.Analysis.Checking;

/// <summary>
/// Judges row and cone multipliers as a proof of infeasibility. They combine the constraints into one linear
/// inequality, which no point within the variables' bounds may satisfy. A coefficient of it that points at an infinite
/// bound must be the remainder of terms that cancel: being small is no excuse, since the variable can be as large as it
/// likes.
/// </summary>
internal sealed class FarkasRay
{
    private Violation residuals;
    private TermSum gain;
    private RayLeak leak;

    /// <summary>The levels, if there are any, are the point at which curved rows are linearized.</summary>
    public FarkasRay(
        Problem problem, double[] multipliers, double[]? coneMultipliers, double[]? levels,
        Func<bool>? isOverdue = null)
    {
        var lagrangian = new Lagrangian(problem, levels, multipliers, coneMultipliers, hasObjective: false);
        (RowMarginals, gain) = (lagrangian.RowMarginals, lagrangian.Constant);
        VariableMarginals = new double[problem.VariableCount];
        ConeMarginals = problem.Cones.Length == 0 ? null : [.. coneMultipliers ?? VariableMarginals];
        var isMember = ConeMoves.Members(problem);
        var excused = new List<int>();
        for (int column = 0; column < VariableMarginals.Length; column++)
        {
            var terms = lagrangian.SlopeOf(column);
            var (slope, largestTerm) = (terms.Value, terms.LargestTerm);
            bool cancels = Math.Abs(slope) <= Allowance.Cancellation * largestTerm;
            double bound = Lagrangian.BoundOf(slope, problem.ColumnLower[column], problem.ColumnUpper[column]);
            if (double.IsFinite(bound))
            {
                VariableMarginals[column] = Math.Abs(slope) <= Allowance.LastPlaces(largestTerm) ? 0 : slope;
                gain.Add(slope, bound);
                leak.AddTerm(VariableMarginals[column], bound, largestCoefficient: 1);
            }
            else if (ConeMarginals is not null && isMember[column] && !cancels)
            {
                // The cone's multiplier can take the residual, and is then judged by whether it still lies in the cone.
                ConeMarginals[column] += slope;
            }
            else
            {
                residuals.Note(Math.Abs(slope), Allowance.Cancellation * largestTerm, column);
                leak.AddResidual(slope);
                if (slope != 0 && cancels)
                {
                    excused.Add(column);
                }
            }
        }

        // The further tests take passes over the matrix, which a ray that has failed already is spared.
        if (residuals.Excess <= 1 && excused.Count > 0)
        {
            ChargeToImpliedBounds(problem, lagrangian, excused);
        }

        double[] sizes = leak.IsEmpty ? [] : RayCleaning.RowSizes(problem);
        for (int row = 0; row < sizes.Length; row++)
        {
            double bound = Lagrangian.BoundOf(RowMarginals[row], problem.RowLower[row], problem.RowUpper[row]);
            leak.AddTerm(RowMarginals[row], bound, sizes[row]);
        }

        Cones = ConeMoves.OfRay(problem, ConeMarginals, isDual: true, isOverdue);
    }

    public double[] RowMarginals { get; }

    public double[] VariableMarginals { get; }

    public double[]? ConeMarginals { get; }

    /// <summary>By how much the combined inequality fails at best.</summary>
    public double Gain => gain.Value;

    public Violation Residuals => residuals;

    public ConeMoves Cones { get; }

    /// <summary>The worst residual in multiples of its allowance. The ray is a proof if this is at most 1.</summary>
    public double Excess => Gain > Allowance.RayGain * gain.LargestTerm
        ? Math.Max(Math.Max(residuals.Excess, Cones.Violation.Excess), leak.Excess(Gain))
        : double.PositiveInfinity;

    /// <summary>Charges residuals to the bounds that rows with one variable give.</summary>
    private void ChargeToImpliedBounds(Problem problem, Lagrangian lagrangian, List<int> columns)
    {
        var withRows = new TidyPoint(problem, new double[problem.VariableCount]);
        foreach (int column in columns)
        {
            double slope = lagrangian.SlopeOf(column).Value;
            double bound = Lagrangian.BoundOf(slope, withRows.Lower[column], withRows.Upper[column]);
            gain.Add(double.IsFinite(bound) ? Math.Min(0, slope * bound) : 0);
        }
    }
}
