using System.CommandLine;
using Farkas.Analysis;
using Farkas.Pipelines;
using Farkas.Sequences;

namespace Farkas.Cli;

/// <summary>
/// The files that <c>farkas solve</c> derives from an answer. One that this answer cannot give is named on standard
/// error.
/// </summary>
internal sealed class AnswerFiles
{
    private const int RangingVersion = 1, ViolationVersion = 1;

    private const string FixedNote =
        "The ranges are those of the linear problem with the integers and other discrete choices fixed.";

    /// <summary>The seconds that a step has to hand in what it has, once a limit is reached.</summary>
    private const double Grace = SolveContext.Grace + 0.4;

    private readonly Option<string> report = SolveCommand.Flag(
        "--solution", "FILE", "Write the solution as tables to read.");
    private readonly Option<string> basis = SolveCommand.Flag(
        "--write-basis", "FILE", "Write the final basis as an MPS basis file.");
    private readonly Option<string> ranging = SolveCommand.Flag(
        "--ranging", "FILE", "Write the ranges of costs and bounds that keep the basis optimal.");
    private readonly Option<string> subsystem = SolveCommand.Flag(
        "--iis", "FILE", "Write an irreducible infeasible subsystem as a model, and list its members.");
    private readonly Option<string> violation = SolveCommand.Flag(
        "--least-violation", "FILE", "Write how far to relax which rows, by the least sum, for a solution to exist.");

    public Option<string>[] Flags => [report, basis, ranging, subsystem, violation];

    public bool WritesBasisTo(ParseResult parsed, string? path) =>
        File.Exists(path) && parsed.GetValue(basis) is { Length: > 0 } target
        && FileIdentity.Of(target).Key == FileIdentity.Of(path).Key;

    public void Write(
        ParseResult parsed, Problem problem, Solution solution, SolverOptions options, Terminal terminal,
        TextWriter? log)
    {
        void Offer<T>(Option<string> flag, Func<T?> derive, Action<string, T> write, string need)
            where T : class
        {
            if (parsed.GetValue(flag) is not { } path)
            {
                return;
            }

            var (content, stop) = terminal.Watch(derive, terminal.Remaining(options).General.MaxTime, Grace);
            if (content is not null)
            {
                terminal.Deliver(() => write(path, content));
            }
            else if (stop != Termination.Ok)
            {
                terminal.Error.WriteLine($"{path}: not written, because of {stop.ToSymbol()}");
            }
            else
            {
                terminal.Error.WriteLine($"{path}: not written, because {flag.Name} needs {need}");
            }
        }

        Offer(
            report,
            () => solution,
            (path, _) => AtomicFile.WriteText(path, text => SolutionReport.Write(text, problem, solution)),
            "a solution");
        Offer(
            basis,
            () => solution.Basis ?? solution.BasisEstimate,
            (path, found) => BasisFile.Write(path, problem, found),
            "a basic solution");
        Offer(
            ranging,
            () => RangingTables(problem, solution, terminal.Remaining(options), terminal.Interruption),
            (path, write) =>
            {
                AtomicFile.WriteText(path, write);
                log?.Write(problem.IsDiscrete ? $"{FixedNote}{Environment.NewLine}" : "");
            },
            "an optimal basis of a linear problem, or a solution of a mixed-integer one");
        Offer(
            subsystem, () => SubsystemRun.Find(problem, solution, terminal.Remaining(options), terminal.Interruption),
            (path, found) =>
            {
                log?.WriteLine(string.Join(Environment.NewLine, found.Describe()));
                ModelFile.Write(found.Problem, path, found.Describe());
            },
            "linear constraints that are proved infeasible, and the time to reduce them");
        Offer(
            violation,
            () => ViolationTable(problem, terminal.Remaining(options), terminal.Interruption),
            (path, table) =>
            {
                log?.Write(table);
                AtomicFile.WriteText(path, text => text.Write(table));
            },
            "bounds, integers and cones that can hold without the rows, and the time to find a point");
    }

