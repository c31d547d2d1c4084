using Farkas.Exact;
using Farkas.Exact.Linear;
using Farkas.Exact.Numbers;
using Farkas.Exact.Proofs;
using Farkas.Exact.Search;
using Farkas.MixedInteger;
using Farkas.MixedInteger.Branching;

namespace Farkas.Pipelines.Exact;

/// <summary>
/// The steps for a mixed-integer problem. The floating-point search, with all its presolve and heuristics, finds
/// solutions, which are repaired exactly. The certified search proves the bound. They take turns of growing length
/// until the first has ended, and the second begins again whenever the first has found something better.
/// </summary>
internal sealed class IntegerProof(ExactSolve solve, Solution? start)
{
    /// <summary>
    /// The first turn of the floating-point search: so many units of work, and so many for each nonzero.
    /// </summary>
    private const double FirstTurn = 400_000, TurnForEachEntry = 4;

    /// <summary>
    /// The floating-point search starts afresh in each turn, so the turns grow fast enough to make up for that.
    /// </summary>
    private const double Growth = 4;

    private readonly Pseudocosts pseudocosts = new(solve.Model.ColumnCount);
    private readonly SolveContext quiet = solve.Context with { Listener = null };
    private CertifiedSearch? search;

    public void Run()
    {
        solve.Context.Report(new SearchStarted());
        try
        {
            Alternate();
            if (solve is { Ray: not null, IsSettled: false })
            {
                // With rational data, an unbounded relaxation makes the problem unbounded if it has any solution.
                Retire();
                Alternate();
            }
        }
        finally
        {
            Retire();
        }
    }

    private void Alternate()
    {
        bool isGuessing = true;
        for (double turn = FirstTurn + (TurnForEachEntry * solve.Model.Problem.Matrix.EntryCount); ; turn *= Growth)
        {
            var before = solve.Best.Point;
            isGuessing = isGuessing && Guess(turn);
            bool hasImproved = !ReferenceEquals(before, solve.Best.Point);
            if (solve.IsSettled)
            {
                return;
            }

            if (search is null || hasImproved)
            {
                Retire();
                solve.Rewind();
                search = new CertifiedSearch(solve, pseudocosts);
            }

            // The longer a solution has stood, the more likely it is that only the proof is missing.
            double share = solve.Best.Point is null ? 0.5 : hasImproved ? 2 : 8;
            double until = isGuessing ? quiet.Work.Operations + (share * turn * WorkMeter.OperationsPerUnit)
                : long.MaxValue;
            if (search.Run((long)until))
            {
                return;
            }
        }
    }

    private void Retire()
    {
        solve.Effort += new SolveEffort(search?.Iterations ?? 0, 0, 0, 0);
        search = null;
    }

    /// <summary>One turn of the floating-point search. True if a longer one could find more.</summary>
    private bool Guess(double turn)
    {
        var (general, integer) = (quiet.Options.General, quiet.Options.MixedInteger);
        double end = quiet.Work.UnitsOfSolve + turn;
        var options = quiet.Options with
        {
            General = general with { MaxWork = general.MaxWork < 0 ? end : Math.Min(general.MaxWork, end) },
            MixedInteger = integer with
            {
                RelativeGap = integer.StatedRelativeGap ?? 1e-6,
                Start = solve.Guess is null ? integer.Start : 2,
            },
        };
        var context = quiet with { Options = options };
        var problem = solve.Model.Problem;
        problem = solve.Ray is null ? problem : problem with { Costs = new double[problem.VariableCount] };
        var found = context.Try(() => Pipeline.Run(problem, context, solve.Guess ?? start))?.Solution;
        solve.Effort += (found?.Effort ?? default) with { Nodes = 0 };
        if (found is { Objective: not null, VariableLevels: { } levels })
        {
            solve.Guess = found;
            Repair(levels);
        }

        LimitReachedException.Check(quiet, 0);
        return found is null or { Termination: Termination.WorkLimit };
    }

    /// <summary>Fixes the integers at their rounded levels, and solves exactly for the rest.</summary>
    private void Repair(double[] levels)
    {
        var (model, axioms) = (solve.Model, solve.Axioms);
        Rational[] rounded = [.. levels.Select(level => Rational.Of(Math.Round(level)))];
        if (Array.TrueForAll(model.IsInteger, isInteger => isInteger))
        {
            solve.Offer(RationalVector.Of(rounded));
            return;
        }

        var program = axioms.ProgramOf(axioms.Rows, place =>
            model.IsInteger[place >> 1] ? new Bound(place, (1 - (2 * (place & 1))) * rounded[place >> 1])
                : axioms.Bounds[place]);

        // After a stop the solution is still worth the grace, at whose end the watchdog unwinds this.
        var unlimited = quiet.Options with { General = quiet.Options.General with { MaxTime = -1 } };
        var simplex = quiet.StopReason is Termination.TimeLimit or Termination.Interrupted
            ? new ExactSimplex(quiet with { Cancellation = default, Options = unlimited })
            : solve.Simplex;
        if (simplex.Solve(program, start: null) is { Outcome: not LinearOutcome.Infeasible } answer)
        {
            solve.Offer(answer.Levels);
        }
    }
}
