using System.CommandLine;
using Farkas.Gams;
using Farkas.Sequences;

namespace Farkas.Cli;

/// <summary><c>farkas solve</c>: gathers the options, solves, and writes the files that were asked for.</summary>
internal sealed class SolveCommand
{
    private const string ThreadsOption = "MSK_IPAR_INTPNT_NUM_THREADS";
    private const string TimeLimitOption = "MSK_DPAR_OPTIMIZER_MAX_TIME";
    private const string MemoryLimitOption = "FARKAS_DPAR_OPTIMIZER_MAX_MEMORY";
    private const int MostThreads = 1024;

    private readonly Terminal terminal;
    private readonly AnswerFiles answerFiles = new();
    private readonly SeriesFlags series = new();
    private readonly GamsArguments arguments = new("FILE");
    private readonly Option<string> optionFile = Flag("--options", "FILE", "Read solver options from a file.");
    private readonly Option<string[]> settings =
        new("--set") { HelpName = "NAME=VALUE", Description = "Set an option; wins over --options." };
    private readonly Option<string> threads = Flag(
        "--threads", "N", "The number of threads. The default is one for each core.");
    private readonly Option<string> timeLimit = Flag(
        "--time-limit", "SECONDS", "Stop after this time, with the best point so far.");
    private readonly Option<string> memoryLimit = Flag(
        "--memory-limit", "MEGABYTES", "Stop before taking more memory, with the best point so far.");
    private readonly Option<bool> relax = new("--relax") { Description = "Drop integrality." };
    private readonly Option<bool> exact =
        new("--exact") { Description = "Prove the answer to a linear or mixed-integer model with no tolerance." };
    private readonly Option<string> proof = Flag(
        "--proof", "FILE", "With --exact, write the proof in the VIPR format, compressed if the name ends in .gz.");
    private readonly Option<string> json = Flag("--json", "FILE", "Write the solution as JSON.");
    private readonly Option<string> readBasis = Flag("--read-basis", "FILE", "Start from an MPS basis file.");
    private readonly Option<string> listing = Flag(
        "--listing", "FILE", "Where a .gms file's listing goes, instead of NAME.lst.");
    private readonly Option<bool> quiet = new("--quiet") { Description = "Write no log." };

    public SolveCommand(Terminal terminal)
    {
        this.terminal = terminal;
        Command = new Command("solve", "Solve a model, and check the answer.")
        {
            arguments.Model, optionFile, settings, threads, timeLimit, memoryLimit, relax, json, readBasis, listing,
            exact, proof, quiet,
        };
        arguments.AddTo(Command);
        Array.ForEach(series.Flags, Command.Add);
        Array.ForEach(answerFiles.Flags, Command.Add);
        Command.SetAction(parsed => (int)Run(parsed));
    }

    /// <summary>Unlike the library, the command uses every core.</summary>
    public static SolverOptions Defaults =>
        new SolverOptions().With(ThreadsOption, $"{Math.Min(Environment.ProcessorCount, MostThreads)}");

    public Command Command { get; }

    public static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private ExitCode Run(ParseResult parsed)
    {
        var (model, host) = (arguments.PathOf(parsed), arguments.HostFor(parsed, terminal));
        using var log = parsed.GetValue(quiet) ? null : new TolerantWriter(terminal.Output);
        DeclareFiles(parsed, model, hasLog: log is not null);
        log?.WriteLine(FarkasCommand.Version);
        if (parsed.GetValue(proof) is not null && (host is not null || !parsed.GetValue(exact)))
        {
            throw new InputException(
                host is not null ? "--proof does not go with a .gms file" : "--proof needs --exact");
        }

        var request = new ExactRequest(parsed.GetValue(proof)) { Deliver = terminal.Deliver };
        var defaults = Defaults with { Exact = parsed.GetValue(exact) ? request : null };
        var options = WithCommandLine(defaults, parsed, log);
        if (parsed.GetValue(host is not null ? readBasis : listing) is not null)
        {
            throw new InputException(
                host is not null ? "--read-basis does not go with a .gms file" : "--listing needs a .gms file");
        }

        series.Validate(parsed, isProgram: host is not null, isExact: options.Exact is not null);
        terminal.Adopt(options);
        var code = host is not null
            ? RunProgram(parsed, model, host with { Log = log }, defaults)
            : SolveFile(parsed, model, options, log);
        if (log?.Failure is { } failure)
        {
            terminal.Error.WriteLine($"farkas: the log is cut short: {AtomicFile.CauseOf(failure)}");
        }

        return code;
    }

