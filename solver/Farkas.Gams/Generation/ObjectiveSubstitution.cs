using Farkas.Modeling.Expressions;
using static Farkas.Modeling.Indexing;

namespace Farkas.Gams;

/// <summary>
/// Takes the objective variable out of a model. If a free variable z with cost c occurs only in one equation a·z + g(x)
/// = b, the cost becomes (c/a)(b - g(x)), that row's marginal is c/a, and both go. A nonlinear equation is never
/// convex, so where there is one the same is done for every such variable, which unfolds an objective that is built up
/// in steps.
/// </summary>
internal sealed class ObjectiveSubstitution
{
    private readonly Problem full;
    private readonly SparseMatrix byRows;
    private readonly Dictionary<int, MatrixEntry[]> quadratics;
    private readonly Dictionary<int, Expression> expressions;
    private readonly double[] costs;
    private readonly bool[] rowGone;
    private readonly List<(int Column, int Row, double Pivot, double Marginal)> steps = [];
    private readonly int[] keptColumns;
    private readonly int[] keptRows;
    private readonly bool isLifted;

    public ObjectiveSubstitution(Problem full, int objectiveColumn, bool liftsKinks)
    {
        this.full = full;
        byRows = full.Matrix.Transpose();
        quadratics = full.QuadraticRows.ToDictionary(row => row.Row, row => row.Entries);
        expressions = full.NonlinearRows.ToDictionary(row => row.Row, row => row.Expression);
        (costs, rowGone) = ([.. full.Costs], new bool[full.ConstraintCount]);
        Eliminate(objectiveColumn);
        var columnsGone = steps.Select(step => step.Column).ToHashSet();
        keptColumns = [.. Enumerable.Range(0, full.VariableCount).Where(column => !columnsGone.Contains(column))];
        keptRows = [.. Enumerable.Range(0, full.ConstraintCount).Where(row => !rowGone[row])];
        Reduced = steps.Count == 0 ? full : Reduce();
        Reduced = liftsKinks ? KinkLifting.Of(Reduced) : Reduced;
        isLifted = Reduced.VariableCount > keptColumns.Length;
    }

    /// <summary>What is left, and after that the helpers for any kinks in it.</summary>
    public Problem Reduced { get; }

    /// <summary>A start for the full model as one for the reduced model, before its basis is made square.</summary>
    public Solution Restrict(Solution start) => start with
    {
        VariableLevels =
            [.. Pick(start.VariableLevels!, keptColumns), .. new double[Reduced.VariableCount - keptColumns.Length]],
        Basis = start.Basis is { } basis && !isLifted
            ? new Basis(Pick(basis.Variables, keptColumns), Pick(basis.Constraints, keptRows))
            : null,
    };

    /// <summary>
    /// The solution of the full model. Along a ray the constants drop out, and a certificate has no use for the costs.
    /// </summary>
    public Solution Restore(Solution solution)
    {
        bool isRay = solution.SolutionStatus is SolutionStatus.DualInfeasibleCer
            or SolutionStatus.NearDualInfeasibleCer;
        bool isCertificate = solution.SolutionStatus is SolutionStatus.PrimalInfeasibleCer
            or SolutionStatus.NearPrimalInfeasibleCer;
        int columnCount = full.VariableCount, rowCount = full.ConstraintCount;
        Basis? Whole(Basis? basis) => basis is null ? null : new Basis(
            Spread(basis.Variables, keptColumns, columnCount, BasisStatus.Basic)!,
            Spread(basis.Constraints, keptRows, rowCount, BasisStatus.Fixed)!);
        var restored = solution with
        {
            VariableLevels = Spread(solution.VariableLevels, keptColumns, columnCount, 0),
            VariableMarginals = Spread(solution.VariableMarginals, keptColumns, columnCount, 0),
            ConeMarginals = Spread(solution.ConeMarginals, keptColumns, columnCount, 0),
            ConstraintLevels = Spread(solution.ConstraintLevels, keptRows, rowCount, 0),
            ConstraintMarginals = Spread(solution.ConstraintMarginals, keptRows, rowCount, 0),
            Basis = Whole(solution.Basis),
            BasisEstimate = Whole(solution.BasisEstimate),
        };
        foreach (var (column, row, pivot, marginal) in Enumerable.Reverse(steps))
        {
            double side = isRay ? 0 : full.RowLower[row];
            restored.VariableLevels?[column] = (side - ActivityOf(row, restored.VariableLevels, isRay)) / pivot;
            restored.ConstraintLevels?[row] = side;
            restored.ConstraintMarginals?[row] = isCertificate ? 0 : marginal;
        }

        // A helper only bounds the term that it stands for.
        foreach (int row in isLifted ? expressions.Keys.Where(row => !rowGone[row]) : [])
        {
            restored.ConstraintLevels?[row] =
                restored.VariableLevels is { } levels ? ActivityOf(row, levels, isRay) : 0;
        }

        return restored;
    }

    private static T[]? Spread<T>(T[]? values, int[] places, int length, T filler)
    {
        var spread = values is null ? null : Enumerable.Repeat(filler, length).ToArray();
        for (int index = 0; spread is not null && index < places.Length; index++)
        {
            spread[places[index]] = values![index];
        }

        return spread;
    }

    private double ActivityOf(int row, double[] levels, bool linearOnly)
    {
        double activity = 0;
        for (int entry = byRows.Starts[row]; entry < byRows.Starts[row + 1]; entry++)
        {
            activity += byRows.Values[entry] * levels[byRows.Indices[entry]];
        }

        return linearOnly ? activity : activity
            + (quadratics.GetValueOrDefault(row, [])
                .Sum(entry => entry.Value * levels[entry.Row] * levels[entry.Column]) / 2)
            + (expressions.GetValueOrDefault(row)?.Evaluate(levels) ?? 0);
    }

