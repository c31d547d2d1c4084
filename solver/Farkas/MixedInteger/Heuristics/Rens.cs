namespace Farkas.MixedInteger.Heuristics;

/// <summary>Relaxation enforced neighbourhood search: the best of all roundings of the relaxation's point (Berthold, 2014).</summary>
internal sealed class Rens : IHeuristic
{
    public string Name => "RENS";

    public int Level => 3;

    public HeuristicTiming Timing => HeuristicTiming.AfterCuts | HeuristicTiming.InTree;

    public double Share => 0.02;

    public void Run(Worker worker)
    {
        double[] levels = worker.Relaxation.Levels;
        Neighbourhood.Search(worker, column => (Math.Floor(levels[column] + Tolerances.Feasibility), Math.Ceiling(levels[column] - Tolerances.Feasibility)));
    }
}
