using Farkas.MixedInteger.Formulation;
using Farkas.Modeling.Derivatives;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// sign · f(x) ≤ weight · t, for a convex or concave function and a column t of the master. Where f has no usable
/// gradient, the tangent is taken a little way towards a point inside its domain. The tape holds its last point and
/// workers share it, so it is locked.
/// </summary>
internal sealed class ConvexTerm(FunctionTape tape, double sign, int epigraph, double weight, double[] inside)
    : IConvexConstraint
{
    /// <summary>Beside a larger gradient, the simplex method cannot tell t's coefficient from zero.</summary>
    private const double MaxGradient = 1e7;

    /// <summary>
    /// A tangent gives way by this share of its terms, for the rounding in the function and its gradient.
    /// </summary>
    private const double EvaluationError = 1e-13;

    private readonly double[] moved = new double[tape.Variables.DefaultIfEmpty().Max() + 1];

    public IEnumerable<ConvexPart> Parts =>
        [new([.. tape.Variables, epigraph], IsCone: false, (levels, cuts) => Separate(levels, isRay: false, cuts))];

    public double ViolationAt(double[] levels)
    {
        lock (tape)
        {
            double value = sign * tape.Evaluate(levels);
            return double.IsFinite(value)
                ? (value - (weight * levels[epigraph])) / Math.Max(1e-2, Math.Abs(value))
                : double.PositiveInfinity;
        }
    }

    public void Separate(double[] levels, bool isRay, List<LinearRow> cuts)
    {
        foreach (double length in isRay ? (double[])[1, 30, 1e3] : [0])
        {
            AddTangent(column => isRay ? inside[column] + (length * levels[column]) : levels[column], cuts);
        }
    }

    public void AddCutsFrom(Solution solution, List<LinearRow> cuts)
    {
        if (solution.VariableLevels is { } levels && solution.SolutionStatus != SolutionStatus.DualInfeasibleCer)
        {
            AddTangent(column => levels[column], cuts);
        }
    }

    private void AddTangent(Func<int, double> levelOf, List<LinearRow> cuts)
    {
        lock (tape)
        {
            foreach (double share in (ReadOnlySpan<double>)[0, 1e-6, 1e-4, 1e-2, 0.1, 0.5, 0.9, 0.99, 1])
            {
                Array.ForEach(tape.Variables, column =>
                    moved[column] = levelOf(column) + (share * (inside[column] - levelOf(column))));
                double value = tape.Evaluate(moved);
                if (double.IsFinite(value) && tape.Differentiate()
                    && Array.TrueForAll(tape.Gradient, slope => Math.Abs(slope) <= MaxGradient))
                {
                    var terms = tape
                        .Variables.Zip(tape.Gradient, (column, slope) => (Column: column, Slope: sign * slope))
                        .Where(term => term.Slope != 0)
                        .ToArray();
                    double magnitude = Math.Abs(value) + terms.Sum(term => Math.Abs(term.Slope * moved[term.Column]));
                    cuts.Add(
                        new LinearRow(
                            [.. terms.Select(term => term.Column), epigraph],
                            [.. terms.Select(term => term.Slope), -weight],
                            double.NegativeInfinity,
                            terms.Sum(term => term.Slope * moved[term.Column])
                                - (sign * value)
                                + (EvaluationError * magnitude),
                            isIntegral: false));
                    return;
                }
            }
        }
    }
}
