using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>Turns an iterate of the standard form into a solution of the problem behind it.</summary>
internal static class SolutionRecovery
{
    /// <summary>The iterate divided by τ, with a status that is no certificate.</summary>
    public static Solution Point(StandardForm form, Iterate point, Accuracy accuracy, SolutionStatus status)
    {
        var problem = form.Problem;
        var levels = Levels(form, point, form.Scales.Primal / point.Tau, isRay: false);
        double[] gradient = [.. problem.Costs];
        problem.QuadraticObjective?.MultiplyAdd(levels, gradient);
        var activities = new double[problem.ConstraintCount];
        problem.Matrix.MultiplyAdd(levels, activities);
        return PointMarginals(form, point, gradient) with
        {
            SolutionStatus = status,
            ProblemStatus = status switch
            {
                SolutionStatus.Optimal or SolutionStatus.NearOptimal => ProblemStatus.PrimalAndDualFeasible,
                SolutionStatus.PrimalFeasible => ProblemStatus.PrimalFeasible,
                SolutionStatus.DualFeasible => ProblemStatus.DualFeasible,
                _ => ProblemStatus.Unknown,
            },
            VariableLevels = levels,
            ConstraintLevels = activities,
            Objective = accuracy.PrimalObjective,
            Bound = accuracy.DualObjective,
        };
    }

    /// <summary>The iterate's y or x as a certificate with this status, scaled to gain about 1.</summary>
    public static Solution Ray(StandardForm form, Iterate point, SolutionStatus status)
    {
        if (status is SolutionStatus.PrimalInfeasibleCer or SolutionStatus.NearPrimalInfeasibleCer)
        {
            double factor = 1 / Math.Abs(form.DualValue(point) * form.Scales.Primal);
            var marginals = RayMarginals(form, point, factor);
            return marginals with { SolutionStatus = status, ProblemStatus = ProblemStatus.PrimalInfeasible };
        }

        double gain = Math.Abs(Vectors.Dot(form.Costs, point.X) * form.Scales.Dual);
        return new Solution
        {
            SolutionStatus = status,
            ProblemStatus = ProblemStatus.DualInfeasible,
            VariableLevels = Levels(form, point, 1 / gain, isRay: true),
        };
    }

    private static double[] Levels(StandardForm form, Iterate point, double factor, bool isRay)
    {
        double[] levels = isRay ? new double[form.FixedLevels.Length] : [.. form.FixedLevels];
        for (int column = 0; column < form.ColumnCount; column++)
        {
            if (form.IsSlack(column))
            {
                continue;
            }

            var (lower, upper) = form.SourceBounds(column);
            if (isRay)
            {
                (lower, upper) = (double.IsFinite(lower) ? 0 : lower, double.IsFinite(upper) ? 0 : upper);
            }

            double level = factor * form.Scales.Columns[column] * point.X[column];
            levels[form.ColumnSources[column]] = Math.Min(upper, Math.Max(lower, level));
        }

        return levels;
    }

    /// <summary>A fixed variable's marginal is all that the rows leave of the objective's gradient.</summary>
    private static Solution PointMarginals(StandardForm form, Iterate point, double[] gradient)
    {
        var problem = form.Problem;
        double factor = form.Scales.Dual / point.Tau;
        double[] rowMarginals = RowMarginals(form, point, factor), marginals = gradient;
        problem.Matrix.MultiplyTransposeAdd(rowMarginals, marginals, -1);
        for (int column = 0; column < form.ColumnCount; column++)
        {
            if (!form.IsSlack(column))
            {
                marginals[form.ColumnSources[column]] =
                    factor * form.PairSum(point.Z, column) / form.Scales.Columns[column];
            }
        }

        return WithConesApart(problem, rowMarginals, marginals);
    }

    /// <summary>The bounds and cones take -A'y whole, so that a residual is left only where there is neither.</summary>
    private static Solution RayMarginals(StandardForm form, Iterate point, double factor)
    {
        var problem = form.Problem;
        double[] rowMarginals = RowMarginals(form, point, factor), marginals = new double[problem.VariableCount];
        problem.Matrix.MultiplyTransposeAdd(rowMarginals, marginals, -1);
        var ray = WithConesApart(problem, rowMarginals, marginals);
        for (int variable = 0; variable < marginals.Length; variable++)
        {
            marginals[variable] = OnFiniteBound(
                marginals[variable], problem.ColumnLower[variable], problem.ColumnUpper[variable]);
        }

        return ray;
    }

    private static double[] RowMarginals(StandardForm form, Iterate point, double factor)
    {
        var problem = form.Problem;
        var marginals = new double[problem.ConstraintCount];
        for (int row = 0; row < form.RowCount; row++)
        {
            int source = form.RowSources[row];
            double marginal = factor * form.Scales.Rows[row] * point.Y[row];
            marginals[source] = OnFiniteBound(marginal, problem.RowLower[source], problem.RowUpper[source]);
        }

        return marginals;
    }

    private static double OnFiniteBound(double marginal, double lower, double upper) =>
        double.IsFinite(marginal > 0 ? lower : upper) ? marginal : 0;

    /// <summary>A member has no bound of its own that could be active, so its marginal moves to its cone.</summary>
    private static Solution WithConesApart(Problem problem, double[] rowMarginals, double[] marginals)
    {
        var coneMarginals = new double[problem.Cones.Length == 0 ? 0 : problem.VariableCount];
        foreach (int member in problem.Cones.SelectMany(cone => cone.Members))
        {
            (coneMarginals[member], marginals[member]) = (marginals[member], 0);
        }

        return new Solution
        {
            ConstraintMarginals = rowMarginals,
            VariableMarginals = marginals,
            ConeMarginals = problem.Cones.Length == 0 ? null : coneMarginals,
        };
    }
}
