using System.Diagnostics;

namespace Farkas.Gams;

/// <summary>
/// Carries out a solve statement: generates the model, has it solved, and stores the answer in the program's symbols.
/// </summary>
internal sealed class SolverLink(Job job, Evaluator evaluator)
{
    private int solveCount;

    /// <summary>Returns false if an error in generation kept the model from being solved.</summary>
    public bool Solve(SolveStatement statement)
    {
        long begin = Stopwatch.GetTimestamp();
        var (symbol, settings) = (statement.Model, new ModelSettings(statement.Model, job.Options));
        var model = new ModelGenerator(job, evaluator, statement, settings).Generate();
        if (job.Diagnostics.Count > 0)
        {
            return false;
        }

        var substitution = new ObjectiveSubstitution(model.Problem, model.ObjectiveColumn, job.Host.Restates);
        var problem = substitution.Reduced;
        var request = new GamsSolve(problem, settings.ToSolverOptions(problem), Locate(settings.OptionFile, statement))
        {
            Start = WarmStart.Of(model, substitution, settings["bratio"]),
        };
        symbol["resgen"] = Stopwatch.GetElapsedTime(begin).TotalSeconds;
        job.Host.Log?.WriteLine(string.Create(
            System.Globalization.CultureInfo.InvariantCulture,
            $"Model {problem.Name} generated at line {statement.Place.Line.Number}. Time: {symbol["resgen"]:F2}"));
        Solution solution;
        try
        {
            solution = substitution.Restore(job.Host.Solve(request));
        }
        catch (InputException error)
        {
            throw statement.Place.Error(error.Message);
        }

        int number = ++solveCount;
        (symbol["number"], symbol["line"]) = (number, statement.Place.Line.Number);
        symbol["etsolve"] = Stopwatch.GetElapsedTime(begin).TotalSeconds;
        ModelResults.StoreSizes(symbol, model);
        if (!settings.IsAsynchronous)
        {
            StoreAnswer(statement, model, solution, number);
            return true;
        }

        // The program may clear its symbols before it collects the answer, so the records are found again then.
        var (columns, rows, cones) = (Member.Keep(model.Columns), Member.Keep(model.Rows), Member.Keep(model.Cones));
        (symbol["handle"], symbol["solvestat"], symbol["modelstat"]) = (number, (int)SolverStatus.NormalCompletion,
            (int)ModelStatus.NoSolutionReturned);
        job.Handles[number] = () => StoreAnswer(
            statement, model with { Columns = columns(), Rows = rows(), Cones = cones() }, solution, number);
        return true;
    }

    private void StoreAnswer(SolveStatement statement, GeneratedModel model, Solution solution, int number)
    {
        var settings = new ModelSettings(statement.Model, job.Options);
        if (settings["solveopt"] is 0 or 2)
        {
            var equations = statement.Model.Equations;
            var named = settings["solveopt"] == 2 ? equations.SelectMany(
                equation => equation.Definition!.Variables) : [];
            ResetOtherRecords(model, named.Concat(equations));
        }

        var basis = solution.Basis ?? solution.BasisEstimate;
        Store(model.Columns, solution.VariableLevels, solution.VariableMarginals, basis?.Variables);
        Store(model.Rows, solution.ConstraintLevels, solution.ConstraintMarginals, basis?.Constraints);
        StoreCones(model, solution);
        ModelResults.StoreOutcome(statement.Model, model, solution);
        job.Listing.WriteSolve(statement, model, solution, settings["solprint"] ?? 1);
        if (settings["savepoint"] is >= 1 and var kind && solution.VariableLevels is not null)
        {
            var point = new GdxUnloader(job);
            foreach (var group in model.Members.Where(member => !member.Symbol.IsHelper)
                .GroupBy(member => member.Symbol))
            {
                point.Add(group.Key, group.Key.Name, [.. group.Select(member => member.Record)], statement.Place);
            }

            string folder = kind >= 3 ? job.Files.ScratchFolder(statement.Place) : "";
            point.Write($"{folder}{statement.Model.Name}_p{(kind % 2 == 0 ? NumberText.Format(number) : "")}.gdx",
                statement.Place);
        }
    }

    private static void Store(Member[] members, double[]? levels, double[]? marginals, BasisStatus[]? statuses)
    {
        for (int index = 0; index < members.Length && (levels ?? marginals) is not null; index++)
        {
            var fields = members[index].Fields;
            double marginal = statuses?[index] == BasisStatus.Basic ? 0 : marginals?[index] ?? 0;
            fields[(int)Field.Level] = levels is null ? fields[(int)Field.Level] : levels[index] + 0;
            fields[(int)Field.Marginal] = marginal == 0 && statuses?[index] is not (null or BasisStatus.Basic)
                ? SpecialValues.Eps
                : marginal + 0;
        }
    }

    /// <summary>
    /// A cone's level is its left side less its right, as for any equation, and its marginal is its first head's.
    /// </summary>
    private static void StoreCones(GeneratedModel model, Solution solution)
    {
        double[]? Map(double[]? values, Func<Cone, double[], double> map) =>
            values is null ? null : [.. model.Problem.Cones.Select(cone => map(cone, values))];
        Store(
            model.Cones,
            Map(solution.VariableLevels, (cone, levels) =>
                cone.Members.Select((member, place) => (place < cone.HeadCount ? 1 : -1) * levels[member]).Sum()),
            Map(solution.ConeMarginals, (cone, marginals) => marginals[cone.Members[0]]),
            null);
    }

    /// <summary>
    /// The symbols that have rows or columns in the model, and some others, keep only the records that are in it.
    /// </summary>
    private static void ResetOtherRecords(GeneratedModel model, IEnumerable<IndexedSymbol> others)
    {
        var kept = model.Members.ToLookup(member => member.Symbol, member => member.Record);
        foreach (var symbol in kept.Select(group => group.Key).Union(others))
        {
            foreach (int record in Enumerable.Range(0, symbol.Records.Keys.Count).Except(kept[symbol]))
            {
                symbol.Records.Reset(record);
            }
        }
    }

    /// <summary>GAMS goes on without an option file that is missing.</summary>
    private string? Locate(string? name, SolveStatement statement)
    {
        if (name is null)
        {
            return null;
        }

        string? folder = job.Host.Parameters["optdir"] is { Length: > 0 } given ? given : null;
        string? path = job.Files.Locate(name, "", statement.Place, folder);
        string? solver = job.ChosenSolvers.GetValueOrDefault(statement.Type.ToLowerInvariant());
        if (path is null && solver?.ToUpperInvariant() is null or "MOSEK" or "DEFAULT")
        {
            job.Listing.Warn(statement.Place, $"the option file {name} is not there, so the solve goes on without it");
        }
        else if (path is null)
        {
            job.Files.AbsentSoftware = $"the program has options for the solver {solver}, which Farkas does not have";
            job.Listing.Warn(statement.Place, $"options for {solver} are not read, and there is no {name}");
        }

        return path;
    }
}
