using Farkas.Analysis.Checking;
using Farkas.Options;
using Farkas.Transforms;
using Farkas.Transforms.Presolve;

namespace Farkas.Pipelines.Linear;

/// <summary>
/// A linear problem as some transforms have left it, with the way back to the original and the check there.
/// </summary>
internal sealed class LinearForm
{
    /// <summary>Maps a solution back and checks it, charging the given context's meter.</summary>
    private readonly Func<Solution, SolveContext, CheckedAnswer> restore;

    /// <summary>The original problem itself.</summary>
    public LinearForm(Problem problem, SolveContext context)
        : this(problem, problem, context, (solution, own) =>
            CheckedAnswer.Of(problem, solution, own with { Options = context.Options }))
    {
    }

    private LinearForm(
        Problem original, Problem problem, SolveContext context, Func<Solution, SolveContext, CheckedAnswer> restore) =>
        (Original, Problem, Context, this.restore) = (original, problem, context, restore);

    public Problem Original { get; }

    public Problem Problem { get; }

    /// <summary>What an optimizer of this form works under.</summary>
    public SolveContext Context { get; }

    public CheckedAnswer Restore(Solution solution) => restore(solution, Context);

    public LinearForm Under(SolveContext context) => new(Original, Problem, context, restore);

    public LinearForm Through(PresolvedProblem presolved) => Through(presolved.Reduced, presolved.Postsolve);

    /// <summary>
    /// A further form, whose solutions <paramref name="finish"/> takes to an answer by way of this one.
    /// </summary>
    public LinearForm Before(Problem problem, Func<Solution, LinearForm, CheckedAnswer> finish) =>
        new(Original, problem, Context, (solution, own) =>
            finish(solution, Under(own with { Options = Context.Options })));

    /// <summary>Runs an optimizer on the form that suits it: reformulated or dual, where the options say so.</summary>
    public CheckedAnswer SolveBy(Optimizer optimizer, Func<LinearForm, CheckedAnswer> run)
    {
        var answer = run(SuitedTo(optimizer));
        Context.Report(new FormChanged(IsDual: false));
        return answer;
    }

    public LinearForm SuitedTo(Optimizer optimizer)
    {
        var form = optimizer == Optimizer.Intpnt ? this : Through(Reformulation.Apply(Problem, Context));
        if (!OptimizerChoice.PrefersDualForm(form.Problem, optimizer, Context.Options))
        {
            return form;
        }

        var dualForm = new DualForm(form.Problem);
        Context.Report(new FormChanged(IsDual: true));
        return form.Through(dualForm.Dual, dualForm.Recover)
            .Under(Context with { Options = Context.Options with { Data = Context.Options.Data.Negated() } });
    }

    private LinearForm Through(Problem reduced, Func<Solution, Solution> recover) => ReferenceEquals(reduced, Problem)
        ? this
        : Before(reduced, (solution, outer) => outer.Restore(outer.UnlessSingular(recover(solution))));

    /// <summary>No optimizer has factored a basis that was mapped back to the original.</summary>
    private Solution UnlessSingular(Solution solution) =>
        ReferenceEquals(Problem, Original) && solution is { SolutionStatus: SolutionStatus.Optimal, Basis: { } basis }
            && !BasisCheck.IsNonsingular(Problem, basis, Context)
            ? solution with
            {
                SolutionStatus = SolutionStatus.Unknown,
                Termination = Context.IsOverdue ? Context.StopReason : solution.Termination,
            }
            : solution;
}
