using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Dense;
using Farkas.LinearAlgebra.Ldl;
using Farkas.LinearAlgebra.Ordering;
using Farkas.Optimizers.InteriorPoint.Semidefinite;
using Farkas.Options;

namespace Farkas.Optimizers.InteriorPoint.Kkt;

/// <summary>
/// Which columns the Newton system eliminates, and the ordering of what remains. Free columns and those that Q couples
/// always stay in the border. Beyond them, a layout keeps the columns above some length out of the normal equations; a
/// few such lengths are tried, down to the augmented system, and the least predicted time wins.
/// </summary>
internal sealed record KktLayout(ReducedMatrix Reduced, SymbolicFactor Symbolic, int OffendingColumns)
{
    /// <summary>The length that gives the augmented system: only slacks and their like are eliminated.</summary>
    private const int Augmented = 1;

    /// <summary>A column is dense when it is this many times as long as the average.</summary>
    private const int DenseFactor = 8;

    /// <summary>Another analysis does not pay unless a factorization costs this much for each entry of A.</summary>
    private const double WorthAnotherAnalysis = 100;

    /// <summary>The same where most columns are shorter than all their rows, and so go first in any layout.</summary>
    private const double WorthAnUnlikelyAnalysis = 1000;

    /// <summary>A larger border must save this share of the time, as it is the less stable form.</summary>
    private const double BorderHandicap = 0.5;

    /// <summary>
    /// With this many rows for each variable, the augmented system is tried first: it can eliminate the rows instead.
    /// </summary>
    private const double TallFactor = 2;

    /// <summary>A matrix with this many times the entries of the best so far is not worth ordering.</summary>
    private const int DenserFactor = 3;

    /// <summary>Finding the pattern of the reduced matrix costs as much as forming it this many times.</summary>
    private const double PatternWork = 3;

    /// <summary>Keeps a pattern within what one array can hold.</summary>
    private const long MostEntries = 1 << 29;

    /// <summary>
    /// A Schur complement is held as a dense matrix once its factorization takes this share of that one's.
    /// </summary>
    private const double DenseShare = 0.35;

    public SchurComplement? Schur { get; init; }

    /// <summary>
    /// Whether a <see cref="DenseReducedLdl"/> factors. The pattern then leaves the Schur complement out.
    /// </summary>
    public bool IsDense { get; init; }

    public double Flops => IsDense ? DenseFlops(Reduced.Size) : Symbolic.Flops;

    public long FactorNonzeros => IsDense ? Triangle.SizeOf(Reduced.Size) : Symbolic.FactorNonzeros;

    /// <summary>
    /// An entry of the factor with its share of padding, and one of the matrix with its graph and maps.
    /// </summary>
    private const double BytesPerFactorEntry = 10, BytesPerEntry = 32;

    /// <summary>The predicted time to form and factor, in units of one sparse multiplication.</summary>
    public double FactorCost => Reduced.FormingWork + 4.0 * Reduced.EntryCount
        + (IsDense ? DenseFormingWork + Flops / MatrixKernels.FlopsPerOperation : Symbolic.FactorWork);

    /// <summary>The predicted time of a pair of triangular solves, in the same units.</summary>
    public double SolveCost => IsDense ? FactorNonzeros : Symbolic.SolveWork;

    /// <summary>The flops of a factorization of the whole system, in which forming is elimination too.</summary>
    public double PreciseFlops => Symbolic.Flops + 2 * Reduced.FormingWork;

    private double DenseFormingWork { get; init; }

    /// <summary>The length above which columns stay in the border.</summary>
    private int Cutoff { get; init; }

    private double IterationCost => FactorCost + 4 * SolveCost;

    /// <summary>Null on a request to stop.</summary>
    public static KktLayout? Choose(
        StandardForm form, ExtendedMatrix extended, ConeBlocks blocks, SchurComplement? schur, SolveContext context,
        WorkerTeam team)
    {
        if (schur is null)
        {
            return ChooseSparse(form, extended, blocks, null, context, team);
        }

        int[] border = BorderFor(form, extended, int.MaxValue);
        int size = form.RowCount + border.Length;
        double least = DenseShare * DenseFlops(size);
        if (DenseFlops(schur.LargestClique) < least || DenseMatrix.SizeOf(size, size) > DenseMatrix.LargestSize)
        {
            var sparse = ChooseSparse(form, extended, blocks, schur, context, team);
            if (sparse is null || sparse.Flops < least || DenseMatrix.SizeOf(size, size) > DenseMatrix.LargestSize)
            {
                return sparse;
            }
        }

        var reduced = ReducedMatrix.Create(
            extended.Matrix, blocks, form.Quadratic, null, border, MostEntries, () => context.ShouldStop);
        return reduced is not null && SymbolicFactor.Analyse(reduced.Pattern, OrderingMethod.None, team) is { } symbolic
            ? new KktLayout(reduced, symbolic, 0)
            {
                Schur = schur,
                IsDense = true,
                DenseFormingWork = Enumerable.Range(0, form.RowCount).Sum(schur.WorkOf) + Triangle.SizeOf(size),
            }
            : null;
    }

    private static double DenseFlops(double size) => size * size * size / 3;

    private static int[] BorderFor(StandardForm form, ExtendedMatrix extended, int cutoff) =>
        [.. Enumerable.Range(0, extended.ColumnCount).Where(column => StaysInBorder(form, extended, column, cutoff))];

