using Farkas.Exact.Linear;
using Farkas.Exact.Numbers;
using Farkas.Exact.Proofs;
using Farkas.Exact.Search;
using Farkas.MixedInteger;

namespace Farkas.Exact;

/// <summary>What an exact solve has established. At any moment it is a claim that the proof so far bears out.</summary>
internal sealed class ExactSolve
{
    private readonly ProofFile file;

    public ExactSolve(RationalModel model, ProofFile file, SolveContext context)
    {
        (Model, this.file, Context) = (model, file, context);
        Axioms = new Axioms(model, file.Derivations);
        file.Keep();
        Best = new BestSolution(model, context.Options.MixedInteger);
        Simplex = new ExactSimplex(context);
    }

    public RationalModel Model { get; }

    public SolveContext Context { get; }

    public Axioms Axioms { get; }

    public BestSolution Best { get; }

    public ExactSimplex Simplex { get; }

    public Derivations Proof => file.Derivations;

    /// <summary>No solution has a lower value of <see cref="RationalModel.Objective"/>.</summary>
    public Rational Bound { get; private set; } = -Rational.Infinity;

    /// <summary>
    /// An improving ray of the relaxation. Once there is one, all that matters is whether there is a solution.
    /// </summary>
    public RationalVector? Ray { get; set; }

    /// <summary>The last answer in floating point that has a point, whether or not that was made exact.</summary>
    public Solution? Guess { get; set; }

    /// <summary>The last exact solve of a linear problem.</summary>
    public LinearAnswer? Answer { get; set; }

    public long Nodes { get; private set; }

    public long Branches { get; set; }

    /// <summary>The floating-point effort that went before the proof or into it.</summary>
    public SolveEffort Effort { get; set; }

    /// <summary>The limit on nodes or iterations that was reached.</summary>
    public Termination Limit { get; set; }

    public bool IsSettled => Bound >= Best.Target || (Ray is not null && Best.Point is not null);

    public SearchCounts Counts =>
        new(Branches, Nodes, Effort.SimplexIterations + Simplex.Iterations, Effort.InteriorIterations);

    public void Offer(RationalVector point)
    {
        if (Best.Offer(point) && Model.Problem.IsDiscrete)
        {
            double[] levels = [.. Enumerable.Range(0, Model.ColumnCount).Select(column => point.ToDouble(column))];
            Context.Report(new IncumbentFound(Model.Unscale(Best.Value).ToDouble(), levels));
            Report(0);
        }
    }

    /// <summary>Makes the latest step, which rests on no assumption, the end of the proof.</summary>
    public void Establish(Closure closure)
    {
        if (closure.Value > Bound)
        {
            file.Keep();
            Bound = closure.Value;
            Report(0);
        }
    }

    /// <summary>Drops the steps of a search that is given up.</summary>
    public void Rewind() => file.Rewind();

    public void CountNode(int depth)
    {
        var options = Context.Options.MixedInteger;
        Limit = options.MaxRelaxations >= 0 && Nodes >= options.MaxRelaxations ? Termination.RelaxationLimit
            : options.MaxBranches >= 0 && Branches >= options.MaxBranches && Nodes > 0 ? Termination.BranchLimit
            : Termination.Ok;
        LimitReachedException.Check(Context, 500);
        Nodes += Limit == Termination.Ok ? 1 : throw new LimitReachedException();
        if (Context.Options.Log.MixedIntegerFrequency is > 0 and int frequency && Nodes % frequency == 0)
        {
            Report(depth);
        }
    }

    private void Report(int openNodes)
    {
        if (Model.Problem.IsDiscrete && Context.Listener is not null)
        {
            var (objective, bound) = (Model.Unscale(Best.Value).ToDouble(), Model.Unscale(Bound).RoundDown());
            Context.Report(new SearchProgress(Branches, Nodes, openNodes, objective, bound, Context.ElapsedSeconds));
        }
    }
}
