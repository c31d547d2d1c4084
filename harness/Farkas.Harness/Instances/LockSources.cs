using CsvHelper;
using CsvHelper.Configuration;

namespace Farkas.Harness.Instances;

/// <summary>Makes lock entries from a manifest or a folder of models, and gives them references.</summary>
internal static class LockSources
{
    public static Instance[] FromManifest(string path)
    {
        var layout = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            PrepareHeaderForMatch = header => header.Header.ToLowerInvariant(),
        };
        using var csv = new CsvReader(new StreamReader(path), layout);
        csv.Context.TypeConverterOptionsCache.GetOptions<ExpectedStatus>().EnumIgnoreCase = true;
        try
        {
            return [.. csv.GetRecords<Instance>()
                .Select(instance => instance with { Solve = instance.Solve is "" ? null : instance.Solve })];
        }
        catch (CsvHelperException error)
        {
            throw new InputException(path, csv.Parser.RawRow, error.Message.Split('\n')[0]);
        }
    }

    public static Instance[] FromFolder(string folder, string suite)
    {
        string[] files = [.. Directory.GetFiles(folder)
            .Where(file => ModelFile.ExtensionOf(file) is ".mps" or ".qps" or ".lp" or ".cbf" or ".gdx" or ".gms")
            .Order(StringComparer.Ordinal)];
        var namesakes = files.ToLookup(StemOf);
        return files.Length == 0
            ? throw new InputException(folder, 0, "there is no model in this folder")
            : Array.ConvertAll(files, file => new Instance
            {
                Suite = suite,
                Name = namesakes[StemOf(file)].Count() == 1 ? StemOf(file) : Path.GetFileName(file),
                File = Path.GetFileName(file),
                Url = Path.GetFullPath(file),
                Sha256 = Texts.Sha256Of(file),
                Class = ModelFile.ExtensionOf(file) == ".gms" ? "GAMS" : Instance.ClassOf(ModelFile.Read(file)),
            });
    }

    /// <summary>Takes references from MIPLIB's <c>.solu</c> format. A value that is only the best known is no reference.</summary>
    public static Instance[] WithSolu(Instance[] instances, string path)
    {
        var known = new Dictionary<string, (ExpectedStatus Status, double? Objective)>();
        foreach (var (index, line) in File.ReadLines(path).Index())
        {
            switch (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                case ["=opt=", var name, var text] when double.TryParse(
                    text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value):
                    known[name] = (ExpectedStatus.Optimal, value);
                    break;
                case [var tag and ("=inf=" or "=unbd="), var name, ..]:
                    known[name] = (tag == "=inf=" ? ExpectedStatus.Infeasible : ExpectedStatus.Unbounded, null);
                    break;
                case [] or [['#', ..], ..] or ["=best=" or "=bestdual=" or "=feas=" or "=unkn=", _, ..]:
                    break;
                default:
                    throw new InputException(
                        path, index + 1, "expected '=opt= NAME VALUE', or =inf=, =unbd=, =best=, =feas= or =unkn= and a name");
            }
        }

        return Array.ConvertAll(instances, instance => known.TryGetValue(instance.Name, out var entry)
            ? instance with { Status = entry.Status, Objective = entry.Objective, Source = Path.GetFileName(path) }
            : instance);
    }

    /// <summary>Gives an instance without a reference the answer of two or more peers, if no peer has another.</summary>
    public static Instance[] WithAgreement(Instance[] instances, IEnumerable<CellResult> results)
    {
        var answers = results
            .Where(result => result.Outcome is Outcome.Verified
                || (result.Outcome is Outcome.Unsolved && result.Claim is ExpectedStatus.Infeasible))
            .ToLookup(result => result.Instance);
        return Array.ConvertAll(instances, instance =>
        {
            CellResult[] found = [.. answers[instance.Name]];
            bool agree = instance.Status is ExpectedStatus.Unknown && found.Length >= 2
                && found.All(other => other.Claim == found[0].Claim
                && Math.Abs(other.Objective - found[0].Objective ?? 0) <= instance.Tolerance * Math.Max(
                    1, Math.Abs(found[0].Objective ?? 0)));
            return !agree ? instance : instance with
            {
                Status = found[0].Claim,
                Objective = found[0].Objective,
                Source = $"{string.Join(" and ", found.Select(result => result.Solver))} agree",
            };
        });
    }

    private static string StemOf(string file) =>
        Path.GetFileNameWithoutExtension(file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file[..^3] : file);
}
