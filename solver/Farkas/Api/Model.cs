using Farkas.Modeling.Expressions;

namespace Farkas;

/// <summary>
/// An optimization model that is built in code, solved, changed and solved again from its last answer. One thread uses
/// a model at a time; different models are independent.
/// </summary>
public sealed class Model
{
    /// <summary>The variables, in the order of their creation.</summary>
    public IReadOnlyList<Variable> Variables => Data.Variables;

    /// <summary>The constraints, in the order of their creation.</summary>
    public IReadOnlyList<Constraint> Constraints => Data.Constraints;

    internal ModelData Data { get; } = new();

    /// <summary>The solves that are under way, whose indices a removal would spoil.</summary>
    internal int Solves { get; set; }

    /// <summary>A model that starts as a problem, such as one read from a file.</summary>
    public static Model From(Problem problem)
    {
        var model = new Model();
        foreach (var (column, cost) in problem.Costs.Index())
        {
            var (lower, upper) = (problem.ColumnLower[column], problem.ColumnUpper[column]);
            model.NewVariable(lower, upper, problem.KindOf(column), problem.VariableNames?[column]).Cost = cost;
        }

        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            model.NewConstraint(problem.RowLower[row], problem.RowUpper[row], problem.ConstraintNames?[row]);
        }

        foreach (var (row, column, value) in problem.Indicators)
        {
            SetCondition(model.Constraints[row], model.Variables[column], value);
        }

