using Farkas.Gams;

namespace Farkas.Cli;

/// <summary>
/// A run of a <c>.gms</c> file by the command. Its listing is written, and its solves are kept, even if it ends in an error.
/// </summary>
internal sealed class GamsRun
{
    public List<(Problem Problem, Solution Solution)> Solves { get; } = [];

    public InputException? Error { get; private set; }

    public bool WasInterrupted { get; private set; }

    public static bool Takes(string path) => ModelFile.ExtensionOf(path) == ".gms";

    /// <summary>The model of a program's first solve statement. The program runs that far and writes no file.</summary>
    public static Problem FirstModel(string path)
    {
        Problem? first = null;
        try
        {
            GamsProgram.Run(InputFile.Open(path), new GamsHost(request =>
            {
                first = request.Problem;
                throw new OperationCanceledException();
            }));
        }
        catch (OperationCanceledException) when (first is not null)
        {
            return first;
        }

        throw new InputException(path, 0, "the program reaches no solve statement");
    }

    /// <summary>Runs a program. Unless it is named, the listing goes to the working directory under the program's name.</summary>
    public void Execute(
        string path, string? listingPath, Func<GamsSolve, (Problem, Solution)> solve, TextWriter? log, CancellationToken interruption)
    {
        using var input = InputFile.Open(path);
        string name = Path.GetFileName(path);
        AtomicFile.WriteText(listingPath ?? $"{name[..name.LastIndexOf(".gms", StringComparison.OrdinalIgnoreCase)]}.lst", listing =>
        {
            var host = new GamsHost(request =>
            {
                Solves.Add(solve(request));
                return Solves[^1].Solution;
            });
            try
            {
                GamsProgram.Run(input, host with { Listing = listing, Log = log, WritesFiles = true, Cancellation = interruption });
            }
            catch (InputException error)
            {
                Error = error;
            }
            catch (OperationCanceledException)
            {
                WasInterrupted = true;
                listing.WriteLine("\n**** INTERRUPTED");
            }
        });
    }
}
