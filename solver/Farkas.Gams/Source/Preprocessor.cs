namespace Farkas.Gams;

/// <summary>
/// Dollar control. It hands the scanner one line of statements at a time and obeys the directives between them, so that
/// a directive sees the symbols declared above it. It also echoes the source into the listing.
/// </summary>
internal sealed class Preprocessor
{
    private readonly Job job;
    private readonly SourceStack sources;
    private readonly GdxDirectives gdx;
    private readonly FileDirectives files;
    private readonly Conditions conditions;
    private readonly Variables variables;
    private readonly LineCleaner cleaner = new();
    private readonly Macros macros = new();

    /// <summary>The lines of an <c>$onPut</c> block that the scanner has yet to take.</summary>
    private readonly Queue<SourceLine> pending = [];
    private bool skipsNextLine;

    public Preprocessor(Job job, TextInput input)
    {
        this.job = job;
        sources = new SourceStack(job);
        gdx = new GdxDirectives(job);
        files = new FileDirectives(job, sources);
        conditions = new Conditions(job, gdx, macros);
        variables = new Variables(job, sources, conditions);
        sources.Start(input);
        foreach (var (name, value) in job.Host.Parameters.Variables)
        {
            sources.Current.Scoped[name] = value;
        }
    }

    /// <summary>Whether <c>$terminate</c> has ended the run, so that nothing is executed.</summary>
    public bool HasTerminated { get; private set; }

    private Switches Switches
    {
        get => sources.Current.Switches;
        set => sources.Current.Switches = value;
    }

    public SourceLine? NextLine()
    {
        while (pending.Count == 0 && !job.Diagnostics.IsFull && sources.Files.Count > 0)
        {
            try
            {
                if (sources.Current.NextLine() is not { } line)
                {
                    LeaveFile();
                }
                else if (Process(line) is { } statement)
                {
                    return statement;
                }
            }
            catch (GamsException error)
            {
                job.Diagnostics.Add(error);
            }
        }

        return pending.TryDequeue(out var put) ? put : null;
    }

    /// <summary>
    /// Ends the compilation: writes the GDX file that is still open, and names the parameters that had no use.
    /// </summary>
    public void Finish(Place origin)
    {
        gdx.Close();
        foreach (string name in job.Diagnostics.Count == 0 ? variables.Unread : [])
        {
            job.Listing.Warn(origin, $"the program does not use --{name}");
        }
    }

    private void LeaveFile()
    {
        bool isOpen = sources.Current.Branches.TryPeek(out var branch);
        sources.Leave();
        if (isOpen)
        {
            throw branch.Place.Error("this $ifThen has no $endIf");
        }
    }

    private SourceLine? Process(SourceLine line)
    {
        Echo(line);
        if (line.Text.StartsWith(Switches.CommentMark) || (skipsNextLine && !string.IsNullOrWhiteSpace(line.Text)))
        {
            skipsNextLine &= line.Text.StartsWith(Switches.CommentMark);
            return null;
        }

        var place = new Place(line, 0);
        string text = sources.Current.IsActive ? variables.Substitute(line) : line.Text;
        while (sources.Files.Count > 0 && Directive.Find(text, Switches, place) is { } directive)
        {
            text = Obey(directive);
        }

        if (text.Length == 0 || !sources.Current.IsActive || text.StartsWith(Switches.CommentMark)
            || string.IsNullOrWhiteSpace(text = cleaner.Clean(text, Switches)))
        {
            return null;
        }

        string? expanded;
        while ((expanded = Switches.ExpandsMacros ? macros.Expand(text, place) : text) is null)
        {
            var next = sources.Current.NextLine() ?? throw place.Error("the arguments of this macro do not end");
            text += next.Text.StartsWith(Switches.CommentMark)
                ? ""
                : $" {cleaner.Clean(variables.Substitute(next), Switches)}";
        }

        return line with { Text = expanded };
    }

    private void Echo(SourceLine line)
    {
        if (Switches.Echoes)
        {
            job.Host.Listing?.WriteLine($"{line.Number,5}  {line.Text}".TrimEnd());
        }
    }

