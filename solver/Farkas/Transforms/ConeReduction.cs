namespace Farkas.Transforms;

/// <summary>
/// Presolve for the cones themselves, and the way back. It frees members for the linear reductions, and spares the
/// optimizer cones without an interior. A reduction is made only where the cone's dual can be recovered.
/// <list type="bullet">
/// <item>A norm loses its members that are fixed at zero, and a cone without a norm becomes its heads' signs.</item>
/// <item>A quadratic cone whose head cannot be positive fixes all its members at zero.</item>
/// <item>A quadratic cone whose head is free to grow, and in nothing else, is dropped.</item>
/// <item>A second-order or exponential cone with at most one open member becomes bounds on that.</item>
/// </list>
/// </summary>
internal sealed class ConeReduction
{
    private readonly Problem original;

    /// <summary>Each puts one cone back into a solution.</summary>
    private readonly List<Action<Answer>> undos = [];
    private double[] lower, upper;

    public ConeReduction(Problem problem)
    {
        (original, lower, upper) = (problem, problem.ColumnLower, problem.ColumnUpper);
        var kept = new List<Cone>(problem.Cones.Length);
        foreach (var cone in problem.Cones)
        {
            var shorter = cone.IsSecondOrder ? WithoutZeros(cone) : cone;
            if (!TrySigns(shorter) && !TryApex(shorter) && !TryFreeHead(shorter) && !TryOneOpenMember(shorter))
            {
                kept.Add(shorter);
            }

            HasReduced |= !ReferenceEquals(shorter, cone) || undos.Count > 0;
        }

        Problem = HasReduced ? problem with { ColumnLower = lower, ColumnUpper = upper, Cones = [.. kept] } : problem;
    }

    /// <summary>It has the original's variables and rows.</summary>
    public Problem Problem { get; }

    public bool HasReduced { get; }

    public Solution Restore(Solution solution)
    {
        if (!HasReduced)
        {
            return solution;
        }

        var answer = new Answer(
            solution.VariableLevels?[..] ?? new double[lower.Length],
            solution.VariableMarginals?[..] ?? new double[lower.Length],
            solution.ConeMarginals?[..] ?? new double[lower.Length]);
        undos.ForEach(undo => undo(answer));
        return solution with
        {
            VariableLevels = solution.VariableLevels is null ? null : answer.Levels,
            VariableMarginals = solution.VariableMarginals is null ? null : answer.Marginals,
            ConeMarginals = solution.VariableMarginals is null ? null : answer.ConeMarginals,
        };
    }

    private static double Norm(IEnumerable<int> members, double[] values) =>
        members.Aggregate(0.0, (norm, member) => double.Hypot(norm, values[member]));

    /// <summary>The inward normal of a cone at a point of its surface.</summary>
    private static double[] NormalAt(Cone cone, double[] x) => cone.Kind == ConeKind.Exponential
        ? [x[1] / x[0], Math.Log(x[0] / x[1]) - 1, -1]
        : [.. x.Take(cone.HeadCount).Reverse(), .. x.Skip(cone.HeadCount).Select(value => -value)];

    /// <summary>
    /// What a cone leaves one member where the others are at a point. It is NaN if the cone has no normal at the ends.
    /// </summary>
    private static (double Least, double Most) RangeOf(Cone cone, double[] x, int open)
    {
        const double Infinity = double.PositiveInfinity, None = double.NaN;
        if (cone.Kind == ConeKind.Exponential)
        {
            return open == 0 && x[1] > 0 && x[1] * Math.Exp(x[2] / x[1]) is > 0 and < Infinity and double least
                ? (least, Infinity)
                : (-Infinity, open == 2 && x[0] > 0 && x[1] > 0 ? x[1] * Math.Log(x[0] / x[1]) : None);
        }

        if (!cone.IsSecondOrder)
        {
            return (None, None);
        }

        bool isRotated = cone.Kind == ConeKind.Rotated;
        double norm = Norm(Enumerable.Range(cone.HeadCount, x.Length - cone.HeadCount).Except([open]), x);
        if (open < cone.HeadCount)
        {
            double least = !isRotated ? norm : x[1 - open] > 0 ? norm / (2 * x[1 - open]) * norm : None;
            return (least is > 0 and < Infinity ? least : None, Infinity);
        }

        double radius = isRotated ? Math.Sqrt(2 * x[0]) * Math.Sqrt(x[1]) : x[0];
        double room = radius > norm ? Math.Sqrt(radius - norm) * Math.Sqrt(radius + norm) : None;
        return (-room, room);
    }

