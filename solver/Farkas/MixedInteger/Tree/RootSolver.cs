using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Parallel;
using Farkas.Optimizers.Tableau;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// The work at the root: the first relaxation, rounds of cuts while they raise the bound, and the heuristics.
/// </summary>
internal sealed class RootSolver(Worker worker, NodeSolver nodeSolver, RootHelpers helpers, Node root, Action report)
{
    /// <summary>A nested search has few nodes in which to earn its cuts back.</summary>
    private const int MaxRounds = 100, MaxNestedRounds = 5;

    /// <summary>A cut that has been slack for this many rounds leaves the relaxation, and stays in the pool.</summary>
    private const int MaxCutAge = 2;

    /// <summary>
    /// The share of fixed integers that earns a restart after the root, and one that breaks the root off.
    /// </summary>
    private const double RestartShare = 0.15, EarlyRestartShare = 3 * RestartShare;

    private const CutFamilies ImplicationCuts =
        CutFamilies.Clique | CutFamilies.PlantLocation | CutFamilies.Disaggregation;

    private NodeState state;

    public bool EndsInRestart { get; private set; }

    private bool IsOpen => state == NodeState.Open;

    private bool GoesOn => IsOpen && !worker.Round.WantsRestart(worker.Domain, EarlyRestartShare);

    public NodeState Solve()
    {
        SolveFirstRelaxation();
        if (IsOpen && worker.Relaxation.RemoveSlackRows(MaxCutAge))
        {
            Evaluate();
        }

        if (IsOpen)
        {
            nodeSolver.Heuristics.Run(HeuristicTiming.BeforeCuts, resume: Evaluate);
        }

        if (IsOpen)
        {
            CutInRounds();
        }

        if (GoesOn)
        {
            worker.Round.RootLevels = [.. worker.Relaxation.Levels];
            nodeSolver.Heuristics.Run(HeuristicTiming.AfterCuts, resume: () => Evaluate() && GoesOn);
        }

        if (IsOpen)
        {
            worker.Prover.Prove(SimplexOutcome.Optimal, worker.Cutoff);
            worker.Round.RootCosts.Record(worker.Model, worker.Domain, worker.Prover.DualBound);
            EndsInRestart = worker.Round.WantsRestart(worker.Domain, RestartShare);
        }

        return state;
    }

    private void SolveFirstRelaxation()
    {
        state = worker.Convex?.SolveRelaxation().SolutionStatus switch
        {
            // The sides of a row of integers cross once they are rounded, if no whole number lies between them.
            _ when Array.Exists(worker.Model.Rows, row => row.IsIntegral && row.Lower > row.Upper) => NodeState.Closed,
            SolutionStatus.DualInfeasibleCer => NodeState.Unbounded,
            SolutionStatus.PrimalInfeasibleCer => NodeState.Closed,
            _ => NodeState.Open,
        };
        if (IsOpen)
        {
            worker.Nodes++;
            SearchWhileSlow();
            Evaluate();

            // Too few tangents can leave the master unbounded where the convex problem is not.
            state = state == NodeState.Unbounded && !worker.IsLinear ? NodeState.Unsolved : state;
        }
    }

    /// <summary>Where the first relaxation takes long, the heuristics that can do without it come first.</summary>
    private void SearchWhileSlow()
    {
        worker.Domain.SetCutoff(worker.Cutoff);
        if (worker.Propagate() && !worker.Relaxation.TryFirstSolve(worker.Options.RootOptimizer))
        {
            nodeSolver.Heuristics.Run(HeuristicTiming.BeforeRelaxation);
            report();
        }
    }

    /// <summary>Takes in new bounds and a new cutoff, and evaluates the root. False unless it is still open.</summary>
    private bool Evaluate()
    {
        do
        {
            worker.Conflicts.ApplyPendingBounds();
            worker.Domain.SetCutoff(worker.Cutoff);
            state = nodeSolver.Evaluator.Evaluate(root);
            worker.RootBound = root.Bound;
            worker.CheckDebugSolution("propagation at the root");
            report();
        }
        while (IsOpen && helpers.Exchange());

        nodeSolver.Heuristics.IsHelped = helpers.AreRunning;
        return IsOpen;
    }

    private void CutInRounds()
    {
        var (relaxation, fractional) = (worker.Relaxation, nodeSolver.Evaluator.Fractional);
        var families = SearchSettings.RootFamilies(worker.Options);
        var progress = new CutProgress(relaxation.Objective, fractional.Count, worker.Gap);
        int maxRounds = worker.Nesting > 0 ? MaxNestedRounds : MaxRounds;
        for (int round = 0; round < maxRounds && !progress.HasStalled && GoesOn; round++)
        {
            var (before, workBefore) = (relaxation.Objective, worker.Work);
            if (!Probe(families) || !AddCuts(families) || !Evaluate())
            {
                break;
            }

            var counts = (fractional.Count, relaxation.CutCount);
            progress.Note(before, relaxation.Objective, worker.Cutoff, counts, worker.Work - workBefore);
            nodeSolver.Heuristics.Run(HeuristicTiming.BetweenCuts);
            relaxation.AgeRows();
            relaxation.RemoveSlackRows(MaxCutAge);
            Evaluate();
        }

        if (IsOpen)
        {
            relaxation.RemoveSlackRows(minCutAge: 0);
            Evaluate();
        }
    }

    /// <summary>Finds the implications that some cuts rest on. False unless the root is still open.</summary>
    private bool Probe(CutFamilies families)
    {
        long changes = worker.Domain.Changes;
        if ((families & ImplicationCuts) != 0 && !nodeSolver.Separation.Probe())
        {
            state = NodeState.Closed;
            return false;
        }

        return worker.Domain.Changes == changes || Evaluate();
    }

    private bool AddCuts(CutFamilies families)
    {
        int cuts = nodeSolver.Separation.Run(families);
        bool hasTangents = worker.Convex?.CutOffPoint(OuterApproximation.TreeViolation) ?? false;
        return cuts > 0 || hasTangents;
    }
}
