namespace Farkas.Gams;

/// <summary>
/// The reserved words. One that starts a statement also ends the statement before it, which is why semicolons are often
/// optional.
/// </summary>
internal static class Keywords
{
    private static readonly HashSet<string> Declarations = Words(
        "set sets singleton alias acronym acronyms scalar scalars parameter parameters table variable variables "
            + "equation equations "
        + "model models file files free positive nonnegative negative binary integer sos1 sos2 semicont semiint");

    private static readonly HashSet<string> Commands = Words(
        "solve display option options loop if while for repeat abort put putclose putpage puttl puthd put_utility "
            + "put_utilities putclear puttitle putheader "
        + "execute execute_load execute_loaddc execute_loadpoint execute_loadhandle execute_unload execute_unloaddi "
        + "embeddedcode");

    private static readonly HashSet<string> BlockEnds = Words("else elseif until endloop endif endwhile endfor");

    private static readonly HashSet<string> Others = Words(
        "all and or xor not using sum prod smin smax ord card yes no inf eps na");

    public static bool StartsDeclaration(ReadOnlySpan<char> word) =>
        Declarations.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);

    public static bool StartsStatement(ReadOnlySpan<char> word) =>
        StartsDeclaration(word) || Commands.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);

    public static bool EndsBlock(ReadOnlySpan<char> word) =>
        BlockEnds.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);

    public static bool IsReserved(string word) => StartsStatement(word) || EndsBlock(word) || Others.Contains(word);

    private static HashSet<string> Words(string list) => new(list.Split(' '), StringComparer.OrdinalIgnoreCase);
}
