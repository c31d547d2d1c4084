using Farkas.LinearAlgebra;
using Farkas.Optimizers.Tableau;
using Farkas.Options;

namespace Farkas.Optimizers.Crossover;

/// <summary>
/// From an interior solution to an optimal basis: primal pushes, dual pushes, and a simplex clean-up of what the
/// point's residuals leave (Megiddo, "On finding primal- and dual-optimal bases", 1991; Bixby and Saltzman, 1994). The
/// pushes update the point and never recompute it, which treats it as exact for slightly different data; so each
/// variable is pushed once.
/// </summary>
internal static class BasisIdentification
{
    /// <summary>
    /// Leaves the model at the basis that it reaches. <paramref name="cleanUp"/> runs a simplex method on the model.
    /// </summary>
    public static SimplexOutcome Run(
        SimplexModel model, Problem problem, Solution interior, SolveContext context, Func<SimplexOutcome> cleanUp)
    {
        double start = context.ElapsedSeconds;
        var (options, tableau) = (context.Options.Crossover, model.Tableau);
        context.Report(new CrossoverStarted());
        using var team = new WorkerTeam(Math.Min(context.Options.General.Threads, DualPush.MostWorkers));
        bool PushAll() =>
            Push(new PrimalPush(tableau), tableau, context) && Push(new DualPush(tableau, team), tableau, context);
        bool isReady = StartingBasis.Load(model, problem, interior) && (options.Rule == BasisRule.Other || PushAll());
        var outcome = isReady ? Clean(model, context, cleanUp) : SimplexOutcome.Stopped;
        context.Report(new CrossoverFinished(context.ElapsedSeconds - start));
        return outcome;
    }

    /// <summary>Sets a model's basis to a vertex near a point that comes without marginals.</summary>
    public static void FindVertex(SimplexModel model, Problem problem, double[] levels, SolveContext context)
    {
        if (StartingBasis.Load(model, problem, new Solution { VariableLevels = levels }))
        {
            Push(new PrimalPush(model.Tableau), model.Tableau, context with { Listener = null });
        }

        model.Tableau.RestoreBounds();
    }

    /// <summary>The basis from which the pushes would start, or null if the solve must stop.</summary>
    public static Basis? Estimate(Problem problem, Solution interior, SolveContext context)
    {
        var model = new SimplexModel(problem, context);
        if (!StartingBasis.Load(model, problem, interior))
        {
            return null;
        }

        model.Tableau.RestoreBounds();
        return model.GetBasis();
    }

    private static bool Push(IPush push, SimplexTableau tableau, SolveContext context)
    {
        double start = context.ElapsedSeconds;
        int count = 0, frequency = context.Options.Log.CrossoverFrequency;
        context.Report(new CrossoverPhaseStarted(push.Phase));
        bool isRunning = true;
        int[] variables = [.. Enumerable.Range(0, tableau.Variables.Count).Where(push.Needs)];
        Dissect(tableau.RowCount < IPush.LargeBasis ? [] : variables);
        foreach (int variable in variables)
        {
            isRunning = PushOne(push, variable, tableau) && (++count % 8 != 0 || !context.ShouldStop);
            if (!isRunning)
            {
                break;
            }

            if (frequency > 0 && count % frequency == 0)
            {
                context.Report(new CrossoverProgress(count, context.ElapsedSeconds - start));
            }
        }

        context.Report(new CrossoverPhaseFinished(push.Phase, count, context.ElapsedSeconds - start));
        return isRunning;
    }

    /// <summary>
    /// Puts the middle variable after both halves, and so on within those. A push joins its variable's part of the
    /// basis to a neighbour's, so in their own order the links of a chain would each move all those before them.
    /// </summary>
    private static void Dissect(Span<int> variables)
    {
        if (variables.Length > 2)
        {
            int half = variables.Length / 2, middle = variables[half];
            variables[(half + 1)..].CopyTo(variables[half..]);
            variables[^1] = middle;
            Dissect(variables[..half]);
            Dissect(variables[half..^1]);
        }
    }

    /// <summary>
    /// Pushes a variable, with a new factor if need be. One that fails even so is left to the clean-up. False if
    /// stopped.
    /// </summary>
    private static bool PushOne(IPush push, int variable, SimplexTableau tableau)
    {
        while (!tableau.NeedsFactor || tableau.Refactor())
        {
            if (!push.Needs(variable) || push.TryPush(variable) || tableau.Factor.UpdateCount == 0)
            {
                return true;
            }

            tableau.Distrust();
        }

        return false;
    }

    private static SimplexOutcome Clean(SimplexModel model, SolveContext context, Func<SimplexOutcome> cleanUp)
    {
        double start = context.ElapsedSeconds;
        model.Tableau.RestoreBounds();
        model.Tableau.DualsAreFresh = false;
        context.Report(new CrossoverPhaseStarted(CrossoverPhase.Clean));
        var outcome = cleanUp();
        double seconds = context.ElapsedSeconds - start;
        context.Report(new CrossoverPhaseFinished(CrossoverPhase.Clean, model.Monitor.Iterations, seconds));
        return outcome;
    }
}
