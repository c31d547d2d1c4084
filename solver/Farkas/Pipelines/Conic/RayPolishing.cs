using Farkas.Analysis.Checking;
using Farkas.LinearAlgebra;
using Farkas.Transforms;

namespace Farkas.Pipelines.Conic;

/// <summary>
/// Makes a certificate of a nearly right ray by <see cref="RayProjection"/>. A certificate of infeasibility is a ray
/// too: of the multipliers, with a row for each variable. The problem's rows are linear.
/// </summary>
internal sealed class RayPolishing(Problem problem, Func<Solution, CheckedAnswer> judge, SolveContext context)
{
    /// <summary>
    /// No one share of the largest component tells noise from a true value, so these are tried in turn.
    /// </summary>
    private static readonly double[] NoiseShares = [1e-5, 1e-3, 1e-7, 1e-4, 1e-6, 1e-2, 1e-9, 1e-11];

    /// <summary>What has nearly vanished in one projection is zero in the next.</summary>
    private const int Projections = 3;

    /// <summary>The geometric-mean passes that find the components' weights.</summary>
    private const int BalancingPasses = 8;

    /// <summary>A certificate that the judge accepts, if a solution is a ray and near to one.</summary>
    public CheckedAnswer? Certificate(Solution rough) => rough switch
    {
        _ when problem.Cones.Length == 0 => null,
        {
            SolutionStatus: SolutionStatus.DualInfeasibleCer or SolutionStatus.NearDualInfeasibleCer,
            VariableLevels: { } levels,
        } => Polish(Recession.Of(problem, []), levels, ray => new Solution
        {
            ProblemStatus = ProblemStatus.DualInfeasible,
            SolutionStatus = SolutionStatus.DualInfeasibleCer,
            VariableLevels = ray,
        }),
        {
            SolutionStatus: SolutionStatus.PrimalInfeasibleCer or SolutionStatus.NearPrimalInfeasibleCer,
            ConstraintMarginals: { } rows,
            ConeMarginals: { } cones,
        } => Polish(rows, cones),
        _ => null,
    };

    /// <summary>What a row's or a variable's marginal may be: only a finite bound can have one.</summary>
    private static (double[] Lower, double[] Upper) Signs(IEnumerable<double> lower, IEnumerable<double> upper) => (
        [.. upper.Select(bound => double.IsFinite(bound) ? double.NegativeInfinity : 0)],
        [.. lower.Select(bound => double.IsFinite(bound) ? double.PositiveInfinity : 0)]);

    /// <summary>The unknowns are y and the cones' s, and the rows are -A'y - s, the variables' marginals.</summary>
    private CheckedAnswer? Polish(double[] rowMarginals, double[] coneMarginals)
    {
        int rows = problem.ConstraintCount;
        List<MatrixEntry> entries =
            [.. problem.Matrix.Entries().Select(entry => new MatrixEntry(entry.Column, entry.Row, -entry.Value))];
        List<(int Member, double Unit)> members = [];
        var cones = Array.ConvertAll(problem.Cones, cone =>
        {
            int first = rows + members.Count;
            foreach (var (place, member) in cone.Members.Index())
            {
                // The marginal of an entry off the diagonal is twice the dual matrix's.
                bool isTwice = cone.Kind == ConeKind.Semidefinite && Triangle.EntryAt(place + 1).Column != 0;
                members.Add((member, isTwice ? 2 : 1));
                entries.Add(new MatrixEntry(member, first + place, -members[^1].Unit));
            }

            return cone with { Members = [.. Enumerable.Range(first, cone.Members.Length)] };
        });
        var (lower, upper) = Signs(
            problem.RowLower.Concat(new double[members.Count]), problem.RowUpper.Concat(new double[members.Count]));
        var (rowLower, rowUpper) = Signs(problem.ColumnLower, problem.ColumnUpper);
        var matrix = SparseMatrix.FromEntries(problem.VariableCount, lower.Length, [.. entries]);
        return Polish(
            new Problem(matrix, new double[lower.Length], lower, upper, rowLower, rowUpper) { Cones = cones },
            [.. rowMarginals, .. members.Select(member => coneMarginals[member.Member] / member.Unit)],
            ray =>
            {
                var marginals = new double[problem.VariableCount];
                foreach (var (place, (member, unit)) in members.Index())
                {
                    marginals[member] = unit * ray[rows + place];
                }

                return new Solution
                {
                    ProblemStatus = ProblemStatus.PrimalInfeasible,
                    SolutionStatus = SolutionStatus.PrimalInfeasibleCer,
                    ConstraintMarginals = ray[..rows],
                    ConeMarginals = marginals,
                };
            });
    }

    private CheckedAnswer? Polish(Problem cone, double[] rough, Func<double[], Solution> asCertificate)
    {
        if (!RayProjection.IsAffordable(cone))
        {
            return null;
        }

        context.Report(new Recovery("projecting the ray on to a face of the cones"));
        double[] weights = Weights(cone);
        double largest = Vectors.WeightedMaximum(rough, weights);
        foreach (double share in NoiseShares.TakeWhile(_ => largest > 0 && !context.ShouldStop))
        {
            double[] floors = Array.ConvertAll(weights, weight => share * largest / weight), ray = rough;
            for (int count = 0; count < Projections; count++)
            {
                ray = RayProjection.Of(cone, ray, floors, context);
                if (judge(asCertificate(ray)) is { Solution.IsProved: true } answer)
                {
                    return answer;
                }
            }
        }

        return null;
    }

    /// <summary>
    /// What a unit of each component weighs, once the rows are balanced. A cone's members weigh alike.
    /// </summary>
    private static double[] Weights(Problem problem)
    {
        double[] weights = [.. Enumerable.Repeat(1.0, problem.VariableCount)];
        for (int pass = 0; pass < BalancingPasses; pass++)
        {
            var rows = new (double Sum, int Count)[problem.ConstraintCount];
            var columns = new (double Sum, int Count)[weights.Length];
            foreach (var (row, column, value) in problem.Matrix.Entries())
            {
                rows[row] = (rows[row].Sum + Math.Log(Math.Abs(value) / weights[column]), rows[row].Count + 1);
            }

            foreach (var (row, column, value) in problem.Matrix.Entries())
            {
                double logarithm = Math.Log(Math.Abs(value)) - (rows[row].Sum / rows[row].Count);
                columns[column] = (columns[column].Sum + logarithm, columns[column].Count + 1);
            }

            foreach (int[] members in problem.Cones.Select(cone => cone.Members))
            {
                var total = (members.Sum(member => columns[member].Sum), members.Sum(member => columns[member].Count));
                Array.ForEach(members, member => columns[member] = total);
            }

            weights = Array.ConvertAll(columns, column => Math.Exp(column.Sum / Math.Max(1, column.Count)));
        }

        return weights;
    }
}
