using Farkas.Analysis.Checking;
using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;
using Farkas.Optimizers.Simplex;
using Farkas.Optimizers.Tableau;
using Farkas.Options;

namespace Farkas.MixedInteger.Relaxation;

/// <summary>
/// The linear relaxation of one worker: the model's rows, then the cuts now in use. It follows the domain's bounds for
/// integers and members of ordered sets, and the global ones for other columns, whose local bounds are implied anyway.
/// </summary>
internal sealed class LinearRelaxation
{
    /// <summary>What a solve costs besides its iterations, in iterations.</summary>
    private const int SolveOverhead = 3;

    /// <summary>
    /// A first solve that needs these operations, and so many for each nonzero, goes to the interior-point optimizer.
    /// </summary>
    private const long FirstWorkLimit = 300_000_000, FirstWorkForEachEntry = 1500;

    private readonly SearchModel model;
    private readonly Domain domain;
    private readonly SolveContext context;
    private readonly ContinuousSolver solveContinuous;
    private readonly SimplexSolver simplex;
    private readonly bool[] followsNode;
    private readonly ActiveRows rows;

    /// <summary>The activities of dormant rows at <see cref="Levels"/>, as far as they have been asked for.</summary>
    private readonly (long Point, double Activity)[] dormantLevels;
    private readonly (double Lower, double Upper)[] bounds;
    private long points;
    private long otherIterations;
    private long simplexWork;
    private bool isFirstSolveSlow;

    public LinearRelaxation(SearchModel model, Domain domain, SolveContext context, SearchSettings settings)
    {
        (this.model, this.domain, this.context, solveContinuous) = (model, domain, context, settings.SolveContinuous);
        simplex = new SimplexSolver(model.Problem, context);
        rows = new ActiveRows(model, simplex.Model, context.Work, settings);
        dormantLevels = new (long, double)[model.Rows.Length];
        Levels = new double[model.ColumnCount];
        bounds = [.. model.Problem.ColumnLower.Zip(model.Problem.ColumnUpper)];
        followsNode = [.. model.IsInteger];
        Array.ForEach(model.Problem.OrderedSets, set =>
            Array.ForEach(set.Members, member => followsNode[member] = true));
    }

    public List<LinearRow> Rows => rows.All;

    public int CutCount => rows.CutCount;

    /// <summary>The columns' levels at the latest optimum, trials aside.</summary>
    public double[] Levels { get; }

    /// <summary>
    /// The objective at <see cref="Levels"/>. It is no bound; <see cref="RelaxationProver"/> gives those.
    /// </summary>
    public double Objective { get; private set; }

    public long Iterations => simplex.Iterations + otherIterations;

    public long InteriorIterations { get; private set; }

    public long Solves { get; private set; }

    /// <summary>The mean operations of one iteration so far, with its part of the factorizations.</summary>
    public long IterationWork => 1 + (simplexWork / (1 + simplex.Iterations + (SolveOverhead * Solves)));

    public bool Contains(LinearRow cut) => rows.Contains(cut);

    /// <summary>
    /// Whether the bounds leave room for a term to become smaller than it is at <see cref="Levels"/>.
    /// </summary>
    public bool CanFall(int column, double coefficient) =>
        (coefficient > 0 ? Levels[column] - bounds[column].Lower : bounds[column].Upper - Levels[column])
        > Tolerances.Feasibility;

    public (double Lower, double Upper) BoundsOf(int column) => bounds[column];

    /// <summary>The rows' variables follow the columns.</summary>
    public bool IsBasic(int variable) => rows.VariableOf(variable) is not { } own || simplex.Model.IsBasic(own);

    public double RowLevel(int row)
    {
        if (rows.VariableOf(model.ColumnCount + row) is { } variable)
        {
            return simplex.Model.Level(variable);
        }

        ref var known = ref dormantLevels[row];
        known = known.Point == points ? known : (points, Rows[row].ActivityAt(Levels));
        return known.Activity;
    }

