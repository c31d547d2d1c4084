using Farkas.LinearAlgebra;

namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>
/// All quadratic and rotated cones, in flat arrays, with Nesterov-Todd scaling (Andersen, Roos and Terlaky, 2003).
/// <para>
/// For v = (v₀, v̄) let det v = v₀² - ‖v̄‖² and u∘v = (u'v, u₀v̄ + v₀ū). The scaling W = η [w₀, w̄'; w̄, I + w̄w̄'/(1 +
/// w₀)], with det w = 1, gives λ = Wz = W⁻¹s, and H = W⁻². With ω = (w₀ + ‖w̄‖)² and p, q = (1, ±w̄/‖w̄‖)/√2, H⁻¹ = η²
/// (I + (ω - 1) pp' - (1 - 1/ω) qq'): a diagonal and two terms, whatever the size of the cone.
/// </para>
/// <para>
/// A rotated cone is turned into a quadratic one on the fly, after its two heads have been multiplied and divided by a
/// balance that makes them alike. That leaves the direction as it is, and saves the digits that heads of very different
/// size would lose in their sum and difference.
/// </para>
/// </summary>
internal sealed class SecondOrderCones : IMemberCone
{
    private const double RootHalf = 0.70710678118654752;

    /// <summary>Keeps 1/θ finite where W is a multiple of the identity.</summary>
    private const double LeastStretch = 1e-14;

    private readonly int firstPair;
    private readonly int firstColumn;
    private readonly int[] starts;
    private readonly Scaling[] scalings;
    private readonly double[] w;
    private readonly double[] lambda;
    private readonly double[] primalWork;
    private readonly double[] dualWork;

    public SecondOrderCones(IReadOnlyList<Cone> cones, int firstPair, int firstColumn)
    {
        (this.firstPair, this.firstColumn) = (firstPair, firstColumn);
        starts = new int[cones.Count + 1];
        scalings = new Scaling[cones.Count];
        int largest = 0;
        for (int cone = 0; cone < cones.Count; cone++)
        {
            starts[cone + 1] = starts[cone] + cones[cone].Members.Length;
            scalings[cone].IsRotated = cones[cone].Kind == ConeKind.Rotated;
            largest = Math.Max(largest, cones[cone].Members.Length);
        }

        (w, lambda) = (new double[starts[^1]], new double[starts[^1]]);
        (primalWork, dualWork) = (new double[largest], new double[largest]);
    }

    public int Degree => scalings.Length;

    public IEnumerable<(int FirstColumn, int Size)> Ranges =>
        Enumerable.Range(0, Degree).Select(cone => (firstColumn + starts[cone], SizeOf(cone)));

    public void WriteIdentity(Span<double> pairs)
    {
        pairs.Slice(firstPair, starts[^1]).Clear();
        for (int cone = 0; cone < Degree; cone++)
        {
            bool isRotated = scalings[cone].IsRotated;
            pairs.Slice(firstPair + starts[cone], isRotated ? 2 : 1).Fill(isRotated ? RootHalf : 1);
        }
    }

    public double Margin(ReadOnlySpan<double> pairs)
    {
        double least = double.PositiveInfinity;
        for (int cone = 0; cone < Degree; cone++)
        {
            var v = Straighten(PartOf(pairs, cone), scalings[cone].IsRotated, 1, primalWork);
            least = Math.Min(least, v[0] - Math.Sqrt(TailDot(v, v)));
        }

        return least;
    }

