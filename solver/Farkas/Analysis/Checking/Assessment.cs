namespace Farkas.Analysis.Checking;

/// <summary>
/// A solution, tidied and measured in the way that its status calls for: as one of the two rays, or as a point.
/// </summary>
internal sealed class Assessment
{
    private readonly Problem problem;
    private readonly Func<bool>? isOverdue;

    /// <summary>
    /// It takes time in proportion to the problem, but for large semidefinite matrices. Those fail, unjudged, once
    /// <paramref name="isOverdue"/> holds.
    /// </summary>
    public Assessment(Problem problem, Solution solution, Func<bool>? isOverdue = null)
    {
        (this.problem, this.isOverdue) = (problem, isOverdue);
        Solution = solution.SolutionStatus switch
        {
            SolutionStatus.PrimalInfeasibleCer or SolutionStatus.NearPrimalInfeasibleCer => AsFarkasRay(solution),
            SolutionStatus.DualInfeasibleCer or SolutionStatus.NearDualInfeasibleCer => AsImprovingRay(solution),
            _ => AsPoint(solution),
        };
    }

    /// <summary>The tidied values, with what follows from them. The statuses are those that it came with.</summary>
    public Solution Solution { get; }

    public PrimalMeasures? Primal { get; private set; }

    public DualMeasures? Dual { get; private set; }

    public FarkasRay? FarkasRay { get; private set; }

    public ImprovingRay? ImprovingRay { get; private set; }

    /// <summary>A ray of the relaxation serves a discrete problem.</summary>
    private Problem Continuous => problem.IsDiscrete ? problem.Relax() : problem;

    public bool Proves(SolutionStatus status) => Excess(status) <= 1;

    /// <summary>
    /// How far the values are from proving a status, in multiples of the allowances. Of an integer optimum they can
    /// show only the point, and of a NEAR_ status nothing.
    /// </summary>
    public double Excess(SolutionStatus status) => status switch
    {
        SolutionStatus.Optimal when Primal is not null && Dual is not null && HasSoundStatuses() =>
            Math.Max(Math.Max(Primal.Excess, Dual.Excess), Dual.Gap / Dual.GapAllowance),
        SolutionStatus.PrimalFeasible or SolutionStatus.IntegerOptimal or SolutionStatus.NearIntegerOptimal =>
            Primal?.Excess,
        SolutionStatus.DualFeasible => Dual?.Excess,
        SolutionStatus.PrimalInfeasibleCer => FarkasRay?.Excess,
        SolutionStatus.DualInfeasibleCer => ImprovingRay?.Excess,
        _ => null,
    } ?? double.PositiveInfinity;

    /// <summary>
    /// The figures that the log gives. Tidying leaves no marginal and no part of a ray on the wrong side of a bound.
    /// </summary>
    public MeasuredSide[] Sides()
    {
        var sides = new List<MeasuredSide>();
        void Add(SideKind kind, double objective, Violation equations, double bounds, ConeMoves cones) =>
            sides.Add(new(kind, objective, equations.Largest, bounds, cones.Violation.Largest));
        if (Primal is { } primal)
        {
            Add(SideKind.Primal, primal.Objective, primal.Rows, primal.Point.Bounds.Largest, primal.Cones);
        }

        if (Dual is { } dual)
        {
            Add(SideKind.Dual, dual.Objective, dual.Gradient, 0, dual.Cones);
        }

        if (ImprovingRay is { } direction)
        {
            Add(SideKind.Primal, direction.Slope, direction.Rows, 0, direction.Cones);
        }

        if (FarkasRay is { } ray && !problem.IsDiscrete)
        {
            Add(SideKind.FarkasRay, ray.Gain, ray.Residuals, 0, ray.Cones);
        }

        return [.. sides];
    }

