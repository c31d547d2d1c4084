using Farkas.Analysis.Checking;
using Farkas.LinearAlgebra.Lu;
using Farkas.Optimizers.Simplex;
using Farkas.Optimizers.Tableau;
using Farkas.Options;

namespace Farkas.Analysis.Infeasibility;

/// <summary>
/// Finds constraints and bounds of a linear problem that cannot hold together, but can once any one is dropped. It is
/// the deletion filter of Chinneck and Dravnieks (1991) on warm simplex solves: a member goes if the rest is still
/// infeasible, and with it goes every member which the certificate does not use. A solve from scratch confirms each
/// deletion, so that the result is infeasible by enough to be proved on its own.
/// </summary>
internal sealed class IrreducibleSubsystem
{
    /// <summary>
    /// A multiplier below this share of the largest is taken for rounding noise, if the certificate holds without it.
    /// </summary>
    private const double Noise = 1e-11;

    /// <summary>
    /// A subsystem can be infeasible by very little, so the warm solves are a hundred times stricter than usual.
    /// </summary>
    private const double Tolerance = 1e-9;

    /// <summary>With fewer members, a solve for each is quick, and is the surer test.</summary>
    private const int ManyMembers = 1000;

    /// <summary>A scaled pivot or multiplier of this size is no rounding error.</summary>
    private const double Substantial = 1e-6;

    private readonly SolveContext context;
    private readonly Func<Problem, CheckedAnswer> solve;
    private readonly SimplexSolver simplex;
    private readonly Subsystem first;
    private Problem system;

    private IrreducibleSubsystem(
        Problem whole, Solution certificate, SolveContext context, Func<Problem, CheckedAnswer> solve)
    {
        (this.context, this.solve, system) = (context, solve, whole);
        first = Subsystem.Of(Support(certificate) ?? whole);
        system = first.Problem;
        var options = context.Options with { Simplex = new SimplexOptions { Tolerance = Tolerance } };
        simplex = new SimplexSolver(system, context with { Options = options });
    }

    /// <summary>The subsystem, or null if the solve must stop.</summary>
    /// <param name="certificate">A certificate of infeasibility of a continuous linear problem.</param>
    /// <param name="context">The limits.</param>
    /// <param name="solve">Solves a linear problem from scratch.</param>
    public static Subsystem? Find(CheckedAnswer certificate, SolveContext context, Func<Problem, CheckedAnswer> solve)
    {
        var whole = Subsystem.WithoutObjective(certificate.Problem);
        var filter = new IrreducibleSubsystem(whole, certificate.Solution, context, solve);
        return filter.Filter() ? filter.first.Narrow(filter.system) : null;
    }

    private static void KeepUsedSides(Problem problem, Solution certificate)
    {
        Keep(certificate.VariableMarginals ?? [], problem.ColumnLower, problem.ColumnUpper);
        Keep(certificate.ConstraintMarginals ?? [], problem.RowLower, problem.RowUpper);

        static void Keep(double[] marginals, double[] lower, double[] upper)
        {
            for (int index = 0; index < marginals.Length; index++)
            {
                lower[index] = marginals[index] > 0 ? lower[index] : double.NegativeInfinity;
                upper[index] = marginals[index] < 0 ? upper[index] : double.PositiveInfinity;
            }
        }
    }

    private bool IsProvedInfeasible(Problem problem) =>
        solve(Subsystem.Of(problem).Problem).Solution.SolutionStatus == SolutionStatus.PrimalInfeasibleCer;

    /// <summary>The system with only the sides that a certificate uses, if that is still provably infeasible.</summary>
    private Problem? Support(Solution certificate)
    {
        double[] multipliers = RayCleaning.Normalized(certificate.ConstraintMarginals ?? []);
        var sparser = Rays.Farkas(system, Array.ConvertAll(multipliers, value => Math.Abs(value) > Noise ? value : 0));
        var support = Subsystem.WithoutObjective(system);
        var proof = AnswerCheck.Holds(system, sparser) ? sparser : certificate;
        KeepUsedSides(support, AnswerCheck.Complete(system, proof));
        return IsProvedInfeasible(support) ? support : null;
    }

