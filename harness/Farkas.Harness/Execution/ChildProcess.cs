using System.Diagnostics;
using System.Runtime.InteropServices;
using Farkas.Peers;

namespace Farkas.Harness.Execution;

/// <summary>How a child ended. <paramref name="Fault"/> says why it was killed, if it was.</summary>
/// <param name="RunningShare">The share of its runnable time for which it had a processor: 1 on a quiet machine.</param>
internal sealed record ChildExit(int Code, string? Fault, double Seconds, double PeakMegabytes, double RunningShare, string LastError);

/// <summary>
/// Runs a command under limits of time and resident memory, and leaves nothing of it behind. Memory is the kernel's
/// high-water mark, summed over the process tree and read at intervals that grow with the child's age.
/// </summary>
internal static class ChildProcess
{
    private const int LongestIntervalMilliseconds = 50, KillSignal = 9;

    /// <summary>Keeps a solver that prints without end from filling the disk.</summary>
    private const long LongestLog = 64 << 20;

    public static ChildExit Run(
        string[] command, string folder, string logPath, double seconds, int megabytes, CancellationToken cancellation)
    {
        string program = Programs.Find(command[0]) ?? throw new InputException(command[0], 0, "there is no such program");
        string[] ownGroup = OperatingSystem.IsLinux() && Programs.Find("setsid") is { } setsid ? [setsid] : [];
        using var log = File.Create(logPath);
        using var errors = new MemoryStream();
        var clock = Stopwatch.StartNew();
        using var process = Programs.Start([.. ownGroup, program, .. command[1..]], folder);
        Task[] copies = [Copy(process.StandardOutput.BaseStream, log), Copy(process.StandardError.BaseStream, errors)];
        double peak = 0, share = 1;
        string? fault = null;
        while (fault is null
            && !process.WaitForExit((int)Math.Clamp(clock.ElapsedMilliseconds / 16, 1, LongestIntervalMilliseconds)))
        {
            peak = Math.Max(peak, OperatingSystem.IsLinux() ? TreePeakMegabytes(process.Id) : ResidentMegabytes(process));
            share = Fields($"/proc/{process.Id}/schedstat") is [var running, var waiting, _] && Number(running) > 0
                ? Number(running) / (Number(running) + Number(waiting))
                : share;
            fault = cancellation.IsCancellationRequested ? "interrupted"
                : peak > megabytes ? $"out of memory: over the limit of {megabytes} MiB"
                : clock.Elapsed.TotalSeconds > seconds ? $"hung: killed after {seconds:F0} s"
                : null;
        }

        double elapsed = clock.Elapsed.TotalSeconds;
        if (fault is not null)
        {
            process.Kill(entireProcessTree: true);
        }

        if (ownGroup.Length > 0)
        {
            _ = Kill(-process.Id, KillSignal);
        }

        process.WaitForExit();
        Task.WaitAll(copies, TimeSpan.FromSeconds(5));
        cancellation.ThrowIfCancellationRequested();
        errors.WriteTo(log);
        string[] lines = System.Text.Encoding.UTF8.GetString(errors.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string lastError = lines.LastOrDefault(line => !char.IsWhiteSpace(line[0])) ?? "";
        return new ChildExit(process.ExitCode, fault, elapsed, peak, share, lastError[..Math.Min(lastError.Length, 300)]);
    }

    /// <summary>The command that runs one of the programs built beside the harness, on the harness's own runtime.</summary>
    public static string[] Sibling(string assembly)
    {
        string name = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";
        string host = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..", name));
        return [File.Exists(host) ? host : name, Path.Combine(AppContext.BaseDirectory, assembly + ".dll")];
    }

    private static Task Copy(Stream source, Stream target) => Task.Factory.StartNew(
        () =>
        {
            var buffer = new byte[1 << 16];
            for (int count; (count = source.Read(buffer)) > 0;)
            {
                target.Write(buffer, 0, target.Position < LongestLog ? count : 0);
            }
        },
        TaskCreationOptions.LongRunning);

    private static double TreePeakMegabytes(int id) =>
        (Number(Fields($"/proc/{id}/status").SkipWhile(field => field != "VmHWM:").ElementAtOrDefault(1) ?? "0") / 1024)
        + Fields($"/proc/{id}/task/{id}/children").Sum(child => TreePeakMegabytes((int)Number(child)));

    private static double ResidentMegabytes(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64) / 1048576.0;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The words of a file under /proc, or none where the process has gone.</summary>
    private static string[] Fields(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
