namespace Farkas.Pipelines.Feasibility;

/// <summary>
/// Decides whether a discrete problem with linear rows has a point. A search among unbounded integers may never end, so
/// a point is sought in boxes, and its absence is shown on each case of the disjunctions by a
/// <see cref="BoundedRelaxation"/>.
/// </summary>
/// <param name="context">The limits, which all the searches of a test share.</param>
internal sealed class FeasibilityTest(SolveContext context)
{
    /// <summary>How far from zero, and from its other bound, an unbounded integer is sought.</summary>
    private const double FirstBox = 30, BoxGrowth = 30, LastBox = 1e9;

    /// <summary>The limit of a search among unbounded integers, which settles the easy cases.</summary>
    private const int UnboundedNodes = 200;

    /// <summary>Cases within cases. Work runs out long before, and the stack must not.</summary>
    private const int MostSplits = 200;

    /// <summary>Null if the limits ran out first.</summary>
    public bool? HasPoint(Problem problem) =>
        !HasUnboundedInteger(problem) ? Search(problem)
        : Search(Boxed(problem, FirstBox)) == true ? true
        : Decide(problem, 0);

    private static bool HasUnboundedInteger(Problem problem) => Enumerable.Range(0, problem.VariableCount).Any(column =>
        IsInteger(problem, column) && double.IsInfinity(problem.ColumnUpper[column] - problem.ColumnLower[column]));

    private static bool IsInteger(Problem problem, int column) =>
        problem.KindOf(column) is VariableKind.Integer or VariableKind.SemiInteger;

    private static Problem Boxed(Problem problem, double box)
    {
        double[] Finite(double[] bounds, double[] others) => [.. bounds.Select((bound, column) =>
            double.IsFinite(bound) || !IsInteger(problem, column)
                ? bound
                : Math.Sign(bound) * (box + (double.IsFinite(others[column]) ? Math.Abs(others[column]) : 0)))];
        return problem with
        {
            ColumnLower = Finite(problem.ColumnLower, problem.ColumnUpper),
            ColumnUpper = Finite(problem.ColumnUpper, problem.ColumnLower),
        };
    }

    /// <summary>The cases of one semicontinuous variable, indicator or ordered set. Null if there is none.</summary>
    private static IEnumerable<Problem>? CasesOf(Problem problem)
    {
        int semi = Array.FindIndex(
            problem.Kinds ?? [], kind => kind is VariableKind.Semicontinuous or VariableKind.SemiInteger);
        if (semi >= 0)
        {
            var on = problem with { Kinds = [.. problem.Kinds!] };
            on.Kinds[semi] = IsInteger(problem, semi) ? VariableKind.Integer : VariableKind.Continuous;
            var off = on with { ColumnLower = [.. on.ColumnLower], ColumnUpper = [.. on.ColumnUpper] };
            off.ColumnLower[semi] = off.ColumnUpper[semi] = 0;
            return [off, on];
        }

        if (problem.Indicators is [{ Column: var binary }, ..])
        {
            return Enumerable.Range(0, 2).Select(value => Confined(problem, [binary], value)
                .Enforcing(indicator => indicator.Column != binary || indicator.Value == value) with
            {
                Indicators = Array.FindAll(problem.Indicators, indicator => indicator.Column != binary),
            });
        }

        return problem.OrderedSets is [var (_, order, members, _), .. var others]
            ? Enumerable.Range(0, Math.Max(1, members.Length - order + 1)).Select(first => Confined(
                problem with { OrderedSets = others }, [.. members[..first], .. members.Skip(first + order)], 0))
            : null;
    }

    /// <summary>The problem with some variables at a value. Bounds that exclude the value come to cross.</summary>
    private static Problem Confined(Problem problem, int[] columns, double value)
    {
        double[] lower = [.. problem.ColumnLower], upper = [.. problem.ColumnUpper];
        foreach (int column in columns)
        {
            (lower[column], upper[column]) = (Math.Max(lower[column], value), Math.Min(upper[column], value));
        }

        return problem with { ColumnLower = lower, ColumnUpper = upper };
    }

    private bool? Decide(Problem problem, int splits)
    {
        bool? found = Search(problem);
        if (found is not null || context.ShouldStop || splits > MostSplits)
        {
            return found;
        }

        if (CasesOf(problem) is not { } cases)
        {
            return DecideConjunction(problem);
        }

        found = false;
        foreach (var part in cases.TakeWhile(_ => found != true))
        {
            found |= context.ShouldStop ? null : Decide(part, splits + 1);
        }

        return found;
    }

    private bool? DecideConjunction(Problem problem)
    {
        if (BoundedRelaxation.Of(problem, context.Work, Solve) is { } bounded
            && Search(bounded) == false)
        {
            return false;
        }

        for (double box = FirstBox * BoxGrowth; box < LastBox && !context.ShouldStop; box *= BoxGrowth)
        {
            if (Search(Boxed(problem, box)) == true)
            {
                return true;
            }
        }

        return null;
    }

    private bool? Search(Problem problem) => Solve(problem).ProblemStatus switch
    {
        ProblemStatus.PrimalFeasible or ProblemStatus.PrimalAndDualFeasible => true,
        ProblemStatus.PrimalInfeasible => false,
        _ => null,
    };

    private Solution Solve(Problem problem)
    {
        context.Work.Record(50L * (problem.Matrix.EntryCount + problem.VariableCount + problem.ConstraintCount));
        int nodeLimit = HasUnboundedInteger(problem) ? UnboundedNodes : -1;
        var search = context.Options.MixedInteger with { MaxRelaxations = nodeLimit };
        var limited = context with { Options = context.Options with { MixedInteger = search } };
        return limited.Try(() => Pipeline.Dispatch(problem, limited).Solution) ?? new Solution();
    }
}
