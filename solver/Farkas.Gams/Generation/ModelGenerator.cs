using Farkas.Modeling.Expressions;

namespace Farkas.Gams;

/// <summary>
/// A model as GAMS states it, whose objective is one variable, with the record behind each column, row and cone.
/// </summary>
internal sealed record GeneratedModel(
    Problem Problem, Member[] Columns, Member[] Rows, Member[] Cones, int ObjectiveColumn)
{
    public IEnumerable<Member> Members => Columns.Concat(Rows).Concat(Cones);

    /// <summary>The pairs of a row and a variable in it, as the program states them.</summary>
    public long NonzeroCount { get; init; }

    /// <summary>Those of the pairs in which the variable is not linear.</summary>
    public long NonlinearCount { get; init; }
}

/// <summary>
/// Generates the rows of a solve statement's model. Constants move to the right, and each equation's bounds are stored
/// in its records.
/// </summary>
internal sealed class ModelGenerator
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>
    /// The upper bound that old releases of GAMS gave an integer variable, and <c>intVarUp</c> still gives it.
    /// </summary>
    private const double OldIntegerBound = 100;

    private readonly SymbolTable symbols;
    private readonly Evaluator evaluator;
    private readonly SolveStatement solve;
    private readonly ModelSettings settings;
    private readonly bool restates;
    private readonly ColumnTable columns = new();
    private readonly FormBuilder builder;
    private readonly Form form = new();
    private readonly ChunkedList<int> starts = new();
    private readonly ChunkedList<int> indices = new();
    private readonly ChunkedList<double> values = new();
    private readonly List<Member> rows = [];
    private readonly List<QuadraticRow> quadraticRows = [];
    private readonly List<NonlinearRow> nonlinearRows = [];
    private readonly List<(Member Row, Cone Cone)> cones = [];
    private readonly HashSet<int> inCone = [];
    private long nonzeroCount;
    private long nonlinearCount;

    public ModelGenerator(Job job, Evaluator evaluator, SolveStatement solve, ModelSettings settings)
    {
        (symbols, this.evaluator, this.solve, this.settings) = (job.Symbols, evaluator, solve, settings);
        restates = job.Host.Restates;
        builder = new FormBuilder(evaluator, columns, solve.Model, settings["holdfixed"] > 0);
    }

    public GeneratedModel Generate()
    {
        foreach (var equation in solve.Model.Equations)
        {
            var definition = equation.Definition!;
            evaluator.Walker.Walk(definition.Domain, definition.Domain.Support, () => AddRow(equation, definition));
        }

        int count = columns.Count, objective = columns.ColumnOf(solve.Objective, []);
        if (objective == count && solve.Objective.Records.FieldsOf([]) is [_, _, var lower, var upper, ..]
            && lower != upper)
        {
            throw solve.Place.Error($"the objective variable '{solve.Objective.Name}' is in no equation of the model");
        }

        var (members, placeOf) = columns.Order(symbols);
        Member[] rowMembers = [.. rows];
        var problem = WithKinds(Assemble(members, rowMembers, placeOf), members);
        problem.Costs[placeOf[objective]] = 1;
        return new GeneratedModel(problem, members, rowMembers, [.. cones.Select(cone => cone.Row)], placeOf[objective])
        {
            NonzeroCount = nonzeroCount,
            NonlinearCount = nonlinearCount,
        };
    }

    private void AddRow(EquationSymbol equation, EquationDefinition definition)
    {
        Span<int> key = stackalloc int[definition.Head.Selectors.Length];
        if (!evaluator.TryKey(definition.Head, key))
        {
            return;
        }

        var row = new Member(equation, equation.Records.Ensure(key));
        if (definition.Relation == 'B')
        {
            AddLogic(row, definition);
            return;
        }

        form.Clear();
        builder.Add(definition.Difference, 1, form);
        CountNonzeros(definition.Relation == 'C' ? form : form.Merged());
        if (definition.Relation == 'C')
        {
            AddCone(row, definition.Head.Place);
            return;
        }

        if (form.Products.Count > 0)
        {
            NameFactors(row, definition);
        }

        Store(row, form, definition.Relation, definition.Head.Place);
    }

    private static Member HelperRow(string name)
    {
        var equation = new EquationSymbol(name) { Domain = [], IsHelper = true };
        return new Member(equation, equation.Records.Ensure([]));
    }

    private void CountNonzeros(Form row)
    {
        if (row.IsAffine)
        {
            nonzeroCount += row.Linear.Count;
            return;
        }

        var nonlinear = row.Products.SelectMany(term => term.Left.Linear.Concat(term.Right.Linear))
            .Select(term => term.Column).ToHashSet();
        nonlinear.UnionWith(
            row.Nonlinear.Count > 0 ? builder.Graph.Build(builder.Graph.Sum(0, [.. row.Nonlinear])).Variables : []);
        nonlinearCount += nonlinear.Count;
        nonzeroCount += nonlinear.Count + row.Linear.Count(term => !nonlinear.Contains(term.Column));
    }

    private void AddLogic(Member row, EquationDefinition definition)
    {
        int helpers = 0;
        string NextName() => FormattableString.Invariant($"{symbols.NameOf(row.Symbol, row.Key)}.logic{++helpers}");
        var place = definition.Head.Place;
        var logic = new LogicBuilder(
            evaluator, builder, () => columns.Add(NextName()), part => Store(HelperRow(NextName()), part, 'G', place));
        var requirement = logic.Requirement(definition.Difference).Merged();
        CountNonzeros(requirement);
        Store(row, requirement, 'G', place);
    }

    /// <summary>Where multiplying out (a'x + b)² would do harm, it becomes r² with a row r = a'x + b.</summary>
    private void NameFactors(Member row, EquationDefinition definition)
    {
        int others = 0;
        Form Name(Form factor, int product, int sign)
        {
            bool isSquare = form.Products[product].Left == form.Products[product].Right;
            string name = symbols.NameOf(row.Symbol, row.Key) + (isSquare
                ? FormattableString.Invariant($".square{product + 1}")
                : FormattableString.Invariant($".factor{++others}"));
            var root = Form.OfVariable(columns.Add(name));
            Store(HelperRow(name), Form.Combine(0, (factor, 1), (root, -1)), 'E', definition.Head.Place);
            return root;
        }

        int side = definition.Relation switch { 'L' => 1, 'G' => -1, _ => 0 };
        new NamedFactors(Name, columns.IsBinary) { NamesFarFactors = restates }.Name(form, side);
    }

    private void Store(Member row, Form form, char relation, Place place)
    {
        var quadratic = form.Products.Count > 0 ? form.MultiplyOut().ToEntries() : [];
        var expression = form.Nonlinear.Count > 0 ? builder.Graph.Build(
            builder.Graph.Sum(0, [.. form.Nonlinear])) : null;
        double side = 0 - form.Merged().Constant;
        if (!form.Linear.TrueForAll(term => double.IsFinite(term.Value))
            || !Array.TrueForAll(quadratic, entry => double.IsFinite(entry.Value))
            || expression?.Weights.Concat(expression.Nodes.Select(node => node.Value)).All(double.IsFinite) == false
            || !(double.IsFinite(side) || relation == 'N'
                || side == (relation switch { 'L' => Infinity, 'G' => -Infinity, _ => 0 })))
        {
            throw place.Error(
                $"{symbols.NameOf(row.Symbol, row.Key)} has a coefficient or constant that is INF, NA or undefined");
        }

        row.Fields[(int)Field.Lower] = relation is 'E' or 'G' ? side : -Infinity;
        row.Fields[(int)Field.Upper] = relation is 'E' or 'L' ? side : Infinity;
        if (form.Linear.Count == 0 && quadratic.Length == 0 && expression is null && row[Field.Lower] <= 0
            && row[Field.Upper] >= 0)
        {
            // An empty row that holds is left out. One that fails stays, to be the certificate.
            row.Fields[..2].Clear();
            return;
        }

        starts.Add(indices.Count);
        foreach (var (column, value) in form.Linear)
        {
            indices.Add(column);
            values.Add(value);
        }

        quadraticRows.AddRange(
            quadratic.Length > 0 ? [new QuadraticRow(rows.Count, quadratic)] : Array.Empty<QuadraticRow>());
        nonlinearRows.AddRange(
            expression is not null ? [new NonlinearRow(rows.Count, expression)] : Array.Empty<NonlinearRow>());
        rows.Add(row);
    }

    /// <summary>
    /// One variable on the left heads a quadratic cone, and two a rotated one. Those on the right are under the norm.
    /// </summary>
    private void AddCone(Member row, Place place)
    {
        string name = symbols.NameOf(row.Symbol, row.Key);
        int[] Side(double sign) => [.. form.Linear.Where(term => term.Value == sign).Select(term => term.Column)];
        int[] heads = Side(1), members = [.. heads, .. Side(-1)];
        if (!form.IsAffine || form.Constant != 0 || heads.Length is not (1 or 2) || members.Length != form.Linear.Count)
        {
            throw place.Error(
                $"the cone {name} must have one or two variables on the left, a sum of variables on the right, and no "
                    + "coefficients");
        }

        cones.Add(Array.TrueForAll(members, inCone.Add)
            ? (row, new Cone(name, heads.Length == 2 ? ConeKind.Rotated : ConeKind.Quadratic, members))
            : throw place.Error(
                $"a variable of the cone {name} is in a cone already; give the second cone a copy of it"));
    }

    private Problem Assemble(Member[] members, Member[] rowMembers, int[] placeOf)
    {
        starts.Add(indices.Count);
        int[] rowColumns = indices.Drain();
        foreach (ref int column in rowColumns.AsSpan())
        {
            column = placeOf[column];
        }

        var (lower, upper) = (new double[members.Length], new double[members.Length]);
        foreach (var (column, member) in members.Index())
        {
            (lower[column], upper[column]) = (member[Field.Lower], member[Field.Upper]);
            if (!(lower[column] < Infinity && upper[column] > -Infinity))
            {
                throw solve.Place.Error(
                    $"{symbols.NameOf(member.Symbol, member.Key)} has a bound that is NA, undefined, or infinite on "
                        + "the wrong side");
            }
        }

        MatrixEntry Moved(MatrixEntry entry) => new(placeOf[entry.Row], placeOf[entry.Column], entry.Value);
        return new Problem(
            new SparseMatrix(members.Length, starts.Drain(), rowColumns, values.Drain()).Transpose(),
            new double[members.Length], lower,
            upper,
            Array.ConvertAll(rowMembers, row => row[Field.Lower]),
            Array.ConvertAll(rowMembers, row => row[Field.Upper]))
        {
            Name = solve.Model.Name,
            Sense = solve.Sense,
            ObjectiveName = solve.Objective.Name,
            VariableNames = ComputedNames.Of(members, symbols),
            ConstraintNames = ComputedNames.Of(rowMembers, symbols),
            QuadraticRows =
            [
                .. quadraticRows.Select(row =>
                    row with { Entries = [.. row.Entries.Select(Moved).OrderBy(entry => (entry.Column, entry.Row))] }),
            ],
            NonlinearRows = [.. nonlinearRows.Select(
                row => row with { Expression = row.Expression.Renumber(column => placeOf[column]) })],
            Cones = [.. cones.Select(
                cone => cone.Cone with { Members = Array.ConvertAll(cone.Cone.Members, column => placeOf[column]) })],
        };
    }

    private Problem WithKinds(Problem problem, Member[] members)
    {
        static VariableType TypeOf(Member member) => ((VariableSymbol)member.Symbol).Type;
        if (Array.TrueForAll(members, member => TypeOf(member) < VariableType.Binary))
        {
            return problem;
        }

        var sets = new List<SpecialOrderedSet>();
        for (int start = 0, end = 1; start < members.Length; start = end++)
        {
            // The variables that agree in all but their last index make one set.
            var first = members[start];
            while (TypeOf(first) is VariableType.Sos1 or VariableType.Sos2 && end < members.Length
                && members[end].Symbol == first.Symbol
                && members[end].Key[..^1].SequenceEqual(first.Key[..^1]))
            {
                end++;
            }

            if (end - start > 1 && Array.Exists(members[start..end], member => member[Field.Priority] < Infinity))
            {
                int[] places = [.. Enumerable.Range(start, end - start)];
                int order = TypeOf(first) == VariableType.Sos1 ? 1 : 2;
                sets.Add(new SpecialOrderedSet(
                    symbols.NameOf(first.Symbol, first.Key[..^1]), order, places,
                    [.. places.Select(place => place - start + 1.0)]));
            }
        }

        // An infinite priority relaxes a variable, so that a semicontinuous one may take all values down to zero.
        foreach (var (column, member) in members.Index())
        {
            if (TypeOf(member) >= VariableType.Semicont && member[Field.Priority] == Infinity)
            {
                problem.ColumnLower[column] = Math.Min(problem.ColumnLower[column], 0);
            }
            else if (TypeOf(member) == VariableType.Integer && problem.ColumnUpper[column] == Infinity
                && settings["intvarup"] is 1 or 3)
            {
                problem.ColumnUpper[column] = OldIntegerBound;
            }
        }

        problem = problem with
        {
            OrderedSets = [.. sets],
            Priorities = settings["prioropt"] > 0 ? Array.ConvertAll(members, member => member[Field.Priority]) : null,
            Kinds = Array.ConvertAll(members, member => TypeOf(member) switch
            {
                _ when member[Field.Priority] == Infinity => VariableKind.Continuous,
                VariableType.Binary or VariableType.Integer => VariableKind.Integer,
                VariableType.Semicont => VariableKind.Semicontinuous,
                VariableType.Semiint => VariableKind.SemiInteger,
                _ => VariableKind.Continuous,
            }),
        };
        return solve.Type.StartsWith('R') ? problem.Relax() : problem;
    }
}
