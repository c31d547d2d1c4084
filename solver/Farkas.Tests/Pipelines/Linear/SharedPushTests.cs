using Farkas.LinearAlgebra.Lu;
using Farkas.Optimizers.Tableau;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Pipelines.Linear;

/// <summary>Dual pushes whose pivot rows are divided among workers, and pushes that go either way.</summary>
public class SharedPushTests
{
    [Test]
    public void ThePartsOfAPivotRowMakeUpTheWhole(
        [Values(1, 63, 64, 65, 128, 1000)] int columns,
        [Values(2, 3, 4)] int parts)
    {
        var tableau = new SimplexModel(Degenerate(40, columns, seed: parts), new SolveContext(OptionsOf(""))).Tableau;
        tableau.Variables.Moves.AsSpan().Fill(1);
        var ranges = ColumnRange.Divide(tableau.Matrix, parts);
        PivotRow[] rows = [.. ranges.Select(range => new PivotRow(tableau.Matrix, tableau.Variables, range))];
        Assert.That(rows, Has.Length.InRange(columns < 1000 ? 1 : parts, parts));
        var multipliers = new IndexedVector(40);
        for (int row = 0; row < 40; row++)
        {
            multipliers.Append(row, 1.0 / (row + 3));
            Assert.That(
                rows.SelectMany(part => EntriesOf(part, multipliers)),
                Is.EqualTo(EntriesOf(tableau.Row, multipliers)));
        }
    }

    [Test]
    public void AnyNumberOfThreadsGivesTheSameBasis([Values(2, 3, 8)] int threads)
    {
        const string Settings = "OPTIMIZER=INTPNT PRESOLVE_USE=OFF INTPNT_SOLVE_FORM=PRIMAL";
        var problem = Degenerate(200, 4000, seed: threads);
        var (one, many) = (
            Solve(problem, Settings).Solution, Solve(problem, $"{Settings} INTPNT_NUM_THREADS={threads}").Solution);
        AssertVerified(problem, many);
        Assert.That(many.Basis.Variables, Is.EqualTo(one.Basis.Variables));
        Assert.That(many.VariableMarginals, Is.EqualTo(one.VariableMarginals));
    }

    /// <summary>
    /// Pairs of equal cost share a dense row, so the whole feasible set is optimal, and in the dual form the dense row
    /// is a column. A push that went the wrong way would leave the clean-up something to do.
    /// </summary>
    [Test]
    public void PushesBesideADenseLineReachABasisByThemselves([Values("PRIMAL", "DUAL")] string form)
    {
        const int Pairs = 4100;
        var random = new Random(1);
        double[] weights = [.. Enumerable.Range(0, 2 * Pairs).Select(_ => 1 + random.NextDouble())];
        var matrix = SparseMatrix.FromEntries(Pairs + 1, 2 * Pairs, [.. weights.SelectMany((weight, column) =>
            (MatrixEntry[])[new(column / 2, column, 1), new(Pairs, column, weight)])]);
        double[] sides = [.. Enumerable.Repeat(1.0, Pairs), weights.Sum() / 2];
        var problem = new Problem(
            matrix, weights, new double[2 * Pairs], [.. weights.Select(_ => double.PositiveInfinity)], sides, sides);
        var (solution, _) = Solve(problem, $"OPTIMIZER=INTPNT PRESOLVE_USE=OFF INTPNT_SOLVE_FORM={form}");
        AssertVerified(problem, solution);
        Assert.That((solution.Basis is not null, solution.Effort.SimplexIterations), Is.EqualTo((true, 0)));
    }

    private static (int, double)[] EntriesOf(PivotRow row, IndexedVector multipliers)
    {
        row.Reserve();
        row.Compute(multipliers);
        return [.. row.Indices.ToArray().Zip(row.Values.ToArray())];
    }

    /// <summary>Only the first column is off its bound at the optimum, so nearly every row needs a dual push.</summary>
    private static Problem Degenerate(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        var matrix = SparseMatrix.FromEntries(
            rows, columns,
            [
                .. Enumerable.Range(0, columns)
                    .SelectMany(column =>
                        Enumerable.Range(0, rows)
                            .Where(_ => random.Next(12) == 0)
                            .Select(row => new MatrixEntry(row, column, (2 * random.Next(2)) - 1))),
            ]);
        double[] levels = [1, .. new double[columns - 1]], sides = new double[rows];
        double[] costs = [0, .. Enumerable.Range(1, columns - 1).Select(_ => (double)random.Next(1, 4))];
        matrix.MultiplyAdd(levels, sides);
        matrix.MultiplyTransposeAdd([.. sides.Select(_ => (double)random.Next(1, 4))], costs);
        return new Problem(
            matrix,
            costs,
            new double[columns],
            [.. levels.Select(_ => double.PositiveInfinity)],
            sides,
            sides);
    }
}
