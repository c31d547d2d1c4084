namespace Farkas.Harness.Execution;

/// <summary>An instance as solvers get it: read once for all its cells, and converted once for all runs.</summary>
internal sealed class PreparedModel
{
    private readonly Lazy<Problem> problem;
    private readonly Lazy<string> file;
    private readonly Lazy<(Problem, string)> forPeers;

    public PreparedModel(Instance instance, int seed, InstanceStore store)
    {
        string Converted(Problem content, string form)
        {
            string folder = Directory.CreateDirectory(Path.Combine(store.Cache, "converted", Machine.Version)).FullName;
            string path = Path.Combine(folder,
                $"{Texts.FileName(instance.Name)}-{instance.Sha256[..12]}{(instance.Relax ? "-relaxed" : "")}-{form}{seed}.mps");
            if (!System.IO.File.Exists(path))
            {
                ModelFile.Write(content, path);
            }

            return path;
        }

        problem = new(() =>
        {
            var read = ModelFile.Read(store.PathOf(instance));
            read = instance.Relax ? read.Relax() : read;
            return seed == 0 ? read : Rearrangement.Shuffle(read, seed);
        });
        file = new(() => seed == 0 ? store.PathOf(instance) : Converted(Problem, "seed"));
        forPeers = new(() => Rearrangement.ForPeers(Problem) is var plain ? (plain, Converted(plain, "peer")) : default);
    }

    public Problem Problem => problem.Value;

    public string File => file.Value;

    public (Problem Problem, string File) ForPeers => forPeers.Value;
}