    /// <summary>Obeys a directive, and returns what is left of its line to be processed.</summary>
    private string Obey(Directive directive)
    {
        string name = directive.Name;
        if (name is "ifthen" or "iftheni" or "ifthene" or "elseif" or "elseifi" or "elseife" or "else" or "endif")
        {
            return Branch(directive);
        }

        if (TryTakeBlock(directive, sources.Current.IsActive) || !sources.Current.IsActive)
        {
            return "";
        }
        else if (name is "if" or "ifi" or "ife")
        {
            return Choose(directive);
        }
        else if ((name is "single" or "double" or "eject" ? Switches : Switches.After(name)) is { } changed)
        {
            // Several switches may share a line.
            Switches = changed;
            return directive.WithoutComments().Rest is [>= 'A' and <= 'z' or '$', ..]
                ? Switches.DirectiveMark + directive.Rest.TrimStart('$')
                : "";
        }
        else if (TrySetting(directive))
        {
            // So may settings. Any other words after one are a remark.
            string next = Switches.DirectiveMark + directive.Rest;
            bool goesOn = Directive.Find(next, Switches, directive.Place) is { Name: var word }
                && (word is "eolcom" or "inlinecom" or "mincol" or "maxcol" || Switches.After(word) is not null);
            return goesOn ? next : "";
        }
        else if (!variables.TryObey(directive) && !files.TryObey(directive) && !gdx.TryObey(directive))
        {
            return Act(directive);
        }

        return "";
    }

    /// <summary>A condition governs the rest of its line or, if that is empty, the next line.</summary>
    private string Choose(Directive directive)
    {
        if (conditions.Holds(directive.Name[2..], directive, variables))
        {
            return directive.Rest;
        }

        skipsNextLine = directive.Rest.Length == 0;
        return "";
    }

    /// <summary>Returns the rest of the line, which counts if the lines after it do.</summary>
    private string Branch(Directive directive)
    {
        var (branches, wasSubstituted) = (sources.Current.Branches, sources.Current.IsActive);
        bool settled = directive.Name[0] == 'i' ? !sources.Current.IsActive
            : branches.TryPop(out var branch) ? branch.Settled
            : throw directive.Error($"${directive.Name} has no $ifThen");
        bool ends = directive.Name == "endif";
        if (!ends)
        {
            branches.Push(new Branch(directive.Place, Active: false, settled));
        }

        if (ends ? !sources.Current.IsActive : settled)
        {
            return "";
        }

        directive.Rest = wasSubstituted
            ? directive.Rest
            : variables.Substitute(directive.Place.Line with { Text = directive.Rest }).Trim();
        if (!ends && (directive.Name == "else" || conditions.Holds(directive.Name[6..], directive, variables)))
        {
            branches.Push(branches.Pop() with { Active = true, Settled = true });
        }

        return sources.Current.IsActive ? directive.Rest : "";
    }

    /// <summary>
    /// Takes the lines of a block of text up to the directive that closes it, and uses them if they count.
    /// </summary>
    private bool TryTakeBlock(Directive directive, bool counts)
    {
        string? kind = ((string[])["text", "echo", "put", "embeddedcode"])
            .FirstOrDefault(stem => ((string[])["", "s", "v"]).Any(ending => directive.Name == $"on{stem}{ending}"));
        if (kind is null)
        {
            return false;
        }

        var lines = new List<SourceLine>();
        bool substitutes = counts && (kind == "echo" ? directive.Name != "onechov" : directive.Name == "onputs");
        while (true)
        {
            var line = sources.Current.NextLine() ?? throw directive.Error($"this ${directive.Name} has no $off{kind}");
            Echo(line);
            if (Directive.Find(line.Text.TrimStart(), Switches, default)?.Name.StartsWith(
                $"off{kind}", StringComparison.Ordinal) == true)
            {
                break;
            }

            lines.Add(substitutes ? line with { Text = variables.Substitute(line) } : line);
        }

        UseBlock(counts ? kind : "text", directive, lines);
        return true;
    }

    private void UseBlock(string kind, Directive directive, List<SourceLine> lines)
    {
        switch (kind)
        {
            case "echo":
                var (file, appends) = directive.WithoutComments().TakeRedirection()
                    ?? throw directive.Error("$onEcho needs > and a file");
                job.Files.WriteText(
                    file, string.Concat(lines.Select(line => $"{line.Text}\n")), appends, directive.Place);
                break;
            case "put":
                lines.ForEach(line => pending.Enqueue(line with { Text = "put;", PutText = line.Text }));
                break;
            case "embeddedcode":
                sources.LeaveAll();
                throw directive.Error(
                    $"embedded code needs GAMS's link to {directive.TakeArgument().Split(':')[0]}, which Farkas does "
                        + "not have");
        }
    }

