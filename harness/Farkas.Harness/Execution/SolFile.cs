namespace Farkas.Harness.Execution;

/// <summary>
/// MIPLIB's solution format: <c>=obj= VALUE</c> or <c>=infeas=</c>, then a name and a level on each line. A variable left out is
/// zero.
/// </summary>
internal static class SolFile
{
    public static bool IsSol(string path)
    {
        using var input = TextInput.Open(path);
        string? line;
        do
        {
            line = input.ReadLine()?.Trim();
        }
        while (line is "");
        return line is not ['{', ..];
    }

    public static Solution Read(string path, Problem problem)
    {
        var columns = Enumerable.Range(0, problem.VariableCount).DistinctBy(problem.VariableName)
            .ToDictionary(problem.VariableName);
        var levels = new double[problem.VariableCount];
        var seen = new HashSet<string>();
        double? objective = null;
        using var input = TextInput.Open(path);
        while (input.ReadLine() is { } text)
        {
            string line = text.Trim();
            if (line == "=infeas=")
            {
                return new Solution { ProblemStatus = ProblemStatus.PrimalInfeasible };
            }

            if (line is "" or ['#', ..] || line.StartsWith("solution status:", StringComparison.Ordinal))
            {
                continue;
            }

            // SCIP ends a line with the variable's cost.
            line = line.Split("(obj:")[0].TrimEnd();
            int blank = line.LastIndexOfAny([' ', '\t']);
            if (blank < 0 || !double.TryParse(
                line.AsSpan(blank), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
            {
                throw input.Error("expected a name and a finite number");
            }

            string name = line[..blank].TrimEnd();
            if (!seen.Add(name))
            {
                throw input.Error($"'{name}' is given twice");
            }

            if (name is "=obj=" or "objective value:")
            {
                objective = value;
            }
            else
            {
                levels[columns.TryGetValue(name, out int column)
                    ? column
                    : throw input.Error($"the model has no variable '{name}'")] = value;
            }
        }

        return seen.Count == 0 ? throw input.Error("the file holds no solution") : new Solution
        {
            ProblemStatus = ProblemStatus.PrimalFeasible,
            SolutionStatus = SolutionStatus.PrimalFeasible,
            VariableLevels = levels,
            Objective = objective,
        };
    }
}
