using Farkas.Gams;

namespace Farkas.Harness.Execution;

/// <summary>
/// Judges a GAMS run by running the program again and answering each solve statement with the recorded solution, which
/// is verified against the problem that the statement generates. The run's verdict is the worst of theirs.
/// </summary>
internal static class GamsReplay
{
    /// <param name="referenceIsFirst">Whether the reference belongs to the first solve statement, not the last.</param>
    /// <param name="startsPrograms">Whether the program may start others. It then writes real files.</param>
    public static Judgement Judge(
        string model, string answer, Expectation expected, bool referenceIsFirst, string folder, bool relax,
        bool startsPrograms = false)
    {
        var stored = SolutionJson.Read(answer).Solves;
        bool lacksHelpers = false;
        int referenced = referenceIsFirst ? 0 : stored.Count - 1;
        var solves = new List<Judgement>();
        var host = new GamsHost(request =>
        {
            lacksHelpers = stored.ElementAtOrDefault(solves.Count)?.VariableNames.Count < request.Problem.VariableCount;
            var solution = solves.Count < stored.Count
                ? stored[solves.Count].For(request.Problem)
                : throw new InputException(answer, 0, $"the program has more solves than the {stored.Count} recorded");
            var expectation = solves.Count == referenced
                ? expected
                : expected with { Status = ExpectedStatus.Unknown, Objective = null };
            solves.Add(
                Execution.Judge.Answer(relax ? request.Problem.Relax() : request.Problem, solution, expectation));
            return solution;
        })
        {
            WorkingDirectory = folder,
            StartsPrograms = startsPrograms,
            WritesFiles = startsPrograms,
        };
        void Replay(bool restates)
        {
            try
            {
                GamsProgram.Run(InputFile.Open(model), host with { Restates = restates });
            }
            catch (InputException) when (restates && lacksHelpers)
            {
                solves.Clear();
                Replay(restates: false);
            }
        }

        try
        {
            Replay(restates: true);
        }
        catch (InputException) when (solves.Count == stored.Count && solves.Any(solve => !solve.Solution.IsProved))
        {
            // The program gave up after a solve without an answer, and that solve's verdict says so.
        }

        if (solves.Count == 0 || solves.Count != stored.Count)
        {
            throw new InputException(
                answer, 0, $"{stored.Count} solves are recorded, and the program has {solves.Count}");
        }

        var (solution, report) = solves[referenced];
        return new Judgement(
            solution with
            {
                Seconds = solves.Sum(solve => solve.Solution.Seconds),
                Effort = solves.Aggregate(default(SolveEffort), (sum, solve) => sum + solve.Solution.Effort),
            },
            report with
            {
                Verdict = solves.Max(solve => solve.Report.Verdict),
                Reasons = [.. solves.Index()
                    .OrderByDescending(solve => solve.Item.Report.Verdict)
                    .SelectMany(solve => solve.Item.Report.Reasons, (solve, reason) =>
                        solves.Count == 1 ? reason : $"solve {solve.Index + 1}: {reason}")
                    .Take(5)],
                Grade = solves.TrueForAll(solve => solve.Report.Grade is not null)
                    ? solves.Max(solve => solve.Report.Grade)
                    : null,
                Trusted = [.. solves.SelectMany(solve => solve.Report.Trusted).Distinct()],
                PrimalResidual = solves.Max(solve => solve.Report.PrimalResidual),
                DualResidual = solves.Max(solve => solve.Report.DualResidual),
            });
    }
}
