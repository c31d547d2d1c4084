using Farkas.Options;
using Farkas.Transforms;
using Farkas.Transforms.Presolve;

namespace Farkas.Pipelines.Conic;

/// <summary>The linear reductions and those of the cones by turns, since each opens the way for the other.</summary>
internal sealed class ConicPresolve
{
    /// <summary>Each turn costs a whole presolve, and the later ones seldom find more.</summary>
    private const int MostTurns = 2;

    private readonly Stack<Func<Solution, Solution>> undos = new();

    /// <summary>
    /// A problem with matrices is presolved later, by <see cref="SemidefiniteForm"/>. The cones of quadratic rows stay,
    /// because the optimizer aligns their duals.
    /// </summary>
    public ConicPresolve(Problem problem, bool isWanted, bool hasRowCones, SolveContext context)
    {
        (Reduced, Context) = (problem, context);
        if (!isWanted || problem.HasMatrices || context.Options.Presolve.Use == PresolveMode.Off)
        {
            return;
        }

        for (int turn = 0; turn <= MostTurns; turn++)
        {
            var presolved = Presolver.Run(Reduced, turn == 0 ? context : context with { Listener = null });
            undos.Push(presolved.Postsolve);
            Reduced = presolved.Reduced;
            bool goesOn = turn < MostTurns && !hasRowCones && presolved.Verdict == PresolveVerdict.Open;
            context.Work.Charge(20L * Reduced.Cones.Length);
            if (!goesOn || new ConeReduction(Reduced) is not { HasReduced: true } cones)
            {
                break;
            }

            undos.Push(cones.Restore);
            Reduced = cones.Problem;
        }

        if (Reduced.IsLinear)
        {
            var crossover = context.Options.Crossover with { Rule = BasisRule.Never };
            Context = context with { Options = context.Options with { Crossover = crossover } };
        }
    }

    public Problem Reduced { get; }

    /// <summary>
    /// For the optimizer, which must not count on a basis to finish a problem that has become linear.
    /// </summary>
    public SolveContext Context { get; }

    public Solution Postsolve(Solution solution) => undos.Aggregate(solution, (later, undo) => undo(later));
}
