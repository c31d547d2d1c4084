namespace Farkas.Logging;

/// <summary>Warnings, up to their level and number, and the steps taken after a failed check.</summary>
internal sealed class WarningLog(LogWriter log) : ILogSection
{
    private int count;

    public void Write(ProgressEvent progress)
    {
        switch (progress)
        {
            case Warning warning when warning.Level <= log.Options.WarningLevel && count++ < log.Options.MaxWarnings:
                log.Line($"Warning: {warning.Text}.");
                break;
            case Recovery recovery:
                log.Line($"No answer has passed the check on the original problem: {recovery.Remedy}.");
                break;
            case SolveFinished when count > log.Options.MaxWarnings:
                log.Line($"Warnings not shown: {count - log.Options.MaxWarnings}.");
                break;
        }
    }
}
