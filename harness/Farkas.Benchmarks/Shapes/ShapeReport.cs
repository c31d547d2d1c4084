using Farkas.Modeling;
using Farkas.Modeling.Formats;
using Farkas.Options;
using Farkas.Verifier;

namespace Farkas.Benchmarks.Shapes;

/// <summary>
/// The growth benchmark: takes each shape at three sizes from its file to its verified answer, with the default options
/// and no branching, and fails if a tenfold step costs a phase too much more.
/// </summary>
internal static class ShapeReport
{
    private const double MostTimeGrowth = 15, MostMemoryGrowth = 12;

    /// <summary>A shorter phase counts as this long: one collection of the heap takes as much.</summary>
    private const double LeastSeconds = 0.02;

    private const double TimeLimit = 60;

    /// <summary>
    /// The units of work that a search gets for each column. Work that it does not charge shows as time.
    /// </summary>
    private const double SearchWork = 25;

    /// <summary>
    /// A shape that seems too steep is measured again at every size, and each phase keeps its least time.
    /// </summary>
    private const int MostRepeats = 2;

    private static readonly string[] InteriorPhases =
        ["setup", "ordering", PhaseClock.Factorization, "crossover", "check"];

    /// <summary>Whether the shape keeps within the bounds on growth, and its answers hold.</summary>
    public static bool Run(Shape shape, int[] sizes)
    {
        // The first run has the code compiled.
        Measure(shape, sizes[0]);
        var runs = MeasureAll(shape, sizes);
        for (int repeat = 0; repeat < MostRepeats && !PhasesOf(runs).All(phase => IsWithin(runs, phase)); repeat++)
        {
            runs = [.. runs.Zip(MeasureAll(shape, sizes), Least)];
        }

        Console.WriteLine($"{shape.Name}: {string.Join("; ", runs.Select(run => run.Outcome))}");
        bool passes = runs.All(run => run.IsSound);
        foreach (string phase in PhasesOf(runs))
        {
            var costs = Array.ConvertAll(runs, run => run.Costs.GetValueOrDefault(phase));
            var (time, memory) = Steepest(runs, phase);
            bool isWithin = IsWithin(runs, phase);
            string cells = string.Concat(costs.Select(cost => $"{cost.Seconds,9:F3} s {cost.Megabytes,5:F0} MiB"));
            Console.WriteLine(
                $"  {phase,-14}{cells}   x{time,-5:F1} x{memory,-4:F1} {(isWithin ? "" : "TOO STEEP")}".TrimEnd());
            passes &= isWithin;
        }

        return passes;
    }

    /// <summary>
    /// Where the free choice takes the interior-point optimizer only from some size on, its phases at the size below
    /// come from a run that asks for it.
    /// </summary>
    private static Measurement[] MeasureAll(Shape shape, int[] sizes)
    {
        var runs = Array.ConvertAll(sizes, size => Measure(shape, size));
        for (int index = sizes.Length - 2; index >= 0; index--)
        {
            if (runs[index + 1].Costs.ContainsKey("crossover") && !runs[index].Costs.ContainsKey("crossover"))
            {
                var costs = Measure(shape, sizes[index], Optimizer.Intpnt).Costs;
                foreach (var (phase, cost) in costs.Where(cost => InteriorPhases.Contains(cost.Key)))
                {
                    runs[index].Costs[phase] = cost;
                }
            }
        }

        return runs;
    }

    private static IEnumerable<string> PhasesOf(Measurement[] runs) =>
        Enumerable.Reverse(runs).SelectMany(run => run.Costs.Keys).Distinct();

    private static bool IsWithin(Measurement[] runs, string phase) =>
        phase is PhaseClock.Factorization or PhaseClock.Search
        || Steepest(runs, phase) is ( <= MostTimeGrowth, <= MostMemoryGrowth);

    private static (double Time, double Memory) Steepest(Measurement[] runs, string phase)
    {
        var steps = runs.Zip(runs.Skip(1), (small, large) => Growth(small.Costs, large.Costs, phase)).ToList();
        return (steps.Max(step => step.Time), steps.Max(step => step.Memory));
    }

    private static Measurement Least(Measurement first, Measurement second) => first with
    {
        Costs = new(first.Costs.Select(cost => KeyValuePair.Create(
            cost.Key,
            second.Costs.TryGetValue(cost.Key, out var other) && other.Seconds < cost.Value.Seconds
                ? other
                : cost.Value))),
    };

    /// <summary>
    /// A simplex method that the free choice takes at the larger size only is compared with the one it replaces.
    /// </summary>
    private static (double Time, double Memory) Growth(
        OrderedDictionary<string, Cost> small, OrderedDictionary<string, Cost> large, string phase)
    {
        var optimizers = small.Where(cost => cost.Key is "simplex" or "crossover" or PhaseClock.Factorization);
        var before = small.TryGetValue(phase, out var cost)
            ? cost
            : new Cost(optimizers.Sum(other => other.Value.Seconds), small.Values.Max(other => other.Megabytes));
        var after = large.GetValueOrDefault(phase);
        return (after.Seconds / Math.Max(before.Seconds, LeastSeconds), after.Megabytes / before.Megabytes);
    }

    private static Measurement Measure(Shape shape, int size, Optimizer optimizer = Optimizer.Free)
    {
        var clock = new PhaseClock();
        T Phase<T>(string name, Func<T> step)
        {
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            clock.Begin(name);
            var result = step();
            clock.Begin(null);
            return result;
        }

        var problem = shape.Generate(size);
        var folder = Directory.CreateTempSubdirectory("farkas-shapes-");
        try
        {
            foreach (string format in shape.Formats)
            {
                string path = Path.Combine(folder.FullName, shape.Name + format);
                if (format == ".nl")
                {
                    NlText.Write(problem, path);
                }
                else
                {
                    Phase($"write {format}", () => Done(() => ModelFile.Write(problem, path)));
                }

                Phase($"read {format}", () => ModelFile.Read(path));
            }

            var options = new SolverOptions
            {
                General = new()
                {
                    Optimizer = optimizer,
                    MaxTime = TimeLimit,
                    MaxWork = problem.IsDiscrete ? SearchWork * size : -1,
                },
                MixedInteger = new() { MaxBranches = 0 },
            };
            var solution = Phase("presolve", () => Solver.Solve(problem, options, null, null, default, clock.Observe));
            var report = Phase("verify", () => SolutionVerifier.Verify(problem, solution));
            Phase("write .json", () =>
                Done(() => SolutionJson.Write(Path.Combine(folder.FullName, "a.json"), problem, solution)));
            bool isSound = report.Verdict != Verdict.Wrong
                && (solution.IsProved || solution.Termination is Termination.BranchLimit or Termination.WorkLimit);
            string stop = solution.IsProved ? "" : $" at {solution.Termination.ToSymbol()}";
            string outcome = $"{size} {solution.SolutionStatus.ToSymbol()}{stop}{(isSound ? "" : $" FAILED {report}")}";
            return new Measurement(clock.Costs, outcome, isSound);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static bool Done(Action step)
    {
        step();
        return true;
    }

    private sealed record Measurement(OrderedDictionary<string, Cost> Costs, string Outcome, bool IsSound);
}
