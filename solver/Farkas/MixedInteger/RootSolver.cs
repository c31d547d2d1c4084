using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Propagation;

namespace Farkas.MixedInteger;

/// <summary>The work at the root: the first relaxation, rounds of cuts while they raise the bound, and the heuristics.</summary>
internal sealed class RootSolver(Worker worker, NodeSolver nodeSolver, Node root, Action report)
{
    private const int MaxRounds = 100;
    private const int MaxNestedRounds = 5;
    private const int MaxStalledRounds = 3;

    /// <summary>A round should close this share of the gap, held between these shares of what the cuts have gained.</summary>
    private const double GapProgress = 0.002, MinProgress = 0.001, MaxProgress = 0.005;

    /// <summary>A round that does not still counts if it cuts the number of fractional integers to this share.</summary>
    private const double FewerFractional = 0.9;

    /// <summary>The share of the integers that must be fixed for a restart.</summary>
    private const double RestartShare = 0.15;

    /// <summary>Whether enough integers are fixed for a new presolve to pay.</summary>
    public static bool WantsRestart(Worker worker, double share) =>
        worker.Search.MayRestart
        && worker.Model.Integers.Count(column => worker.Domain.GlobalLower(column) == worker.Domain.GlobalUpper(column))
            > share * worker.Model.Integers.Length;

    public bool EndsInRestart { get; private set; }

    public NodeState Solve()
    {
        if (worker.Search.Outer is { } outer && StartApproximation(outer) is not NodeState.Open and var verdict)
        {
            return verdict;
        }

        worker.Nodes++;
        var state = Evaluate();

        // Too few tangents can leave the master unbounded where the convex problem is not.
        state = state == NodeState.Unbounded && worker.Search.Outer is not null ? NodeState.Unsolved : state;
        if (state == NodeState.Open)
        {
            nodeSolver.Heuristics.Run(HeuristicTiming.BeforeCuts, () => (state = Evaluate()) == NodeState.Open);
        }

        state = state == NodeState.Open ? CutInRounds() : state;
        if (state == NodeState.Open && !WantsRestart(worker, 3 * RestartShare))
        {
            worker.Search.RootLevels = [.. worker.Relaxation.Levels];
            nodeSolver.Heuristics.Run(
                HeuristicTiming.AfterCuts, () => (state = Evaluate()) == NodeState.Open && !WantsRestart(worker, 3 * RestartShare));
        }

        if (state == NodeState.Open)
        {
            worker.Search.RootCosts.Record(worker);
            EndsInRestart = WantsRestart(worker, RestartShare);
        }

        return state;
    }

    /// <summary>Solves the continuous relaxation, whose cuts give the linear one the same bound.</summary>
    private NodeState StartApproximation(OuterApproximation outer)
    {
        var cuts = new List<LinearRow>();
        var solution = worker.SolveConvex(outer, outer.Problem.Relax(), cuts);
        cuts.ForEach(worker.Relaxation.AddCut);
        return solution.SolutionStatus == SolutionStatus.DualInfeasibleCer ? NodeState.Unbounded
            : solution.SolutionStatus == SolutionStatus.PrimalInfeasibleCer ? NodeState.Closed
            : NodeState.Open;
    }

    private NodeState Evaluate()
    {
        worker.PendingBounds.ForEach(literal => worker.Domain.Tighten(literal));
        worker.PendingBounds.Clear();
        worker.Domain.SetCutoff(worker.Cutoff);
        var state = nodeSolver.Evaluate(root);
        worker.Search.Witness?.Check(worker.Search.Witness.IsWithin(worker.Domain), "propagation at the root", worker.Cutoff);
        report();
        return state;
    }

    private NodeState CutInRounds()
    {
        var relaxation = worker.Relaxation;
        var families = SearchSettings.RootFamilies(worker.Options);
        double first = relaxation.Objective;
        int fewest = nodeSolver.FractionalCount;
        int rounds = worker.Search.Settings.Nesting > 0 ? MaxNestedRounds : MaxRounds;
        for (int stalls = 0; rounds > 0 && stalls < MaxStalledRounds && !WantsRestart(worker, 3 * RestartShare); rounds--)
        {
            double before = relaxation.Objective;
            long changes = worker.Domain.Changes;
            if ((families & (CutFamilies.Clique | CutFamilies.PlantLocation | CutFamilies.Disaggregation)) != 0
                && !nodeSolver.Separation.Probe())
            {
                return NodeState.Closed;
            }

            if (worker.Domain.Changes != changes && Evaluate() is not NodeState.Open and var early)
            {
                return early;
            }

            bool added = nodeSolver.Separation.Run(families) > 0;
            if (!nodeSolver.AddConvexCuts(relaxation.Levels, minViolation: OuterApproximation.TreeViolation) && !added)
            {
                break;
            }

            if (Evaluate() is not NodeState.Open and var state)
            {
                return state;
            }

            double gain = Math.Max(0, before - first);
            double wanted = Math.Min(MaxProgress * gain, Math.Max(MinProgress * gain, GapProgress * (worker.Cutoff - before)));
            bool hasRisen = relaxation.Objective - before > wanted + Gap.Resolution(before);
            bool isCloser = nodeSolver.FractionalCount < FewerFractional * fewest;
            (stalls, fewest) = (hasRisen || isCloser ? 0 : stalls + 1, isCloser ? nodeSolver.FractionalCount : fewest);
            nodeSolver.Heuristics.Run(HeuristicTiming.BetweenCuts);
            relaxation.AgeCuts();
            relaxation.RemoveCuts(minAge: 2);
            if (Evaluate() is not NodeState.Open and var late)
            {
                return late;
            }
        }

        relaxation.RemoveCuts(minAge: 0);
        return Evaluate();
    }
}