    /// <summary>
    /// Tries rows before bounds, since a subsystem with few rows is the easier one to read. A member without which the
    /// rest is infeasible, but by too little to prove, is tried again after any later deletion. False if stopped.
    /// </summary>
    private bool Filter()
    {
        List<int> open = [.. Enumerable.Range(0, system.VariableCount + system.ConstraintCount).Reverse()];
        if (open.Count >= ManyMembers && OnlyCertificate() is { } weights)
        {
            double least = Substantial * weights.Max();
            open.RemoveAll(member => weights[member] >= least);
        }

        for (int before = int.MaxValue; open.Count < before && !context.ShouldStop;)
        {
            before = open.Count;
            open.RemoveAll(member => context.ShouldStop || Settle(member));
        }

        return !context.ShouldStop;
    }

    /// <summary>
    /// The sizes of the scaled multipliers of all members, if the certificate is the only one. Without a member that it
    /// uses the others are then independent, and so can hold (Gleeson and Ryan, 1990). It is the only one if the
    /// columns without a bound leave one dependence among the rows.
    /// </summary>
    private double[]? OnlyCertificate()
    {
        var (tableau, elimination) = (simplex.Model.Tableau, new Elimination());
        int[] free = [.. Enumerable.Range(0, system.VariableCount)
            .Where(column => BoundsOf(column) is (double.NegativeInfinity, double.PositiveInfinity))];
        bool hasOneSideEach = Enumerable.Range(0, tableau.Variables.Count)
            .All(member => double.IsInfinity(BoundsOf(member).Lower) || double.IsInfinity(BoundsOf(member).Upper));
        bool isOnly = hasOneSideEach
            && elimination.Run(tableau.Matrix.Columns, free, new(Relative: 0.1, Substantial), () => context.ShouldStop)
            && elimination.Sequence.Count == system.ConstraintCount - 1;
        return isOnly && solve(system).Solution is
        {
            SolutionStatus: SolutionStatus.PrimalInfeasibleCer,
            VariableMarginals: { } columns,
            ConstraintMarginals: { } rows,
        }
            ? [.. columns.Concat(rows).Zip(tableau.Variables.Scales, (marginal, scale) => Math.Abs(marginal * scale))]
            : null;
    }

    /// <summary>Deletes a member or shows that it is needed. False if it can do neither.</summary>
    private bool Settle(int member)
    {
        var (lower, upper) = BoundsOf(member);
        if (double.IsInfinity(lower) && double.IsInfinity(upper))
        {
            return true;
        }

        SetBounds(member, double.NegativeInfinity, double.PositiveInfinity);
        var outcome = simplex.Solve(SimplexMethod.Primal, perturb: false);
        if (outcome == SimplexOutcome.Infeasible && Support(Rays.Farkas(system, simplex.RayMarginals())) is { } support)
        {
            system = support;
            for (int other = 0; other < system.VariableCount + system.ConstraintCount; other++)
            {
                simplex.Model.SetBounds(other, BoundsOf(other).Lower, BoundsOf(other).Upper);
            }

            return true;
        }

        if (outcome != SimplexOutcome.Optimal && IsProvedInfeasible(system))
        {
            return true;
        }

        SetBounds(member, lower, upper);
        return outcome == SimplexOutcome.Optimal;
    }

    private (double Lower, double Upper) BoundsOf(int member) => member < system.VariableCount
        ? (system.ColumnLower[member], system.ColumnUpper[member])
        : (system.RowLower[member - system.VariableCount], system.RowUpper[member - system.VariableCount]);

    private void SetBounds(int member, double lower, double upper)
    {
        var (lowers, uppers, index) = member < system.VariableCount
            ? (system.ColumnLower, system.ColumnUpper, member)
            : (system.RowLower, system.RowUpper, member - system.VariableCount);
        (lowers[index], uppers[index]) = (lower, upper);
        simplex.Model.SetBounds(member, lower, upper);
    }
}