    public double RowSlack(int row) => Math.Min(RowLevel(row) - Rows[row].Lower, Rows[row].Upper - RowLevel(row));

    public double ReducedCost(int column) => simplex.Model.Marginal(column);

    /// <summary>The objective of the latest solve or trial, as the simplex method has it.</summary>
    public double LatestObjective { get; private set; }

    /// <summary>A column's level in the latest solve or trial.</summary>
    public double LatestLevel(int column) => simplex.Model.Level(column);

    /// <summary>Makes the multipliers of the present basis more accurate, by iterative refinement.</summary>
    public void RefineMultipliers()
    {
        if (simplex.Model.Factor())
        {
            simplex.Model.Tableau.ComputeDuals(steps: 2);
        }
    }

    /// <summary>
    /// Starts a combination of the rows with the latest solve's multipliers, or with those of its ray.
    /// </summary>
    public void GetMultipliers(DualBound combination, bool ofRay)
    {
        combination.Begin(ofRay);
        for (int place = 0, variable = model.ColumnCount; place < rows.Count; place++, variable++)
        {
            double multiplier = ofRay ? simplex.RayMarginal(variable) : simplex.Model.Marginal(variable);
            if (multiplier != 0)
            {
                combination.Add(Rows[rows.RowAt(place)], multiplier);
            }
        }
    }

    public double[] ImprovingRay() => [.. Enumerable.Range(0, model.ColumnCount).Select(simplex.RayLevel)];

    /// <summary>As <see cref="SimplexModel.InverseRow"/>. A dormant row has none.</summary>
    public int InverseRow(int variable, Span<int> indices, Span<double> multipliers)
    {
        int count = rows.VariableOf(variable) is { } own ? simplex.Model.InverseRow(own, indices, multipliers) : 0;
        foreach (ref int index in indices[..count])
        {
            index = rows.RowAt(index);
        }

        return count;
    }

    /// <summary>
    /// The squared length of a basic variable's row of the basis inverse, as the dual simplex estimates it.
    /// </summary>
    public double EdgeWeight(int variable) => rows.VariableOf(variable) is not { } own ? double.PositiveInfinity
        : simplex.Model.Tableau.Variables.Slots[own] is >= 0 and int slot ? simplex.Model.Tableau.Weights[slot]
        : 1;

    /// <summary>
    /// Begins the first solve, if that is the dual simplex's. False if it was broken off: the levels are then a guess,
    /// and the next solve is the interior point's.
    /// </summary>
    public bool TryFirstSolve(Optimizer optimizer)
    {
        Synchronize();
        bool isFree = optimizer is Optimizer.Free or Optimizer.MixedInt;
        if (isFree || optimizer is Optimizer.DualSimplex or Optimizer.FreeSimplex)
        {
            long work = FirstWorkLimit + (FirstWorkForEachEntry * model.Problem.Matrix.EntryCount);
            simplex.Model.Monitor.WorkLimit = isFree ? context.Work.Operations + work : long.MaxValue;
            isFirstSolveSlow = SolveThoroughly(SimplexMethod.Dual) == SimplexOutcome.IterationLimit;
            simplex.Model.Monitor.WorkLimit = long.MaxValue;
        }

        if (isFirstSolveSlow)
        {
            ReadLevels(Levels);
            for (int column = 0; column < Levels.Length; column++)
            {
                Levels[column] = Math.Max(bounds[column].Lower, Math.Min(Levels[column], bounds[column].Upper));
            }
        }

        return !isFirstSolveSlow;
    }