    private bool TrySetting(Directive directive)
    {
        var changed = directive.Name switch
        {
            "eolcom" => Switches with { EndOfLineMark = directive.TakeMark(), EndOfLineOn = true },
            "inlinecom" =>
                Switches with { InlineMarks = (directive.TakeMark(), directive.TakeMark()), InlineOn = true },
            "comment" => Switches with { CommentMark = directive.TakeMark()[0] },
            "dollar" => Switches with { DirectiveMark = directive.TakeMark()[0] },
            "maxcol" => Switches with { LastColumn = directive.TakeWholeNumber(1) },
            "mincol" => Switches with { FirstColumn = directive.TakeWholeNumber(1) },
            "tabin" => Switches with { TabWidth = Math.Min(directive.TakeWholeNumber(1), byte.MaxValue) },
            _ => null,
        };
        Switches = changed ?? Switches;
        return changed is not null;
    }

    /// <summary>Obeys one of the remaining directives, and returns what is left of its line.</summary>
    private string Act(Directive directive)
    {
        string text = Directive.Unquote(directive.Rest);
        switch (directive.Name)
        {
            case "hidden" or "remark" or "lines" or "stars" or "version" or "maxgoto" or "use999":
            case "hide" or "protect" or "expose" or "purge":
                break;
            case "phantom":
                job.Symbols.Phantom = job.Symbols.Intern(directive.TakeArgument());
                break;
            case "label":
                directive.TakeArgument();
                return directive.Rest is ['$', ..] or [.., ';'] ? directive.Rest : "";
            case "goto":
                sources.GoTo(directive.TakeArgument(), directive.Place);
                break;
            case "title" or "stitle":
                job.Title = directive.Name == "title" ? text : job.Title;
                job.Host.Listing?.Write(Switches.Echoes ? "" : $"{directive.Rest}\n");
                break;
            case "log":
                job.Host.Log?.WriteLine(text);
                break;
            case "macro":
                DefineMacro(directive);
                break;
            case "clear" or "kill":
                Clear(directive);
                break;
            case "clearerror" or "clearerrors":
                job.Diagnostics.Clear();
                break;
            case "warning":
                job.Listing.Warn(directive.Place, text);
                break;
            case "error":
                throw directive.Error($"$error: {text}");
            case "exit":
                sources.Leave();
                break;
            case "stop" or "terminate" or "abort":
                sources.LeaveAll();
                HasTerminated = directive.Name != "stop";
                return directive is { Name: "abort", Suffix: not "noerror" } ? throw directive.Error(
                    $"$abort: {text}") : "";
            case "calltool" or "hiddencalltool" when job.Shell.TryRunBuiltIn($"gamstool {text}", directive.Place):
                break;
            case "calltool" or "hiddencalltool" or "funclibin":
                sources.LeaveAll();
                throw directive.Error(
                    $"${directive.Name} needs GAMS's '{directive.TakeArgument()}', which Farkas does not have");
            default:
                throw directive.Error(directive.Name == "offtext"
                    ? "$offText has no $onText"
                    : $"the directive ${directive.Name} is not supported");
        }

        return "";
    }

    /// <summary>A backslash at the end of a line continues the definition.</summary>
    private void DefineMacro(Directive directive)
    {
        string text = cleaner.Clean(directive.Rest, Switches).TrimEnd();
        while (text.EndsWith('\\') && sources.Current.NextLine() is { } next)
        {
            Echo(next);
            string more = cleaner.Clean(variables.Substitute(next), Switches).TrimEnd();

            // A line of the definition may stand under a condition of its own.
            more = Directive.Find(more, Switches, directive.Place) is { Name: "if" or "ifi" or "ife" } choice
                ? (Choose(choice) is { Length: > 0 } chosen ? chosen : "\\")
                : more;
            text = $"{text[..^1].TrimEnd('&')} {more.TrimStart()}";
        }

        macros.Define(text, directive.Place);
    }

    private void Clear(Directive directive)
    {
        foreach (string name in directive.WithoutComments()
            .Rest.Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries))
        {
            var symbol = job.Symbols.Find(name) as IndexedSymbol
                ?? throw directive.Error($"'{name}' is not a symbol with data");
            symbol.Clear();
            symbol.IsDefined = directive.Name == "clear";
        }
    }
}