    private void Eliminate(int objectiveColumn)
    {
        bool IsEquation(int row) => full.RowLower[row] == full.RowUpper[row];
        HashSet<int> entangled =
        [
            .. quadratics.Values.SelectMany(entries => entries).Select(entry => entry.Row),
            .. expressions.Values.SelectMany(expression => expression.Variables),
            .. full.Cones.SelectMany(cone => cone.Members), .. full.OrderedSets.SelectMany(set => set.Members),
        ];
        int nonlinearEquations = quadratics.Keys.Union(expressions.Keys).Count(IsEquation);
        int[] rowsLeft = [.. Enumerable.Range(0, full.VariableCount).Select(full.Matrix.LengthOf)];
        var candidates = new Queue<int>(
            [objectiveColumn, .. Enumerable.Range(0, nonlinearEquations > 0 ? full.VariableCount : 0)]);
        while (candidates.TryDequeue(out int column) && (nonlinearEquations > 0 || steps.Count == 0))
        {
            if (rowsLeft[column] != 1 || double.IsFinite(full.ColumnLower[column])
                || double.IsFinite(full.ColumnUpper[column])
                || full.KindOf(column) != VariableKind.Continuous || entangled.Contains(column))
            {
                continue;
            }

            int place = Array.FindIndex(full.Matrix.Indices, full.Matrix.Starts[column], other => !rowGone[other]);
            int row = full.Matrix.Indices[place];
            if (IsEquation(row))
            {
                double marginal = costs[column] / full.Matrix.Values[place];
                steps.Add((column, row, full.Matrix.Values[place], marginal));
                rowGone[row] = true;
                nonlinearEquations -= quadratics.ContainsKey(row) || expressions.ContainsKey(row) ? 1 : 0;
                for (int entry = byRows.Starts[row]; entry < byRows.Starts[row + 1]; entry++)
                {
                    int other = byRows.Indices[entry];
                    costs[other] -= marginal * byRows.Values[entry];
                    if (--rowsLeft[other] == 1 && nonlinearEquations > 0)
                    {
                        candidates.Enqueue(other);
                    }
                }
            }
        }
    }

    private Problem Reduce()
    {
        int[] newColumn = PlacesOf(keptColumns, full.VariableCount), newRow = PlacesOf(keptRows, full.ConstraintCount);
        int[] Renumbered(int[] columns) => Array.ConvertAll(columns, column => newColumn[column]);
        MatrixEntry Moved(MatrixEntry entry, double factor) =>
            new(newColumn[entry.Row], newColumn[entry.Column], factor * entry.Value);
        var priced = steps.FindAll(step => step.Marginal != 0);
        MatrixEntry[] quadratic =
            [.. priced.SelectMany(
                step => quadratics.GetValueOrDefault(step.Row, []).Select(entry => Moved(entry, -step.Marginal)))];
        var nonlinear = priced.Where(step => expressions.ContainsKey(step.Row))
            .Select(step => expressions[step.Row].Scale(-step.Marginal)).ToList();
        return new Problem(
            KeptMatrix(newRow), Pick(costs, keptColumns), Pick(full.ColumnLower, keptColumns),
            Pick(full.ColumnUpper, keptColumns),
            Pick(full.RowLower, keptRows), Pick(full.RowUpper, keptRows))
        {
            Name = full.Name,
            Sense = full.Sense,
            ObjectiveName = full.ObjectiveName,
            ObjectiveConstant = priced.Sum(step => step.Marginal * full.RowLower[step.Row]),
            VariableNames = NamesAt(full.VariableNames!, keptColumns),
            ConstraintNames = NamesAt(full.ConstraintNames!, keptRows),
            Kinds = Pick(full.Kinds, keptColumns),
            Priorities = Pick(full.Priorities, keptColumns),
            QuadraticObjective = SparseMatrix.FromEntries(
                keptColumns.Length, keptColumns.Length, quadratic) is { EntryCount: > 0 } matrix
                ? matrix
                : null,
            NonlinearObjective = nonlinear.Count == 0
                ? null
                : ExpressionBuilder.SumOf(nonlinear).Renumber(column => newColumn[column]),
            QuadraticRows = [.. full.QuadraticRows.Where(row => !rowGone[row.Row])
                .Select(
                    row => new QuadraticRow(newRow[row.Row], Array.ConvertAll(row.Entries, entry => Moved(entry, 1))))],
            NonlinearRows = [.. full.NonlinearRows.Where(row => !rowGone[row.Row])
                .Select(
                    row => new NonlinearRow(newRow[row.Row], row.Expression.Renumber(column => newColumn[column])))],
            Cones = [.. full.Cones.Select(cone => cone with { Members = Renumbered(cone.Members) })],
            OrderedSets = [.. full.OrderedSets.Select(set => set with { Members = Renumbered(set.Members) })],
        };
    }

    private static ComputedNames NamesAt(IReadOnlyList<string> names, int[] places) =>
        new(places.Length, index => names[places[index]]);

    private SparseMatrix KeptMatrix(int[] newRow)
    {
        int count = keptRows.Sum(byRows.LengthOf);
        var kept = new SparseMatrix(
            keptRows.Length, new int[keptColumns.Length + 1], new int[count], new double[count]);
        for (int column = 0, next = 0; column < keptColumns.Length; kept.Starts[++column] = next)
        {
            int old = keptColumns[column];
            for (int entry = full.Matrix.Starts[old]; entry < full.Matrix.Starts[old + 1]; entry++)
            {
                if (newRow[full.Matrix.Indices[entry]] is >= 0 and var row)
                {
                    (kept.Indices[next], kept.Values[next++]) = (row, full.Matrix.Values[entry]);
                }
            }
        }

        return kept;
    }
}