    public bool UpdateScaling(Iterate point)
    {
        for (int cone = 0; cone < Degree; cone++)
        {
            ref var scaling = ref scalings[cone];
            ReadOnlySpan<double> nativeS = PartOf(point.S, cone), nativeZ = PartOf(point.Z, cone);
            scaling.PrimalDeterminant = Form(nativeS, nativeS, scaling.IsRotated);
            scaling.DualDeterminant = Form(nativeZ, nativeZ, scaling.IsRotated);
            if (!(scaling.PrimalDeterminant > 0 && scaling.DualDeterminant > 0))
            {
                return false;
            }

            scaling.Balance = scaling.IsRotated
                ? Math.Sqrt(Math.Sqrt(nativeS[1] * nativeZ[0] / (nativeS[0] * nativeZ[1])))
                : 1;
            var s = Straighten(nativeS, scaling.IsRotated, scaling.Balance, primalWork);
            var z = Straighten(nativeZ, scaling.IsRotated, 1 / scaling.Balance, dualWork);
            double rootS = Math.Sqrt(scaling.PrimalDeterminant), rootZ = Math.Sqrt(scaling.DualDeterminant);
            double inverseS = 1 / rootS, inverseZ = 1 / rootZ, s0 = s[0] * inverseS, z0 = z[0] * inverseZ;
            double gamma = Math.Sqrt(Math.Max(1, (1 + s0 * z0 + TailDot(s, z) * inverseS * inverseZ) / 2));
            double size = Math.Sqrt(rootS * rootZ), half = 0.5 / gamma, share = size / (s0 + z0 + 2 * gamma);
            Span<double> coneW = w.AsSpan(starts[cone], s.Length), coneLambda = lambda.AsSpan(starts[cone], s.Length);
            for (int index = 1; index < s.Length; index++)
            {
                double unitS = s[index] * inverseS, unitZ = z[index] * inverseZ;
                coneW[index] = half * (unitS - unitZ);
                coneLambda[index] = share * ((gamma + z0) * unitS + (gamma + s0) * unitZ);
            }

            coneW[0] = Math.Sqrt(1 + TailDot(coneW, coneW));
            coneLambda[0] = size * gamma;
            scaling.Eta = size * inverseZ;
            scaling.LambdaDeterminant = rootS * rootZ;
        }

        return true;
    }

    public void WriteHessian(Span<double> diagonal, Span<double> termHessians, Span<double> termVectors)
    {
        for (int cone = 0; cone < Degree; cone++)
        {
            ref var scaling = ref scalings[cone];
            int size = SizeOf(cone);
            var coneW = w.AsSpan(starts[cone], size);
            Span<double> p = termVectors.Slice(2 * starts[cone], size);
            Span<double> q = termVectors.Slice(2 * starts[cone] + size, size);
            double norm = Math.Sqrt(TailDot(coneW, coneW)), inverseSquare = 1 / (scaling.Eta * scaling.Eta);
            double stretch = Math.Max(LeastStretch, 2 * norm * (coneW[0] + norm));
            double toUnit = norm > 0 ? RootHalf / norm : 0;
            termHessians[2 * cone] = inverseSquare / stretch;
            termHessians[2 * cone + 1] = -inverseSquare - termHessians[2 * cone];
            var coneDiagonal = diagonal.Slice(firstColumn + starts[cone], size);
            (p[0], q[0], coneDiagonal[0]) = (RootHalf, RootHalf, inverseSquare);
            for (int index = 1; index < size; index++)
            {
                p[index] = toUnit * coneW[index];
                q[index] = -toUnit * coneW[index];
                coneDiagonal[index] = inverseSquare;
            }

            if (scaling.IsRotated)
            {
                RotateBack(p, 1 / scaling.Balance);
                RotateBack(q, 1 / scaling.Balance);
                coneDiagonal[0] *= scaling.Balance * scaling.Balance;
                coneDiagonal[1] /= scaling.Balance * scaling.Balance;
            }
        }
    }

    public void WriteTarget(Iterate point, Iterate predictor, double weight, double mu, Span<double> target)
    {
        Vectors.Scale(-1, point.Z.AsSpan(firstPair, starts[^1]), target.Slice(firstPair, starts[^1]));
        for (int cone = 0; cone < Degree; cone++)
        {
            Span<double> ds = ScalePrimal(predictor, cone), dz = ScaleDual(predictor, cone);
            Multiply(-weight, ds, dz);
            ds[0] += mu;
            AddToTarget(cone, ds, target);
        }
    }

    public void WriteAlignment(Iterate point, Span<double> target)
    {
        for (int cone = 0; cone < Degree; cone++)
        {
            ReadOnlySpan<double> s = PartOf(point.S, cone), z = PartOf(point.Z, cone);
            var coneTarget = target.Slice(firstPair + starts[cone], s.Length);

            // The gradient is along the reflection of s: its heads in reverse order, and the rest negated.
            int lastHead = scalings[cone].IsRotated ? 1 : 0;
            double multiple = Math.Sqrt(z[0] / s[lastHead] * (z[lastHead] / s[0]));
            for (int index = 0; index < s.Length; index++)
            {
                coneTarget[index] = multiple * (index <= lastHead ? s[lastHead - index] : -s[index]) - z[index];
            }
        }
    }

