using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint;

/// <summary>
/// Measures the <see cref="Residuals"/> of an iterate in the problem's own units, relative to the largest term. These
/// are the measures that the tolerances among the options apply to. They say when an answer is worth checking; the
/// check, which holds each row and cost to its own scale, says whether it is one.
/// </summary>
internal sealed class AccuracyMeasure
{
    /// <summary>
    /// A row or a cost in small units is lost beside the largest term, so the scaled problem is measured too. With this
    /// multiple of the tolerances, that costs no iteration where the units are alike.
    /// </summary>
    private const double ScaledLeniency = 10;

    /// <summary>
    /// Down to this share of its scale, an objective gets the same digits in any units. An optimum of zero pays for
    /// that with an iteration or two.
    /// </summary>
    private const double SmallObjective = 2e-3;

    /// <summary>The share of the two objectives' parts by which rounding alone makes them differ.</summary>
    private const double LastPlaces = 1e-15;

    private readonly StandardForm form;
    private readonly Residuals residuals;

    /// <summary>What a unit of a scaled row and of the scaled objective is in the problem.</summary>
    private readonly double[] rowUnits;
    private readonly double objectiveUnit;

    /// <summary>The largest term that a unit of a scaled level, or of a marginal, causes in the problem.</summary>
    private readonly double[] levelTerms, marginalTerms;
    private readonly double largestRightSide, largestCost, leastObjective;

    public AccuracyMeasure(StandardForm form, Residuals residuals)
    {
        (this.form, this.residuals) = (form, residuals);
        var scales = form.Scales;
        rowUnits = Array.ConvertAll(scales.Rows, factor => scales.Primal / factor);
        objectiveUnit = scales.Primal * scales.Dual;
        leastObjective = form.ObjectiveScale * (form.IsFinishedByBasis ? 1 : SmallObjective);
        levelTerms = LevelTerms();
        marginalTerms = MarginalTerms();
        largestRightSide = Math.Max(1, Vectors.WeightedMaximum(form.RightSide, rowUnits));
        largestCost = Math.Max(1, LargestAsCost(form.Costs));
    }

    /// <summary>The accuracy of the iterate for which the residuals were last updated.</summary>
    public Accuracy Of(Iterate point)
    {
        double tau = point.Tau;
        double cost = Vectors.Dot(form.Costs, point.X);
        double halfQuadratic = Vectors.Dot(residuals.Curvature, point.X) / (2 * tau);
        double dualValue = form.DualValue(point);
        double primalObjective = objectiveUnit * (cost + halfQuadratic) / tau + form.ObjectiveConstant;
        double dualObjective = objectiveUnit * (dualValue - halfQuadratic) / tau + form.ObjectiveConstant;
        double objectiveSize = Math.Max(leastObjective, Math.Min(Math.Abs(primalObjective), Math.Abs(dualObjective)));
        double gapNoise = LastPlaces * (Math.Abs(cost) + halfQuadratic + Math.Abs(dualValue));
        double gap = Math.Max(0, Math.Abs(cost + 2 * halfQuadratic - dualValue) - gapNoise);

        double primalResidual = PrimalResidual(point);
        double dualResidual = LargestAsCost(residuals.Columns);
        double levelTerm = Vectors.WeightedMaximum(point.X, levelTerms);
        double marginalTerm = Vectors.WeightedMaximum(point.Y, marginalTerms);
        double curvatureTerm = LargestAsCost(residuals.Curvature);
        double primalError = Math.Max(
            primalResidual / Math.Max(tau * largestRightSide, levelTerm),
            ScaledError(residuals.Rows, Vectors.Maximum(point.X), tau));
        double dualError = Math.Max(
            dualResidual / Math.Max(tau * largestCost, Math.Max(marginalTerm, curvatureTerm)),
            ScaledError(residuals.Columns, Math.Max(Vectors.Maximum(point.Y), Vectors.Maximum(point.Z)), tau));
        bool leansToRay = point.Kappa > tau;
        return new Accuracy
        {
            PrimalResidual = primalResidual / tau,
            DualResidual = dualResidual / tau,
            PrimalError = primalError,
            DualError = dualError,
            PrimalObjective = primalObjective,
            DualObjective = dualObjective,
            Gap = objectiveUnit * gap / tau / objectiveSize,
            ObjectiveDoubt = objectiveUnit * WeighedResiduals(point) / (tau * tau) / objectiveSize,
            InfeasibilityError = RayError(residuals.DualActivity, 0, leansToRay ? dualValue : 0),
            UnboundednessError = RayError(
                residuals.Activity, Math.Max(tau, Vectors.Maximum(residuals.Curvature)), leansToRay ? -cost : 0),
        };
    }

    /// <summary>The largest of some scaled costs, in the problem's units.</summary>
    private double LargestAsCost(double[] values) =>
        form.Scales.Dual * Vectors.LargestQuotient(values, form.Scales.Columns);

    /// <summary>The larger of the primal and the dual residuals, each times its multipliers.</summary>
    private double WeighedResiduals(Iterate point) => Math.Max(
        Math.Abs(Vectors.Dot(residuals.Rows, point.Y) + Vectors.Dot(residuals.Bounds, point.Z)),
        Math.Abs(Vectors.Dot(residuals.Columns, point.X)));

    /// <summary>
    /// A ray has no units of its own, so it is measured in the scaled problem, against what it gains.
    /// </summary>
    private static double RayError(double activity, double otherResidual, double gain) =>
        gain > 0 ? Math.Max(otherResidual, activity) / gain : double.PositiveInfinity;

    /// <summary>The largest residual of the scaled problem, over its largest unknown or τ.</summary>
    private static double ScaledError(double[] residual, double size, double tau) =>
        Vectors.Maximum(residual) / Math.Max(tau, size) / ScaledLeniency;

    /// <summary>
    /// The largest of the rows' residuals, and of the terms by which x is outside τ times its bounds.
    /// </summary>
    private double PrimalResidual(Iterate point)
    {
        double tau = point.Tau;
        double[] x = point.X, limits = form.Limits;
        double largest = 0;
        for (int column = 0; column < form.BoundedCount; column++)
        {
            largest = double.MaxNative(largest, (tau * limits[column] - x[column]) * levelTerms[column]);
        }

        for (int column = 0; column < form.BoxedCount; column++)
        {
            double excess = tau * limits[form.BoundedCount + column] + x[column];
            largest = double.MaxNative(largest, excess * levelTerms[column]);
        }

        return Math.Max(Vectors.WeightedMaximum(residuals.Rows, rowUnits), largest);
    }

    private double[] LevelTerms()
    {
        var matrix = form.Matrix.Columns;
        var terms = new double[form.ColumnCount];
        for (int column = 0; column < terms.Length; column++)
        {
            double largest = 0;
            for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
            {
                largest = double.MaxNative(largest, Math.Abs(matrix.Values[entry]) * rowUnits[matrix.Indices[entry]]);
            }

            // A column that is in no row stands for itself.
            terms[column] = largest > 0 ? largest : form.Scales.Primal * Math.Abs(form.Scales.Columns[column]);
        }

        return terms;
    }

    private double[] MarginalTerms()
    {
        var matrix = form.Problem.Matrix;
        var largest = new double[matrix.RowCount];
        for (int entry = 0; entry < matrix.EntryCount; entry++)
        {
            int row = matrix.Indices[entry];
            largest[row] = double.MaxNative(largest[row], Math.Abs(matrix.Values[entry]));
        }

        return [.. form.RowSources.Select((row, place) => largest[row] * form.Scales.Dual * form.Scales.Rows[place])];
    }
}
