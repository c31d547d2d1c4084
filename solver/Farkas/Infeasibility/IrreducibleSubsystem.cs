using Farkas.Checking;
using Farkas.Linear;
using Farkas.Options;
using Farkas.Simplex;

namespace Farkas.Infeasibility;

/// <summary>
/// Finds constraints and bounds of a linear problem that cannot hold together, but can once any one is dropped. It is the deletion
/// filter of Chinneck and Dravnieks (1991) on warm simplex solves: a member goes if the rest still has a certificate, and with it
/// goes every member which that certificate does not use.
/// </summary>
internal sealed class IrreducibleSubsystem
{
    /// <summary>A multiplier below this share of the largest is taken for rounding noise, if the certificate holds without it.</summary>
    private const double Noise = 1e-11;

    private readonly Problem system;
    private readonly SolveContext context;
    private readonly SimplexSolver simplex;

    private IrreducibleSubsystem(Problem support, SolveContext context)
    {
        (system, this.context) = (support, context);
        simplex = new SimplexSolver(support, context with { Options = context.Options with { Simplex = new SimplexOptions { Tolerance = 1e-9 } } });
    }

    /// <summary>
    /// The subsystem as a problem with no objective, under the original names. Null if the problem is not linear, the solution
    /// is no infeasibility certificate, or the time limit or a cancellation comes first.
    /// </summary>
    public static Problem? Find(Problem problem, Solution certificate, SolverOptions options, CancellationToken cancellation = default)
    {
        if (!problem.IsLinear || certificate.SolutionStatus != SolutionStatus.PrimalInfeasibleCer)
        {
            return null;
        }

        var context = ElasticProblem.Quiet(new SolveContext(options) { Cancellation = cancellation });
        var relaxed = problem.Relax();
        var sides = WithoutObjective(relaxed);
        KeepUsedSides(sides, ElasticProblem.StrongestCertificate(relaxed, certificate, context));
        var filter = new IrreducibleSubsystem(Compact(sides), context);
        return filter.Filter() ? Compact(filter.system) : null;
    }

    /// <summary>A copy whose bounds this class may overwrite.</summary>
    private static Problem WithoutObjective(Problem problem) => problem with
    {
        Sense = ObjectiveSense.Minimize,
        Costs = new double[problem.VariableCount],
        ObjectiveConstant = 0,
        ColumnLower = [.. problem.ColumnLower],
        ColumnUpper = [.. problem.ColumnUpper],
        RowLower = [.. problem.RowLower],
        RowUpper = [.. problem.RowUpper],
    };

    private static void KeepUsedSides(Problem problem, Solution certificate)
    {
        Keep(certificate.VariableMarginals ?? [], problem.ColumnLower, problem.ColumnUpper);
        Keep(certificate.ConstraintMarginals ?? [], problem.RowLower, problem.RowUpper);

        static void Keep(double[] marginals, double[] lower, double[] upper)
        {
            for (int index = 0; index < marginals.Length; index++)
            {
                lower[index] = marginals[index] > 0 ? lower[index] : double.NegativeInfinity;
                upper[index] = marginals[index] < 0 ? upper[index] : double.PositiveInfinity;
            }
        }
    }

    /// <summary>The rows that have a bound, and the variables in them.</summary>
    private static Problem Compact(Problem problem)
    {
        int[] rows = [.. Enumerable.Range(0, problem.ConstraintCount).Where(row => double.IsFinite(problem.RowLower[row]) || double.IsFinite(problem.RowUpper[row]))];
        var byRow = problem.Matrix.Transpose();
        int[] columns = [.. rows.SelectMany(row => byRow.IndicesOf(row).ToArray()).Distinct().Order()];
        var entries = new List<MatrixEntry>();
        for (int index = 0; index < rows.Length; index++)
        {
            for (int entry = byRow.Starts[rows[index]]; entry < byRow.Starts[rows[index] + 1]; entry++)
            {
                entries.Add(new MatrixEntry(index, Array.BinarySearch(columns, byRow.Indices[entry]), byRow.Values[entry]));
            }
        }

        return new Problem(
            SparseMatrix.FromEntries(rows.Length, columns.Length, [.. entries]),
            new double[columns.Length],
            Array.ConvertAll(columns, column => problem.ColumnLower[column]),
            Array.ConvertAll(columns, column => problem.ColumnUpper[column]),
            Array.ConvertAll(rows, row => problem.RowLower[row]),
            Array.ConvertAll(rows, row => problem.RowUpper[row]))
        {
            Name = problem.Name,
            ObjectiveName = problem.ObjectiveName,
            VariableNames = Array.ConvertAll(columns, problem.VariableName),
            ConstraintNames = Array.ConvertAll(rows, problem.ConstraintName),
        };
    }

    /// <summary>Tries rows before bounds, since a subsystem with few rows is the easier one to read. False if stopped.</summary>
    private bool Filter()
    {
        for (int member = system.VariableCount + system.ConstraintCount - 1; member >= 0 && !context.ShouldStop; member--)
        {
            var (lower, upper) = BoundsOf(member);
            if (double.IsFinite(lower) || double.IsFinite(upper))
            {
                SetBounds(member, double.NegativeInfinity, double.PositiveInfinity);
                if (FindCertificate() is { } certificate)
                {
                    KeepUsedSides(system, certificate);
                    for (int other = 0; other < system.VariableCount + system.ConstraintCount; other++)
                    {
                        simplex.Model.SetBounds(other, BoundsOf(other).Lower, BoundsOf(other).Upper);
                    }
                }
                else
                {
                    SetBounds(member, lower, upper);
                }
            }
        }

        return !context.ShouldStop;
    }

    /// <summary>A checked certificate for the system as it stands, or null if it is feasible as far as can be proved.</summary>
    private Solution? FindCertificate()
    {
        var outcome = simplex.Solve(SimplexMethod.Primal, perturb: false);
        if (outcome == SimplexOutcome.Optimal)
        {
            return null;
        }

        var solution = SimplexRun.SolutionOf(system, simplex, outcome, context);
        if (outcome != SimplexOutcome.Infeasible || !AnswerCheck.Holds(system, solution))
        {
            solution = LinearSolver.Solve(system, context, start: null);
        }

        if (solution is not { SolutionStatus: SolutionStatus.PrimalInfeasibleCer, ConstraintMarginals: { } ray })
        {
            return null;
        }

        var sparser = Rays.Farkas(system, Array.ConvertAll(ray, value => Math.Abs(value) > Noise ? value : 0));
        return AnswerCheck.Holds(system, sparser) ? sparser : solution;
    }

    private (double Lower, double Upper) BoundsOf(int member) => member < system.VariableCount
        ? (system.ColumnLower[member], system.ColumnUpper[member])
        : (system.RowLower[member - system.VariableCount], system.RowUpper[member - system.VariableCount]);

    private void SetBounds(int member, double lower, double upper)
    {
        var (lowers, uppers, index) = member < system.VariableCount
            ? (system.ColumnLower, system.ColumnUpper, member)
            : (system.RowLower, system.RowUpper, member - system.VariableCount);
        (lowers[index], uppers[index]) = (lower, upper);
        simplex.Model.SetBounds(member, lower, upper);
    }
}
