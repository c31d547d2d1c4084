namespace Farkas.Gams;

/// <summary>The directives that include a file, write a line to one, or start a program.</summary>
internal sealed class FileDirectives(Job job, SourceStack sources)
{
    public bool TryObey(Directive directive)
    {
        switch (directive.Name)
        {
            case "include":
                // A name may hold blanks without quotes.
                string whole = directive.WithoutComments().Rest.TrimEnd(';', ' ');
                string name = job.Files.Locate(whole, ".gms", directive.Place) is null ? directive.TakeArgument()
                    .TrimEnd(';') : whole;
                sources.Include(job.Files.Require(name, ".gms", directive.Place), null, directive.Place);
                break;
            case "batinclude":
                IncludeBatch(directive, null);
                break;
            case "libinclude" or "sysinclude":
                IncludeBatch(directive, $"{directive.Name[..3]}incdir");
                break;
            case "echo" or "echon":
                Echo(directive);
                break;
            case "call" or "hiddencall" or "callasync" or "callasyncic" or "callasyncnc":
                Call(directive);
                break;
            default:
                return false;
        }

        return true;
    }

    private void IncludeBatch(Directive directive, string? folderParameter)
    {
        List<string> arguments = [directive.WithoutComments().TakeArgument().TrimEnd(';')];
        while (directive.Rest.Length > 0)
        {
            arguments.Add(directive.TakeArgument(keepQuotes: directive.Rest[0] == '\''));
        }

        string? folder = folderParameter is null ? null : job.Host.Parameters[folderParameter];
        if (folder is "" && !Path.IsPathRooted(arguments[0]))
        {
            throw directive.Error(
                $"'{arguments[0]}' belongs to GAMS's library of include files; name its folder with "
                    + $"{folderParameter}=FOLDER");
        }

        sources.Include(
            job.Files.Require(arguments[0], ".gms", directive.Place, folder), [.. arguments], directive.Place);
    }

    private void Echo(Directive directive)
    {
        var target = directive.TakeRedirection();
        string text = Directive.Unquote(directive.Rest) + (directive.Name == "echo" ? "\n" : "");
        if (target is var (file, appends))
        {
            job.Files.WriteText(file, text, appends, directive.Place);
        }
        else
        {
            job.Host.Log?.Write(text);
        }
    }

    /// <summary>
    /// What follows a call depends on it, so compilation ends where one is refused or fails its check.
    /// </summary>
    private void Call(Directive directive)
    {
        string command = directive.Rest is ['"' or '\'', ..]
            ? $"{directive.WithoutComments().TakeArgument()} {directive.Rest}"
            : directive.Rest;
        bool mustSucceed = directive.Suffix == "checkerrorlevel" || directive.Place.Line.Switches.ChecksErrorLevel;
        try
        {
            job.Shell.Run($"${directive.Name}", command, mustSucceed, directive.Place);
        }
        catch (GamsException)
        {
            sources.LeaveAll();
            throw;
        }
    }
}
