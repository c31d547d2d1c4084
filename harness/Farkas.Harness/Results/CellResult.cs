namespace Farkas.Harness.Results;

/// <summary>What became of a cell. The first four are the verifier's verdicts.</summary>
internal enum Outcome
{
    Verified = Verdict.Verified,
    Unsolved = Verdict.Unsolved,
    Wrong = Verdict.Wrong,
    Crashed = Verdict.Crashed,
    NotApplicable,

    /// <summary>The peer is not installed.</summary>
    Skipped,
}

/// <summary>One line of a journal and of the results CSV.</summary>
internal sealed record CellResult
{
    public required string Id { get; init; }

    public required string Suite { get; init; }

    public required string Instance { get; init; }

    public int Seed { get; init; }

    public required string Configuration { get; init; }

    public required string Solver { get; init; }

    public int Threads { get; init; } = 1;

    public Outcome Outcome { get; init; }

    public string? Reason { get; init; }

    public string? ProblemStatus { get; init; }

    public string? SolutionStatus { get; init; }

    public string? Termination { get; init; }

    public double? Objective { get; init; }

    public double? Bound { get; init; }

    public double? Reference { get; init; }

    /// <summary>From the problem in memory to the answer.</summary>
    public double? Seconds { get; init; }

    public double TimeLimit { get; init; }

    /// <summary>The life of the process, with its start, reading and writing.</summary>
    public double? WallSeconds { get; init; }

    public double? RunningShare { get; init; }

    public double? PeakMegabytes { get; init; }

    public long SimplexIterations { get; init; }

    public long InteriorIterations { get; init; }

    public long Nodes { get; init; }

    public double FactorFlops { get; init; }

    public double? PrimalResidual { get; init; }

    public double? DualResidual { get; init; }

    public double? Gap { get; init; }

    /// <summary>In seconds; see <see cref="Results.PrimalIntegral"/>.</summary>
    public double? PrimalIntegral { get; init; }

    /// <summary>Equal for answers whose levels and marginals have the same bits.</summary>
    public string? AnswerHash { get; init; }

    public string? Command { get; init; }

    internal bool WasRun => Outcome <= Outcome.Crashed;

    internal bool IsFault => Outcome is Outcome.Wrong or Outcome.Crashed;

    internal bool IsFarkas => Solver == Matrix.Configuration.Farkas;

    internal long Iterations => SimplexIterations + InteriorIterations;

    /// <summary>The time for a mean: a run that is not verified counts as the limit.</summary>
    internal double ChargedSeconds => Outcome is Outcome.Verified ? Seconds ?? TimeLimit : TimeLimit;

    internal string Model => Seed == 0 ? $"{Suite}/{Instance}" : $"{Suite}/{Instance}#{Seed}";

    internal ExpectedStatus Claim => (ProblemStatus, SolutionStatus) switch
    {
        (_, "OPTIMAL" or "INTEGER_OPTIMAL") => ExpectedStatus.Optimal,
        (_, "PRIMAL_INFEASIBLE_CER") or ("PRIMAL_INFEASIBLE", "UNKNOWN") => ExpectedStatus.Infeasible,
        (_, "DUAL_INFEASIBLE_CER") => ExpectedStatus.Unbounded,
        _ => ExpectedStatus.Unknown,
    };

    public static CellResult For(Cell cell, double timeLimit) => new()
    {
        Id = cell.Id,
        Suite = cell.Instance.Suite,
        Instance = cell.Instance.Name,
        Seed = cell.Seed,
        Configuration = cell.Configuration.Label,
        Solver = cell.Configuration.Solver,
        Threads = cell.Configuration.Threads,
        Reference = cell.Instance.Objective,
        TimeLimit = timeLimit,
    };

    public static string NameOf(Outcome outcome) => outcome.ToSymbol().Replace('_', ' ').ToLowerInvariant();

    public string Describe() => $"{Model} [{Configuration}] {NameOf(Outcome)}"
        + (Seconds is null ? "" : $" in {Seconds:F3} s, {Iterations} iterations")
        + (Reason is null ? "" : $": {Reason}");
}
