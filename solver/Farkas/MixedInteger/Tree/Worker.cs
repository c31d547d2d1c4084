using Farkas.MixedInteger.Branching;
using Farkas.MixedInteger.Cuts;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Heuristics;
using Farkas.MixedInteger.Parallel;
using Farkas.MixedInteger.Propagation;
using Farkas.MixedInteger.Relaxation;
using Farkas.MixedInteger.Solutions;
using Farkas.MixedInteger.Symmetry;
using Farkas.Optimizers.Tableau;
using Farkas.Options;
using Farkas.Transforms;

namespace Farkas.MixedInteger.Tree;

/// <summary>
/// One thread of the search: its own domain, relaxation, cuts, pseudocosts and view of the incumbent.
/// </summary>
internal sealed class Worker : IBranchingNode, IHeuristicNode
{
    /// <summary>More conflicts than this cost more to watch than they save.</summary>
    private const int ConflictsForEachInteger = 4, MinConflicts = 200, MaxConflicts = 5000;

    private long workAtStart;

    /// <summary>The iterations of nested searches and of continuous subproblems.</summary>
    private SearchCounts nestedCounts;
    private OrbitalFixing? orbitalFixing;

    public Worker(SearchRound round, Incumbent incumbent, int index, SolveContext context)
    {
        (Round, Incumbent, Context) = (round, incumbent, context);
        var meter = context.Work;
        workAtStart = meter.Operations;
        Random = new Random(1 + index);
        Domain = new Domain(
            Model, meter, Math.Clamp(ConflictsForEachInteger * Model.Integers.Length, MinConflicts, MaxConflicts));
        Relaxation = new LinearRelaxation(Model, Domain, Context, round.Settings);
        var dualBound = new DualBound(Model, Domain, Relaxation.LatestLevel);
        Prover = new RelaxationProver(Relaxation, dualBound, Gap, meter)
        {
            IsOuterApproximation = round.Outer is not null,
        };
        Pool = new CutPool(Model.ColumnCount, meter);
        Pseudocosts = new Pseudocosts(Model.ColumnCount);
        Pruning = new ObjectiveCutoff(round.ObjectiveStep, Model.Problem.ObjectiveConstant, Gap);
        Conflicts = new ConflictLearning(round, Domain, Prover.DualBound, Pseudocosts, Pruning);
        Convex = round.Outer is { } outer ? new ConvexRefinement(this, outer) : null;
        Pruning.Follow(incumbent);
    }

    public SearchRound Round { get; }

    public SearchModel Model => Round.Model;

    /// <summary>It has no listener: only the thread that runs the search reports.</summary>
    public SolveContext Context { get; }

    public MixedIntegerOptions Options => Context.Options.MixedInteger;

    public Incumbent Incumbent { get; }

    public Domain Domain { get; }

    public LinearRelaxation Relaxation { get; }

    public RelaxationProver Prover { get; }

    public Gap Gap => Incumbent.Gap;

    public CutPool Pool { get; }

    public Pseudocosts Pseudocosts { get; }

    public ObjectiveCutoff Pruning { get; }

    public ConflictLearning Conflicts { get; }

    /// <summary>Null for a linear problem.</summary>
    public ConvexRefinement? Convex { get; }

    public Random Random { get; }

    public long Branches { get; set; }

    public long Nodes { get; set; }

    public SearchCounts Counts => new(
        Branches,
        Nodes,
        Relaxation.Iterations + nestedCounts.SimplexIterations,
        Relaxation.InteriorIterations + nestedCounts.InteriorIterations);

    public long Work => Context.Work.Operations - workAtStart;

    public long IterationWork => Relaxation.IterationWork;

    public double Cutoff => Pruning.Value;

    public int Nesting => Round.Settings.Nesting;

    public bool IsLinear => Convex is null;

    public bool IsFirstSearch => Round.Settings.Legacy is null;

    public double RootBound { get; set; } = double.NegativeInfinity;

    public double TreeBound { get; set; } = double.NegativeInfinity;

    /// <summary>Where it notes what it learns, if there are other workers.</summary>
    public Findings? Outbox
    {
        get;
        set
        {
            (field, Pseudocosts.News) = (value, value?.Gains);
            Conflicts.Learned = value is null ? null : value.AddConflict;
        }
    }

    public bool CanImprove => Relaxation.Objective <= Pruning.PruneLevel;

    public bool HasCheapNodes => DenseSchedule.IsSureToPay(this);

    public bool HasPendingBounds => Conflicts.HasPendingBounds;

    public bool ShouldStop => Context.ShouldStop;

    public double[]? RootLevels => Round.RootLevels;

    public bool Propagate()
    {
        bool isFeasible = Domain.Propagate();
        if (!isFeasible)
        {
            Conflicts.LearnFromPropagation();
        }

        return isFeasible;
    }

