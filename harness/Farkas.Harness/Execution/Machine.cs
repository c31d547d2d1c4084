using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Farkas.Peers;

namespace Farkas.Harness.Execution;

/// <summary>The build and the machine that a run was made with.</summary>
internal sealed record Machine(
    string Commit, string FarkasChecksum, string Runtime, string System, string Processor, int Cores, string InstructionSets)
{
    public static string Version => Build[0];

    public static string CurrentInstructionSets => string.Join(' ', new[]
    {
        Sse42.IsSupported ? "SSE4.2" : null, Avx2.IsSupported ? "AVX2" : null, Fma.IsSupported ? "FMA" : null,
        Avx512F.IsSupported ? "AVX-512" : null, AdvSimd.IsSupported ? "NEON" : null,
    }.OfType<string>());

    /// <summary>The version and, where it was built in a checkout, the commit.</summary>
    private static string[] Build =>
        typeof(Machine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+');

    public static Machine Describe(Settings settings)
    {
        // The checksum covers the libraries and the builds for other instruction sets that lie beside the command.
        string farkas = FarkasCommand(settings)[^1];
        string[] companions =
            ["farkas.dll", "Farkas.Engine.dll", "Farkas.Modeling.dll", "Farkas.Gams.dll", "farkas-x86-64-v3", "farkas-x86-64-v4"];
        var parts = companions.Select(name => Path.Combine(Path.GetDirectoryName(farkas)!, name)).Union([farkas]).Where(File.Exists);
        string? processor = File.Exists("/proc/cpuinfo")
            ? File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        return new Machine(
            Build.ElementAtOrDefault(1) ?? "unknown",
            Texts.ShortHash(string.Concat(parts.Order(StringComparer.Ordinal).Select(Texts.Sha256Of))),
            RuntimeInformation.FrameworkDescription,
            RuntimeInformation.OSDescription,
            processor ?? RuntimeInformation.ProcessArchitecture.ToString(),
            Environment.ProcessorCount,
            CurrentInstructionSets);
    }

    public static string[] FarkasCommand(Settings settings) => settings.Farkas switch
    {
        null => ChildProcess.Sibling("farkas"),
        var path when Programs.Find(Directory.Exists(path) ? Path.Combine(path, "farkas") : path) is { } program =>
            program.EndsWith(".dll", StringComparison.Ordinal) ? [ChildProcess.Sibling("farkas")[0], program] : [program],
        var path => throw new InputException(path, 0, "there is no farkas command here"),
    };
}
