using Farkas.MixedInteger.Convex;
using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// One thread's use of the outer approximation: it adds tangents to the relaxation, and solves the convex subproblem
/// of each assignment of the discrete variables once (Quesada and Grossmann, 1992).
/// </summary>
internal sealed class ConvexRefinement(Worker worker, OuterApproximation outer)
{
    private const long HashBase = 1_000_003;

    /// <summary>The simplex method would not move for a tangent that is violated by less.</summary>
    private const double LeastViolation = 2e-7;

    private readonly HashSet<long> solvedAssignments = [];
    private readonly List<LinearRow> tangents = [];

    public bool IsSatisfiedAt(double[] levels) => outer.IsSatisfiedAt(levels);

    /// <summary>Solves the continuous relaxation, whose tangents give the linear one the same bound.</summary>
    public Solution SolveRelaxation()
    {
        var solution = Solve(outer.Problem.Relax());
        tangents.ForEach(worker.Relaxation.AddCut);
        return solution;
    }

    /// <summary>
    /// Adds the tangents that the relaxation's point violates by more than this. False if there are none.
    /// </summary>
    public bool CutOffPoint(double minViolation = 0) => CutOff(worker.Relaxation.Levels, isRay: false, minViolation);

    /// <summary>Adds the tangents that the relaxation's improving ray violates. False if there are none.</summary>
    public bool CutOffRay() => CutOff(worker.Relaxation.ImprovingRay(), isRay: true, minViolation: 0);

    /// <summary>
    /// The objective of the solution with a point's discrete choices, or infinity if those are not new.
    /// </summary>
    public double Complete(double[] levels) =>
        IsNewAssignment(levels) ? SolveAssignment(levels).Objective : double.PositiveInfinity;

    /// <summary>
    /// Cuts off the relaxation's integral point if it violates a convex constraint, by the duals of its subproblem if
    /// that is new. False if there was nothing to add.
    /// </summary>
    public bool Refine(Node node)
    {
        double[] levels = worker.Relaxation.Levels;
        if (outer.IsSatisfiedAt(levels) || !IsNewAssignment(levels))
        {
            return CutOffPoint();
        }

        double bound = SolveAssignment(levels).Bound;
        bool isOnlyAssignment =
            worker.Model.Problem.OrderedSets.Length == 0
            && Array.TrueForAll(worker.Model.Integers, worker.Domain.IsFixed);
        if (isOnlyAssignment)
        {
            node.Bound = Math.Max(node.Bound, bound);
        }

        tangents.ForEach(worker.Relaxation.AddCut);
        CutOffPoint();
        return true;
    }

    private bool CutOff(double[] levels, bool isRay, double minViolation)
    {
        tangents.Clear();
        worker.Context.Work.Charge(outer.SeparationWork);
        outer.Separate(levels, isRay, minViolation, tangents);
        Strengthen();
        if (!isRay && minViolation > 0 && worker.Round.Perspective is { } perspective)
        {
            int first = tangents.Count;
            worker.Context.Work.Charge(perspective.Work);
            perspective.Separate(levels, minViolation, tangents);
            tangents[first..].ForEach(cut => worker.Note(cut, PerspectiveCuts.Name));
        }

        tangents.RemoveAll(cut => cut.ActivityAt(levels) - (isRay ? 0 : cut.Upper) < LeastViolation);
        tangents.ForEach(worker.Relaxation.AddCut);
        return tangents.Count > 0;
    }

    /// <summary>Gives each tangent the binary that switches it off, if there is one.</summary>
    private void Strengthen()
    {
        for (int index = 0; index < tangents.Count; index++)
        {
            if (worker.Round.Perspective?.Strengthen(tangents[index]) is { } cut && cut != tangents[index])
            {
                worker.Note(tangents[index] = cut, PerspectiveCuts.Name);
            }
        }
    }

    /// <summary>
    /// Whether an assignment is met for the first time. A collision of hashes only costs a solve's tangents.
    /// </summary>
    private bool IsNewAssignment(double[] levels)
    {
        long hash = 0;
        foreach (int column in worker.Model.Integers)
        {
            hash = (hash * HashBase) + (long)Math.Round(levels[column]);
        }

        foreach (var set in worker.Model.Problem.OrderedSets)
        {
            hash = (hash * HashBase) + DiscreteFixing.HeaviestWindow(set, levels).First;
        }

        return solvedAssignments.Add(hash);
    }

    private (double Objective, double Bound) SolveAssignment(double[] levels)
    {
        var solution = Solve(DiscreteFixing.At(outer.Problem, levels));
        double objective = solution.Objective < worker.Cutoff && solution.VariableLevels is { } point
            ? worker.OfferFeasible(point)
            : double.PositiveInfinity;
        return (objective, OuterApproximation.BoundOf(solution));
    }

    /// <summary>Solves a continuous problem. Its tangents are pooled, and left in <see cref="tangents"/>.</summary>
    private Solution Solve(Problem continuous)
    {
        var solution = worker.Solve(continuous, worker.Round.Settings.TryContinuous);
        tangents.Clear();
        outer.AddCutsFrom(solution, tangents);
        Strengthen();
        tangents.ForEach(tangent => worker.AddToPool(tangent, "outer approximation"));
        return solution;
    }
}
