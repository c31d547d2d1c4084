using System.Diagnostics;
using Farkas.Options;
using Farkas.Transforms.Presolve.Reductions;

namespace Farkas.Transforms.Presolve;

/// <summary>
/// Applies reductions until they cease to gain. Row and column reductions run from the change queues, so their work
/// follows the changes. Reductions of the whole model run in rounds, and a round must shrink the problem by a share for
/// another to follow.
/// </summary>
internal sealed class Presolver
{
    /// <summary>The share of the problem's size that a round must remove to earn another.</summary>
    private const double WorthwhileGain = 0.005;

    private const int MaxRounds = 30;

    private readonly PresolveModel model;
    private readonly Action<IReduction, PresolveModel>? observer;
    private readonly Slot[][] slotsByScope;

    private Presolver(
        PresolveModel model, IEnumerable<IReduction> reductions, Action<IReduction, PresolveModel>? observer)
    {
        (this.model, this.observer) = (model, observer);
        Slot[] slots = [.. reductions.Select(reduction => new Slot(reduction))];
        slotsByScope = Array.ConvertAll(
            Enum.GetValues<ReductionScope>(), scope => Array.FindAll(slots, slot => slot.Reduction.Scope == scope));
    }

    private long Size => model.Matrix.EntryCount + (4L * (model.RowsLeft + model.ColumnsLeft));

    /// <summary>Presolves a minimization problem that has no semicontinuous variables, as the options say.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="context">The options, limits and listener.</param>
    /// <param name="needsBasis">
    /// False where no basis will be postsolved, which allows sparsification of a linear problem.
    /// </param>
    public static PresolvedProblem Run(Problem problem, SolveContext context, bool needsBasis = true) =>
        context.Options.Presolve.Use == PresolveMode.Off
            ? new PresolvedProblem(problem)
            : Run(problem, context, StandardReductions(context, KeepsRows(problem, needsBasis)));

    /// <summary>Sparsification would spoil a basis, and the low rank of a row's coefficients in a matrix.</summary>
    private static bool KeepsRows(Problem problem, bool needsBasis) =>
        (needsBasis && problem.IsLinear && !problem.IsDiscrete) || problem.HasMatrices;

    /// <summary>
    /// Presolves with the given reductions. The observer sees the model after each one that did something.
    /// </summary>
    public static PresolvedProblem Run(
        Problem problem,
        SolveContext context,
        IEnumerable<IReduction> reductions,
        Action<IReduction, PresolveModel>? observer = null)
    {
        double start = context.ElapsedSeconds;
        context.Report(new PresolveStarted());
        var presolver = new Presolver(new PresolveModel(problem, context), reductions, observer);
        presolver.Reduce();
        var presolved = new PresolvedProblem(presolver.model);
        var reduced = presolved.Reduced;
        context.Report(new PresolveFinished(
            context.ElapsedSeconds - start,
            presolver.model.UndoBytes,
            reduced.ConstraintCount,
            reduced.VariableCount,
            reduced.Matrix.EntryCount,
            [.. presolver.slotsByScope.SelectMany(slots => slots)
                .Select(slot => new ReductionTally(slot.Reduction.Name, slot.Count, slot.Tries, slot.Seconds))]));
        return presolved;
    }

    /// <summary>The reductions that hold for continuous and for mixed-integer problems, cheapest first.</summary>
    public static List<IReduction> StandardReductions(SolveContext context, bool needsBasis)
    {
        var options = context.Options.Presolve;
        IReduction?[] reductions =
        [
            new RedundantRow(), new SingletonRow(), new ForcingRow(), new DoubletonEquation(),
            new FixedColumn(), new DualFixing(), new FreeColumnSingleton(),
            new DominatedColumns(), new DuplicateRows(), new DuplicateColumns(),
            options.UseEliminator ? new Eliminator(options.EliminatorFill) : null,
            new SlackSingletons(),
            new ImpliedRows(),
            needsBasis ? null : new Sparsification(),
            options.UseDependencyCheck ? new DependentEquations(context) : null,
        ];
        return [.. reductions.OfType<IReduction>()];
    }

    private void Reduce()
    {
        DrainQueues();
        for (int round = 0, exhaustiveRound = 0; round < MaxRounds && !model.ShouldStop(); round++)
        {
            if (!RunRound(ReductionScope.Model, round) && !RunRound(ReductionScope.Exhaustive, exhaustiveRound++))
            {
                break;
            }
        }
    }

    private bool RunRound(ReductionScope scope, int round)
    {
        long sizeBefore = Size;
        foreach (var slot in slotsByScope[(int)scope])
        {
            if (!model.ShouldStop())
            {
                long start = Stopwatch.GetTimestamp();
                model.Work.Charge((4L * model.Matrix.EntryCount) + (10L * (model.RowCount + model.ColumnCount)));
                Apply(slot, round);
                slot.Tries++;
                slot.Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
                DrainQueues();
            }
        }

        return sizeBefore - Size > WorthwhileGain * sizeBefore;
    }

    private void DrainQueues()
    {
        var longLines = model.LongLines;
        while ((model.ChangedRows.Count + model.ChangedColumns.Count > 0 || longLines.Release()) && !model.ShouldStop())
        {
            for (int left = model.ChangedRows.Count; left > 0 && !model.ShouldStop(); left--)
            {
                int row = model.ChangedRows.Take();
                foreach (var slot in longLines.AdmitRow(row) ? slotsByScope[(int)ReductionScope.Row] : [])
                {
                    if (model.IsLinearRow(row) && model.Verdict == PresolveVerdict.Open)
                    {
                        Apply(slot, row);
                    }
                }
            }

            for (int left = model.ChangedColumns.Count; left > 0 && !model.ShouldStop(); left--)
            {
                int column = model.ChangedColumns.Take();
                foreach (var slot in longLines.AdmitColumn(column) ? slotsByScope[(int)ReductionScope.Column] : [])
                {
                    if (model.IsMovable(column) && model.Verdict == PresolveVerdict.Open)
                    {
                        Apply(slot, column);
                    }
                }
            }
        }
    }

    private void Apply(Slot slot, int index)
    {
        int count = slot.Reduction.Apply(model, index);
        slot.Count += count;
        model.Work.Charge(15 + (100L * count));
        if (count > 0 || model.Verdict != PresolveVerdict.Open)
        {
            observer?.Invoke(slot.Reduction, model);
        }
    }

    private sealed class Slot(IReduction reduction)
    {
        public IReduction Reduction { get; } = reduction;

        public int Count { get; set; }

        public int Tries { get; set; }

        public double Seconds { get; set; }
    }
}
