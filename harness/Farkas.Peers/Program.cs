using System.Globalization;

namespace Farkas.Peers;

/// <summary>Runs one peer on one model and writes its answer in Farkas's JSON. The harness starts this for each solve.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (arguments is not [var name, var model, var json, var timeLimit, var threads, var gap]
            || Peer.All.FirstOrDefault(candidate => candidate.Name == name) is not { } peer)
        {
            Console.Error.WriteLine("usage: Farkas.Peers PEER MODEL SOLUTION SECONDS THREADS GAP");
            return 2;
        }

        try
        {
            var culture = CultureInfo.InvariantCulture;
            string folder = Path.GetDirectoryName(Path.GetFullPath(json))!;
            var solution = peer.Solve(
                new(model, folder, double.Parse(timeLimit, culture), int.Parse(threads, culture), double.Parse(gap, culture)));

            // Only the sizes are needed, and reading the model again would add to the peer's memory.
            var columns = solution.VariableLevels ?? solution.VariableMarginals ?? [];
            var rows = solution.ConstraintMarginals ?? [];
            SolutionJson.Write(json, new Problem(new SparseMatrix(0, [0], [], []), columns, [], [], rows, []), solution);
            return 0;
        }
        catch (InputException error)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }
    }
}