    private bool IsFixed(int member) => lower[member] == upper[member];

    private Cone WithoutZeros(Cone cone)
    {
        bool IsZero(int place) =>
            place >= cone.HeadCount && lower[cone.Members[place]] == 0 && upper[cone.Members[place]] == 0;
        for (int place = 0; place < cone.Members.Length; place++)
        {
            if (IsZero(place))
            {
                return cone with { Members = [.. cone.Members.Where((_, other) => !IsZero(other))] };
            }
        }

        return cone;
    }

    private bool TrySigns(Cone cone)
    {
        if (!cone.IsSecondOrder || cone.Members.Length > cone.HeadCount || cone.Members.Any(head => upper[head] < 0))
        {
            return false;
        }

        foreach (int head in cone.Members)
        {
            bool isNew = lower[head] < 0;
            Tighten(head, 0, double.PositiveInfinity);
            undos.Add(answer => answer.Move(head, isNew ? Math.Max(0, answer.Marginals[head]) : 0));
        }

        return true;
    }

    private bool TryApex(Cone cone)
    {
        if (cone.Kind != ConeKind.Quadratic || upper[cone.Members[0]] != 0
            || cone.Members.Any(member => lower[member] > 0 || upper[member] < 0))
        {
            return false;
        }

        Array.ForEach(cone.Members, member => Tighten(member, 0, 0));
        undos.Add(answer =>
        {
            int[] tail = cone.Members[1..];
            Array.ForEach(tail, member => answer.Move(member, answer.Marginals[member]));
            answer.Move(cone.Members[0], Math.Max(answer.Marginals[cone.Members[0]], Norm(tail, answer.ConeMarginals)));
        });
        return true;
    }

    private bool TryFreeHead(Cone cone)
    {
        int head = cone.Members[0];
        if (cone.Kind != ConeKind.Quadratic || original.Matrix.LengthOf(head) > 0 || original.Costs[head] != 0
            || double.IsFinite(upper[head]) || original.QuadraticObjective?.LengthOf(head) > 0)
        {
            return false;
        }

        undos.Add(answer =>
            answer.Levels[head] = Math.Max(answer.Levels[head], Norm(cone.Members.Skip(1), answer.Levels)));
        return true;
    }

    /// <summary>A marginal on a new bound is a multiple of the cone's normal there.</summary>
    private bool TryOneOpenMember(Cone cone)
    {
        int open = -1;
        for (int place = 0; place < cone.Members.Length; place++)
        {
            if (!IsFixed(cone.Members[place]))
            {
                if (open >= 0)
                {
                    return false;
                }

                open = place;
            }
        }

        // Where all are fixed, one whose range is known stands for the open one.
        double[] point = Array.ConvertAll(cone.Members, member => lower[member]);
        open = open >= 0 ? open : cone.Kind == ConeKind.Exponential ? 2 : 0;
        int column = cone.Members[open];
        var (least, most) = RangeOf(cone, point, open);
        if (!(least < most && least <= upper[column] && most >= lower[column]))
        {
            return false;
        }

        bool hasNewLower = least > lower[column], hasNewUpper = most < upper[column];
        Tighten(column, least, most);
        undos.Add(answer =>
        {
            double marginal = answer.Marginals[column];
            if (marginal > 0 ? hasNewLower : marginal < 0 && hasNewUpper)
            {
                point[open] = marginal > 0 ? least : most;
                double[] normal = NormalAt(cone, point);
                foreach (var (member, component) in cone.Members.Zip(normal))
                {
                    answer.Move(member, member == column ? marginal : marginal * component / normal[open]);
                }
            }
        });
        return true;
    }

    private void Tighten(int column, double least, double most)
    {
        if (ReferenceEquals(lower, original.ColumnLower))
        {
            (lower, upper) = ([.. lower], [.. upper]);
        }

        (lower[column], upper[column]) = (Math.Max(lower[column], least), Math.Min(upper[column], most));
    }

    private sealed record Answer(double[] Levels, double[] Marginals, double[] ConeMarginals)
    {
        /// <summary>Moves an amount from a member's marginal on its bounds to that in its cone.</summary>
        public void Move(int member, double amount)
        {
            Marginals[member] -= amount;
            ConeMarginals[member] += amount;
        }
    }
}
