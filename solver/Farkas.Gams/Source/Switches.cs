namespace Farkas.Gams;

/// <summary>What a further data statement does to a symbol that has data.</summary>
internal enum MoreData
{
    Refused,
    Merges,
    Replaces,
}

/// <summary>
/// The settings of dollar control under which a line is read. An included file starts with those of its parent, and
/// its changes end with it unless <c>$onGlobal</c> holds.
/// </summary>
internal sealed record Switches
{
    /// <summary>Switches about GAMS's listing and its maps, or that allow what is always allowed here.</summary>
    private static readonly HashSet<string> WithoutEffect =
    [
        .. ("upper symxref symlist uellist uelxref include dollar digit empty undf recurse uni embedded verbatim log "
            + "fold mixed externalinput externaloutput implicitassign suffixdlvars suffixalgebravars dotscale expand "
            + "local sparse ecimplicitload").Split(' '),
    ];

    public static Switches Initial { get; } = new();

    public bool IsGlobal { get; init; }

    public bool Echoes { get; init; } = true;

    public bool ExpandsMacros { get; init; } = true;

    /// <summary>Whether commas part the labels and values of data.</summary>
    public bool Delimited { get; init; }

    public MoreData MoreData { get; init; }

    public bool ZeroIsEps { get; init; }

    /// <summary>Whether <c>ord</c> and lags need an ordered set.</summary>
    public bool RequiresOrder { get; init; } = true;

    /// <summary>Whether a variable outside an equation means its level.</summary>
    public bool ImpliesLevel { get; init; }

    /// <summary>
    /// Whether blocks are written with <c>do</c>, <c>then</c> and <c>endloop</c> instead of brackets.
    /// </summary>
    public bool EndsBlocksByWord { get; init; }

    /// <summary>Whether <c>$load</c> drops what is outside a domain, and does not refuse it.</summary>
    public bool FiltersLoads { get; init; } = true;

    public bool ChecksErrorLevel { get; init; }

    /// <summary>Whether a label or an index outside a domain is an error, which <c>$onWarning</c> waives.</summary>
    public bool ChecksDomains { get; init; } = true;

    /// <summary>Whether a second member in the data of a singleton set is an error, and not just dropped.</summary>
    public bool HasStrictSingletons { get; init; } = true;

    public char CommentMark { get; init; } = '*';

    public char DirectiveMark { get; init; } = '$';

    public int TabWidth { get; init; } = 8;

    public int FirstColumn { get; init; } = 1;

    public int LastColumn { get; init; } = int.MaxValue;

    public string EndOfLineMark { get; init; } = "!!";

    public bool EndOfLineOn { get; init; }

    public (string Open, string Close) InlineMarks { get; init; } = ("/*", "*/");

    public bool InlineOn { get; init; }

    public bool NestsComments { get; init; }

    /// <summary>
    /// These settings after a directive such as <c>onEps</c>, in lower case, or null if it is no switch.
    /// </summary>
    public Switches? After(string directive)
    {
        bool on = directive.StartsWith("on", StringComparison.Ordinal);
        return (on ? directive[2..] : directive.StartsWith("off", StringComparison.Ordinal)
            ? directive[3..]
            : "") switch
        {
            "global" => this with { IsGlobal = on },
            "listing" => this with { Echoes = on },
            "macro" => this with { ExpandsMacros = on },
            "delim" => this with { Delimited = on },
            "multi" => this with { MoreData = on ? MoreData.Merges : MoreData.Refused },
            "multir" => this with { MoreData = on ? MoreData.Replaces : MoreData.Refused },
            "eps" => this with { ZeroIsEps = on },
            "order" => this with { RequiresOrder = on },
            "dotl" => this with { ImpliesLevel = on },
            "end" => this with { EndsBlocksByWord = on },
            "filtered" => this with { FiltersLoads = on },
            "checkerrorlevel" => this with { ChecksErrorLevel = on },
            "warning" => this with { ChecksDomains = !on },
            "strictsingleton" => this with { HasStrictSingletons = on },
            "eolcom" => this with { EndOfLineOn = on },
            "inline" => this with { InlineOn = on },
            "nestcom" => this with { NestsComments = on },
            "margin" => on ? this : this with { FirstColumn = 1, LastColumn = int.MaxValue },
            var name => WithoutEffect.Contains(name) ? this : null,
        };
    }
}
