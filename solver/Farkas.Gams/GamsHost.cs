namespace Farkas.Gams;

/// <summary>What a program runs against, and what it may do there.</summary>
internal sealed record GamsHost(Func<GamsSolve, Solution> Solve)
{
    public TextWriter? Listing { get; init; }

    public TextWriter? Log { get; init; }

    /// <summary>Where warnings go, each as <c>file:line: cause</c>. They are in the listing too.</summary>
    public Action<string>? Warn { get; init; }

    public string WorkingDirectory { get; init; } = ".";

    /// <summary>
    /// Without this, as in a replay, the files that a program writes stay in memory, where it can read them.
    /// </summary>
    public bool WritesFiles { get; init; }

    /// <summary>
    /// Whether <c>$call</c>, <c>execute</c> and their like may start programs. They then need real files.
    /// </summary>
    public bool StartsPrograms { get; init; }

    /// <summary>
    /// Whether kinks, and products far from the origin, get helper variables. The first release gave them none, and its
    /// answers are replayed without.
    /// </summary>
    public bool Restates { get; init; } = true;

    public GamsParameters Parameters { get; init; } = new([]);

    public CancellationToken Cancellation { get; init; }

    /// <summary>The files of the command that runs the program, which the program must leave alone.</summary>
    public CommandFiles? Files { get; init; }
}
