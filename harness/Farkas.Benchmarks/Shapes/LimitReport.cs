using System.Diagnostics;
using Farkas.Modeling;
using Farkas.Options;

namespace Farkas.Benchmarks.Shapes;

/// <summary>
/// Stops the library's solve of a shape's largest model under each optimizer that takes it, by a time limit and by a
/// cancellation, and fails if the solve returns over a second late or gives another reason.
/// </summary>
internal static class LimitReport
{
    private const double MostSecondsLate = 1;

    /// <summary>Exact mode, with a proof.</summary>
    private const string Exact = "EXACT";

    /// <summary>The seconds at which a solve is stopped, to meet it in different phases.</summary>
    public static double[] Moments => [0.05, 0.3, 1, 3];

    /// <summary>Whether a word names an optimizer, or exact mode.</summary>
    public static bool IsSetting(string word) =>
        word == Exact || Array.Exists(Enum.GetValues<Optimizer>(), optimizer => optimizer.ToSymbol() == word);

    /// <summary>Tries the named settings, or all if none is named.</summary>
    public static bool Run(Shape shape, double[] moments, string[] names)
    {
        var (small, large) = (shape.Generate(Shape.Sizes[0]), shape.Generate(Shape.Sizes[^1]));
        bool passes = true;
        var settings = Settings(large).Where(setting => names is [] || names.Contains(setting.Name));
        foreach (var (name, options) in settings)
        {
            // This run has the code compiled.
            Stop(small, options, 0.3, cancels: false);
            var worst = (TimeLimit: 0.0, Cancellation: 0.0);
            int stopped = 0;
            foreach (double moment in moments)
            {
                var (limited, cancelled) = (Stop(large, options, moment, false), Stop(large, options, moment, true));
                worst = (Math.Max(worst.TimeLimit, limited ?? 0), Math.Max(worst.Cancellation, cancelled ?? 0));
                if (limited is null && cancelled is null)
                {
                    break;
                }

                stopped++;
            }

            bool isKept = Math.Max(worst.TimeLimit, worst.Cancellation) <= MostSecondsLate;
            Console.WriteLine(
                $"{shape.Name,-20} {name,-20} stopped at {stopped} moments; late by {worst.TimeLimit:F2} s for a time "
                + $"limit, {worst.Cancellation:F2} s for a cancellation{(isKept ? "" : "  TOO LATE")}");
            passes &= isKept;
        }

        return passes;
    }

    private static IEnumerable<(string Name, SolverOptions Options)> Settings(Problem problem)
    {
        // The others are further names for these.
        var optimizers = problem.IsLinear && !problem.IsDiscrete
            ? Enum.GetValues<Optimizer>().Except([Optimizer.Conic, Optimizer.Qcone, Optimizer.MixedInt])
            : [Optimizer.Free];
        foreach (var optimizer in optimizers)
        {
            yield return (optimizer.ToSymbol(), new SolverOptions { General = new() { Optimizer = optimizer } });
        }

        if (problem is { IsLinear: true, OrderedSets: [] })
        {
            string proof = Path.GetTempFileName();
            yield return (Exact, new SolverOptions().WithExactMode(proof));
            File.Delete(proof);
        }
    }

    /// <summary>
    /// The seconds by which the solve was late: null if it had ended before, infinity for a false reason.
    /// </summary>
    private static double? Stop(Problem problem, SolverOptions options, double moment, bool cancels)
    {
        GC.Collect();
        using var cancellation = new CancellationTokenSource();
        var clock = Stopwatch.StartNew();
        cancellation.CancelAfter(cancels ? TimeSpan.FromSeconds(moment) : Timeout.InfiniteTimeSpan);
        options = options with { General = options.General with { MaxTime = cancels ? -1 : moment } };
        var solution = Solver.Solve(problem, options, TextWriter.Null, cancellation.Token);
        double late = clock.Elapsed.TotalSeconds - moment;
        bool isTrue = solution.IsProved
            || solution.Termination == (cancels ? Termination.Interrupted : Termination.TimeLimit);
        return !isTrue ? double.PositiveInfinity : late < 0 && solution.IsProved ? null : late;
    }
}
