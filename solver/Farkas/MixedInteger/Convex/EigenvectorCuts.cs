using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Dense;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Convex;

/// <summary>
/// A semidefinite cone, by the cuts v'Xv ≥ 0. A point gives the eigenvectors of its negative eigenvalues, and a dual
/// matrix those of its positive ones, whose cuts together imply its own. Each v is rounded to single precision, so its
/// products are exact and the cut is valid to the last bit. Workers share the scratch matrices, so they are locked.
/// </summary>
internal sealed class EigenvectorCuts(Cone cone, Problem problem) : IConvexConstraint
{
    /// <summary>
    /// Smaller shares of an eigenvector's largest entry are dropped, since the cut has their squares.
    /// </summary>
    private const double LeastEntry = 3e-5;

    /// <summary>An eigenvalue below this share of the most important one gets no cut.</summary>
    private const double LeastShare = 1e-4;

    /// <summary>A matrix whose dual is smaller than this has no part in the proof.</summary>
    private const double LeastDual = 1e-9;

    /// <summary>The cuts are dense, so one round adds only so many entries beyond its first cut.</summary>
    private const int MostEntries = 50_000;

    private readonly MatrixKernels kernels = MatrixKernels.Create();
    private readonly DenseMatrix matrix = DenseMatrix.Create(cone.Order, cone.Order);
    private readonly DenseMatrix eigenvectors = DenseMatrix.Create(cone.Order, cone.Order);
    private readonly double[] eigenvalues = new double[cone.Order];

    public IEnumerable<ConvexPart> Parts => [];

    public double ViolationAt(double[] levels)
    {
        lock (kernels)
        {
            return Diagonalize(levels, offDiagonal: 1, withVectors: false)
                ? -eigenvalues.Min() / Math.Max(1e-2, cone.NonnegativeMembers().Min(member => levels[member]))
                : double.PositiveInfinity;
        }
    }

    public void Separate(double[] levels, bool isRay, List<LinearRow> cuts) => AddCuts(levels, isDual: false, cuts);

    public void AddCutsFrom(Solution solution, List<LinearRow> cuts)
    {
        if (solution.ConeMarginals is { } duals)
        {
            AddCuts(duals, isDual: true, cuts);
        }
    }

    private void AddCuts(double[] values, bool isDual, List<LinearRow> cuts)
    {
        lock (kernels)
        {
            if (!Diagonalize(values, isDual ? 0.5 : 1, withVectors: true))
            {
                return;
            }

            double[] weights = Array.ConvertAll(eigenvalues, value => isDual ? value : -value);
            double least = Math.Max(isDual ? LeastDual : 0, LeastShare * weights.Max());
            cuts.AddRange(Enumerable.Range(0, weights.Length)
                .Where(index => weights[index] > least)
                .OrderByDescending(index => weights[index])
                .Take(1 + (MostEntries / cone.Members.Length))
                .Select(CutOf)
                .Where(cut => cut.Length > 0));
        }
    }

    private bool Diagonalize(double[] values, double offDiagonal, bool withVectors)
    {
        eigenvectors.Clear();
        for (int row = 0, place = 0; row < eigenvalues.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                matrix[row, column] = (column == row ? 1 : offDiagonal) * values[cone.Members[place++]];
            }

            eigenvectors[row, row] = 1;
        }

        return kernels.Diagonalize(matrix, eigenvalues, withVectors ? eigenvectors : null);
    }

    private LinearRow CutOf(int index)
    {
        double[] vector = eigenvectors.Row(index).ToArray();
        double largest = Vectors.Maximum(vector);
        vector = Array.ConvertAll(vector, entry => Math.Abs(entry) < LeastEntry * largest ? 0 : (double)(float)entry);
        var (columns, values) = (new List<int>(), new List<double>());
        for (int row = 0, place = 0; row < vector.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                int member = cone.Members[place++];
                double value = (column == row ? -1 : -2) * vector[row] * vector[column];
                if (value != 0 && (problem.ColumnLower[member], problem.ColumnUpper[member]) != (0, 0))
                {
                    columns.Add(member);
                    values.Add(value);
                }
            }
        }

        return new LinearRow([.. columns], [.. values], double.NegativeInfinity, 0, isIntegral: false);
    }
}