    /// <summary>Solves with a chosen optimizer. The dual simplex has the last word, as it leaves the tableau.</summary>
    public SimplexOutcome SolveWith(Optimizer optimizer, double cutoff)
    {
        Synchronize();
        optimizer = isFirstSolveSlow ? Optimizer.Intpnt : optimizer;
        isFirstSolveSlow = false;
        switch (optimizer)
        {
            case Optimizer.Intpnt or Optimizer.Conic or Optimizer.Qcone:
                TakeBasisFrom(Optimizer.Intpnt);
                break;
            case Optimizer.Concurrent or Optimizer.FirstOrder:
                TakeBasisFrom(optimizer);
                break;
            case Optimizer.PrimalSimplex or Optimizer.PrimalDualSimplex:
                SolveThoroughly(optimizer == Optimizer.PrimalSimplex ? SimplexMethod.Primal : SimplexMethod.PrimalDual);
                break;
        }

        var outcome = Resolve(cutoff, long.MaxValue);
        if (outcome is SimplexOutcome.Stalled or SimplexOutcome.SetbackLimit)
        {
            rows.SetBasis([.. Levels.Select(_ => BasisStatus.Lower)], new BasisStatus[Rows.Count]);
            outcome = SolveThoroughly(SimplexMethod.Dual);
        }

        return KeepPoint(outcome);
    }

    /// <summary>Solves again from the present basis, to the end and with a new factor and refined solutions.</summary>
    public SimplexOutcome SolveAccurately()
    {
        var outcome = simplex.Refine();
        while (rows.Wake(outcome))
        {
            // Refinement starts from a solution that includes the new rows.
            simplex.Resolve();
            outcome = simplex.Refine();
        }

        return KeepPoint(outcome);
    }

    /// <summary>
    /// Solves by the linear pipeline, whose answers are checked. An optimum becomes the relaxation's point. The outcome
    /// is Stalled if nothing was proved.
    /// </summary>
    public (SimplexOutcome Outcome, double Bound) SolveByPipeline()
    {
        var solution = SolveAsProblem(Optimizer.Free);
        if (solution is { SolutionStatus: SolutionStatus.Optimal, VariableLevels: { } levels, Objective: { } objective }
        )
        {
            levels.CopyTo(Levels, 0);
            (Objective, points) = (objective, points + 1);
            return (SimplexOutcome.Optimal, solution.Bound ?? double.NegativeInfinity);
        }

        return solution switch
        {
            { IsProved: true, ProblemStatus: ProblemStatus.PrimalInfeasible } => (
                SimplexOutcome.Infeasible, double.PositiveInfinity),
            { SolutionStatus: SolutionStatus.DualInfeasibleCer } => (SimplexOutcome.Unbounded, double.NegativeInfinity),
            _ => (context.ShouldStop ? SimplexOutcome.Stopped : SimplexOutcome.Stalled, double.NegativeInfinity),
        };
    }

    /// <summary>
    /// A solve that leaves <see cref="Levels"/> alone. The estimate is how far the objective has risen at least, if the
    /// simplex method is right.
    /// </summary>
    public (SimplexOutcome Outcome, double Estimate) Try(double cutoff, long iterationLimit)
    {
        var outcome = Resolve(cutoff, iterationLimit);
        double estimate = outcome switch
        {
            SimplexOutcome.Optimal => LatestObjective = simplex.Model.Objective,
            SimplexOutcome.IterationLimit => simplex.DualBound(),
            SimplexOutcome.Infeasible or SimplexOutcome.Cutoff => double.PositiveInfinity,
            _ => double.NegativeInfinity,
        };
        return (double.IsFinite(estimate) && estimate > cutoff ? SimplexOutcome.Cutoff : outcome, estimate);
    }

    public void ReadLevels(double[] levels) => simplex.Model.GetLevels(levels);

    public void SetCosts(double[] costs)
    {
        for (int column = 0; column < costs.Length; column++)
        {
            simplex.Model.SetCost(column, costs[column]);
        }
    }

    /// <summary>
    /// Remembers the basis. Until <see cref="Restore"/>, no row is removed and bounds change only in deeper levels.
    /// </summary>
    public void Save() => simplex.Save();

    /// <summary>Returns to the saved basis, once the domain has backtracked.</summary>
    public void Restore()
    {
        Synchronize();
        simplex.Restore();
    }