    public void CorrectTarget(
        Iterate point, Iterate direction, StepLengths step, double low, double high, Span<double> target)
    {
        for (int cone = 0; cone < Degree; cone++)
        {
            Span<double> v = ScalePrimal(direction, cone), u = ScaleDual(direction, cone);
            var coneLambda = lambda.AsSpan(starts[cone], v.Length);
            for (int index = 0; index < v.Length; index++)
            {
                v[index] = coneLambda[index] + step.Primal * v[index];
                u[index] = coneLambda[index] + step.Dual * u[index];
            }

            // The product's two eigenvalues are moved as the orthant's products are.
            Multiply(1, v, u);
            double norm = Math.Sqrt(TailDot(v, v));
            double upper = Orthant.CentralityChange(v[0] + norm, low, high);
            double lower = Orthant.CentralityChange(v[0] - norm, low, high);
            if (upper != 0 || lower != 0)
            {
                double factor = norm > 0 ? (upper - lower) / (2 * norm) : 0;
                v[0] = (upper + lower) / 2;
                for (int index = 1; index < v.Length; index++)
                {
                    v[index] *= factor;
                }

                AddToTarget(cone, v, target);
            }
        }
    }

    public StepLengths InverseStepLimits(Iterate point, Iterate direction)
    {
        double primal = 0, dual = 0;
        for (int cone = 0; cone < Degree; cone++)
        {
            ref var scaling = ref scalings[cone];
            primal = InverseLimit(
                PartOf(point.S, cone), PartOf(direction.S, cone), scaling.IsRotated, scaling.PrimalDeterminant, primal);
            dual = InverseLimit(
                PartOf(point.Z, cone), PartOf(direction.Z, cone), scaling.IsRotated, scaling.DualDeterminant, dual);
        }

        return new StepLengths(primal, dual);
    }

    public (double Sum, double Least) Products(Iterate point, Iterate direction, StepLengths step)
    {
        double sum = 0, least = double.PositiveInfinity;
        for (int cone = 0; cone < Degree; cone++)
        {
            int first = firstPair + starts[cone], size = SizeOf(cone);
            Span<double> s = primalWork.AsSpan(0, size), z = dualWork.AsSpan(0, size);
            double product = 0;
            for (int index = 0; index < size; index++)
            {
                s[index] = point.S[first + index] + step.Primal * direction.S[first + index];
                z[index] = point.Z[first + index] + step.Dual * direction.Z[first + index];
                product += s[index] * z[index];
            }

            // The eigenvalues of λ∘λ have the mean s'z and the product det s · det z.
            bool isRotated = scalings[cone].IsRotated;
            double determinants =
                double.MaxNative(0, Form(s, s, isRotated)) * double.MaxNative(0, Form(z, z, isRotated));
            sum += product;
            if (!(determinants > 2 * product * least))
            {
                double larger = product + Math.Sqrt(Math.Max(0, product * product - determinants));
                least = Math.Min(least, product > 0 ? determinants / larger : 0);
            }
        }

        return (sum, least);
    }

    private static double TailDot(ReadOnlySpan<double> u, ReadOnlySpan<double> v, int first = 1)
    {
        double sum = 0;
        for (int index = first; index < u.Length; index++)
        {
            sum += u[index] * v[index];
        }

        return sum;
    }

    /// <summary>The bilinear form whose value at (v, v) is det v.</summary>
    private static double Form(ReadOnlySpan<double> u, ReadOnlySpan<double> v, bool isRotated) =>
        isRotated ? u[0] * v[1] + u[1] * v[0] - TailDot(u, v, 2) : u[0] * v[0] - TailDot(u, v);

