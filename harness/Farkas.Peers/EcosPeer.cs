using System.Runtime.InteropServices;

namespace Farkas.Peers;

/// <summary>
/// ECOS through its R package, with default tolerances. Its time is its own count of set-up and solve, without R.
/// </summary>
internal static class EcosPeer
{
    /// <summary>ECOS has no time limit, so R is stopped: this much later, for it to start and to read.</summary>
    private const double StartSeconds = 3;

    /// <summary>What ECOS adds to its exit flag (0 optimal, 1 infeasible, 2 unbounded) for reduced accuracy.</summary>
    private const int Inaccurate = 10;

    public static bool IsInstalled() => Programs.Find("Rscript") is not null
        && Programs.Run(["Rscript", "-e", "find.package('ECOSolveR'); find.package('Matrix')"]).ExitCode == 0;

    public static Solution Solve(PeerRequest request)
    {
        var form = new EcosForm(ModelFile.Read(request.Model));
        AtomicFile.Write(Path.Combine(request.Folder, "ecos.problem"), stream =>
        {
            foreach (double[] numbers in form.Arrays())
            {
                stream.Write(BitConverter.GetBytes((double)numbers.Length));
                stream.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
            }
        });
        AtomicFile.Write(Path.Combine(request.Folder, "ecos.R"), typeof(EcosPeer).Assembly.GetManifestResourceStream("ecos.R")!.CopyTo);
        var (exitCode, log) = Programs.Run(["Rscript", "ecos.R"], request.TimeLimit + StartSeconds, request.Folder);
        Console.Write(log);
        if (exitCode != 0)
        {
            return exitCode is null
                ? new Solution { Termination = Termination.TimeLimit, Seconds = request.TimeLimit }
                : throw new InputException($"Rscript failed with exit code {exitCode}");
        }

        var answer = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(request.Folder, "ecos.answer")));
        int flag = (int)answer[0];
        return form.Recover(answer[3..], ray: flag % Inaccurate == 2) with
        {
            SolutionStatus = flag switch
            {
                0 => SolutionStatus.Optimal,
                1 => SolutionStatus.PrimalInfeasibleCer,
                2 => SolutionStatus.DualInfeasibleCer,
                Inaccurate => SolutionStatus.NearOptimal,
                _ => SolutionStatus.Unknown,
            },
            Termination = flag is >= 0 and <= 2 ? Termination.Ok : Termination.Stall,
            Seconds = answer[2],
            Effort = new SolveEffort(0, (long)answer[1], 0, 0),
        };
    }
}
