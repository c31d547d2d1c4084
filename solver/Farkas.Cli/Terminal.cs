using System.Diagnostics;

namespace Farkas.Cli;

/// <summary>What a command has of the world, so that tests can run it in their own process.</summary>
internal sealed record Terminal(
    Func<Stream> OpenInput, TextWriter Output, TextWriter Error, CancellationToken Interruption = default)
{
    /// <summary>As much as the main thread has, since readers recurse as deep as their limits allow.</summary>
    private const int StackBytes = 16 << 20;

    private const int PollMilliseconds = 20;

    private readonly long startTimestamp = Stopwatch.GetTimestamp();

    /// <summary>Where the command declares its inputs and outputs, before it begins.</summary>
    public CommandFiles Files { get; } = new();

    /// <summary>Gives the value of an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Whether the standard streams and the heap are the command's alone.</summary>
    public bool OwnsProcess { get; init; }

    /// <summary>Whether an output could not be written, which makes the exit code 2.</summary>
    public bool HasLostOutput { get; private set; }

    /// <summary>The options with what is left of their time limit, which runs from the command's start.</summary>
    public SolverOptions Remaining(SolverOptions options)
    {
        double left = Math.Max(0, options.General.MaxTime - Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds);
        return options.General.MaxTime < 0
            ? options
            : options with { General = options.General with { MaxTime = left } };
    }

    /// <summary>Declares a model, with the files of names that are read beside it.</summary>
    public void DeclareModel(string path)
    {
        Files.Reads(path, "the model");
        Files.Reads(NlReader.FileBeside(path, ".col"), "the model's names");
        Files.Reads(NlReader.FileBeside(path, ".row"), "the model's names");
    }

    /// <summary>Declares the file to which standard output may have been redirected.</summary>
    public void DeclareOutput(string role) =>
        Files.Writes(OwnsProcess && !OperatingSystem.IsWindows() ? "/dev/stdout" : null, role);

    /// <summary>Declares the files that the options name, and caps the heap at their limit on memory.</summary>
    public void Adopt(SolverOptions options)
    {
        Files.Reads(options.MixedInteger.DebugSolutionFile, "the solution for the debugging check");
        if (OwnsProcess)
        {
            HeapLimit.Set(options.General.MaxMemory);
        }
    }

    /// <summary>Writes one output. If that fails it says why, and the command goes on to its other outputs.</summary>
    public void Deliver(Action write)
    {
        try
        {
            write();
        }
        catch (InputException error) when (error != Files.Refusal)
        {
            Error.WriteLine(error.Message);
            HasLostOutput = true;
        }
    }

    /// <summary>
    /// Runs a step on a thread of its own, and leaves it behind if it outlasts a limit or runs out of memory. So even a
    /// read from a silent pipe keeps the limits.
    /// </summary>
    /// <param name="step">The step, which must change nothing that the command uses after leaving it.</param>
    /// <param name="seconds">Its time limit, or a negative number for none.</param>
    /// <param name="grace">The seconds that it has to answer a limit by itself.</param>
    /// <param name="isExcused">
    /// Whether the step is in a part that is watched itself. The grace begins after that.
    /// </param>
    /// <returns>Its result and OK, or null and why it was left.</returns>
    public (T? Result, Termination Stop) Watch<T>(
        Func<T?> step, double seconds = -1, double grace = 0.2, Func<bool>? isExcused = null)
        where T : class
    {
        var task = new Task<T?>(step);
        var thread = new Thread(task.RunSynchronously, StackBytes) { IsBackground = true };
        var clock = Stopwatch.StartNew();
        var (due, reason) = (seconds < 0 ? double.PositiveInfinity : seconds, Termination.TimeLimit);
        try
        {
            thread.Start();
            while (!thread.Join(PollMilliseconds))
            {
                double now = clock.Elapsed.TotalSeconds;
                if (Interruption.IsCancellationRequested && (now < due || isExcused?.Invoke() == true))
                {
                    (due, reason) = (now, Termination.Interrupted);
                }

                if (now > due + grace)
                {
                    return (null, reason);
                }
            }

            return (task.GetAwaiter().GetResult(), Termination.Ok);
        }
        catch (OutOfMemoryException)
        {
            return (null, Termination.MemoryLimit);
        }
    }

    /// <summary>
    /// Reads a model from a file, or from standard input for <c>-</c>. Warnings past a count are summed up.
    /// </summary>
    public Problem ReadModel(string path, TextWriter? log, int mostWarnings, bool exactly = false)
    {
        int warnings = 0;
        var problem = ModelFile.Read(
            path == "-" ? InputFile.From(OpenInput(), "stdin") : InputFile.Open(path), warning =>
        {
            if (++warnings <= mostWarnings)
            {
                log?.WriteLine($"Warning: {warning}");
            }
        }, exactly);
        if (warnings > mostWarnings && mostWarnings > 0)
        {
            log?.WriteLine($"Warning: and {warnings - mostWarnings} more");
        }

        return problem;
    }
}

/// <summary>The exit codes of the command.</summary>
internal enum ExitCode
{
    /// <summary>Done; for a solve, an answer with its proof.</summary>
    Success,
    Unproved,

    /// <summary>Bad input or usage, or an output that could not be written.</summary>
    BadInput,
}