    private static Action<TextWriter>? RangingTables(
        Problem problem, Solution solution, SolverOptions options, CancellationToken cancellation)
    {
        bool isFixed = problem is { IsDiscrete: true, IsLinear: true };
        if (isFixed && FixedProblem.Solve(problem, solution, options, cancellation) is { } fixing)
        {
            (problem, solution) = fixing;
        }

        return Ranging.Compute(problem, solution) is { } ranges
            ? text => WriteRanging(text, problem, solution, ranges, isFixed)
            : null;
    }

    /// <summary>The rows that must be relaxed, the furthest first.</summary>
    private static string? ViolationTable(Problem problem, SolverOptions options, CancellationToken cancellation)
    {
        var elastic = RowRelaxation.Of(problem);
        var least = Solver.Solve(elastic, options with { Data = new(), Exact = null }, log: null, cancellation);
        if (least is not
            {
                ProblemStatus: ProblemStatus.PrimalFeasible or ProblemStatus.PrimalAndDualFeasible,
                VariableLevels: { } levels,
                Objective: { } total,
            })
        {
            return null;
        }

        double[] moves = RowRelaxation.Moves(elastic, levels, problem.VariableCount);
        int[] rows = [.. Enumerable.Range(0, moves.Length)
            .Where(row => moves[row] != 0)
            .OrderByDescending(row => Math.Abs(moves[row]))];
        double[] bounds = Array.ConvertAll(rows, row => moves[row] > 0 ? problem.RowUpper[row] : problem.RowLower[row]);
        using var text = new StringWriter { NewLine = "\n" };
        text.WriteLine($"Farkas least violation, version {ViolationVersion}, of {problem.Name}");
        text.WriteLine($"Solution status : {least.SolutionStatus.ToSymbol()}");
        text.WriteLine($"Total violation : {NumberText.Format(total)}");
        SolutionReport.WriteTable(text, "Constraint", rows.Length, index => problem.ConstraintName(rows[index]), null,
        [
            ("Bound", bounds), ("Change", Indexing.Pick(moves, rows)),
            ("Relaxed bound", [.. bounds.Zip(rows, (bound, row) => bound + moves[row])]),
        ]);
        return text.ToString();
    }

    private static void WriteRanging(TextWriter text, Problem problem, Solution solution, Ranging ranges, bool isFixed)
    {
        static (string, double[]?)[] Columns(string title, double[] values, IEnumerable<Interval> intervals) =>
            [(title, values), ($"{title} from", [.. intervals.Select(interval => interval.From)]), ($"{title} to",
                [.. intervals.Select(interval => interval.To)])];
        static (string, double[]?)[] Bounds(double[] lower, double[] upper, BoundRanges[] bounds) =>
            [.. Columns("Lower", lower, bounds.Select(bound => bound.Lower)), .. Columns("Upper", upper,
                bounds.Select(bound => bound.Upper))];

        text.WriteLine($"Farkas ranging, version {RangingVersion}, of {problem.Name}");
        text.Write(isFixed ? $"{FixedNote}\n" : "");
        SolutionReport.WriteTable(
            text,
            "Variable",
            problem.VariableCount,
            problem.VariableName,
            solution.Basis?.Variables,
            [("Level", solution.VariableLevels), .. Columns("Cost", problem.Costs, ranges.Costs)]);
        SolutionReport.WriteTable(
            text,
            "Variable",
            problem.VariableCount,
            problem.VariableName,
            solution.Basis?.Variables,
            [
                ("Marginal", solution.VariableMarginals),
                .. Bounds(problem.ColumnLower, problem.ColumnUpper, ranges.Variables),
            ]);
        SolutionReport.WriteTable(
            text,
            "Constraint",
            problem.ConstraintCount,
            problem.ConstraintName,
            solution.Basis?.Constraints,
            [
                ("Marginal", solution.ConstraintMarginals),
                .. Bounds(problem.RowLower, problem.RowUpper, ranges.Constraints),
            ]);
    }
}