    private void DeclareFiles(ParseResult parsed, string model, bool hasLog)
    {
        terminal.DeclareModel(model);
        if (hasLog)
        {
            terminal.DeclareOutput("the log");
        }

        // Reading a basis and writing the next one in its place is how runs are chained.
        bool renewsBasis = answerFiles.WritesBasisTo(parsed, parsed.GetValue(readBasis));
        terminal.Files.Reads(renewsBasis ? null : parsed.GetValue(readBasis), "the file of --read-basis");
        terminal.Files.Reads(parsed.GetValue(series.Start), $"the file of {series.Start.Name}");
        foreach (var output in (Option<string>[])[json, proof, series.Pool, .. answerFiles.Flags])
        {
            terminal.Files.Writes(parsed.GetValue(output), output.Name);
        }
    }

    private Input Read(ParseResult parsed, string model, SolverOptions options, TextWriter? log)
    {
        int mostWarnings = options.Log.WarningLevel > 0 ? options.Log.MaxWarnings : 0;
        var problem = terminal.ReadModel(model, log, mostWarnings, exactly: options.Exact is not null);
        problem = parsed.GetValue(relax) ? problem.Relax() : problem;
        double[]? levels = series.ReadStart(parsed, problem, log);
        var basis = parsed.GetValue(readBasis) is { } path ? BasisFile.Read(path, problem) : null;
        return new Input(
            problem, levels is null && basis is null ? null : new Solution { VariableLevels = levels, Basis = basis });
    }

    private ExitCode SolveFile(ParseResult parsed, string model, SolverOptions options, TextWriter? log)
    {
        var (input, stop) = terminal.Watch(
            () => Read(parsed, model, options, log), terminal.Remaining(options).General.MaxTime);
        if (input is not var (problem, start))
        {
            terminal.Error.WriteLine($"{model}: {stop.ToSymbol()} before the model was read");
            if (parsed.GetValue(json) is { } path)
            {
                SolutionJson.Write(path, [], stop);
            }

            return ExitCode.Unproved;
        }

        var objectives = series.ObjectivesOf(parsed, problem);
        var limits = new SharedLimits(terminal.Remaining(options));
        ShapedSolve SolveWith(TextWriter? ownLog) => (shape, from) =>
        {
            var shaped = shape(problem);
            if (objectives.Count > 0)
            {
                ownLog?.WriteLine($"Objective: {shaped.Sense.ToString().ToLowerInvariant()} {shaped.ObjectiveName}");
            }

            try
            {
                return limits.Solve(shaped, shape, usesStart: from is not null, (remaining, listener) =>
                    Solve(model, shaped, remaining, from == start ? from : WarmStart.Fit(from, shaped),
                        ownLog, listener));
            }
            catch (InputException error) when (error.File is null)
            {
                throw new InputException(model, 0, error.Cause);
            }
        };

        var stages = objectives.Count > 0
            ? Lexicographic.Solve(objectives, start, SolveWith(log))
            : [SolveWith(log)(given => given, start)];
        var last = stages[^1];
        if (parsed.GetValue(json) is { } jsonPath)
        {
            terminal.Deliver(objectives.Count > 0
                ? () => SolutionJson.Write(jsonPath, stages.ConvertAll(stage => (stage.Problem, stage.Solution)))
                : () => SolutionJson.Write(jsonPath, last.Problem, last.Solution));
        }

        answerFiles.Write(parsed, last.Problem, last.Solution, options, terminal, log);
        series.WritePool(parsed, last, SolveWith(null), terminal, log);
        return last.Solution.IsProved ? ExitCode.Success : ExitCode.Unproved;
    }

