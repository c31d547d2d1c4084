namespace Farkas.Analysis.Checking;

/// <summary>
/// A point with its discrete variables exactly at allowed values and the others within their bounds, where a row with
/// one variable left counts as a bound. Only this point is judged and handed out, so nothing leaks through the
/// integrality tolerance or through a large coefficient on a variable that is slightly out of bounds.
/// </summary>
internal sealed class TidyPoint
{
    private readonly Problem problem;
    private readonly bool movesFreely;
    private Violation bounds;

    /// <summary>
    /// Unless it <paramref name="movesFreely"/>, a level that is further off than its allowance stays where it is, and
    /// counts as a violation.
    /// </summary>
    public TidyPoint(Problem problem, ReadOnlySpan<double> levels, bool movesFreely = false)
    {
        (this.problem, this.movesFreely) = (problem, movesFreely);
        Levels = levels[..problem.VariableCount].ToArray();
        IsConstant = new bool[Levels.Length];
        Array.ForEach(problem.OrderedSets, SettleOrderedSet);
        for (int column = 0; problem.Kinds is not null && column < Levels.Length; column++)
        {
            SettleDiscrete(column);
        }

        problem = WithRowsInForce(problem);
        Shapes = RowShape.AllOf(problem, Levels, IsConstant);
        (Lower, Upper) = BoundsWithRows(problem, Shapes);
        if (problem.IsDiscrete)
        {
            ForcedLevels.Pin(problem, this);
        }

        for (int column = 0; column < Levels.Length; column++)
        {
            MoveIntoBounds(column);
        }

        foreach (var cone in problem.Cones.Where(cone => cone.Kind == ConeKind.Semidefinite))
        {
            ClearEmptyRows(cone);
        }
    }

    public double[] Levels { get; }

    /// <summary>Marks the integers, and the variables that are switched off.</summary>
    public bool[] IsConstant { get; }

    public RowShape[] Shapes { get; }

    /// <summary>
    /// The variables' bounds, tightened by the rows that count as bounds and closed where a row forces that.
    /// </summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>What tidying could not mend of the variables' own bounds and of their discrete conditions.</summary>
    public Violation Bounds => bounds;

    /// <summary>The problem with each row freed whose indicator has the other value here.</summary>
    public Problem WithRowsInForce(Problem given) => given.Indicators.Length == 0
        ? given
        : given.Enforcing(indicator => Levels[indicator.Column] != 1 - indicator.Value);

    private static (double[] Lower, double[] Upper) BoundsWithRows(Problem problem, RowShape[] shapes)
    {
        if (!problem.IsDiscrete && !Array.Exists(shapes, shape => shape.IsBound))
        {
            // Nothing will change these, and fresh memory is most of what a huge problem's check costs.
            return (problem.ColumnLower, problem.ColumnUpper);
        }

        double[] lower = [.. problem.ColumnLower], upper = [.. problem.ColumnUpper];
        for (int row = 0; row < shapes.Length; row++)
        {
            ref readonly var shape = ref shapes[row];
            if (shape.IsBound)
            {
                double first = shape.Moved(problem.RowLower[row]) / shape.Coefficient;
                double second = shape.Moved(problem.RowUpper[row]) / shape.Coefficient;
                lower[shape.Column] = Math.Max(lower[shape.Column], Math.Min(first, second));
                upper[shape.Column] = Math.Min(upper[shape.Column], Math.Max(first, second));
            }
        }

        return (lower, upper);
    }

    private static double Clamp(double value, double lower, double upper) => Math.Max(lower, Math.Min(value, upper));

    private bool IsSemi(int column) =>
        problem.KindOf(column) is VariableKind.Semicontinuous or VariableKind.SemiInteger;

    /// <summary>Switches off all but the run of members that holds the most.</summary>
    private void SettleOrderedSet(SpecialOrderedSet set)
    {
        int[] members = set.Members;
        double Size(int place) => place < members.Length ? Math.Abs(Levels[members[place]]) : 0;
        double Held(int place) => Size(place) + (set.Order == 2 ? Size(place + 1) : 0);
        int first = Enumerable.Range(0, members.Length).DefaultIfEmpty().MaxBy(Held);
        for (int place = 0; place < members.Length; place++)
        {
            if (place < first || place >= first + set.Order || Size(place) == 0)
            {
                MakeConstant(members[place], 0);
            }
        }
    }

    private void SettleDiscrete(int column)
    {
        double level = Levels[column], lower = problem.ColumnLower[column], upper = problem.ColumnUpper[column];
        if (IsSemi(column) && (lower > upper || Math.Abs(level) <= Math.Abs(level - Clamp(level, lower, upper))))
        {
            MakeConstant(column, 0);
        }
        else if (problem.KindOf(column) is VariableKind.Integer or VariableKind.SemiInteger && !IsConstant[column])
        {
            double least = Math.Ceiling(lower - Allowance.OfScale), most = Math.Floor(upper + Allowance.OfScale);
            MakeConstant(column, Clamp(Math.Round(level), least, most));
        }
    }

    private void MakeConstant(int column, double value)
    {
        IsConstant[column] = true;
        if (!TryMove(column, value, Allowance.Integrality))
        {
            bounds.Note(Math.Abs(Levels[column] - value), Allowance.Integrality, column);
        }
    }

    private void MoveIntoBounds(int column)
    {
        double lower = problem.ColumnLower[column], upper = problem.ColumnUpper[column];
        if (!IsConstant[column])
        {
            // Where a row and the variable's own bound conflict, the bound wins and the row is judged as a row.
            double inside = Clamp(Clamp(Levels[column], Lower[column], Upper[column]), lower, upper);
            if (!TryMove(column, inside, Allowance.ForBound(inside)))
            {
                inside = Clamp(Levels[column], lower, upper);
                TryMove(column, inside, Allowance.ForBound(inside));
            }
        }

        double level = Levels[column];
        if (level != 0 || !IsSemi(column))
        {
            // A constant cannot give way, so the size of its bound excuses nothing.
            bounds.Note(lower - level, IsConstant[column] ? Allowance.OfScale : Allowance.ForBound(lower), column);
            bounds.Note(level - upper, IsConstant[column] ? Allowance.OfScale : Allowance.ForBound(upper), column);
        }
    }

    /// <summary>A zero on the diagonal of a semidefinite matrix leaves no room for noise in its row.</summary>
    private void ClearEmptyRows(Cone cone)
    {
        for (int row = 0, order = cone.Order; row < order; row++)
        {
            int diagonal = cone.Members[Triangle.Place(row, row)];
            for (int column = 0; Levels[diagonal] == 0 && Upper[diagonal] <= 0 && column < order; column++)
            {
                int member = cone.Members[Triangle.Place(row, column)];
                if (!IsConstant[member] && Lower[member] <= 0 && Upper[member] >= 0)
                {
                    TryMove(member, 0, Allowance.ForBound(0));
                }
            }
        }
    }

    private bool TryMove(int column, double value, double reach)
    {
        bool moves = movesFreely || Math.Abs(Levels[column] - value) <= reach;
        if (moves)
        {
            // Adding zero turns a negative zero into a plain one.
            Levels[column] = value + 0.0;
        }

        return moves;
    }
}
