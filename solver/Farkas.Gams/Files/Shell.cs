using System.ComponentModel;
using System.Diagnostics;

namespace Farkas.Gams;

/// <summary>The one place where a program starts another, and only if the host allows it.</summary>
internal sealed class Shell(GamsHost host, Workspace files, Listing listing)
{
    /// <summary>The exit codes by which sh and cmd say that there is no such program.</summary>
    private static ReadOnlySpan<int> NotFound => [127, 9009];

    /// <summary>The exit code of the latest command.</summary>
    public int ErrorLevel { get; private set; }

    /// <summary>What <c>$setEnv</c> has changed for the programs to come. Null removes a variable.</summary>
    public Dictionary<string, string?> Changes { get; } = [];

    public string? EnvironmentVariable(string name) =>
        Changes.TryGetValue(name, out string? value) ? value : Environment.GetEnvironmentVariable(name);

    /// <summary>Runs a command in the working directory and waits for it. Its output goes to the log.</summary>
    /// <param name="statement">What asks for it, as messages name that.</param>
    /// <param name="command">A line for the system's shell.</param>
    /// <param name="mustSucceed">Whether an exit code other than zero is an error.</param>
    /// <param name="place">Where the statement stands.</param>
    public void Run(string statement, string command, bool mustSucceed, Place place)
    {
        // A leading equals sign asks GAMS to go without the shell.
        command = command.Trim().TrimStart('=');
        if (TryRunBuiltIn(command, place))
        {
            return;
        }

        string program = command.Split(' ')[0].Trim('"', '\'');
        if (!host.StartsPrograms)
        {
            throw place.Error(
                $"{statement} is refused: it would start '{program}', and programs start only with --allow-exec");
        }

        try
        {
            ErrorLevel = Start(command);
        }
        catch (Exception error) when (error is Win32Exception or IOException or ArgumentException)
        {
            throw place.Error($"'{program}' cannot be started: {error.Message}");
        }

        string? absence = NotFound.Contains(ErrorLevel) ? $"the program '{program}' is not installed" : null;
        if (mustSucceed && ErrorLevel != 0)
        {
            throw place.Error(absence ?? $"'{program}' ended with exit code {ErrorLevel}");
        }

        if (absence is not null)
        {
            files.AbsentSoftware = absence;
            listing.Warn(place, absence);
        }
    }

    /// <summary>Runs a command that Farkas has itself, which starts no program. It fails with an error.</summary>
    public bool TryRunBuiltIn(string command, Place place)
    {
        bool isBuiltIn = CsvImport.TryRun(command, files, place);
        ErrorLevel = isBuiltIn ? 0 : ErrorLevel;
        return isBuiltIn;
    }

    private int Start(string command)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/d /s /c \"{command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.WorkingDirectory = files.Root;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        foreach (var (name, value) in Changes)
        {
            start.Environment[name] = value;
        }

        using var process = new Process { StartInfo = start };
        var gate = new Lock();
        void Forward(object sender, DataReceivedEventArgs line)
        {
            lock (gate)
            {
                host.Log?.Write(line.Data is null ? "" : line.Data + host.Log.NewLine);
            }
        }

        process.OutputDataReceived += Forward;
        process.ErrorDataReceived += Forward;
        process.Start();
        process.StandardInput.Close();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        try
        {
            process.WaitForExitAsync(host.Cancellation).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw;
        }

        return process.ExitCode;
    }
}
