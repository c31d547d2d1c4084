using Farkas.Modeling.Expressions;
using static System.FormattableString;

namespace Farkas.Modeling.Formats;

/// <summary>A <c>.nl</c> file. The problem has the file's variables and rows first, and then any helpers.</summary>
/// <param name="Header">The file's own counts and settings.</param>
/// <param name="Problem">The problem.</param>
/// <param name="Start">The starting basis and levels, with NaN for one not given, or null if there are none.</param>
internal sealed record NlModel(NlHeader Header, Problem Problem, Solution? Start);

/// <summary>
/// Reads the files in which AMPL, Pyomo and JuMP hand a model to a solver (Gay, "Writing .nl Files", 2005). Nothing is
/// allocated on the header's word, so memory follows the size of the file.
/// </summary>
internal sealed class NlReader
{
    private readonly NlInput input;
    private readonly NlHeader header;
    private readonly int objective;
    private readonly NlExpressionReader expressions;
    private readonly NlSuffixes suffixes;
    private readonly ChunkedList<MatrixEntry> entries = new();
    private readonly List<(int Column, double Value)> costs = [];
    private readonly List<(int Column, double Value)> levels = [];
    private readonly List<(int Row, Form Form)> functions = [];
    private readonly HashSet<(char Segment, int Index)> seen = [];
    private (double[] Lower, double[] Upper) columnBounds = ([], []);
    private (double[] Lower, double[] Upper) rowBounds = ([], []);
    private ObjectiveSense sense;
    private long linearTerms;

    private NlReader(NlInput input, NlHeader header, int objective)
    {
        (this.input, this.header, this.objective) = (input, header, objective);
        expressions = new NlExpressionReader(input, header);
        suffixes = new NlSuffixes(input, header);
    }

    /// <summary>Reads a file, with the names in the <c>.col</c> and <c>.row</c> files beside it.</summary>
    /// <param name="file">The file.</param>
    /// <param name="warn">Told of what is passed over.</param>
    /// <param name="objectiveNumber">Which objective to take, from 1; 0 for none; null for the first, if any.</param>
    /// <param name="announce">Given the header, before the rest is read.</param>
    public static NlModel Read(
        InputFile file, Action<string>? warn, int? objectiveNumber = null, Action<NlHeader>? announce = null)
    {
        var bytes = file.Head is [(byte)'b', not 0, ..] ? file.ReadAll() : default;
        int headerLength = bytes.Array is null ? 0 : LengthOfHeader(bytes);
        using var lines = new TextInput(
            bytes.Array is null ? file : InputFile.From(new MemoryStream(bytes.Array, 0, headerLength), file.Name));
        var text = new NlTextInput(lines);
        var header = new NlHeader(text);
        NlInput input = bytes.Array is null ? text
            : header.Arithmetic <= 2 ? new NlBinaryInput(file.Name, bytes, headerLength, header.Arithmetic == 2)
            : throw new InputException(file.Name, 6, "the numbers are not in IEEE format");
        if (objectiveNumber > header.Objectives)
        {
            throw new InputException(file.Name, 2, Invariant($"there is no objective {objectiveNumber}"));
        }

        if (objectiveNumber is null && header.Objectives > 1)
        {
            warn?.Invoke(Invariant($"{file.Name}:2: of {header.Objectives} objectives, the first is taken"));
        }

        announce?.Invoke(header);
        var reader = new NlReader(input, header, (objectiveNumber ?? 1) - 1);
        try
        {
            reader.ReadSegments();
            var linear = reader.Named(reader.LinearPart(), file.Name, warn);
            var problem = LiftedProblem.Build(linear, reader.functions, reader.expressions.Algebra);
            return new NlModel(header, reader.suffixes.Apply(problem), reader.StartFor(problem));
        }
        catch (InputException error) when (error.File is null)
        {
            throw new InputException(file.Name, 0, error.Cause);
        }
    }

    /// <summary>The file of names with this extension that belongs to a model, or null.</summary>
    public static string? FileBeside(string model, string extension)
    {
        string stem = model.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? model[..^3] : model;
        string path = Path.ChangeExtension(stem, extension);
        return ModelFile.ExtensionOf(model) == ".nl" && File.Exists(path) ? path : null;
    }

    private static int LengthOfHeader(ReadOnlySpan<byte> bytes)
    {
        int length = 0;
        for (int line = 0; line < NlHeader.LineCount; line++)
        {
            length += bytes[length..].IndexOf((byte)'\n') + 1;
        }

        return length;
    }

    private static string[]? NamesBeside(string model, string extension, int count, Action<string>? warn)
    {
        if (FileBeside(model, extension) is not { } path)
        {
            return null;
        }

        using var input = TextInput.Open(path);
        var names = new List<string>();
        while (names.Count < count && input.ReadLine()?.Trim() is { Length: > 0 } name)
        {
            names.Add(name);
        }

        if (names.Count < count)
        {
            warn?.Invoke($"{path}: the file has too few names, and is passed over");
        }

        return names.Count < count ? null : [.. names];
    }