    /// <summary>Names the rule that is furthest from holding for the solution's status.</summary>
    public string WorstRule()
    {
        double excess = Excess(Solution.SolutionStatus);
        bool IsWorst(Violation violation) => violation.Excess > 0 && violation.Excess.Equals(excess);
        string Row(Violation violation) => problem.ConstraintName(violation.Place);
        string Variable(Violation violation) => problem.VariableName(violation.Place);
        string Cone(ConeMoves moves) => problem.Cones[moves.Violation.Place].Name;
        return this switch
        {
            { Primal.Rows: var rows } when IsWorst(rows) => $"the constraint {Row(rows)}",
            { Primal.Point.Bounds: var bounds } when IsWorst(bounds) => $"the level of {Variable(bounds)}",
            { Primal.Cones: var cones } when IsWorst(cones.Violation) => $"the cone {Cone(cones)}",
            { Dual.Gradient: var gradient } when IsWorst(gradient) => $"the reduced cost of {Variable(gradient)}",
            { Dual.Cones: var cones } when IsWorst(cones.Violation) => $"the marginals of the cone {Cone(cones)}",
            { Dual: not null } => HasSoundStatuses() ? "the duality gap" : "the basis",
            { FarkasRay.Residuals: var residuals } when IsWorst(residuals) =>
                $"the ray's residual on {Variable(residuals)}",
            { FarkasRay.Cones: var cones } when IsWorst(cones.Violation) => $"the ray in the cone {Cone(cones)}",
            { ImprovingRay.Rows: var rows } when IsWorst(rows) => "a constraint along the ray",
            { ImprovingRay.Cones: var cones } when IsWorst(cones.Violation) => $"the ray in the cone {Cone(cones)}",
            _ => "the objective",
        };
    }

    private bool HasSoundStatuses() =>
        Solution.Basis is not { } basis || (Primal is not null && BasisCheck.FitsPoint(problem, basis, Primal));

    private Solution AsFarkasRay(Solution solution)
    {
        if (solution.ConstraintMarginals is { } multipliers)
        {
            // With cones or tangents the ray has other parts, whose size would have to change too.
            multipliers = problem.IsLinear ? RayCleaning.Normalized(multipliers) : multipliers;
            FarkasRay = RayCleaning.Farkas(
                Continuous, multipliers, solution.ConeMarginals, solution.VariableLevels, isOverdue);
        }

        return solution with
        {
            Objective = null,
            Bound = null,
            Basis = null,
            VariableLevels = problem.IsLinear ? null : solution.VariableLevels,
            ConstraintLevels = null,
            ConstraintMarginals = FarkasRay?.RowMarginals,
            VariableMarginals = FarkasRay?.VariableMarginals,
            ConeMarginals = FarkasRay?.ConeMarginals,
        };
    }

    private Solution AsImprovingRay(Solution solution)
    {
        if (solution.VariableLevels is { } direction)
        {
            ImprovingRay = RayCleaning.Improving(Continuous, RayCleaning.Normalized(direction), isOverdue);
        }

        return solution with
        {
            Objective = null,
            Bound = null,
            Basis = null,
            VariableLevels = ImprovingRay?.Levels,
            ConstraintLevels = ImprovingRay?.RowLevels,
            ConstraintMarginals = null,
            VariableMarginals = null,
            ConeMarginals = null,
        };
    }

    private Solution AsPoint(Solution solution)
    {
        // An optimum is judged as a whole after its moves, so they need no limit. Other levels are reported as they
        // are.
        bool movesFreely = solution.SolutionStatus == SolutionStatus.Optimal && !problem.IsDiscrete;
        var point = solution.VariableLevels is { } levels ? new TidyPoint(problem, levels, movesFreely) : null;
        Primal = point is null ? null : new PrimalMeasures(problem, point, isOverdue);
        solution = solution with
        {
            Objective = Primal?.Objective,
            VariableLevels = Primal?.Point.Levels,
            ConstraintLevels = Primal?.RowLevels,
        };
        if (problem.IsDiscrete)
        {
            // The marginals belong to the problem with the discrete choices fixed, and the bound to the search.
            return solution;
        }

        if (Primal is null || solution is not { ConstraintMarginals: { } rows, VariableMarginals: { } columns })
        {
            return solution with { Bound = null };
        }

        Dual = new DualMeasures(problem, Primal, solution, rows, columns, isOverdue);

        // The last places of huge marginals can lift their objective above that of a feasible point, where no bound
        // is.
        double ceiling = Primal.Excess <= 1 ? Primal.Objective : double.PositiveInfinity;
        return solution with
        {
            Bound = Dual.Excess <= 1 ? Math.Min(Dual.Objective, ceiling) : null,
            ConstraintMarginals = Dual.RowMarginals,
            VariableMarginals = Dual.VariableMarginals,
            ConeMarginals = Dual.ConeMarginals,
        };
    }
}
