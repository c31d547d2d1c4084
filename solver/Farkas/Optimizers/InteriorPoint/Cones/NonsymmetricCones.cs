using System.Runtime.CompilerServices;

namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>
/// All exponential and three-dimensional power cones and their duals, with the primal-dual scaling and the
/// higher-order corrector of Dahl and Andersen (2022).
/// <para>
/// Let z̃ = -F'(s) and s̃ be the shadows of s and z, μ = s'z/3, δs = s - μs̃ and δz = z - μz̃. The scaling is the BFGS
/// update of μF''(s) for which Hs = z and Hs̃ = z̃. In a <see cref="BarrierFrame"/>, with unit vectors r along z × z̃
/// and a along s × s̃,
/// <code>H⁻¹ = ss'/(s'z) + δs δs'/(δs'δz) + rr'/(μ (a'r)²).</code>
/// Rotations turn the three terms into a triangular factor, which the Newton system takes as two terms and a diagonal.
/// </para>
/// </summary>
internal sealed class NonsymmetricCones(IReadOnlyList<Cone> members, int firstPair, int firstColumn) : IMemberCone
{
    /// <summary>Stands for the Hessian of a member that only the terms cover.</summary>
    private const double Rigid = 1e100;

    /// <summary>Nearer than this to the central path, δs is mostly rounding error, and is taken to be δz/μ.</summary>
    private const double Central = 1e-4;

    /// <summary>Of three products, none is further from their mean than about this share of their deviation.</summary>
    private const double Spread = 0.8;

    /// <summary>No caller steps further than this, and a shorter limit is found to this share of itself.</summary>
    private const double LongestStep = 2, StepAccuracy = 1e-5;

    /// <summary>No margin is larger than this multiple of the vector's length, either way.</summary>
    private const double WidestMargin = 16;
    private const int MostBisections = 60;

    private readonly NonsymmetricCone[] cones = [.. members.Select(cone => new NonsymmetricCone(cone))];
    private readonly BarrierFrame[] frames = new BarrierFrame[members.Count];

    /// <summary>For each cone, three vectors whose squares sum to H⁻¹.</summary>
    private readonly Triple[] factors = new Triple[3 * members.Count];

    private int leastCone;

    public int Degree => 3 * cones.Length;

    public IEnumerable<(int FirstColumn, int Size)> Ranges =>
        Enumerable.Range(0, cones.Length).Select(cone => (firstColumn + 3 * cone, 3));

    public void WriteIdentity(Span<double> pairs)
    {
        for (int cone = 0; cone < cones.Length; cone++)
        {
            cones[cone].Identity.WriteTo(pairs, firstPair + 3 * cone);
        }
    }

    /// <summary>The margin in both the cone and its dual, since the caller does not say which it means.</summary>
    public double Margin(ReadOnlySpan<double> pairs)
    {
        double least = double.PositiveInfinity;
        for (int index = 0; index < cones.Length; index++)
        {
            var (cone, point) = (cones[index], Triple.At(pairs, firstPair + 3 * index));
            double inside = -WidestMargin * point.Length, outside = Math.Min(least, -inside);
            for (int count = 0; count < MostBisections && inside < outside; count++)
            {
                double middle = count == 0 ? outside : (inside + outside) / 2;
                var moved = point - middle * cone.Identity;
                bool holds = cone.IsInterior(moved, isDual: false) && cone.IsInterior(moved, isDual: true);
                (inside, outside) = holds ? (middle, outside) : (inside, middle);
            }

            least = Math.Min(least, inside);
        }

        return least;
    }

    public bool UpdateScaling(Iterate point)
    {
        for (int cone = 0; cone < cones.Length; cone++)
        {
            frames[cone] = new BarrierFrame(cones[cone], Primal(point, cone));
            if (!frames[cone].IsInside || !Scale(cone, Dual(point, cone)))
            {
                return false;
            }
        }

        return true;
    }

