namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Frees a region of the incumbent that is connected through rows, and solves it again (Shaw, 1998). Its problems are small, so it
/// works where the relaxation is degenerate or slow. It goes on with further regions while they pay.
/// </summary>
internal sealed class RegionSearch : IHeuristic
{
    private const int MinIntegers = 200;
    private const int MaxRelaxations = 30;
    private const int MinIterations = 1500;

    /// <summary>The failures in a row that end a turn. Each success allows the first number more, up to the second.</summary>
    private const int MinPatience = 2, MaxPatience = 10;

    /// <summary>What a presolve and a root cost, in simplex iterations.</summary>
    private const int SetupEffort = 150;

    /// <summary>The share of the integers in a region. It grows when one held nothing better, and shrinks when one was too hard.</summary>
    private double size = 0.1;

    public string Name => "region search";

    public int Level => 3;

    public HeuristicTiming Timing => HeuristicTiming.BeforeCuts | HeuristicTiming.AfterCuts | HeuristicTiming.InTree;

    public double Share => 0.03;

    public void Run(Worker worker)
    {
        if (worker.Search.Settings.Nesting > 0 || worker.Search.Outer is not null || worker.Model.Integers.Length < MinIntegers)
        {
            return;
        }

        long end = worker.Effort + (worker.Relaxation.Iterations / (worker.Domain.Depth == 0 ? 1 : 6));
        for (int patience = MinPatience, failures = 0; failures < patience && worker.Effort < end
            && worker.Relaxation.Objective <= worker.PruneLevel && !worker.Context.ShouldStop && worker.Incumbent.Guide is { } point;)
        {
            double before = worker.Incumbent.Objective;
            var (isFound, isSolved) = worker.SearchPart(
                Restrict(worker, point), MaxRelaxations, MinIterations + (worker.Effort / 50), SetupEffort, mayNest: false);
            size = Math.Clamp(size * (isFound ? 1 : isSolved ? 1.25 : 0.75), 0.005, 0.8);
            (failures, patience) = worker.Incumbent.Objective < before
                ? (0, Math.Min(patience + MinPatience, MaxPatience))
                : (failures + 1, patience);
        }
    }

    private Problem Restrict(Worker worker, double[] point)
    {
        var model = worker.Model;
        double[] lower = [.. model.Problem.ColumnLower], upper = [.. model.Problem.ColumnUpper];
        bool[] isFree = Grow(worker, point, (int)(size * model.Integers.Length));
        foreach (int column in model.Integers.Where(column => !isFree[column]))
        {
            lower[column] = upper[column] = Math.Clamp(Math.Round(point[column]), lower[column], upper[column]);
        }

        return model.Problem with { ColumnLower = lower, ColumnUpper = upper };
    }

    /// <summary>
    /// The columns nearest to a seed, which is an integer that costs more than in the relaxation if there is one. Short rows are short
    /// steps, and so are those to a column that is in use: freeing only zeros would leave nothing to exchange them for.
    /// </summary>
    private static bool[] Grow(Worker worker, double[] point, int integers)
    {
        var (model, random, levels) = (worker.Model, worker.Random, worker.Relaxation.Levels);
        var (isFree, isCrossed) = (new bool[model.ColumnCount], new bool[model.Rows.Length]);
        var frontier = new PriorityQueue<int, double>();
        bool Differs(int column) => Math.Abs(point[column] - levels[column]) > 0.01;
        var seeds = model.Integers.OrderBy(column =>
            random.NextDouble() + (!Differs(column) ? 2 : (point[column] - levels[column]) * model.Problem.Costs[column] > 0 ? 0 : 1));
        foreach (int seed in seeds.TakeWhile(_ => integers > 0))
        {
            frontier.Enqueue(seed, 0);
            while (integers > 0 && frontier.TryDequeue(out int column, out double distance))
            {
                integers -= !isFree[column] && model.IsInteger[column] ? 1 : 0;
                foreach (int row in isFree[column] ? [] : model.Problem.Matrix.IndicesOf(column))
                {
                    double step = Math.Log(model.Rows[row].Length);
                    foreach (int other in isCrossed[row] ? [] : model.Rows[row].Columns)
                    {
                        bool isInUse = Differs(other) || point[other] != model.Problem.ColumnLower[other];
                        frontier.Enqueue(other, distance + (step * (0.5 + random.NextDouble()) * (isInUse ? 0.5 : 1)));
                    }

                    isCrossed[row] = true;
                }

                isFree[column] = true;
            }
        }

        return isFree;
    }
}
