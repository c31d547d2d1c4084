namespace Farkas.Options;

/// <summary>The choice of optimizer, its limits, and what is reported with the answer.</summary>
internal sealed record GeneralOptions
{
    [Option("MSK_IPAR_OPTIMIZER", "The optimizer to use. FREE chooses from the problem's class and structure.")]
    public Optimizer Optimizer { get; init; }

    [Option(OptionFile.SecondaryFileOption, "A further option file, which is read at the point where this is set.")]
    public string SecondaryFile { get; init; } = "";

    [Option("MSK_DPAR_OPTIMIZER_MAX_TIME", "The time limit in seconds. A negative value means none.")]
    public double MaxTime { get; init; } = -1;

    [Option("MSK_IPAR_INTPNT_NUM_THREADS", "The number of threads. The farkas command uses every core unless this is set.", Minimum = 1, Maximum = 1024)]
    public int Threads { get; init; } = 1;
}