    public void WriteHessian(Span<double> diagonal, Span<double> termHessians, Span<double> termVectors)
    {
        for (int cone = 0; cone < cones.Length; cone++)
        {
            Triple first = factors[3 * cone], second = factors[3 * cone + 1], third = factors[3 * cone + 2];
            Rotate(ref first, ref second, first.X0, second.X0);
            Rotate(ref first, ref third, first.X0, third.X0);
            Rotate(ref second, ref third, second.X1, third.X1);
            second = second with { X0 = 0 };
            double firstUnit = 1 / first.Largest, secondUnit = 1 / second.Largest;
            (firstUnit * first).WriteTo(termVectors, 6 * cone);
            (secondUnit * second).WriteTo(termVectors, 6 * cone + 3);
            (termHessians[2 * cone], termHessians[2 * cone + 1]) = (firstUnit * firstUnit, secondUnit * secondUnit);
            new Triple(Rigid, Rigid, Math.Min(Rigid, 1 / (third.X2 * third.X2)))
                .WriteTo(diagonal, firstColumn + 3 * cone);
        }
    }

    public void WriteTarget(Iterate point, Iterate predictor, double weight, double mu, Span<double> target)
    {
        for (int cone = 0; cone < cones.Length; cone++)
        {
            ref readonly var frame = ref frames[cone];
            var aim = frame.ToDual(mu * frame.Center)
                - weight * frame.SecondOrderTerm(Primal(predictor, cone), Dual(predictor, cone));
            int first = firstPair + 3 * cone;
            (cones[cone].WriteDual(aim) - Triple.At(point.Z, first)).WriteTo(target, first);
        }
    }

    /// <summary>No quadratic row becomes one of these cones, so they may stay as they are.</summary>
    public void WriteAlignment(Iterate point, Span<double> target) => target.Slice(firstPair, Degree).Clear();

    /// <summary>
    /// The frame's image of z + dz + H ds, with the second-order term, stands for the products after a step. Its mean
    /// and its spread around the center give two values, which are moved as an orthant's products are.
    /// </summary>
    public void CorrectTarget(
        Iterate point, Iterate direction, StepLengths step, double low, double high, Span<double> target)
    {
        for (int cone = 0; cone < cones.Length; cone++)
        {
            ref readonly var frame = ref frames[cone];
            int first = firstPair + 3 * cone;
            Triple dz = Dual(direction, cone), old = Triple.At(target, first), center = frame.Center;
            var products = frame.FromDual(
                Dual(point, cone) + (step.Dual - step.Primal) * dz + step.Primal * cones[cone].ReadDual(old)
                + step.Primal * step.Dual * frame.SecondOrderTerm(Primal(direction, cone), dz));
            double mean = products.Dot(center) / 3;
            var deviation = products - mean * center;
            double spread = Spread * deviation.Length;
            double upper = Orthant.CentralityChange(mean + spread, low, high);
            double lower = Orthant.CentralityChange(mean - spread, low, high);
            if (upper != 0 || lower != 0)
            {
                double factor = spread > 0 ? (upper - lower) / (2 * spread) : 0;
                var change = (upper + lower) / 2 * center + factor * deviation;
                (old + cones[cone].WriteDual(frame.ToDual(change))).WriteTo(target, first);
            }
        }
    }

    public StepLengths InverseStepLimits(Iterate point, Iterate direction)
    {
        double primal = LongestStep, dual = LongestStep;
        for (int cone = 0; cone < cones.Length; cone++)
        {
            primal = Limit(cones[cone], Primal(point, cone), Primal(direction, cone), isDual: false, primal);
            dual = Limit(cones[cone], Dual(point, cone), Dual(direction, cone), isDual: true, dual);
        }

        return new StepLengths(1 / primal, 1 / dual);
    }

