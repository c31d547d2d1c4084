using Farkas.Optimizers.InteriorPoint.Semidefinite;

namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>The cone K of a standard form: the product of the bounds' orthant and the cones of variables.</summary>
internal sealed class ConeProduct : ICone
{
    private readonly ICone[] factors;
    private readonly Range memberPairs;

    public ConeProduct(StandardForm form, MatrixBlocks? blocks = null)
    {
        Bounds = new Orthant(form.BoundPairCount);
        Cone[] secondOrder = Array.FindAll(form.Problem.Cones, cone => cone.IsSecondOrder);
        Cone[] nonsymmetric = Array.FindAll(form.Problem.Cones, cone => cone.IsNonsymmetric);
        int before = secondOrder.Sum(cone => cone.Members.Length);
        IMemberCone[] memberCones =
        [
            new SecondOrderCones(secondOrder, form.BoundPairCount, form.FirstMember),
            new NonsymmetricCones(nonsymmetric, form.BoundPairCount + before, form.FirstMember + before),
        ];
        MemberCones = Array.FindAll(memberCones, cone => cone.Degree > 0);
        Nonsymmetric = MemberCones.OfType<NonsymmetricCones>().FirstOrDefault();
        memberPairs = form.BoundPairCount..form.FirstMatrixPair;
        Matrices = blocks is null ? null : new SemidefiniteCones(blocks, form.FirstMatrixPair);
        factors = Matrices is null ? [Bounds, .. MemberCones] : [Bounds, .. MemberCones, Matrices];
        Degree = factors.Sum(cone => cone.Degree);
    }

    public Orthant Bounds { get; }

    public IMemberCone[] MemberCones { get; }

    public SemidefiniteCones? Matrices { get; }

    public NonsymmetricCones? Nonsymmetric { get; }

    public bool IsSymmetric => Nonsymmetric is null;

    public int Degree { get; }

    public void WriteIdentity(Span<double> pairs)
    {
        foreach (var cone in factors)
        {
            cone.WriteIdentity(pairs);
        }
    }

    public double Margin(ReadOnlySpan<double> pairs)
    {
        double least = double.PositiveInfinity;
        foreach (var cone in factors)
        {
            least = Math.Min(least, cone.Margin(pairs));
        }

        return least;
    }

    public bool UpdateScaling(Iterate point) => Array.TrueForAll(factors, cone => cone.UpdateScaling(point));

    public void WriteTarget(Iterate point, Iterate predictor, double weight, double mu, Span<double> target)
    {
        foreach (var cone in factors)
        {
            cone.WriteTarget(point, predictor, weight, mu, target);
        }
    }

    public void CorrectTarget(
        Iterate point, Iterate direction, StepLengths step, double low, double high, Span<double> target)
    {
        foreach (var cone in factors)
        {
            cone.CorrectTarget(point, direction, step, low, high, target);
        }
    }

    public StepLengths InverseStepLimits(Iterate point, Iterate direction)
    {
        StepLengths largest = default;
        foreach (var cone in factors)
        {
            var limits = cone.InverseStepLimits(point, direction);
            largest = new StepLengths(Math.Max(largest.Primal, limits.Primal), Math.Max(largest.Dual, limits.Dual));
        }

        return largest;
    }

    /// <summary>The sum of <see cref="Products"/> alone, for which no cone of members is looked at by itself.</summary>
    public double SumOfProducts(Iterate point, Iterate direction, StepLengths step)
    {
        ReadOnlySpan<double> s = point.S.AsSpan(memberPairs), ds = direction.S.AsSpan(memberPairs);
        ReadOnlySpan<double> z = point.Z.AsSpan(memberPairs), dz = direction.Z.AsSpan(memberPairs);
        double sum = 0;
        for (int pair = 0; pair < s.Length; pair++)
        {
            sum += (s[pair] + step.Primal * ds[pair]) * (z[pair] + step.Dual * dz[pair]);
        }

        sum += Bounds.Products(point, direction, step).Sum;
        return sum + (Matrices?.Products(point, direction, step).Sum ?? 0);
    }

    public (double Sum, double Least) Products(Iterate point, Iterate direction, StepLengths step)
    {
        double sum = 0, least = double.PositiveInfinity;
        foreach (var cone in factors)
        {
            var products = cone.Products(point, direction, step);
            (sum, least) = (sum + products.Sum, Math.Min(least, products.Least));
        }

        return (sum, least);
    }
}