        model.Data.Load(problem);
        return model;
    }

    /// <summary>Adds a variable, by default continuous and nonnegative.</summary>
    public Variable AddVariable(
        double lower = 0, double upper = double.PositiveInfinity, bool isInteger = false, string? name = null) =>
        NewVariable(lower, upper, isInteger ? VariableKind.Integer : VariableKind.Continuous, name);

    /// <summary>Adds a variable that is either zero or between its bounds. The upper one may be infinite.</summary>
    public Variable AddSemicontinuous(double lower, double upper, bool isInteger = false, string? name = null) =>
        NewVariable(lower, upper, isInteger ? VariableKind.SemiInteger : VariableKind.Semicontinuous, name);

    /// <summary>Adds a constraint. Its constant moves into the bounds.</summary>
    /// <exception cref="ArgumentException">It has a variable that is not in the model.</exception>
    public Constraint AddConstraint(Relation relation, string? name = null)
    {
        var expansion = new Expansion(this, relation.Body);
        int row = Data.Constraints.Slots.Count;
        if (expansion.BuildNonlinear() is { } nonlinear)
        {
            Data.NonlinearRows.Add(new NonlinearRow(row, nonlinear));
        }

        if (expansion.Quadratic.Count > 0)
        {
            Data.QuadraticRows.Add(
                new QuadraticRow(
                    row,
                    [
                        .. expansion.Quadratic.GroupBy(entry => (entry.Row, entry.Column))
                            .Select(group => group.First() with { Value = group.Sum(entry => entry.Value) })
                            .Where(entry => entry.Value != 0),
                    ]));
        }

        expansion.Linear.ForEach(term => Data.Entries.Add(new MatrixEntry(row, term.Column, term.Value)));
        double Shifted(double bound) => double.IsInfinity(bound) ? bound : bound - expansion.Constant;
        var constraint = NewConstraint(Shifted(relation.Lower), Shifted(relation.Upper), name);
        if (expansion.BuildFarProducts(Data.Variables.Slots) is { } products)
        {
            Data.FarRows.Add((constraint, products));
        }

        return constraint;
    }

    /// <summary>Adds a linear constraint that holds only where a binary variable is 1, or only where it is 0.</summary>
    /// <exception cref="ArgumentException">The variable is not binary, or the relation is not linear.</exception>
    public Constraint AddIndicator(Variable binary, bool value, Relation relation, string? name = null)
    {
        IndexOf(binary);
        if (binary is not { Kind: VariableKind.Integer, Lower: >= 0, Upper: <= 1 } || relation.Body.Degree > 1)
        {
            throw new ArgumentException(
                "an indicator needs an integer variable between 0 and 1, and a linear relation");
        }

        var constraint = AddConstraint(relation, name);
        SetCondition(constraint, binary, value ? 1 : 0);
        return constraint;
    }

    /// <summary>Lets at most one of the members differ from zero or, with order 2, at most two neighbours.</summary>
    /// <exception cref="ArgumentException">The order is not 1 or 2, or a member is listed twice.</exception>
    public void AddOrderedSet(IEnumerable<Variable> members, int order = 1, string? name = null)
    {
        int[] indices = [.. members.Select(IndexOf)];
        if (order is not (1 or 2) || indices.Distinct().Count() < indices.Length)
        {
            throw new ArgumentException("an ordered set has the order 1 or 2, and each member once");
        }

        name ??= FormattableString.Invariant($"sos{Data.OrderedSets.Count + 1}");
        Data.OrderedSets.Add(
            new SpecialOrderedSet(name, order, indices, [.. indices.Select((_, place) => place + 1.0)]));
    }

    /// <summary>
    /// Adds linear constraints in compressed rows: row i has the entries from starts[i] to before starts[i + 1].
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The lengths disagree, the starts fall, or a column is not a variable's index.
    /// </exception>
    public void AddConstraints(
        ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper)
    {
        if (starts.Length != lower.Length + 1
            || upper.Length != lower.Length
            || values.Length != columns.Length
            || starts[0] != 0
            || starts[^1] != values.Length)
        {
            throw new ArgumentException(
                "the starts must be one more than the bounds, and run from 0 to the number of columns and values");
        }

        for (int row = 0; row < lower.Length; row++)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(starts[row + 1], starts[row], nameof(starts));
        }

        if (!columns.IsEmpty && (Variables.Count == 0 || columns.ContainsAnyExceptInRange(0, Variables.Count - 1)))
        {
            throw new ArgumentException("a column is not the index of a variable", nameof(columns));
        }

        var slots = Data.Variables.HasHoles ? Data.Variables.Occupied : null;
        Data.Entries.EnsureCapacity(Data.Entries.Count + values.Length);
        for (int row = 0; row < lower.Length; row++)
        {
            int slot = NewConstraint(lower[row], upper[row], null).Slot;
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                Data.Entries.Add(new MatrixEntry(slot, slots?[columns[entry]] ?? columns[entry], values[entry]));
            }
        }
    }

    /// <summary>Requires x₀ ≥ ‖(x₁, …)‖ or, if rotated, 2x₀x₁ ≥ ‖(x₂, …)‖² with x₀, x₁ ≥ 0.</summary>
    /// <exception cref="ArgumentException">There are too few members, or one is not in the model.</exception>
    /// <seealso cref="ModelCones"/>
    public void AddCone(IEnumerable<Variable> members, bool isRotated = false) =>
        this.AddQuadraticCone(members, isRotated);

    /// <summary>Removes a variable from all terms, as if it were zero, and from its ordered sets.</summary>
    /// <exception cref="ArgumentException">It is not in the model, is in a cone, or is an indicator.</exception>
    /// <exception cref="InvalidOperationException">The model is being solved.</exception>
    public void Remove(Variable variable)
    {
        RequireIdle();
        if (Data.ConeMembers.Contains(IndexOf(variable)) || variable.IndicatorUses > 0)
        {
            throw new ArgumentException($"{variable.Name} is in a cone or is an indicator; fix it at zero instead");
        }

        Data.Variables.Remove(variable);
    }

    /// <summary>Removes a constraint.</summary>
    /// <exception cref="ArgumentException">It is not in the model.</exception>
    /// <exception cref="InvalidOperationException">The model is being solved.</exception>
    public void Remove(Constraint constraint)
    {
        RequireIdle();
        IndexOf(constraint);
        constraint.Condition?.Variable.IndicatorUses -= 1;
        constraint.Condition = null;
        Data.Constraints.Remove(constraint);
    }

    /// <summary>Replaces the objective by one to minimize.</summary>
    public void Minimize(Formula objective) => SetObjective(objective, ObjectiveSense.Minimize);

    /// <summary>Replaces the objective by one to maximize.</summary>
    public void Maximize(Formula objective) => SetObjective(objective, ObjectiveSense.Maximize);

    /// <summary>The model as it is now, to write to a file or to verify an answer against.</summary>
    /// <remarks>A product far from the origin, such as (x - 1e9)², adds a variable and a row at the end.</remarks>
    public Problem ToProblem() => Data.ToProblem();

    /// <summary>Solves the model, from its last basis or point if it has been solved before.</summary>
    /// <param name="settings">The options, log and callbacks, or null for the defaults.</param>
    /// <param name="cancellation">Stops the solve, which then returns its best point so far.</param>
    /// <exception cref="InputException">
    /// The data are not finite or too large, or the chosen optimizer cannot take the model.
    /// </exception>
    /// <exception cref="ArgumentException">A lazy constraint is not linear.</exception>
    public Result Solve(SolveSettings? settings = null, CancellationToken cancellation = default) =>
        new ModelRun(this, settings ?? new SolveSettings(), cancellation).Solve();

    /// <summary>
    /// Runs <see cref="Solve"/> on a thread of its own, where the callbacks run too. Leave the model alone until the
    /// task ends. Cancellation does not cancel the task: it ends with the best point so far.
    /// </summary>
    public Task<Result> SolveAsync(SolveSettings? settings = null, CancellationToken cancellation = default) =>
        Task.Factory.StartNew(
            new ModelRun(this, settings ?? new SolveSettings(), cancellation).Solve,
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.DenyChildAttach,
            TaskScheduler.Default);

    /// <summary>
    /// Optimizes goals in turn, each among the points that are best for those before it, under one time limit. The
    /// model's own objective is neither used nor changed.
    /// </summary>
    /// <returns>A result for each goal, up to the first that has no optimum. The last one is the answer.</returns>
    /// <exception cref="ArgumentException">There is no goal.</exception>
    public IReadOnlyList<Result> SolveInOrder(
        IEnumerable<Goal> goals, SolveSettings? settings = null, CancellationToken cancellation = default)
    {
        Data.Tidy();
        List<Sequences.Objective> objectives = [.. goals.Select((goal, place) => goal.In(this, place))];
        return objectives.Count > 0
            ? new ModelRun(this, settings ?? new(), cancellation, objectives.Count).SolveInOrder(objectives)
            : throw new ArgumentException("there is no goal", nameof(goals));
    }

    /// <summary>
    /// Finds the point that violates the constraints by the least weighted sum, which is the result's objective.
    /// Bounds, discreteness and cones hold. <see cref="Result.Violation"/> says how far to relax each constraint.
    /// </summary>
    /// <param name="weight">
    /// The positive price of violating a constraint by 1, or infinity to keep it. By default 1.
    /// </param>
    /// <param name="settings">
    /// The options, log and callbacks, without lazy constraints, or null for the defaults.
    /// </param>
    /// <param name="cancellation">Stops the solve, which then returns its best point so far.</param>
    /// <exception cref="ArgumentException">A weight is not positive, or there are lazy constraints.</exception>
    public Result FindLeastViolation(
        Func<Constraint, double>? weight = null, SolveSettings? settings = null,
        CancellationToken cancellation = default)
    {
        double[]? weights = weight is null ? null : [.. Constraints.Select(weight)];
        return settings?.LazyConstraints is null && Array.TrueForAll(weights ?? [], price => price > 0)
            ? new ModelRun(this, settings ?? new SolveSettings(), cancellation).FindLeastViolation(weights)
            : throw new ArgumentException("the least violation needs positive weights, and no lazy constraints");
    }

    /// <summary>A variable's column in <see cref="Data"/>.</summary>
    internal int IndexOf(Variable variable) =>
        variable.Owner == this && variable.Slot >= 0 ? variable.Slot : throw Absent(variable.Owner, variable.Name);

    /// <summary>A constraint's row in <see cref="Data"/>.</summary>
    internal int IndexOf(Constraint constraint) =>
        constraint.Owner == this && constraint.Slot >= 0
            ? constraint.Slot
            : throw Absent(constraint.Owner, constraint.Name);

    private static void SetCondition(Constraint constraint, Variable binary, int value)
    {
        constraint.Condition = (binary, value);
        binary.IndicatorUses++;
    }

    private void RequireIdle()
    {
        if (Solves > 0)
        {
            throw new InvalidOperationException("nothing can be removed while the model is being solved");
        }
    }

    private ArgumentException Absent(Model owner, string name) =>
        new(owner == this ? $"{name} has been removed" : $"{name} belongs to another model");

    private Variable NewVariable(double lower, double upper, VariableKind kind, string? name) =>
        Data.Variables.Add(new(this, Data.Variables.Created, name) { Lower = lower, Upper = upper, Kind = kind });

    private Constraint NewConstraint(double lower, double upper, string? name) =>
        Data.Constraints.Add(new(this, Data.Constraints.Created, name) { Lower = lower, Upper = upper });

    private void SetObjective(Formula objective, ObjectiveSense sense)
    {
        var expansion = new Expansion(this, objective);
        Data.Rest = Data.Rest with
        {
            Sense = sense,
            ObjectiveConstant = expansion.Constant,
            NonlinearObjective = expansion.BuildNonlinear(),
        };
        Data.QuadraticObjective = expansion.Quadratic;
        Data.FarObjective = expansion.BuildFarProducts(Data.Variables.Slots);
        foreach (var variable in Data.Variables.Slots)
        {
            variable.Cost = 0;
        }

        expansion.Linear.ForEach(term => Data.Variables.Slots[term.Column].Cost += term.Value);
    }
}