    private static KktLayout? ChooseSparse(
        StandardForm form, ExtendedMatrix extended, ConeBlocks blocks, SchurComplement? schur, SolveContext context,
        WorkerTeam team)
    {
        var options = context.Options.InteriorPoint;
        var columns = extended.Matrix.Columns;
        Func<bool> shouldStop = () => context.ShouldStop;
        var firstMethod = options.OrderMethod switch
        {
            OrderMethod.None => OrderingMethod.None,
            OrderMethod.Free or OrderMethod.Graphpar2 => OrderingMethod.Quick,
            _ => OrderingMethod.MinimumDegree,
        };
        KktLayout? best = null;
        var triedSizes = new HashSet<int>();
        foreach (int cutoff in Cutoffs(form, options.OffendingColumnThreshold))
        {
            if (best is not null && !best.IsWorthChallenging(extended.Matrix, triedSizes.Count))
            {
                break;
            }

            int[] border = BorderFor(form, extended, cutoff);
            if (context.ShouldStop || !triedSizes.Add(border.Length))
            {
                continue;
            }

            long entryLimit = best is null
                ? (long)Math.Min(MostEntries, context.Memory.TotalBytes / BytesPerEntry)
                : Math.Min(best.Symbolic.FactorNonzeros, DenserFactor * (long)best.Reduced.EntryCount);
            if (ReducedMatrix.Create(extended.Matrix, blocks, form.Quadratic, schur, border, entryLimit, shouldStop)
                is { } reduced
                && SymbolicFactor.Analyse(reduced.Pattern, firstMethod, team, shouldStop) is { } symbolic)
            {
                context.Work.Charge((long)(symbolic.OrderingWork + PatternWork * reduced.FormingWork));
                int offending = cutoff == Augmented ? 0 : border.Count(column => columns.LengthOf(column) > cutoff);
                var layout = new KktLayout(reduced, symbolic, offending) { Schur = schur, Cutoff = cutoff };
                double handicap = border.Length > best?.Reduced.Border.Length ? BorderHandicap : 1 / BorderHandicap;
                best = best is null || layout.IterationCost < handicap * best.IterationCost ? layout : best;
            }
        }

        var method = options.OrderMethod switch
        {
            OrderMethod.Free => OrderingMethod.Automatic,
            OrderMethod.Appminloc2 => OrderingMethod.MinimumFill,
            OrderMethod.Graphpar1 => OrderingMethod.NestedDissection,
            OrderMethod.Graphpar2 => OrderingMethod.BestOfAll,
            _ => firstMethod,
        };
        best?.Forecast(isFinal: false, context, team);
        if (best is not null && method != firstMethod && !context.ShouldStop)
        {
            var ordered = method is OrderingMethod.Automatic or OrderingMethod.BestOfAll
                ? best.Symbolic.Improve(method, team, shouldStop)
                : SymbolicFactor.Analyse(best.Reduced.Pattern, method, team, shouldStop);
            context.Work.Charge(ordered?.OrderingWork ?? 0);
            best = ordered is null ? null : best with { Symbolic = ordered };
        }

        best?.Forecast(isFinal: true, context, team);
        MemoryBudget.Reclaim(columns.EntryCount);
        return context.ShouldStop ? null : best;
    }

    /// <summary>A border between the first two is tried only if the larger one has won.</summary>
    private bool IsWorthChallenging(TwoWayMatrix matrix, int tried)
    {
        double costPerEntry = FactorCost / matrix.Columns.EntryCount;
        if (costPerEntry < WorthAnotherAnalysis || (tried > 1 && Cutoff != Augmented))
        {
            return false;
        }

        double balance = 0;
        for (int column = 0; column < matrix.Columns.ColumnCount; column++)
        {
            int length = matrix.Columns.LengthOf(column), shortestRow = int.MaxValue;
            foreach (int row in matrix.Columns.IndicesOf(column))
            {
                shortestRow = Math.Min(shortestRow, matrix.Rows.LengthOf(row));
            }

            balance += length > Cutoff ? 0 : (shortestRow < length ? 1.0 : -1.0) * length * (length - 1);
        }

        return balance > 0 || Cutoff == Augmented || costPerEntry >= WorthAnUnlikelyAnalysis;
    }

    private void Forecast(bool isFinal, SolveContext context, WorkerTeam team)
    {
        double bytes = (BytesPerFactorEntry * Symbolic.FactorNonzeros) + (BytesPerEntry * Reduced.EntryCount);
        if (!context.ShouldStop)
        {
            context.Report(new FactorForecast(isFinal, IterationCost, Symbolic.DenseWork, bytes, team));
        }
    }

    /// <summary>The lengths above which columns stay in the border, the most promising first.</summary>
    private static int[] Cutoffs(StandardForm form, int threshold)
    {
        if (threshold == 0)
        {
            return [int.MaxValue];
        }

        var columns = form.Matrix.Columns;
        int dense =
            Math.Max(threshold, (int)(DenseFactor * (long)columns.EntryCount / Math.Max(1, columns.ColumnCount)));
        bool isTall = form.RowCount > TallFactor * form.Problem.VariableCount;
        return isTall ? [Augmented, dense] : dense > 2 * threshold ? [dense, Augmented, threshold] : [dense, Augmented];
    }

    private static bool StaysInBorder(StandardForm form, ExtendedMatrix extended, int column, int cutoff)
    {
        int length = extended.Matrix.Columns.LengthOf(column);
        if (column >= form.FirstMember)
        {
            return column >= form.FirstMatrixMember
                && ConeBlocks.IsLong(extended.Matrix.Columns, extended.PartsOf(column), length);
        }

        var couplings = form.Quadratic is null ? [] : form.Quadratic.IndicesOf(column);
        bool isCoupled = couplings.Length > 1 || (couplings.Length == 1 && couplings[0] != column);
        return length > cutoff || isCoupled || (column >= form.BoundedCount && couplings.IsEmpty);
    }
}
