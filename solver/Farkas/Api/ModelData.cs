using System.Runtime.InteropServices;
using Farkas.Modeling.Expressions;
using Farkas.Transforms;

namespace Farkas;

/// <summary>
/// What a model holds, in lists that only grow, so that each change takes constant time. Rows and columns are the slots
/// of its constraints and variables. What was removed or overwritten is cleared away in one pass, when a problem is
/// made.
/// </summary>
internal sealed class ModelData
{
    /// <summary>For each position that was overwritten, the first of the entries that still count there.</summary>
    private readonly Dictionary<(int Row, int Column), int> overwritten = [];

    public Roster<Variable> Variables { get; } = new();

    public Roster<Constraint> Constraints { get; } = new();

    /// <summary>Entries in the same position add up.</summary>
    public List<MatrixEntry> Entries { get; private set; } = [];

    public List<MatrixEntry> QuadraticObjective { get; set; } = [];

    public List<QuadraticRow> QuadraticRows { get; private set; } = [];

    public List<NonlinearRow> NonlinearRows { get; private set; } = [];

    public List<(Constraint Owner, FarProducts Products)> FarRows { get; } = [];

    public FarProducts? FarObjective { get; set; }

    public List<Cone> Cones { get; private set; } = [];

    public HashSet<int> ConeMembers { get; private set; } = [];

    public List<SpecialOrderedSet> OrderedSets { get; private set; } = [];

    /// <summary>What the lists do not hold, such as the sense and the objective's constant and general term.</summary>
    public Problem Rest { get; set; } = new(SparseMatrix.FromEntries(0, 0, []), [], [], [], [], []);

    public WarmStart WarmStart { get; } = new();

    public void Overwrite(MatrixEntry entry)
    {
        overwritten[(entry.Row, entry.Column)] = Entries.Count;
        Entries.Add(entry);
    }

    /// <summary>Takes over all of a problem that the variables and constraints do not hold themselves.</summary>
    public void Load(Problem problem)
    {
        Rest = problem;
        Entries = [.. problem.Matrix.Entries()];
        QuadraticObjective = Convexity.ObjectiveEntries(problem);
        QuadraticRows = [.. problem.QuadraticRows];
        NonlinearRows = [.. problem.NonlinearRows];
        Cones = [.. problem.Cones];
        ConeMembers = [.. problem.Cones.SelectMany(cone => cone.Members)];
        OrderedSets = [.. problem.OrderedSets];
    }

    /// <summary>Clears away what is gone. Afterwards each slot is its member's index.</summary>
    public void Tidy()
    {
        if (overwritten.Count > 0)
        {
            int FirstAt(MatrixEntry entry) => overwritten.GetValueOrDefault((entry.Row, entry.Column));
            Entries = [.. Entries.Where((entry, place) => place >= FirstAt(entry))];
            overwritten.Clear();
        }

        if (Variables.HasHoles || Constraints.HasHoles)
        {
            int[] rows = [.. Constraints.Occupied], columns = [.. Variables.Occupied];
            Load(ProblemPart.Of(WithHoles(), rows, columns));
            WarmStart.Keep(rows, columns);
            Variables.CloseHoles();
            Constraints.CloseHoles();
        }
    }

    public Problem ToProblem()
    {
        Tidy();
        FarRows.RemoveAll(row => row.Owner.Slot < 0);
        List<(int? Row, FarProducts Products)> far = [.. FarRows.Select(row => (row.Owner.Slot, row.Products))];
        far.AddRange(FarObjective is null ? [] : [(null, FarObjective)]);
        return far.Count == 0 ? WithHoles() : FarProducts.AddTo(WithHoles(), far);
    }

    private Problem WithHoles()
    {
        var (variables, constraints) = (Variables.Slots, Constraints.Slots);
        int count = variables.Count;
        return Rest with
        {
            Matrix = SparseMatrix.FromEntries(constraints.Count, count, CollectionsMarshal.AsSpan(Entries)),
            Costs = [.. variables.Select(variable => variable.Cost)],
            ColumnLower = [.. variables.Select(variable => variable.Lower)],
            ColumnUpper = [.. variables.Select(variable => variable.Upper)],
            RowLower = [.. constraints.Select(constraint => constraint.Lower)],
            RowUpper = [.. constraints.Select(constraint => constraint.Upper)],
            VariableNames = [.. variables.Select(variable => variable.Name)],
            ConstraintNames = [.. constraints.Select(constraint => constraint.Name)],
            Kinds = variables.Any(variable => variable.Kind != VariableKind.Continuous)
                ? [.. variables.Select(variable => variable.Kind)]
                : null,
            Priorities = Rest.Priorities is { } priorities
                ? [.. priorities, .. new double[count - priorities.Length]]
                : null,
            QuadraticObjective = SparseMatrix.FromEntries(
                count, count, CollectionsMarshal.AsSpan(QuadraticObjective)) is { EntryCount: > 0 } matrix
                ? matrix
                : null,
            QuadraticRows = [.. QuadraticRows.Where(row => row.Entries.Length > 0)],
            NonlinearRows = [.. NonlinearRows],
            Cones = [.. Cones],
            OrderedSets = [.. OrderedSets],
            Indicators = [.. constraints.SelectMany(IndicatorOf)],
        };
    }

    private static Indicator[] IndicatorOf(Constraint constraint) =>
        constraint.Condition is var (variable, value) ? [new(constraint.Slot, variable.Slot, value)] : [];
}
