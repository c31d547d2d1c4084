namespace Farkas.Gams;

/// <summary>
/// Runs the statements by which a program deals with the world: GDX files, other programs and put_utility.
/// </summary>
internal sealed class Exchange(Job job, PutFiles puts)
{
    /// <summary>The files that put_utility has named for the statements that name none.</summary>
    private string? input;
    private string? output;

    public void Execute(ExchangeStatement statement)
    {
        switch (statement)
        {
            case CommandStatement command:
                job.Shell.Run("execute", command.Command, command.MustSucceed, command.Place);
                break;
            case LoadStatement load:
                Load(load);
                break;
            case UnloadStatement unload:
                var unloader = new GdxUnloader(job);
                unloader.Add(unload.Items, unload.Place);
                unloader.Write(unload.File ?? output ?? throw unload.Place.Error("no GDX file is named"), unload.Place);
                break;
            case UtilityStatement utility:
                var lines = puts.LinesOf(utility.Items);
                if (lines[0].Equals("solver", StringComparison.OrdinalIgnoreCase))
                {
                    job.Listing.Note(utility.Place, "put_utility 'solver' is passed over: Farkas solves every model");
                    break;
                }

                for (int line = 0; line < lines.Count && lines[line].Length > 0; line += 2)
                {
                    Obey(lines[line], lines.ElementAtOrDefault(line + 1) ?? "", utility.Place);
                }

                break;
        }
    }

    private void Load(LoadStatement load)
    {
        var loader = new GdxLoader(
            job, load.File ?? input ?? throw load.Place.Error("no GDX file is named"), load.Place);
        var items = load.Items.Length > 0 ? load.Items : loader.Matches(load.Place).Where(item => load.Rules.TakesPoint
            ? item.Symbol is VariableSymbol or EquationSymbol
            : item.Symbol is not SetSymbol { IsUsedAsDomain: true });
        foreach (var item in items.ToList())
        {
            loader.Load(item, load.Rules);
        }
    }

    private void Obey(string command, string argument, Place place)
    {
        switch (command.ToLowerInvariant().Split('.'))
        {
            case ["exec" or "shell", .. var suffix]:
                job.Shell.Run($"put_utility '{command}'", argument, suffix is ["checkerrorlevel"], place);
                break;
            case ["gdxin"]:
                input = argument;
                break;
            case ["gdxout"]:
                output = argument;
                break;
            case ["ren"]:
                puts.Rename(argument, place);
                break;
            case ["inc"]:
                using (var text = new TextInput(job.Files.Open(job.Files.Require(argument, "", place))))
                {
                    puts.Copy(SourceFile.LinesOf(text), place);
                }

                break;
            case [("log" or "msg" or "msglog" or "title" or "click" or "stdout" or "stderr"
                or "winmsg") and var target]:
                job.Host.Log?.Write(target == "msg" ? "" : argument + job.Host.Log.NewLine);
                job.Host.Listing?.Write(target is "msg" or "msglog" ? $"\n**** {argument}\n" : "");
                break;
            default:
                throw place.Error($"put_utility '{command}' is not supported");
        }
    }
}
