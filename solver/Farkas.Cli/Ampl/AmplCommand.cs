namespace Farkas.Cli;

/// <summary>
/// The calls by which AMPL, Pyomo and JuMP use a solver (Gay, "Hooking Your Solver to AMPL", 1997):
/// <c>farkas STUB -AMPL [NAME=VALUE]...</c> reads <c>STUB.nl</c> and writes <c>STUB.sol</c>.
/// </summary>
internal static class AmplCommand
{
    /// <summary>The exit code, or null if the arguments are not of this protocol.</summary>
    public static ExitCode? TryRun(string[] arguments, Terminal terminal)
    {
        switch (arguments)
        {
            case ["-v"]:
                terminal.Output.WriteLine(FarkasCommand.Version);
                return ExitCode.Success;
            case ["-="]:
                terminal.Output.Write(AmplOptions.Help);
                return ExitCode.Success;
            case [var stub, "-AMPL", .. var keywords]:
                return Run(stub.EndsWith(".nl", StringComparison.Ordinal) ? stub[..^3] : stub, keywords, terminal);
            default:
                return null;
        }
    }

    /// <summary>The callers read the answer only after the exit code 0, so that is the code of every answer.</summary>
    private static ExitCode Run(string stub, string[] keywords, Terminal terminal)
    {
        var (modelPath, answerPath) = ($"{stub}.nl", $"{stub}.sol");
        terminal.DeclareModel(modelPath);
        terminal.DeclareOutput("the log");
        terminal.Files.Writes(answerPath, "the answer");
        using var output = new TolerantWriter(terminal.Output);
        void Warn(string warning) => output.WriteLine($"Warning: {warning}");

        // A modelling system sends starting levels only if the user or an earlier solve has set them.
        var given = new AmplOptions(
            SolveCommand.Defaults.With("MIPSTART", "1"), terminal.Variable(AmplOptions.Variable), keywords, Warn);
        var log = given.HasLog ? output : null;
        log?.WriteLine(FarkasCommand.Version);
        terminal.Adopt(given.Solver);
        NlHeader? header = null;
        var (model, stop) = terminal.Watch(
            () => NlReader.Read(InputFile.Open(modelPath), Warn, given.Objective, read => header = read),
            terminal.Remaining(given.Solver).General.MaxTime);
        if (header is null)
        {
            // An answer must repeat the header's counts.
            terminal.Error.WriteLine($"{modelPath}: {stop.ToSymbol()} before the model was read");
            return ExitCode.Unproved;
        }

        var answer = model is null
            ? new ClientAnswer(ClientStatus.Stopped, new Solution { Termination = stop }, Point: null)
            : Solve(model, given, terminal, log);
        int objective = Math.Min(given.Objective ?? 1, header.Objectives) - 1;
        SolWriter.Write(answerPath, header, AmplReply.Of(answer, objective, given.ReturnsReducedCosts));
        return ExitCode.Success;
    }

    private static ClientAnswer Solve(NlModel model, AmplOptions given, Terminal terminal, TextWriter? log)
    {
        var problem = given.Relaxes ? model.Problem.Relax() : model.Problem;
        return ClientAnswer.Of(
            problem,
            terminal.Remaining(given.Solver),
            problem.IsDiscrete ? model.Start : Completed(model.Start),
            (part, options, start) => WatchedSolve.Run(terminal, part, options, start, log));
    }

    /// <summary>Only a search completes a partial start. Elsewhere a level that is not given is zero.</summary>
    private static Solution? Completed(Solution? start) => start?.VariableLevels is { } levels
        ? start with { VariableLevels = Array.ConvertAll(levels, level => double.IsNaN(level) ? 0 : level) }
        : start;
}
