namespace Farkas.Optimizers.InteriorPoint.Cones;

/// <summary>
/// All the cones of one kind, over their own range of the pairs (s, z). The linearized centrality condition is
/// dz + H ds = t, with H the Hessian that the scaling defines; t is called the target, and t = -z aims at
/// complementarity.
/// </summary>
internal interface ICone
{
    /// <summary>The barrier's parameter: on the central path, s'z is this times μ.</summary>
    int Degree { get; }

    /// <summary>Writes the point e for which s = z = e is central with μ = 1.</summary>
    void WriteIdentity(Span<double> pairs);

    /// <summary>The largest m for which pairs - m e is in the cone.</summary>
    double Margin(ReadOnlySpan<double> pairs);

    /// <summary>
    /// Computes the scaling that the other methods use. False if rounding has left the point outside.
    /// </summary>
    bool UpdateScaling(Iterate point);

    /// <summary>
    /// Writes the target for complementarity <paramref name="mu"/>, less the predictor's second-order term times a
    /// weight.
    /// </summary>
    void WriteTarget(Iterate point, Iterate predictor, double weight, double mu, Span<double> target);

    /// <summary>
    /// Adds what would move the complementarity products after a step into the interval from low to high.
    /// </summary>
    void CorrectTarget(
        Iterate point, Iterate direction, StepLengths step, double low, double high, Span<double> target);

    /// <summary>The reciprocals of the steps that reach the boundary, or zero where none does.</summary>
    StepLengths InverseStepLimits(Iterate point, Iterate direction);

    /// <summary>The sum and the least of the complementarity products after a step.</summary>
    (double Sum, double Least) Products(Iterate point, Iterate direction, StepLengths step);
}

/// <summary>A cone of variables. The Newton system takes its H⁻¹ as a diagonal plus two signed terms θvv'.</summary>
internal interface IMemberCone : ICone
{
    /// <summary>For each cone, the first column of its members and their number.</summary>
    IEnumerable<(int FirstColumn, int Size)> Ranges { get; }

    /// <summary>
    /// Writes the reciprocal of the diagonal by column, each term's 1/θ, and the vectors v one after another.
    /// </summary>
    void WriteHessian(Span<double> diagonal, Span<double> termHessians, Span<double> termVectors);

    /// <summary>
    /// For a point near the central path: writes the target that makes z a multiple of the barrier's gradient at s,
    /// with the multiple that it has now. Unlike the target for a μ, it involves no difference that cancels near the
    /// boundary.
    /// </summary>
    void WriteAlignment(Iterate point, Span<double> target);
}