    /// <summary>
    /// The larger of <paramref name="known"/> and the reciprocal of the least α with det(v + α dv) = 0.
    /// </summary>
    private static double InverseLimit(
        ReadOnlySpan<double> v, ReadOnlySpan<double> dv, bool isRotated, double determinant, double known)
    {
        double a = Form(dv, dv, isRotated), b = Form(v, dv, isRotated);
        double discriminant = double.MaxNative(0, b * b - a * determinant), slack = known * determinant + b;
        return slack >= 0 && discriminant <= slack * slack ? known : (Math.Sqrt(discriminant) - b) / determinant;
    }

    /// <summary>Copies v into the work array, in the coordinates of a quadratic cone.</summary>
    private static Span<double> Straighten(ReadOnlySpan<double> v, bool isRotated, double balance, double[] work)
    {
        var result = work.AsSpan(0, v.Length);
        for (int index = 0; index < v.Length; index++)
        {
            result[index] = v[index];
        }

        if (isRotated)
        {
            double first = RootHalf * v[0] * balance, second = RootHalf * v[1] / balance;
            (result[0], result[1]) = (first + second, first - second);
        }

        return result;
    }

    private static void RotateBack(Span<double> v, double balance) =>
        (v[0], v[1]) = (RootHalf * (v[0] + v[1]) * balance, RootHalf * (v[0] - v[1]) / balance);

    /// <summary>u = factor · u∘v.</summary>
    private static void Multiply(double factor, Span<double> u, ReadOnlySpan<double> v)
    {
        double head = u[0] * v[0] + TailDot(u, v);
        for (int index = 1; index < u.Length; index++)
        {
            u[index] = factor * (u[0] * v[index] + v[0] * u[index]);
        }

        u[0] = factor * head;
    }

    private int SizeOf(int cone) => starts[cone + 1] - starts[cone];

    private ReadOnlySpan<double> PartOf(ReadOnlySpan<double> pairs, int cone) =>
        pairs.Slice(firstPair + starts[cone], SizeOf(cone));

    /// <summary>v = Wv for the sign 1, and W⁻¹v for -1.</summary>
    private Span<double> ApplyScaling(int cone, double sign, Span<double> v)
    {
        var coneW = w.AsSpan(starts[cone], v.Length);
        double factor = sign > 0 ? scalings[cone].Eta : 1 / scalings[cone].Eta;
        double dot = TailDot(coneW, v), along = sign * v[0] + dot / (1 + coneW[0]);
        v[0] = factor * (coneW[0] * v[0] + sign * dot);
        for (int index = 1; index < v.Length; index++)
        {
            v[index] = factor * (v[index] + along * coneW[index]);
        }

        return v;
    }

    private Span<double> ScalePrimal(Iterate direction, int cone) =>
        ApplyScaling(
            cone, -1,
            Straighten(PartOf(direction.S, cone), scalings[cone].IsRotated, scalings[cone].Balance, primalWork));

    private Span<double> ScaleDual(Iterate direction, int cone) =>
        ApplyScaling(
            cone, 1,
            Straighten(PartOf(direction.Z, cone), scalings[cone].IsRotated, 1 / scalings[cone].Balance, dualWork));

    /// <summary>
    /// Adds W⁻¹u to the target, where λ∘u is the wanted <paramref name="change"/> in complementarity.
    /// </summary>
    private void AddToTarget(int cone, Span<double> change, Span<double> target)
    {
        ref var scaling = ref scalings[cone];
        var coneLambda = lambda.AsSpan(starts[cone], change.Length);
        double inverseHead = 1 / coneLambda[0];
        change[0] = (coneLambda[0] * change[0] - TailDot(coneLambda, change)) / scaling.LambdaDeterminant;
        for (int index = 1; index < change.Length; index++)
        {
            change[index] = (change[index] - change[0] * coneLambda[index]) * inverseHead;
        }

        ApplyScaling(cone, -1, change);
        if (scaling.IsRotated)
        {
            RotateBack(change, scaling.Balance);
        }

        var coneTarget = target.Slice(firstPair + starts[cone], change.Length);
        for (int index = 0; index < change.Length; index++)
        {
            coneTarget[index] += change[index];
        }
    }

    private struct Scaling
    {
        public bool IsRotated;
        public double Balance;
        public double Eta;
        public double PrimalDeterminant;
        public double DualDeterminant;
        public double LambdaDeterminant;
    }
}
