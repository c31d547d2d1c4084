using Farkas.Quadratic;

namespace Farkas.MixedInteger.Convex;

/// <summary>Checks that a problem is convex, and writes its quadratic rows and its quadratic objective as cones on appended columns.</summary>
internal static class ConvexForm
{
    /// <summary>Null if the problem is refused, and then <paramref name="refusal"/> says why.</summary>
    public static Problem? Of(Problem problem, SolveContext context, out Solution refusal)
    {
        refusal = new Solution();
        if (problem.IsLinear)
        {
            return problem;
        }

        if (Convexity.Reformulate(problem, context, out refusal)?.Problem is not { } conic)
        {
            return null;
        }

        conic = conic with { Priorities = ProblemGrowth.Priorities(problem, conic.VariableCount) };
        if (conic.QuadraticObjective is null)
        {
            return conic;
        }

        if (new QuadraticForm(Convexity.ObjectiveEntries(conic), 1, context).SquareRoot(out _) is not { } factors)
        {
            refusal = context.ShouldStop ? new Solution { Termination = context.StopReason }
                : new Solution { Termination = Termination.Nonconvex, Message = $"the objective {problem.ObjectiveName} is not convex" };
            return null;
        }

        // ½x'Qx ≤ t is the rotated cone 2·t·1 ≥ ‖F'x‖².
        var growth = new ProblemGrowth(conic with { QuadraticObjective = null });
        List<int> members = [growth.AddColumn(0, double.PositiveInfinity, cost: 1), growth.AddColumn(1, 1)];
        foreach (var factor in factors)
        {
            members.Add(growth.AddColumn(double.NegativeInfinity, double.PositiveInfinity));
            growth.AddRow(0, 0, [(members[^1], -1), .. factor]);
        }

        return growth.Build() with { Cones = [.. conic.Cones, new Cone(problem.ObjectiveName, ConeKind.Rotated, [.. members])] };
    }
}
