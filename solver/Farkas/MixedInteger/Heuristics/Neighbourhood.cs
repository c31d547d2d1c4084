namespace Farkas.MixedInteger.Heuristics;

/// <summary>Searches the part of the problem that a heuristic has marked out, by a small branch and cut of its own.</summary>
internal static class Neighbourhood
{
    private const int MaxNesting = 2;
    private const int MaxRelaxations = 300;

    /// <summary>With fewer of the open integers fixed, the part is hardly easier than the whole.</summary>
    private const double MinFixedShare = 0.3;

    /// <summary>What a presolve and a root cost, in simplex iterations.</summary>
    private const int SetupEffort = 300;

    /// <summary>Searches with each integer within its range, as far as the global bounds allow.</summary>
    public static void Search(Worker worker, Func<int, (double Lower, double Upper)> rangeOf)
    {
        if (worker.Search.Settings.Nesting >= MaxNesting)
        {
            return;
        }

        var problem = worker.Search.Tightened(worker.Domain);
        var (lower, upper) = (problem.ColumnLower, problem.ColumnUpper);
        int open = 0, closed = 0;
        foreach (int column in worker.Model.Integers.Where(column => lower[column] < upper[column]))
        {
            var range = rangeOf(column);
            (lower[column], upper[column]) = (Math.Clamp(range.Lower, lower[column], upper[column]), Math.Clamp(range.Upper, lower[column], upper[column]));
            (open, closed) = (open + 1, closed + (lower[column] == upper[column] ? 1 : 0));
        }

        if (closed < MinFixedShare * open || closed == 0)
        {
            return;
        }

        int relaxations = worker.Search.Settings.Nesting > 0 ? MaxRelaxations / 6 : MaxRelaxations + (int)Math.Min(worker.Nodes / 20, 5000);
        var (best, monitor) = BranchAndCut.RunNested(problem, worker.Context, worker.Search.Settings, Math.Min(worker.PruneLevel, worker.Cutoff), relaxations);
        worker.NestedCounts += monitor.Counts;
        worker.ExtraEffort += SetupEffort + (3 * monitor.Counts.Relaxations);
        if (best is not null)
        {
            worker.Incumbent.Offer(best.Levels);
            worker.UpdateCutoff();
        }
    }
}
