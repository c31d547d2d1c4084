namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// Refines solves by generalized conjugate residuals (Eisenstat, Elman and Schultz, 1983), with the factor as
/// preconditioner. Unlike plain refinement, that never makes the residual worse, and it removes in a few steps what
/// regularization did to a few directions.
/// </summary>
/// <param name="newVector">Makes a vector of the system.</param>
/// <param name="solve">Solves by the factor, with no right side for the border.</param>
/// <param name="context">The options and limits.</param>
internal sealed class Refinement(Func<KktVector> newVector, Action<KktSystem> solve, SolveContext context)
{
    /// <summary>Each step costs a solve and two vectors. Past these, a safer factorization does more.</summary>
    private const int DefaultSteps = 10;

    /// <summary>Refinement ends after two steps that together leave more than this share of the residual.</summary>
    private const double Stagnation = 0.5;

    /// <summary>The share of the residual below which a correction's image is taken for rounding error.</summary>
    private const double LostImage = 1e-8;

    private readonly int maxSteps =
        context.Options.InteriorPoint.MaxRefinementSteps is >= 0 and int steps ? steps : DefaultSteps;

    /// <summary>
    /// Corrections, and their orthonormal images under the KKT matrix. They are allocated on first need.
    /// </summary>
    private readonly List<(KktVector Correction, KktVector Image)> basis = [];

    /// <summary>Returns the residual that is left, as a multiple of the tolerance.</summary>
    public double Refine(KktVector solution, KktVector residual, KktTolerance tolerance)
    {
        double error = Math.Sqrt(residual.Dot(residual, tolerance));
        double previous = double.PositiveInfinity, older = previous;
        for (int step = 0; step < maxSteps && error > 1 && error < Stagnation * older && !context.ShouldStop; step++)
        {
            if (!Extend(step, residual, error, tolerance))
            {
                break;
            }

            double share = residual.Dot(basis[step].Image, tolerance);
            solution.Set(1, solution, share, basis[step].Correction);
            residual.Set(1, residual, -share, basis[step].Image);
            (older, previous, error) = (previous, error, Math.Sqrt(residual.Dot(residual, tolerance)));
        }

        return error;
    }

    /// <summary>Makes the correction for a residual the basis's vector of this step.</summary>
    private bool Extend(int step, KktVector residual, double error, KktTolerance tolerance)
    {
        if (step == basis.Count)
        {
            basis.Add((newVector(), newVector()));
        }

        var (correction, image) = basis[step];
        solve(new KktSystem(residual, correction, image));
        image.Set(1, residual, -1, image);
        for (int earlier = 0; earlier < step; earlier++)
        {
            double overlap = image.Dot(basis[earlier].Image, tolerance);
            image.Set(1, image, -overlap, basis[earlier].Image);
            correction.Set(1, correction, -overlap, basis[earlier].Correction);
        }

        // An image that is all rounding error would pass off a huge correction as a gain.
        double length = Math.Sqrt(image.Dot(image, tolerance));
        if (!(length > LostImage * error) || double.IsInfinity(length))
        {
            return false;
        }

        image.Set(1 / length, image, 0, image);
        correction.Set(1 / length, correction, 0, correction);
        return true;
    }
}
