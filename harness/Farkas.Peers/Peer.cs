using System.Runtime.InteropServices;

namespace Farkas.Peers;

/// <summary>
/// One solve by a peer. The model is an MPS file of a minimization without free rows, named x1, x2, … and c1, c2, ….
/// </summary>
internal sealed record PeerRequest(string Model, string Folder, double TimeLimit, int Threads, double RelativeGap);

/// <summary>Another solver: the classes of problem that it takes, whether it is here, and how to run it.</summary>
internal sealed record Peer(string Name, string[] Classes, Func<bool> IsInstalled, string Installation, Func<PeerRequest, Solution> Solve)
{
    private const string Bundled = "it comes with the harness, on Linux x64 only";

    public static IReadOnlyList<Peer> All { get; } =
    [
        new("highs", ["LP", "QP", "MIP"], HighsPeer.IsInstalled, Bundled, request => HighsPeer.Solve(request, "choose")),
        new("highs-simplex", ["LP"], HighsPeer.IsInstalled, Bundled, request => HighsPeer.Solve(request, "simplex")),
        new("highs-ipm", ["LP"], HighsPeer.IsInstalled, Bundled, request => HighsPeer.Solve(request, "ipm")),
        new("scip", ["MIP", "MIP-SOS", "MISOCP"], ScipPeer.IsInstalled, Bundled, ScipPeer.Solve),
        new("cbc", ["MIP"], () => Programs.Find("cbc") is not null, "apt-get install coinor-cbc", CbcPeer.Solve),
        new("ecos", ["SOCP"], EcosPeer.IsInstalled, "apt-get install r-cran-ecosolver r-cran-matrix", EcosPeer.Solve),
    ];

    public static bool CanLoad(string library) => NativeLibrary.TryLoad(Path.Combine(AppContext.BaseDirectory, library), out _);

    /// <summary>The answer of a mixed-integer search that ended with or without an incumbent.</summary>
    public static Solution Searched(bool closed, double[]? levels, double? bound) => new()
    {
        ProblemStatus = levels is not null ? ProblemStatus.PrimalFeasible : closed
            ? ProblemStatus.PrimalInfeasible
            : ProblemStatus.Unknown,
        SolutionStatus = levels is null ? SolutionStatus.Unknown : closed
            ? SolutionStatus.IntegerOptimal
            : SolutionStatus.PrimalFeasible,
        Termination = closed ? Termination.Ok : Termination.TimeLimit,
        VariableLevels = levels,
        Bound = closed && levels is null ? null : bound,
    };

    /// <summary>A certificate of infeasibility from its row multipliers: the bounds take up what those leave.</summary>
    public static Solution Certificate(Problem problem, double[] rowMarginals)
    {
        var boundMarginals = new double[problem.VariableCount];
        problem.Matrix.MultiplyTransposeAdd(rowMarginals, boundMarginals, -1);
        return new Solution
        {
            ProblemStatus = ProblemStatus.PrimalInfeasible,
            SolutionStatus = SolutionStatus.PrimalInfeasibleCer,
            ConstraintMarginals = rowMarginals,
            VariableMarginals = boundMarginals,
        };
    }
}
