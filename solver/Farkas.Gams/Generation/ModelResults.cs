namespace Farkas.Gams;

/// <summary>The attributes that a solve gives its model.</summary>
internal static class ModelResults
{
    /// <summary>
    /// A level this far outside its bounds counts as infeasible, which is GAMS's default for its reports.
    /// </summary>
    private const double Infeasible = 1e-6;

    /// <summary>What only GAMS or another solver can report, and is therefore NA.</summary>
    private const string Unreported = "robj rescalc resderiv resin resout procused linkused sysident sysver numnlins "
        + "rngbndmax rngbndmin rngmatmax rngmatmin rngrhsmax rngrhsmin";

    public static IReadOnlySet<string> Names { get; } =
        ("modelstat solvestat objval objest resusd iterusd nodusd numequ numvar numdvar "
        + "numnz numnlnz etsolve etsolver etalg resgen numinfes suminfes maxinfes meaninfes numnopt domusd numredef "
        + $"numdepnd numvarproj marginals number line handle {Unreported}").Split(' ').ToHashSet();

    /// <summary>
    /// The sizes of the model as the program states it, without the rows and columns that generation adds.
    /// </summary>
    public static void StoreSizes(ModelSymbol symbol, GeneratedModel model)
    {
        var problem = model.Problem;
        symbol["numequ"] = model.Rows.Count(row => !row.Symbol.IsHelper) + model.Cones.Length;
        symbol["numvar"] = model.Columns.Count(column => !column.Symbol.IsHelper);
        symbol["numdvar"] = problem.Kinds?.Count(kind => kind != VariableKind.Continuous) ?? 0;
        symbol["numnz"] = model.NonzeroCount;
        symbol["numnlnz"] = model.NonlinearCount;
    }

    /// <summary>The outcome, once the levels are in the program's records.</summary>
    public static void StoreOutcome(ModelSymbol symbol, GeneratedModel model, Solution solution)
    {
        symbol["modelstat"] = (int)GamsStatuses.ModelStatusOf(solution, model.Problem.IsDiscrete);
        symbol["solvestat"] = (int)GamsStatuses.SolverStatusOf(solution);
        symbol["objval"] = solution.Objective ?? SpecialValues.NotAvailable;
        symbol["objest"] = solution.Bound ?? SpecialValues.NotAvailable;
        symbol["resusd"] = symbol["etsolver"] = symbol["etalg"] = solution.Seconds;
        symbol["iterusd"] = solution.Effort.SimplexIterations + solution.Effort.InteriorIterations;
        symbol["nodusd"] = solution.Effort.Nodes;
        symbol["marginals"] = solution.ConstraintMarginals is null ? 0 : 1;
        double[] excess =
        [
            .. model.Rows.Select(row => Evaluator.ValueOf(row.Fields, Field.Infeasibility))
            .Where(amount => amount > Infeasible),
        ];
        symbol["numinfes"] = excess.Length;
        symbol["suminfes"] = excess.Sum();
        symbol["maxinfes"] = excess.DefaultIfEmpty().Max();
        symbol["meaninfes"] = excess.DefaultIfEmpty().Average();

        // These count what only other solvers, or GAMS's own preparation of a model, can meet.
        symbol["numnopt"] = symbol["domusd"] = symbol["numredef"] = symbol["numdepnd"] = symbol["numvarproj"] = 0;
        Array.ForEach(Unreported.Split(' '), name => symbol[name] = SpecialValues.NotAvailable);
    }
}