    public bool Decide(Literal literal)
    {
        Domain.Push();
        Domain.Tighten(literal);
        return Propagate();
    }

    public double Prove(SimplexOutcome outcome)
    {
        double bound = Prover.Prove(outcome, Cutoff);
        if (bound <= Cutoff && !double.IsPositiveInfinity(bound))
        {
            return bound;
        }

        Conflicts.LearnFromRelaxation();
        return double.PositiveInfinity;
    }

    public double Offer(double[] levels) =>
        Convex is null || Convex.IsSatisfiedAt(levels) ? OfferFeasible(levels) : Convex.Complete(levels);

    /// <summary>Offers a point that is expected to satisfy the convex constraints too.</summary>
    public double OfferFeasible(double[] levels)
    {
        double objective = Incumbent.Offer(levels, Context);
        Pruning.Follow(Incumbent);
        return objective;
    }

    /// <summary>Solves a continuous problem, and counts its iterations.</summary>
    public Solution Solve(Problem continuous, ContinuousSolver solver)
    {
        var solution = solver(continuous, Context);
        nestedCounts += new SearchCounts(0, 0, solution.Effort.SimplexIterations, solution.Effort.InteriorIterations);
        return solution;
    }

    public Problem TightenedProblem() => Round.Tightened(Domain);

    public NestedResult SearchPart(Problem part, NestedLimits limits, bool mayNest)
    {
        var settings = Round.Settings with
        {
            Legacy = new Legacy(this, withConflicts: false),
            Nesting = Nesting + (mayNest ? 0 : 1),
        };
        var result = Search(part, settings, Pruning.PruneLevel, limits);
        if (result.Best is { } best)
        {
            OfferFeasible(best.Levels);
        }

        return result;
    }

    public NestedResult SearchRelative(Problem relative, double cutoff, NestedLimits limits) =>
        Search(relative, Round.Settings with { Legacy = null, Nesting = Nesting + 1 }, cutoff, limits);

    /// <summary>Counts what another solver has done for this one.</summary>
    public void Count(SearchCounts counts) => nestedCounts += counts;

    /// <summary>Puts the work of other threads on the solve's meter. Its own shares stay as they are.</summary>
    public void CountWorkOfOthers(long operations)
    {
        Context.Work.Record(operations);
        workAtStart += operations;
    }

    /// <summary>Afterwards both have the better of their two solutions.</summary>
    public void ExchangeSolutions(Incumbent shared)
    {
        shared.Adopt(Incumbent.Best);
        Incumbent.Adopt(shared.Best);
        Pruning.Follow(Incumbent);
    }

    /// <summary>Fixes what symmetry allows under the decisions that have led to the present node.</summary>
    public void FixOrbits(IEnumerable<Literal> decisions)
    {
        if (Round.Symmetries is not { } group)
        {
            return;
        }

        bool heldDebugSolution = HoldsDebugSolution();
        if ((orbitalFixing ??= new OrbitalFixing(group, Domain)).Apply(decisions))
        {
            Round.Settings.Fired?.Invoke(SymmetryGroup.Name);
            if (heldDebugSolution)
            {
                CheckDebugSolution("orbital fixing");
            }
        }
    }

    /// <summary>Pools a cut from the named source. False if the pool has it already.</summary>
    public bool AddToPool(LinearRow cut, string source)
    {
        Note(cut, source);
        Outbox?.Cuts.Add(cut);
        return Pool.Add(cut);
    }

    /// <summary>Shows a cut to the debugging check and to the tests.</summary>
    public void Note(LinearRow cut, string source)
    {
        Round.DebugSolution?.Check(Round.DebugSolution.Satisfies(cut), $"a cut ({source})", Cutoff);
        Round.Settings.Fired?.Invoke(source);
    }

    public void Impose(Literal literal, string source) => Conflicts.Impose(literal, source);

    /// <summary>For the debugging check: whether the known optimum, if there is one, lies within the domain.</summary>
    public bool HoldsDebugSolution() => Round.DebugSolution?.IsWithin(Domain) ?? false;

    /// <summary>For the debugging check: blames a step if the known optimum has left the domain.</summary>
    public void CheckDebugSolution(string step) => Round.DebugSolution?.Check(HoldsDebugSolution(), step, Cutoff);

    private NestedResult Search(Problem part, SearchSettings settings, double cutoff, NestedLimits limits)
    {
        // Most of a part is fixed, and presolve would pay far more to take those entries out one by one.
        Context.Work.Visit(part.Matrix.EntryCount + (10L * part.ConstraintCount));
        part = IsLinear ? new FixedTerms(part).Problem : part;
        var result = NestedSearch.Run(part, Context, settings, cutoff, limits);
        Count(result.Counts);
        return result;
    }
}
