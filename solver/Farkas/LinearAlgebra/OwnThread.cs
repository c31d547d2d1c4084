namespace Farkas.LinearAlgebra;

/// <summary>
/// Starts work on a thread of its own. The system refuses one under a cap on address space or on processes, which a
/// solve treats as a lack of memory.
/// </summary>
internal static class OwnThread
{
    public static Task Start(Action work) => TryStart(work) ?? throw new InsufficientMemoryException();

    /// <summary>Null if there is no thread to be had.</summary>
    public static Task? TryStart(Action work)
    {
        try
        {
            return Task.Factory.StartNew(
                work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (TaskSchedulerException)
        {
            return null;
        }
    }
}
