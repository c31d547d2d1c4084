using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Farkas.Cli;

/// <summary>
/// The <c>farkas</c> command: its subcommands, its help, and the turning of bad input into a message and exit code 2.
/// </summary>
internal static class FarkasCommand
{
    private const int MostReadWarnings = 10;

    private const string Examples = """
        Examples:
          farkas solve model.mps --json answer.json
          farkas solve model.lp.gz --set MSK_IPAR_OPTIMIZER=DUAL_SIMPLEX --time-limit 60
          farkas solve model.gms --year=2030 gdx=results
          farkas gdx results.gdx tables
          farkas convert model.gdx model.mps.gz
          farkas model -AMPL timelimit=60
          farkas options MSK_IPAR_PRESOLVE_USE

        Exit codes: 0 an answer with its proof, 1 stopped without one, 2 bad input or usage, or a failed output.
        """;

    public static string Version =>
        $"Farkas {typeof(FarkasCommand).Assembly.GetName().Version?.ToString(3)} ({NativeBuilds.Description})";

    public static int Run(string[] arguments, Terminal terminal)
    {
        using var error = new TolerantWriter(terminal.Error);
        terminal = terminal with { Error = error };
        try
        {
            int code = (int?)AmplCommand.TryRun(arguments, terminal) ?? Invoke(arguments, terminal);
            return terminal.HasLostOutput ? (int)ExitCode.BadInput : code;
        }
        catch (InputException refusal)
        {
            error.WriteLine(refusal.File is null ? $"farkas: {refusal.Message}" : refusal.Message);
            return (int)ExitCode.BadInput;
        }
        catch (Exception failure) when (AtomicFile.IsWriteFailure(failure))
        {
            // Every other file reports its failures as bad input.
            error.WriteLine($"farkas: the output cannot be written: {AtomicFile.CauseOf(failure)}");
            return (int)ExitCode.BadInput;
        }
        catch (Exception stop) when (stop is OutOfMemoryException or OperationCanceledException)
        {
            error.WriteLine(stop is OutOfMemoryException
                ? "farkas: there is not enough memory for this model"
                : "farkas: interrupted");
            return (int)ExitCode.Unproved;
        }
    }

    public static InputException Usage(string cause) => new($"{cause}; see farkas --help");

    /// <summary>The action of a command that has nothing to save when it is interrupted, and so ends at once.</summary>
    public static Action<ParseResult> Interruptible(Terminal terminal, Action<ParseResult> action) => parsed =>
    {
        var (_, stop) = terminal.Watch(() =>
        {
            action(parsed);
            return parsed;
        });
        if (stop != Termination.Ok)
        {
            throw stop == Termination.MemoryLimit
                ? new InsufficientMemoryException()
                : new OperationCanceledException();
        }
    };

    private static int Invoke(string[] arguments, Terminal terminal)
    {
        var help = new HelpOption { Recursive = true };
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        var version = new Option<bool>(
            "--version")
        { Description = "Show the version and the instruction set in use." };
        var root = new Command(
            "farkas", "Solves linear, quadratic, conic, convex nonlinear and mixed-integer problems.")
        {
            new SolveCommand(terminal).Command, Convert(terminal), Statistics(terminal), GdxCommand.Create(terminal),
            Options(terminal), help, version,
        };
        if (arguments is ["verify", ..])
        {
            throw new InputException(
                "solve checks each answer itself; for a second check, run farkas-harness verify MODEL ANSWER.json");
        }

        root.SetAction(parsed =>
            terminal.Output.WriteLine(parsed.GetValue(version) ? Version : throw Usage("a command is missing")));
        var parsed = root.Parse(
            arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        return parsed.Errors.Count > 0
            ? throw Usage(parsed.Errors[0].Message.TrimEnd('.'))
            : parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
    }

    private static Problem ReadModel(GamsArguments arguments, ParseResult parsed, Terminal terminal) =>
        arguments.HostFor(parsed, terminal) is { } host
            ? GamsRun.FirstModel(arguments.PathOf(parsed), host)
            : terminal.ReadModel(arguments.PathOf(parsed), terminal.Error, MostReadWarnings);

    private static Command Convert(Terminal terminal)
    {
        var source = new GamsArguments("IN");
        var target = new Argument<string>(
            "OUT")
        { Description = "The file to write: .mps, .qps, .lp, .cbf or .dat-s, with or without .gz." };
        var relax = new Option<bool>("--relax") { Description = "Drop integrality." };
        var command = new Command("convert", "Write a model in another format.") { source.Model, target, relax };
        source.AddTo(command);
        command.SetAction(Interruptible(terminal, parsed =>
        {
            terminal.DeclareModel(source.PathOf(parsed));
            terminal.Files.Writes(parsed.GetRequiredValue(target), "the converted model");
            var problem = ReadModel(source, parsed, terminal);
            ModelFile.Write(parsed.GetValue(relax) ? problem.Relax() : problem, parsed.GetRequiredValue(target));
        }));
        return command;
    }

    private static Command Statistics(Terminal terminal)
    {
        var file = new GamsArguments("FILE");
        var command = new Command(
            "stats", "Show a model's sizes, coefficient ranges and likely numerical trouble.") { file.Model };
        file.AddTo(command);
        command.SetAction(Interruptible(terminal, parsed =>
        {
            terminal.DeclareModel(file.PathOf(parsed));
            terminal.DeclareOutput("the statistics");
            ModelStatistics.Write(terminal.Output, ReadModel(file, parsed, terminal));
        }));
        return command;
    }

    private static Command Options(Terminal terminal)
    {
        var name = new Argument<string?>(
            "NAME")
        { Description = "The option to describe, or a word to look for.", Arity = ArgumentArity.ZeroOrOne };
        var markdown = new Option<bool>("--markdown") { Description = "Write the manual's page of all options." };
        var command = new Command(
            "options", "List the solver's options with their defaults, or describe some.") { name, markdown };
        command.SetAction(parsed => terminal.Output.Write((parsed.GetValue(name), parsed.GetValue(markdown)) switch
        {
            (null, true) => OptionPages.Markdown(),
            (null, false) => OptionPages.List(),
            (var wanted, false) => OptionPages.Find(wanted),
            _ => throw Usage("--markdown takes no option name"),
        }));
        return command;
    }

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = standard.Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine(Examples);
            return code;
        }
    }
}
