using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Farkas.Options;
using Farkas.Peers;

namespace Farkas.Harness.Execution;

/// <summary>Runs one cell in a child process and judges what comes of it. Whatever the child does is a result, never an exception.</summary>
internal sealed class CellRunner(Settings settings, CancellationToken cancellation)
{
    private const string RelativeGapOption = "MSK_DPAR_MIO_TOL_REL_GAP", AbsoluteGapOption = "MSK_DPAR_MIO_TOL_ABS_GAP";

    /// <summary>A slow reader's pace, for the time that a child gets on top of its limit.</summary>
    private const double BytesPerSecond = 1e6;

    private readonly ConcurrentDictionary<string, string?> absences = new();

    /// <summary>Why a solver cannot be run on this machine and how to get it, or null.</summary>
    public string? AbsenceOf(string solver) => solver == Configuration.Farkas ? null : absences.GetOrAdd(solver, name =>
        settings.Commands.TryGetValue(name, out string[]? words)
            ? (Programs.Find(words[0]) is null ? $"{name} is not installed: there is no program '{words[0]}'" : null)
            : Peer.All.First(peer => peer.Name == name) is var peer && peer.IsInstalled() ? null : $"{name} is not installed: {peer.Installation}");

    public CellResult Run(Cell cell, PreparedModel model, string logPath, string scratch)
    {
        var result = CellResult.For(cell, settings.TimeLimit);
        if ((cell.Obstacle ?? AbsenceOf(cell.Configuration.Solver)) is { } obstacle)
        {
            return result with { Outcome = cell.Obstacle is null ? Outcome.Skipped : Outcome.NotApplicable, Reason = obstacle };
        }

        Directory.CreateDirectory(scratch);
        try
        {
            string answer = Path.Combine(scratch, "answer.json");
            File.Delete(answer);
            var (command, shown, input) = CommandOf(cell, model, answer);
            result = result with { Command = Texts.ShellLine(shown) };
            double patience = (settings.TimeLimit * (cell.Instance.IsGams ? 2 : 1)) + settings.Grace + (new FileInfo(input).Length / BytesPerSecond);
            var exit = ChildProcess.Run(command, scratch, logPath, patience, settings.MemoryLimit, cancellation);
            result = result with { WallSeconds = exit.Seconds, PeakMegabytes = exit.PeakMegabytes, RunningShare = exit.RunningShare };
            if (exit.Fault is not null || exit.Code is not (0 or 1) || !File.Exists(answer))
            {
                return result with { Outcome = Outcome.Crashed, Reason = exit.Fault ?? $"exit code {exit.Code}: {(exit.LastError is "" ? "no answer was written" : exit.LastError)}" };
            }

            return Assess(result, cell, model, answer, exit);
        }
        catch (InputException error)
        {
            return result with { Outcome = Outcome.Crashed, Reason = error.Message };
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }

    /// <summary>The options that Farkas gets: the requested gap, which is zero for GAMS models, then the configuration's own.</summary>
    private OptionValue[] OptionsOf(Cell cell) =>
    [
        .. cell.Instance.IsGams ? [new(RelativeGapOption, "0"), new(AbsoluteGapOption, "0")]
            : settings.Gap != new Expectation().RelativeGap ? [new(RelativeGapOption, Texts.Of(settings.Gap))]
            : (OptionValue[])[],
        .. cell.Configuration.Options,
    ];

    private (string[] Command, string[] Shown, string Input) CommandOf(Cell cell, PreparedModel model, string answer)
    {
        string limit = Texts.Of(settings.TimeLimit), threads = Texts.Of(cell.Configuration.Threads), solver = cell.Configuration.Solver;
        if (cell.Configuration.IsFarkas)
        {
            string[] arguments =
            [
                "solve", model.File, .. cell.Instance.Relax ? ["--relax"] : (string[])[], "--threads", threads, "--time-limit", limit,
                .. OptionsOf(cell).SelectMany(option => new[] { "--set", $"{option.Name}={option.Value}" }),
            ];
            return ([.. Machine.FarkasCommand(settings), .. arguments, "--json", answer], [solver, .. arguments], model.File);
        }

        string file = model.ForPeers.File;
        var placeholders = new Dictionary<string, string> { ["{model}"] = file, ["{solution}"] = answer, ["{timeLimit}"] = limit, ["{threads}"] = threads, ["{gap}"] = Texts.Of(settings.Gap) };
        string[] command = settings.Commands.TryGetValue(solver, out string[]? template)
            ? Array.ConvertAll(template, word => placeholders.Aggregate(word, (text, place) => text.Replace(place.Key, place.Value, StringComparison.Ordinal)))
            : [.. ChildProcess.Sibling("Farkas.Peers"), solver, file, answer, limit, threads, Texts.Of(settings.Gap)];
        return (command, Array.ConvertAll(command, word => word.Replace(answer, "answer.json", StringComparison.Ordinal)), file);
    }

    private Expectation ExpectationOf(Cell cell, double sign)
    {
        double Requested(string name, double otherwise) => cell.Configuration.IsFarkas && OptionsOf(cell).LastOrDefault(option => option.Name == name) is { } set
            ? double.Parse(OptionCatalog.Find(name).ValueIn(new SolverOptions().With(name, set.Value)), CultureInfo.InvariantCulture)
            : otherwise;
        return new Expectation
        {
            Status = cell.Instance.Status,
            Objective = sign * cell.Instance.Objective,
            Tolerance = cell.Instance.Tolerance,
            RelativeGap = Requested(RelativeGapOption, settings.Gap),
            AbsoluteGap = Requested(AbsoluteGapOption, 0),
        };
    }

    private CellResult Assess(CellResult result, Cell cell, PreparedModel model, string answer, ChildExit exit)
    {
        bool own = cell.Configuration.IsFarkas, templated = settings.Commands.ContainsKey(cell.Configuration.Solver);
        double sign = own || model.Problem.Sense is ObjectiveSense.Minimize ? 1 : -1;
        var expected = ExpectationOf(cell, sign);
        var (solution, report) = own ? Judge.Answer(model.Problem, SolutionJson.Read(answer, model.Problem), expected)
            : templated ? Judge.File(model.ForPeers.Problem, answer, expected)
            : Judge.Peer(model.ForPeers.Problem, answer, expected);
        double seconds = templated && solution.Seconds == 0 ? exit.Seconds : solution.Seconds;
        bool basisWanted = cell.Instance is { Class: "LP", IsGams: false } && !templated && !cell.Configuration.Options.Any(option => option.Name == "MSK_IPAR_INTPNT_BASIS");
        var (outcome, reason) = report.Verdict switch
        {
            not Verdict.Verified => ((Outcome)report.Verdict, string.Join("; ", report.Reasons)),
            _ when seconds > settings.TimeLimit => (Outcome.Unsolved, "the answer came after the time limit"),
            _ when basisWanted && solution is { SolutionStatus: SolutionStatus.Optimal, Basis: null } && model.Problem.ConstraintCount > 0 =>
                (Outcome.Unsolved, "the optimum is not basic"),
            _ => (Outcome.Verified, null),
        };
        return result with
        {
            Outcome = outcome,
            Reason = reason,
            ProblemStatus = solution.ProblemStatus.ToSymbol(),
            SolutionStatus = solution.SolutionStatus.ToSymbol(),
            Termination = solution.Termination.ToSymbol(),
            Objective = sign * (report.Objective ?? solution.Objective),
            Bound = sign * solution.Bound,
            Seconds = seconds,
            SimplexIterations = solution.Effort.SimplexIterations,
            InteriorIterations = solution.Effort.InteriorIterations,
            Nodes = solution.Effort.Nodes,
            FactorFlops = solution.Effort.FactorFlops,
            PrimalResidual = report.PrimalResidual,
            DualResidual = report.DualResidual,
            Gap = report.Gap,
            AnswerHash = Texts.ShortHash(MemoryMarshal.AsBytes<double>([.. solution.Levels, .. solution.Marginals])),
        };
    }
}
