using Farkas.Analysis.Checking;
using static Farkas.Tests.Pipelines.Linear.LinearRuns;

namespace Farkas.Tests.Pipelines.Linear;

public class AnswerCheckTests
{
    private const double None = double.PositiveInfinity;

    [Test]
    public void ASpoiledAnswerGetsTheStrongestStatusThatHolds()
    {
        var right = Solver.Solve(Transport());
        double[] Spoil(double[] values) => [.. values[..^1], values[^1] + 0.001];
        SolutionStatus Judged(Solution solution) => AnswerCheck.Judge(Transport(), solution).SolutionStatus;
        Assert.That(Judged(right), Is.EqualTo(SolutionStatus.Optimal));
        Assert.That(
            Judged(right with { ConstraintMarginals = Spoil(right.ConstraintMarginals) }),
            Is.EqualTo(SolutionStatus.PrimalFeasible));
        Assert.That(Judged(right with { VariableLevels = new double[6] }), Is.EqualTo(SolutionStatus.DualFeasible));
        Assert.That(
            Judged(right with { VariableLevels = [double.NaN, 0, 0, 0, 0, 0], ConstraintMarginals = new double[5] }),
            Is.EqualTo(SolutionStatus.Unknown));
        Assert.That(Judged(Solver.Solve(Transport(1.6))), Is.EqualTo(SolutionStatus.Unknown));
    }

    /// <summary>Two equal columns in two equal rows.</summary>
    [TestCase("Basic Lower", "Basic Upper", true)]
    [TestCase("Basic Basic", "Upper Upper", false)]
    [TestCase("Basic Basic", "Basic Upper", false)]
    [TestCase("Lower Basic", "Basic Upper", false)]
    public void OnlyATrueBasisPasses(string columns, string rows, bool holds)
    {
        var problem = new Problem(
            new SparseMatrix(2, [0, 2, 4], [0, 1, 0, 1], [1, 1, 1, 1]),
            [0, 0],
            [0, 0],
            [None, None],
            [0, 0],
            [1, 1]);
        BasisStatus[] Statuses(string text) => [.. text.Split(' ').Select(Enum.Parse<BasisStatus>)];
        var basis = new Basis(Statuses(columns), Statuses(rows));
        bool fits = BasisCheck.FitsPoint(problem, basis, new PrimalMeasures(problem, new TidyPoint(problem, [1, 0])));
        Assert.That(fits && BasisCheck.IsNonsingular(problem, basis, new(OptionsOf(""))), Is.EqualTo(holds));
    }

    [Test]
    public void ProblemsWithoutRowsOrColumnsAreSolved(
        [Values("DUAL_SIMPLEX", "PRIMAL_SIMPLEX", "INTPNT", "CONCURRENT")] string optimizer,
        [Values("ON", "OFF")] string presolve)
    {
        Problem[] problems =
        [
            new(SparseMatrix.FromEntries(0, 0, []), [], [], [], [], []),
            new(SparseMatrix.FromEntries(0, 2, []), [1, -1], [2, 0], [None, 3], [], []),
            new(SparseMatrix.FromEntries(0, 1, []), [1], [-None], [None], [], []),
            new(SparseMatrix.FromEntries(1, 0, []), [], [], [], [-1], [1]),
            new(SparseMatrix.FromEntries(1, 0, []), [], [], [], [1], [2]),
        ];
        foreach (var problem in problems)
        {
            AssertVerified(problem, Solve(problem, $"OPTIMIZER={optimizer} PRESOLVE_USE={presolve}").Solution);
        }
    }

    [Test]
    public void CrossedBoundsAreInfeasibleByName()
    {
        var solution = Solver.Solve(Transport() with { ColumnUpper = [1, 1, -1, 1, 1, 1] });
        Assert.That(solution.ProblemStatus, Is.EqualTo(ProblemStatus.PrimalInfeasible));
        Assert.That(solution.Message, Does.Contain("x(seattle,topeka)"));
    }

    [Test]
    public void AProblemThatIsInfeasibleOnBothSidesIsCalledInfeasible(
        [Values("DUAL_SIMPLEX", "PRIMAL_SIMPLEX", "INTPNT")] string optimizer)
    {
        var problem = new Problem(
            new SparseMatrix(2, [0, 2, 4], [0, 1, 0, 1], [1, -1, -1, 1]),
            [-1, -1],
            [0, 0],
            [None, None],
            [1, 1],
            [None, None]);
        Assert.That(
            Solve(problem, $"OPTIMIZER={optimizer}").Solution.SolutionStatus,
            Is.EqualTo(SolutionStatus.PrimalInfeasibleCer));
    }
}
