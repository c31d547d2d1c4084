using Farkas.Analysis;
using Farkas.Options;
using Farkas.Pipelines;
using Farkas.Sequences;

namespace Farkas;

/// <summary>
/// The answer to a model as it was when it was solved. Asking for a value that it does not hold throws an
/// <see cref="InvalidOperationException"/> that says why.
/// </summary>
public sealed class Result
{
    private readonly ModelSnapshot snapshot;
    private readonly SolverOptions options;
    private Ranging? ranging;
    private double[]? moves;
    private Lazy<(Result[] Members, bool IsProved)>? pool;

    internal Result(ModelSnapshot snapshot, Problem problem, Solution solution, SolverOptions options) =>
        (this.snapshot, Problem, Solution, this.options) = (snapshot, problem, solution, options);

    /// <summary>The problem that was solved.</summary>
    public Problem Problem { get; }

    /// <summary>The statuses, the bound and the raw values, as the verifier takes them.</summary>
    public Solution Solution { get; }

    /// <summary>What the values are claimed to be.</summary>
    public SolutionStatus Status => Solution.SolutionStatus;

    /// <summary>Whether there is a feasible point, with an objective and levels.</summary>
    public bool HasPoint =>
        Status
            is SolutionStatus.Optimal
                or SolutionStatus.IntegerOptimal
                or SolutionStatus.NearOptimal
                or SolutionStatus.NearIntegerOptimal
                or SolutionStatus.PrimalFeasible;

    /// <summary>The objective at the point.</summary>
    public double Objective => (HasPoint ? Solution.Objective : null) ?? throw Missing("objective");

    /// <summary>
    /// Solutions that differ in an integer variable: this one, and then the others by their objective. They are those
    /// that the search met, unless <see cref="SolveSettings.PoolSize"/> asked for the best.
    /// </summary>
    public IReadOnlyList<Result> Pool => pool?.Value.Members ?? (HasPoint ? [this] : []);

    /// <summary>
    /// Whether <see cref="Pool"/> has the size that was asked for or else every solution, and no solution outside it is
    /// better than one in it by more than the gap.
    /// </summary>
    public bool IsPoolProved => pool?.Value.IsProved ?? false;

    /// <summary>The first of the columns that are the violations of the rows, if the problem has those.</summary>
    internal int? FirstViolation { get; init; }

    private bool HasMarginals =>
        Status is SolutionStatus.Optimal or SolutionStatus.NearOptimal or SolutionStatus.DualFeasible;

    private Ranging Ranges =>
        ranging ??= Ranging.Compute(Problem, Solution) ?? throw Missing("optimal basis of a linear problem to range");

    /// <summary>A variable's value.</summary>
    public double Level(Variable variable) => Pick(HasPoint, Solution.VariableLevels, IndexOf(variable), "levels");

    /// <summary>In exact mode, a variable's value as a fraction in lowest terms, such as <c>51/2</c>.</summary>
    public string ExactLevel(Variable variable) =>
        (HasPoint ? Solution.ExactLevel(IndexOf(variable)) : null) ?? throw Missing("exact levels");

    /// <summary>The value of a constraint's terms.</summary>
    public double Level(Constraint constraint) =>
        Pick(HasPoint, Solution.ConstraintLevels, IndexOf(constraint), "levels") + Violation(constraint);

    /// <summary>The value of any formula, such as a goal, at the point.</summary>
    public double ValueOf(Formula formula) => new Expansion(IndexOf, formula).ToObjective(Problem.Sense)
        .ValueAt(Problem, (HasPoint ? Solution.VariableLevels : null) ?? throw Missing("levels"));

    /// <summary>
    /// After <see cref="Model.FindLeastViolation"/>, how far a constraint's upper bound must rise or, if negative, its
    /// lower bound fall. After any other solve it is zero.
    /// </summary>
    public double Violation(Constraint constraint)
    {
        int row = IndexOf(constraint);
        double[] levels = (HasPoint ? Solution.VariableLevels : null) ?? throw Missing("levels");
        return FirstViolation is { } first ? (moves ??= RowRelaxation.Moves(Problem, levels, first))[row] : 0;
    }

    /// <summary>The objective's rate of change with a variable's active bound.</summary>
    public double Marginal(Variable variable) =>
        Pick(HasMarginals, Solution.VariableMarginals, IndexOf(variable), "marginals");

    /// <summary>The objective's rate of change with a constraint's active bound.</summary>
    public double Marginal(Constraint constraint) =>
        Pick(HasMarginals, Solution.ConstraintMarginals, IndexOf(constraint), "marginals");