    /// <summary>
    /// Each solve takes the program's own options, then those of its option file, then the command line's.
    /// </summary>
    private ExitCode RunProgram(ParseResult parsed, string model, GamsHost host, SolverOptions defaults)
    {
        var (run, log) = (new GamsRun(terminal), host.Log);
        var overruled = OverruledGaps(parsed);
        run.Execute(model, parsed.GetValue(listing), host, request =>
        {
            var options = request.Options.ExceptBy(overruled, option => option.Key)
                .Aggregate(defaults, (sofar, option) => sofar.With(option.Key, option.Value));
            options = request.OptionFile is { } path ? OptionFile.Read(options, path, log, terminal.Files) : options;
            options = WithCommandLine(options, parsed, null);
            var problem = parsed.GetValue(relax) ? request.Problem.Relax() : request.Problem;
            return (problem, Solve(model, problem, options, request.Start, log));
        });
        if (parsed.GetValue(json) is { } jsonPath && (run.Error is null || run.Solves.Count > 0))
        {
            terminal.Deliver(() => SolutionJson.Write(jsonPath, run.Solves, run.Stop));
        }

        if (run.Solves is [.., var last])
        {
            answerFiles.Write(
                parsed, last.Problem, last.Solution, WithCommandLine(defaults, parsed, null), terminal, log);
        }

        return run.Error is not null ? throw run.Error
            : run.Stop != Termination.Ok || (run.Solves is [.., var final] && !MeetsRequest(final.Solution))
                ? ExitCode.Unproved
            : ExitCode.Success;
    }

    /// <summary>
    /// A search that stops at a program's <c>optcr</c> or <c>optca</c> is only near optimal, but as near as was asked.
    /// </summary>
    private static bool MeetsRequest(Solution solution) =>
        solution.IsProved
            || solution is { SolutionStatus: SolutionStatus.NearIntegerOptimal, Termination: Termination.NearGap };

    /// <summary>
    /// A gap on the command line wins over the program's gap of that kind, although they are different options.
    /// </summary>
    private List<string> OverruledGaps(ParseResult parsed)
    {
        var unset = new SolverOptions { MixedInteger = new() { RelativeGap = double.NaN, AbsoluteGap = double.NaN } };
        var given = WithCommandLine(unset, parsed, null).MixedInteger;
        return
        [
            .. double.IsNaN(given.RelativeGap) ? [] : (string[])["MSK_DPAR_MIO_NEAR_TOL_REL_GAP"],
            .. double.IsNaN(given.AbsoluteGap) ? [] : (string[])["MSK_DPAR_MIO_NEAR_TOL_ABS_GAP"],
        ];
    }

    private Solution Solve(
        string model, Problem problem, SolverOptions options, Solution? start, TextWriter? log,
        Action<ProgressEvent>? listener = null)
    {
        var solution = WatchedSolve.Run(terminal, problem, options, start, log, listener);
        if (solution.Termination == Termination.Nonconvex)
        {
            terminal.Error.WriteLine($"{model}: {solution.Message}");
        }

        return solution;
    }

    /// <summary>Applies the option file, then each <c>--set</c>, then the flags that stand for options.</summary>
    private SolverOptions WithCommandLine(SolverOptions options, ParseResult parsed, TextWriter? log)
    {
        options = parsed.GetValue(optionFile) is { } path
            ? OptionFile.Read(options, path, log, terminal.Files)
            : options;
        foreach (string setting in parsed.GetValue(settings) ?? [])
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var value])
            {
                throw new InputException($"--set takes NAME=VALUE, not '{setting}'");
            }

            options = OptionFile.NamesSecondaryFile(name) && value.Length > 0
                ? OptionFile.Read(options, value, log: null, terminal.Files)
                : UnlistedOptions.Set(options, name, value, warning => log?.WriteLine($"Warning: {warning}"));
        }

        options = parsed.GetValue(threads) is { } count ? options.With(ThreadsOption, count) : options;
        options = parsed.GetValue(timeLimit) is { } seconds ? options.With(TimeLimitOption, seconds) : options;
        options = parsed.GetValue(memoryLimit) is { } megabytes ? options.With(MemoryLimitOption, megabytes) : options;
        var negative = parsed.GetValue(timeLimit) is not null && options.General.MaxTime < 0 ? timeLimit
            : parsed.GetValue(memoryLimit) is not null && options.General.MaxMemory < 0 ? memoryLimit
            : null;
        return negative is null ? options : throw new InputException($"{negative.Name} cannot be negative");
    }

    private sealed record Input(Problem Problem, Solution? Start);
}
