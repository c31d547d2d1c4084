namespace Farkas.Analysis.Infeasibility;

/// <summary>
/// Reduces an infeasible problem that has no certificate to a conflict, by the deletion filter for integer programs of
/// Guieu and Chinneck (1999): a group of conditions goes if a search finds the rest infeasible, and is otherwise
/// halved. Rows go first, and discreteness before bounds, because unbounded integers are the hardest to decide. Each
/// test has a limit. A condition that reaches it stays, and is tried again with a higher one.
/// </summary>
/// <param name="problem">The infeasible problem.</param>
/// <param name="proofWork">The work that proved it infeasible.</param>
/// <param name="context">The limits.</param>
/// <param name="hasPoint">Decides whether a problem has a point, or gives null at a limit.</param>
internal sealed class DiscreteFilter(
    Problem problem, double proofWork, SolveContext context, Func<Problem, SolveContext, bool?> hasPoint)
{
    /// <summary>A test's first limit, in multiples of the work that proved the whole infeasible, and more.</summary>
    private const double WorkFactor = 2, LeastWork = 100_000;

    /// <summary>What the limit of each round is multiplied by.</summary>
    private static ReadOnlySpan<double> Rounds => [1, 20];

    /// <summary>A condition that is needed stays so, since the others only become fewer.</summary>
    private readonly HashSet<Condition> needed = [];
    private readonly SpecialOrderedSet[] sets = problem.OrderedSets;
    private Problem system = Subsystem.WithoutObjective(problem);
    private double maxWork;

    /// <summary>The conflict. If the solve must stop, it is the smallest one so far.</summary>
    public Subsystem Find()
    {
        var kinds = Enum.GetValues<ConditionKind>();
        foreach (double factor in Rounds)
        {
            maxWork = factor * ((WorkFactor * proofWork) + LeastWork);
            Array.ForEach(kinds, kind => Filter(Open(kind), isNeeded: false));
        }

        return Subsystem.Of(system) with { Undecided = kinds.Sum(kind => Open(kind).Length) };
    }

    private Condition[] Open(ConditionKind kind)
    {
        var part = Subsystem.Of(system);
        int[] indices = kind switch
        {
            ConditionKind.Row => part.Rows,
            ConditionKind.OrderedSet =>
                [.. Enumerable.Range(0, sets.Length).Where(Keeps(system.OrderedSets))],
            _ => part.Columns,
        };
        return [.. part.Members(kind).Select(member => new Condition(kind, indices[member])).Except(needed)];
    }

    private Func<int, bool> Keeps(SpecialOrderedSet[] left)
    {
        HashSet<SpecialOrderedSet> kept = [.. left];
        return index => kept.Contains(sets[index]);
    }

    /// <summary>
    /// Drops what it can of a group, of which some member may be known to be needed. True if all went.
    /// </summary>
    private bool Filter(Condition[] group, bool isNeeded)
    {
        if (group.Length == 0 || context.ShouldStop)
        {
            return false;
        }

        if (!isNeeded)
        {
            var weaker = Without(group);
            bool? isFeasible = Test(weaker);
            if (isFeasible == false)
            {
                system = weaker;
                return true;
            }

            isNeeded = isFeasible == true;
        }

        if (group.Length > 1)
        {
            bool firstHalfWent = Filter(group[..(group.Length / 2)], isNeeded: false);
            return Filter(group[(group.Length / 2)..], isNeeded && firstHalfWent) && firstHalfWent;
        }

        needed.UnionWith(isNeeded ? group : []);
        return false;
    }

    private bool? Test(Problem weaker)
    {
        context.Work.Record(50L * (weaker.Matrix.EntryCount + weaker.VariableCount + weaker.ConstraintCount));
        var (general, limit) = (context.Options.General, context.Work.UnitsOfSolve + maxWork);
        general = general with { MaxWork = general.MaxWork < 0 ? limit : Math.Min(general.MaxWork, limit) };
        return hasPoint(
            Subsystem.Of(weaker).Problem, context with { Options = context.Options with { General = general } });
    }

    private Problem Without(Condition[] group)
    {
        var weaker = Subsystem.WithoutObjective(system) with { Kinds = system.Kinds?.ToArray() };
        var widest = Subsystem.WidestBounds(system);
        HashSet<SpecialOrderedSet> droppedSets = [];
        foreach (var (kind, index) in group)
        {
            switch (kind)
            {
                case ConditionKind.Row:
                    (weaker.RowLower[index], weaker.RowUpper[index]) =
                        (double.NegativeInfinity, double.PositiveInfinity);
                    break;
                case ConditionKind.OrderedSet:
                    droppedSets.Add(sets[index]);
                    break;
                case ConditionKind.Discreteness:
                    MakeContinuous(weaker, index);
                    break;
                case ConditionKind.LowerBound:
                    weaker.ColumnLower[index] = widest(index).Lower;
                    break;
                case ConditionKind.UpperBound:
                    weaker.ColumnUpper[index] = widest(index).Upper;
                    break;
            }
        }

        bool HasBound(int row) => double.IsFinite(weaker.RowLower[row]) || double.IsFinite(weaker.RowUpper[row]);
        return weaker with
        {
            OrderedSets = [.. system.OrderedSets.Except(droppedSets)],
            Indicators = Array.FindAll(system.Indicators, indicator => HasBound(indicator.Row)),
        };
    }

    private static void MakeContinuous(Problem weaker, int column)
    {
        if (weaker.KindOf(column) != VariableKind.Integer)
        {
            weaker.ColumnLower[column] = Math.Min(weaker.ColumnLower[column], 0);
            weaker.ColumnUpper[column] = Math.Max(weaker.ColumnUpper[column], 0);
        }

        weaker.Kinds?[column] = VariableKind.Continuous;
    }
}