    /// <summary>A cone's least product is taken to be 3/(s̃'z̃), which in an orthant is their harmonic mean.</summary>
    public (double Sum, double Least) Products(Iterate point, Iterate direction, StepLengths step)
    {
        double sum = 0, least = double.PositiveInfinity;
        for (int cone = 0; cone < cones.Length; cone++)
        {
            var s = Primal(point, cone) + step.Primal * Primal(direction, cone);
            var z = Dual(point, cone) + step.Dual * Dual(direction, cone);
            sum += s.Dot(z);
            if (least > 0 && LeastProduct(cone, s, z) is var product && product < least)
            {
                (least, leastCone) = (product, cone);
            }
        }

        return (sum, least);
    }

    /// <summary>The least product, after another step, of the cone that had it in <see cref="Products"/>.</summary>
    public double ProductOfLeastCone(Iterate point, Iterate direction, StepLengths step) => LeastProduct(
        leastCone,
        Primal(point, leastCone) + step.Primal * Primal(direction, leastCone),
        Dual(point, leastCone) + step.Dual * Dual(direction, leastCone));

    /// <summary>The shorter of a known step and the one that just stays inside.</summary>
    private static double Limit(in NonsymmetricCone cone, Triple from, Triple along, bool isDual, double known)
    {
        if (cone.IsInterior(from + known * along, isDual))
        {
            return known;
        }

        double inside = 0, outside = known;
        for (int count = 0; count < MostBisections && outside - inside > StepAccuracy * outside; count++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = cone.IsInterior(from + middle * along, isDual) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    /// <summary>Mixes two vectors so that the entry b of the second vanishes, where a is that of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref Triple first, ref Triple second, double a, double b)
    {
        if (Math.Sqrt(a * a + b * b) is > 0 and double length)
        {
            double cosine = a / length, sine = b / length;
            (first, second) = (cosine * first + sine * second, cosine * second - sine * first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple Primal(Iterate point, int cone) => cones[cone].ReadPrimal(Triple.At(point.S, firstPair + 3 * cone));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Triple Dual(Iterate point, int cone) => cones[cone].ReadDual(Triple.At(point.Z, firstPair + 3 * cone));

    private double LeastProduct(int cone, Triple s, Triple z)
    {
        var frame = new BarrierFrame(cones[cone], s);
        double product = 3 / frame.FromPrimal(cones[cone].Shadow(z)).Dot(frame.Center);
        return frame.IsInside && product > 0 ? product : 0;
    }

    private bool Scale(int index, Triple dual)
    {
        ref readonly var cone = ref cones[index];
        ref readonly var frame = ref frames[index];
        Triple s = frame.Center, z = frame.FromDual(dual), shadow = frame.FromPrimal(cone.Shadow(dual));
        double mu = s.Dot(z) / 3;
        if (!(mu > 0 && double.IsFinite(shadow.Length)))
        {
            return false;
        }

        // Both differences are divided by the length of δz, which may vanish. δs'z is zero but for rounding.
        Triple deltaZ = z - mu * s, deltaS = s - mu * shadow;
        double distance = deltaZ.Length;
        deltaZ = (distance > Central * Central * mu ? deltaZ : new Triple(0, s.X2, -s.X1)).Unit();
        deltaS = 1 / distance * (deltaS - deltaS.Dot(z) / (3 * mu) * s);
        if (!(distance > Central * mu && deltaS.Dot(deltaZ) > 0))
        {
            deltaS = 1 / mu * (deltaZ - deltaZ.Dot(z) / (3 * mu) * s);
        }

        var axis = deltaZ.Cross(s).Unit();
        double cosine = axis.Dot(deltaS.Cross(s).Unit());
        factors[3 * index] = cone.WritePrimal(frame.ToPrimal(1 / Math.Sqrt(3 * mu) * s));
        factors[3 * index + 1] = cone.WritePrimal(frame.ToPrimal(1 / Math.Sqrt(deltaS.Dot(deltaZ)) * deltaS));
        factors[3 * index + 2] = cone.WritePrimal(frame.ToPrimal(1 / (Math.Sqrt(mu) * cosine) * axis));
        return true;
    }
}
