namespace Farkas.Gams;

/// <summary>What a program runs against. Without <c>WritesFiles</c>, as in a replay, its put files are discarded.</summary>
internal sealed record GamsHost(Func<GamsSolve, Solution> Solve)
{
    public TextWriter? Listing { get; init; }

    public TextWriter? Log { get; init; }

    public string WorkingDirectory { get; init; } = ".";

    public bool WritesFiles { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>Runs programs in the GAMS language. A program is compiled whole, and executed only if that finds no error.</summary>
public static class GamsProgram
{
    /// <summary>Runs a file. Its put files go under the current directory.</summary>
    /// <param name="path">The <c>.gms</c> file.</param>
    /// <param name="solve">Answers each solve statement.</param>
    /// <param name="listing">Where the listing goes, or null for none.</param>
    /// <param name="cancellation">Ends the run with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The program has errors, which the message lists, or it aborts.</exception>
    public static void Run(
        string path, Func<GamsSolve, Solution> solve, TextWriter? listing = null, CancellationToken cancellation = default) =>
        Run(InputFile.Open(path), new GamsHost(solve) { Listing = listing, WritesFiles = true, Cancellation = cancellation });

    /// <summary>Runs a program and closes its input.</summary>
    internal static void Run(InputFile file, GamsHost host)
    {
        var (symbols, diagnostics, sources) = (new SymbolTable(), new Diagnostics(), new SourceStack(host.WorkingDirectory));
        using (var input = new TextInput(file))
        {
            sources.Start(input);
        }

        host.Listing?.WriteLine($"Farkas listing, version 1, of {Path.GetFileName(file.Name)}\n");
        var preprocessor = new Preprocessor(sources, symbols, diagnostics, host.Listing, host.Log);
        var program = new ProgramParser(new Scanner(preprocessor.NextLine, new SourceLine(file.Name, 1, "")), symbols, diagnostics).Parse();
        try
        {
            new Executor(symbols, diagnostics, new Listing(symbols, host.Listing), host).Run(diagnostics.Count == 0 ? program : []);
        }
        catch (GamsException error)
        {
            diagnostics.Add(error);
        }

        if (diagnostics.Count > 0)
        {
            var errors = diagnostics.ToException();
            host.Listing?.WriteLine($"\n**** {diagnostics.Count} {(diagnostics.Count == 1 ? "ERROR" : "ERRORS")}\n{errors.Message}");
            throw errors;
        }
    }
}
