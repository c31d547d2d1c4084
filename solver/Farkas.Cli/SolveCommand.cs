using System.CommandLine;

namespace Farkas.Cli;

/// <summary><c>farkas solve</c>: gathers the options, solves, and writes the files that were asked for.</summary>
internal sealed class SolveCommand
{
    private const string ThreadsOption = "MSK_IPAR_INTPNT_NUM_THREADS";
    private const string TimeLimitOption = "MSK_DPAR_OPTIMIZER_MAX_TIME";
    private const int MostThreads = 1024;

    private readonly Terminal terminal;
    private readonly AnswerFiles answerFiles = new();
    private readonly Argument<string> file = FarkasCommand.ModelArgument("FILE");
    private readonly Option<string> optionFile = Flag("--options", "FILE", "Read solver options from a file.");
    private readonly Option<string[]> settings =
        new("--set") { HelpName = "NAME=VALUE", Description = "Set an option; wins over --options." };
    private readonly Option<string> threads = Flag("--threads", "N", "The number of threads. The default is one for each core.");
    private readonly Option<string> timeLimit = Flag("--time-limit", "SECONDS", "Stop after this time, with the best point so far.");
    private readonly Option<bool> relax = new("--relax") { Description = "Drop integrality." };
    private readonly Option<string> json = Flag("--json", "FILE", "Write the solution as JSON.");
    private readonly Option<string> readBasis = Flag("--read-basis", "FILE", "Start from an MPS basis file.");
    private readonly Option<string> listing = Flag("--listing", "FILE", "Where a .gms file's listing goes, instead of NAME.lst.");
    private readonly Option<bool> quiet = new("--quiet") { Description = "Write no log." };

    public SolveCommand(Terminal terminal)
    {
        this.terminal = terminal;
        Command = new Command("solve", "Solve a model, and check the answer.")
        {
            file, optionFile, settings, threads, timeLimit, relax, json, readBasis, listing, quiet,
        };
        Array.ForEach(answerFiles.Flags, Command.Add);
        Command.SetAction(parsed => (int)Run(parsed));
    }

    public Command Command { get; }

    public static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private ExitCode Run(ParseResult parsed)
    {
        var log = parsed.GetValue(quiet) ? null : terminal.Output;
        foreach (string path in answerFiles.Flags.Append(json).Append(listing).Select(parsed.GetValue).OfType<string>())
        {
            AtomicFile.RequireWritable(path);
        }

        log?.WriteLine(FarkasCommand.Version);
        var defaults = new SolverOptions().With(ThreadsOption, $"{Math.Min(Environment.ProcessorCount, MostThreads)}");
        var options = WithCommandLine(defaults, parsed, log);
        string model = parsed.GetRequiredValue(file);
        if (parsed.GetValue(GamsRun.Takes(model) ? readBasis : listing) is not null)
        {
            throw new InputException(GamsRun.Takes(model) ? "--read-basis does not go with a .gms file" : "--listing needs a .gms file");
        }

        return GamsRun.Takes(model) ? RunProgram(parsed, model, defaults, log) : SolveFile(parsed, model, options, log);
    }

    private ExitCode SolveFile(ParseResult parsed, string model, SolverOptions options, TextWriter? log)
    {
        var problem = terminal.ReadModel(model, log, options.Log.WarningLevel > 0 ? options.Log.MaxWarnings : 0);
        problem = parsed.GetValue(relax) ? problem.Relax() : problem;
        var start = parsed.GetValue(readBasis) is { } basis ? new Solution { Basis = BasisFile.Read(basis, problem) } : null;
        terminal.IsSolving = true;
        Solution solution;
        try
        {
            solution = Solve(model, problem, options, start, log);
        }
        catch (InputException error) when (error.File is null)
        {
            throw new InputException(model, 0, error.Cause);
        }

        if (parsed.GetValue(json) is { } jsonPath)
        {
            SolutionJson.Write(jsonPath, problem, solution);
        }

        answerFiles.Write(parsed, problem, solution, options, terminal);
        return solution.IsProved ? ExitCode.Success : ExitCode.Unproved;
    }

    /// <summary>Each solve takes the program's own options, then those of its option file, then the command line's.</summary>
    private ExitCode RunProgram(ParseResult parsed, string model, SolverOptions defaults, TextWriter? log)
    {
        var run = new GamsRun();
        terminal.IsSolving = true;
        run.Execute(model, parsed.GetValue(listing), request =>
        {
            var options = request.Options.Aggregate(defaults, (sofar, option) => sofar.With(option.Key, option.Value));
            options = WithCommandLine(request.OptionFile is { } path ? OptionFile.Read(options, path, log) : options, parsed, null);
            var problem = parsed.GetValue(relax) ? request.Problem.Relax() : request.Problem;
            return (problem, Solve(model, problem, options, request.Start, log));
        }, log, terminal.Interruption);
        if (parsed.GetValue(json) is { } jsonPath && (run.Error is null || run.Solves.Count > 0))
        {
            SolutionJson.Write(jsonPath, run.Solves);
        }

        if (run.Solves is [.., var last])
        {
            answerFiles.Write(parsed, last.Problem, last.Solution, WithCommandLine(defaults, parsed, null), terminal);
        }

        return run.Error is not null ? throw run.Error
            : run.WasInterrupted || run.Solves is [.., { Solution.IsProved: false }] ? ExitCode.Unproved
            : ExitCode.Success;
    }

    private Solution Solve(string model, Problem problem, SolverOptions options, Solution? start, TextWriter? log)
    {
        var solution = Solver.Solve(problem, options, log, start, terminal.Interruption);
        if (solution.Termination == Termination.Nonconvex)
        {
            terminal.Error.WriteLine($"{model}: {solution.Message}");
        }

        return solution;
    }

    /// <summary>Applies the option file, then each <c>--set</c>, then the flags that stand for options.</summary>
    private SolverOptions WithCommandLine(SolverOptions options, ParseResult parsed, TextWriter? log)
    {
        options = parsed.GetValue(optionFile) is { } path ? OptionFile.Read(options, path, log) : options;
        foreach (string setting in parsed.GetValue(settings) ?? [])
        {
            options = setting.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
                ? options.With(name, value)
                : throw new InputException($"--set takes NAME=VALUE, not '{setting}'");
        }

        options = parsed.GetValue(threads) is { } count ? options.With(ThreadsOption, count) : options;
        options = parsed.GetValue(timeLimit) is { } seconds ? options.With(TimeLimitOption, seconds) : options;
        return parsed.GetValue(timeLimit) is null || options.General.MaxTime >= 0
            ? options
            : throw new InputException("--time-limit cannot be negative");
    }
}