    private void ReadSegments()
    {
        while (input.TryTag(out char segment))
        {
            switch (segment)
            {
                case 'C':
                    int row = IndexOf(segment, header.Constraints, "constraint");
                    AddFunction(row, expressions.Read());
                    break;
                case 'O':
                    ReadObjective(IndexOf(segment, header.Objectives, "objective"));
                    break;
                case 'J':
                    ReadRow(IndexOf(segment, header.Constraints, "constraint"));
                    break;
                case 'G':
                    bool isChosen = IndexOf(segment, header.Objectives, "objective") == objective;
                    linearTerms += ReadValues(header.Variables, "variable", isChosen ? costs : null);
                    break;
                case 'V':
                    expressions.ReadDefinedVariable();
                    break;
                case 'S':
                    suffixes.Read();
                    break;
                case 'b':
                    columnBounds = ReadBounds(segment, header.Variables);
                    break;
                case 'r':
                    rowBounds = ReadBounds(segment, header.Constraints);
                    break;
                case 'x':
                    ReadValues(header.Variables, "variable", levels);
                    break;
                case 'd':
                    ReadValues(header.Constraints, "constraint", null);
                    break;
                case 'k':
                    SkipColumnCounts();
                    break;
                case 'F':
                    _ = (input.Integer(), input.Integer(), input.Integer());
                    throw input.Error($"the imported function {input.Word()} is not supported");
                default:
                    throw input.Unexpected(segment, "a segment");
            }
        }

        // The format has no mark for its end, so a cut shows only by what is missing.
        bool HasAll(char segment, int count) =>
            Enumerable.Range(0, count).All(index => seen.Contains((segment, index)));
        string? missing = columnBounds.Lower.Length < header.Variables ? "the bounds of the variables"
            : rowBounds.Lower.Length < header.Constraints ? "the bounds of the constraints"
            : !HasAll('C', header.NonlinearConstraints) ? "a nonlinear constraint"
            : !HasAll('O', header.Objectives) ? "an objective"
            : linearTerms < header.LinearTerms ? "linear terms that the header declares"
            : null;
        if (missing is not null)
        {
            throw input.Error($"the file ends without {missing}");
        }
    }

    private int IndexOf(char segment, int count, string noun) => Once(segment, input.Index(count, noun));

    private int Once(char segment, int index) =>
        seen.Add((segment, index)) ? index : throw input.Error($"this {segment} segment is given twice");

    private void AddFunction(int row, Form? form)
    {
        if (form is not null)
        {
            functions.Add((row, form));
        }
    }

    private void ReadObjective(int index)
    {
        var stated = input.Integer() == 0 ? ObjectiveSense.Minimize : ObjectiveSense.Maximize;
        var form = expressions.Read();
        if (index == objective)
        {
            sense = stated;
            AddFunction(Lifting.Objective, form);
        }
    }

    private void ReadRow(int row)
    {
        for (int count = input.Count(); count > 0; count--, linearTerms++)
        {
            input.StartRecord();
            entries.Add(new MatrixEntry(row, input.Index(header.Variables, "variable"), input.FiniteReal()));
        }
    }

    private int ReadValues(int size, string noun, List<(int, double)>? values)
    {
        int count = input.Count();
        for (int place = 0; place < count; place++)
        {
            input.StartRecord();
            var value = (input.Index(size, noun), input.FiniteReal());
            values?.Add(value);
        }

        return count;
    }

    private void SkipColumnCounts()
    {
        for (int count = input.Count(); count > 0; count--)
        {
            input.StartRecord();
            input.Integer();
        }
    }

    private (double[] Lower, double[] Upper) ReadBounds(char segment, int count)
    {
        Once(segment, 0);
        ChunkedList<double> lower = new(), upper = new();
        while (lower.Count < count)
        {
            char kind = input.Tag() is var tag && tag is >= '0' and <= '4'
                ? tag
                : throw input.Unexpected(tag, "a kind of bound from 0 to 4");
            double least = kind is '0' or '2' or '4' ? InputLimits.ToBound(input.Real()) : double.NegativeInfinity;
            lower.Add(least);
            upper.Add(
                kind is '0' or '1' ? InputLimits.ToBound(input.Real()) : kind is '4' ? least : double.PositiveInfinity);
        }

        return (lower.Drain(), upper.Drain());
    }

    private Problem LinearPart()
    {
        var (lower, upper) = columnBounds;
        for (int column = header.Binaries.Start; column < header.Binaries.End; column++)
        {
            (lower[column], upper[column]) = (Math.Max(lower[column], 0), Math.Min(upper[column], 1));
        }

        var dense = new double[header.Variables];
        costs.ForEach(cost => dense[cost.Column] += cost.Value);
        var matrix = SparseMatrix.FromEntries(header.Constraints, header.Variables, entries.Drain());
        return new Problem(matrix, dense, lower, upper, rowBounds.Lower, rowBounds.Upper)
        {
            Sense = sense,
            Kinds = header.Kinds(),
        };
    }

    /// <summary>The <c>.row</c> file names the objectives after the constraints.</summary>
    private Problem Named(Problem problem, string path, Action<string>? warn)
    {
        string[]? rows = NamesBeside(path, ".row", header.Constraints + header.Objectives, warn);
        return problem with
        {
            VariableNames = NamesBeside(path, ".col", header.Variables, warn),
            ConstraintNames = rows?[..header.Constraints],
            ObjectiveName =
                (objective < 0 ? null : rows?.ElementAtOrDefault(header.Constraints + objective)) ?? "obj",
        };
    }

    private Solution? StartFor(Problem problem)
    {
        var point = new double[problem.VariableCount];
        levels.ForEach(level => point[level.Column] = level.Value);
        var basis = suffixes.BasisFor(problem, point);
        Array.Fill(point, double.NaN);
        levels.ForEach(level => point[level.Column] = level.Value);
        return levels.Count == 0 && basis is null
            ? null
            : new Solution { VariableLevels = levels.Count > 0 ? point : null, Basis = basis };
    }
}
