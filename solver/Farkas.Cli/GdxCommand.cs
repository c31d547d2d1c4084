using System.CommandLine;

namespace Farkas.Cli;

/// <summary><c>farkas gdx</c>: turns the symbols of a GDX file into CSV tables and back.</summary>
internal static class GdxCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = new Argument<string>(
            "IN")
        { Description = "A .gdx file, a folder of .csv files, or one .csv file." };
        var target = new Argument<string?>("OUT")
        {
            Description = "A .gdx file, a folder for a table of each symbol, or with --symbol a .csv file. Without "
                + "it, text is shown.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var symbol = SolveCommand.Flag("--symbol", "NAME", "Take the records of this symbol only.");
        var compress = new Option<bool>("--compress") { Description = "Compress the .gdx file that is written." };
        var command = new Command("gdx", "Turn the symbols of a GDX file into CSV tables, or tables into a GDX file.")
        {
            source, target, symbol, compress,
        };
        command.SetAction(FarkasCommand.Interruptible(terminal, parsed =>
            Run(parsed.GetRequiredValue(source), parsed.GetValue(target), parsed.GetValue(symbol),
                parsed.GetValue(compress), terminal)));
        return command;
    }

    private static void Run(string source, string? target, string? name, bool compress, Terminal terminal)
    {
        string extension = ModelFile.ExtensionOf(target ?? "");
        if ((compress && extension != ".gdx") || (target is not null && (name is null) == (extension == ".csv")))
        {
            throw FarkasCommand.Usage(
                compress ? "--compress needs a .gdx file to write" : "--symbol and a .csv file to write go together");
        }

        foreach (string path in Directory.Exists(source) ? Directory.GetFiles(source, "*.csv") : [source])
        {
            terminal.Files.Reads(path, "the source");
        }

        terminal.Files.Writes(extension is ".gdx" or ".csv" ? target : null, "the result");
        if (target is null)
        {
            terminal.DeclareOutput("the result");
        }

        var file = Read(source);
        var symbol = name is null
            ? null
            : file.Find(name) ?? throw new InputException(source, 0, $"there is no symbol '{name}'");
        switch (target, symbol)
        {
            case (null, null):
                GdxTables.WriteSymbols(file, terminal.Output);
                break;
            case (null, not null):
                GdxTables.WriteRecords(file, symbol, terminal.Output);
                break;
            case (not null, not null):
                AtomicFile.WriteText(target, text => GdxTables.WriteRecords(file, symbol, text));
                break;
            case (not null, null) when extension == ".gdx":
                GdxWriter.Write(file, target, compress);
                break;
            default:
                GdxTables.Write(file, target!, terminal.Files);
                break;
        }
    }

    private static GdxFile Read(string path)
    {
        if (Directory.Exists(path) || ModelFile.ExtensionOf(path) == ".csv")
        {
            return GdxTablesReader.Read(path);
        }

        using var input = InputFile.Open(path);
        return GdxReader.Read(input);
    }
}
