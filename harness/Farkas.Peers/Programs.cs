using System.Diagnostics;

namespace Farkas.Peers;

/// <summary>Finds and starts other programs, without a shell.</summary>
internal static class Programs
{
    public static string? Find(string name) => Path.GetFileName(name) != name
        ? (File.Exists(name) ? Path.GetFullPath(name) : null)
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);

    /// <summary>
    /// Starts a program with its output piped. On Linux it dies with the thread that started it, however that ends.
    /// </summary>
    public static Process Start(IEnumerable<string> command, string? folder = null)
    {
        string[] words = OperatingSystem.IsLinux() && Find("setpriv") is { } setpriv
            ? [setpriv, "--pdeathsig", "KILL", "--", .. command]
            : [.. command];
        var process = Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.StandardInput.Close();
        return process;
    }

    /// <summary>Runs a program and returns all that it wrote. The exit code is null where it was stopped at the limit.</summary>
    public static (int? ExitCode, string Output) Run(
        IEnumerable<string> command, double seconds = double.PositiveInfinity, string? folder = null)
    {
        using var process = Start(command, folder);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        bool ended = process.WaitForExit(seconds < int.MaxValue / 1000 ? (int)(1000 * seconds) : Timeout.Infinite);
        if (!ended)
        {
            process.Kill(entireProcessTree: true);
        }

        return (ended ? process.ExitCode : null, output.Result + errors.Result);
    }
}