    /// <summary>
    /// An entry of a cone's dual vector, at an optimum or in a proof of infeasibility. The vector lies in the dual
    /// cone, but at the optimum of a maximization its negative does.
    /// </summary>
    public double Marginal(ConeConstraint cone, int member) => Pick(
        HasMarginals || Status == SolutionStatus.PrimalInfeasibleCer,
        Solution.ConeMarginals,
        IndexOf(cone.Members[member]),
        "marginals");

    /// <summary>An entry of a semidefinite cone's dual matrix, likewise.</summary>
    /// <exception cref="ArgumentException">The cone is no matrix, or has no such entry.</exception>
    public double Marginal(ConeConstraint matrix, int row, int column) =>
        matrix.IsMatrix && Math.Min(row, column) >= 0 && Math.Max(row, column) < Triangle.OrderOf(matrix.Members.Count)
            ? Marginal(matrix, Triangle.Place(row, column)) / (row == column ? 1 : 2)
            : throw new ArgumentException($"{matrix.Name} has no entry ({row}, {column})");

    /// <summary>Whether a variable is in the basis.</summary>
    public bool IsBasic(Variable variable) =>
        Pick(true, Solution.Basis?.Variables, IndexOf(variable), "basis") == BasisStatus.Basic;

    /// <summary>Whether a constraint's slack is in the basis.</summary>
    public bool IsBasic(Constraint constraint) =>
        Pick(true, Solution.Basis?.Constraints, IndexOf(constraint), "basis") == BasisStatus.Basic;

    /// <summary>A variable's part in the ray of an unbounded model.</summary>
    public double Ray(Variable variable) =>
        Pick(Status == SolutionStatus.DualInfeasibleCer, Solution.VariableLevels, IndexOf(variable), "improving ray");

    /// <summary>
    /// A constraint's weight in the proof of infeasibility: positive on its lower bound, negative on its upper.
    /// </summary>
    public double Certificate(Constraint constraint) =>
        Pick(
            Status == SolutionStatus.PrimalInfeasibleCer, Solution.ConstraintMarginals, IndexOf(constraint),
            "certificate of infeasibility");

    /// <summary>The costs of a variable for which the basis stays optimal.</summary>
    public (double From, double To) CostRange(Variable variable) => Ends(Ranges.Costs[IndexOf(variable)]);

    /// <summary>The values of a constraint's lower bound for which the basis stays optimal.</summary>
    public (double From, double To) LowerRange(Constraint constraint) =>
        Ends(Ranges.Constraints[IndexOf(constraint)].Lower);

    /// <summary>The values of a constraint's upper bound for which the basis stays optimal.</summary>
    public (double From, double To) UpperRange(Constraint constraint) =>
        Ends(Ranges.Constraints[IndexOf(constraint)].Upper);

    /// <summary>
    /// Solves the continuous problem that is left when the discrete choices are fixed as they are here. Its result has
    /// marginals and, if it is linear, a basis and ranges.
    /// </summary>
    public Result SolveFixed(CancellationToken cancellation = default) =>
        HasPoint && !Problem.IsDiscrete ? this
        : FixedProblem.Solve(Problem, Solution, options, cancellation) is var (problem, solution)
            ? With(problem, solution)
        : throw Missing("levels");

    /// <summary>
    /// Conditions of an infeasible model with linear constraints that conflict, reduced until each is needed. Where
    /// that takes searches, a limit may end it sooner.
    /// </summary>
    public Conflict FindConflict(CancellationToken cancellation = default) => new(
        SubsystemRun.Find(Problem, Solution, options, cancellation) ?? throw Missing("conflict of linear constraints"),
        snapshot.Variables,
        snapshot.Constraints);

    /// <summary>The problem of <see cref="FindConflict"/>, provided that each of its conditions is needed.</summary>
    public Problem FindIrreducibleSubsystem(CancellationToken cancellation = default) =>
        FindConflict(cancellation) is { IsIrreducible: true } conflict
            ? conflict.Problem
            : throw Missing("subsystem that could be shown irreducible");

    internal Result WithPool(Func<BestSolutions> find)
    {
        pool = new(() =>
        {
            var (members, isProved) = find();
            return ([.. members.Select((member, place) => place == 0 ? this : With(Problem, member))], isProved);
        });
        return this;
    }

    private static (double From, double To) Ends(Interval interval) => (interval.From, interval.To);

    private T Pick<T>(bool exists, T[]? values, int index, string what) =>
        exists && values is not null ? values[index] : throw Missing(what);

    private Result With(Problem problem, Solution solution) =>
        new(snapshot, problem, solution, options) { FirstViolation = FirstViolation };

    private int IndexOf(Variable variable) => snapshot.IndexOf(variable);

    private int IndexOf(Constraint constraint) => snapshot.IndexOf(constraint);

    private InvalidOperationException Missing(string what) =>
        new($"The result has no {what}: its status is {Status} and its termination {Solution.Termination}."
            + $" {Solution.Message}".TrimEnd());
}
