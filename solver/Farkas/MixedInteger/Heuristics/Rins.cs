namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Relaxation induced neighbourhood search: fixes the integers on which the relaxation and the incumbent agree (Danna, Rothberg and
/// Le Pape, 2005).
/// </summary>
internal sealed class Rins : IHeuristic
{
    public string Name => "RINS";

    public int Level => 3;

    public HeuristicTiming Timing => HeuristicTiming.AfterCuts | HeuristicTiming.InTree;

    public double Share => 0.05;

    public void Run(Worker worker)
    {
        double[] levels = worker.Relaxation.Levels;
        if (worker.Incumbent.Guide is { } guide)
        {
            Neighbourhood.Search(worker, column => Math.Abs(levels[column] - guide[column]) < 0.01
                ? (Math.Round(guide[column]), Math.Round(guide[column]))
                : (double.NegativeInfinity, double.PositiveInfinity));
        }
    }
}