    /// <summary>Passes on the bounds that have changed.</summary>
    public void Synchronize()
    {
        foreach (int column in domain.Touched)
        {
            var wanted = followsNode[column]
                ? (domain.Lower(column), domain.Upper(column))
                : (domain.GlobalLower(column), domain.GlobalUpper(column));
            if (wanted != bounds[column])
            {
                bounds[column] = wanted;
                simplex.Model.SetBounds(column, wanted.Item1, wanted.Item2);
            }
        }

        domain.ForgetTouched();
    }

    public void AddCut(LinearRow cut) => rows.AddCut(cut);

    /// <inheritdoc cref="ActiveRows.Age"/>
    public void AgeRows() => rows.Age();

    /// <inheritdoc cref="ActiveRows.RemoveSlack"/>
    public bool RemoveSlackRows(int minCutAge) => rows.RemoveSlack(minCutAge);

    public StoredBasis GetBasis() => rows.GetBasis();

    public void SetBasis(StoredBasis basis)
    {
        Synchronize();
        rows.SetBasis(basis);
    }

    private SimplexOutcome Resolve(double cutoff, long iterationLimit)
    {
        Synchronize();
        Solves++;
        long first = simplex.Iterations;

        // Each solve's caller goes over the levels, the integers or the basis.
        long overhead = EntryWork.OperationsPerEntry * (100L + model.ColumnCount + rows.Count);
        context.Work.Charge(overhead);
        simplexWork += overhead;
        return SolveAllRows(() => simplex.Resolve(Math.Max(0, iterationLimit - (simplex.Iterations - first)), cutoff));
    }

    private SimplexOutcome SolveThoroughly(SimplexMethod method) => SolveAllRows(() => simplex.Solve(method));

    /// <summary>Solves until the outcome holds for the dormant rows too.</summary>
    private SimplexOutcome SolveAllRows(Func<SimplexOutcome> solve)
    {
        long before = context.Work.Operations;
        var outcome = solve();
        while (rows.Wake(outcome))
        {
            outcome = solve();
        }

        simplexWork += context.Work.Operations - before;
        return outcome;
    }

    private SimplexOutcome KeepPoint(SimplexOutcome outcome)
    {
        if (outcome == SimplexOutcome.Optimal)
        {
            Objective = LatestObjective = simplex.Model.Objective;
            ReadLevels(Levels);
            points++;
        }

        return outcome;
    }

    private void TakeBasisFrom(Optimizer optimizer)
    {
        bool isFirst = InteriorIterations + otherIterations == 0;
        if (SolveAsProblem(optimizer).Basis is { } basis)
        {
            rows.SetBasis(basis.Variables, basis.Constraints);
            if (isFirst)
            {
                simplex.ComputeEdgeWeights();
            }
        }
    }

    private Solution SolveAsProblem(Optimizer optimizer)
    {
        var options = context.Options with { General = context.Options.General with { Optimizer = optimizer } };
        options = options with { FirstOrder = options.FirstOrder with { IdentifiesBasis = true } };
        var solution = solveContinuous(AsProblem(), context with { Options = options });
        otherIterations += solution.Effort.SimplexIterations;
        InteriorIterations += solution.Effort.InteriorIterations;
        return solution;
    }

    private Problem AsProblem()
    {
        MatrixEntry[] entries = [.. Rows.SelectMany(
            (row, index) => row.Columns.Zip(row.Values, (column, value) => new MatrixEntry(index, column, value)))];
        return new Problem(
            SparseMatrix.FromEntries(Rows.Count, model.ColumnCount, entries),
            model.Problem.Costs,
            [.. bounds.Select(range => range.Lower)],
            [.. bounds.Select(range => range.Upper)],
            [.. Rows.Select(row => row.Lower)],
            [.. Rows.Select(row => row.Upper)])
        {
            ObjectiveConstant = model.Problem.ObjectiveConstant,
        };
    }
}
