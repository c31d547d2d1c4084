using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// A dual bound for c in the exponential cone c ≤ b log(a/b) with a constant b. If no row and no cost keeps c from
/// rising, some optimum has it on the cone's surface, and so at least at the logarithm of a's lower bound. This is the
/// dual bound strengthening of Achterberg, Bixby, Gu, Rothberg and Weninger (2020), with the cone as c's only lock. The
/// bound lets <see cref="ImpliedCoefficients"/> take the big M out of a switched row y ≤ c + M(1 - z).
/// </summary>
internal sealed class HypographBounds : IReduction
{
    /// <summary>The bound gives way by this share of its terms, for the rounding in the logarithm.</summary>
    private const double EvaluationError = 1e-13;

    public string Name => "hypograph bounds";

    public ReductionScope Scope => ReductionScope.Model;

    public int Apply(PresolveModel model, int index)
    {
        var problem = model.Original;
        if (problem.OrderedSets.Length > 0)
        {
            return 0;
        }

        int count = 0;
        foreach (var cone in problem.Cones.Where(cone => cone.Kind == ConeKind.Exponential))
        {
            var (argument, scale, logarithm) = (cone.Members[0], cone.Members[1], cone.Members[2]);
            double b = model.Lower[scale];
            if (b > 0 && b == model.Upper[scale] && MayRise(model, logarithm)
                && LowerBound(model, argument) is > 0 and double a)
            {
                double value = b * Math.Log(a / b);
                double bound = a == b ? 0 : value - (EvaluationError * (b + Math.Abs(value)));
                bound = Math.Min(bound, model.Upper[logarithm]);
                if (double.IsFinite(bound) && bound > model.Lower[logarithm])
                {
                    model.SetBounds(logarithm, bound, model.Upper[logarithm]);
                    count++;
                }
            }
        }

        return count;
    }

    private static bool MayRise(PresolveModel model, int column)
    {
        bool mayRise = model.Costs[column] <= 0 && !model.IsInteger[column];
        foreach (var (row, _, value) in model.Column(column))
        {
            mayRise &= double.IsInfinity(value > 0 ? model.RowUpper[row] : model.RowLower[row]);
        }

        return mayRise;
    }

    /// <summary>A member is often a copy of a formula, whose bounds only its equation shows.</summary>
    private static double LowerBound(PresolveModel model, int column)
    {
        double bound = model.Lower[column];
        foreach (var (row, _, value) in model.Column(column))
        {
            bound = Math.Max(bound, model.ImpliedBounds(row, column, value).Lower);
        }

        return bound;
    }
}
