namespace Farkas;

/// <summary>
/// Ends a step that has not answered a limit by itself. The work meter calls it about once a millisecond, so it reaches
/// every loop that charges its work. A limit first only shows in <see cref="SolveContext.StopReason"/>, which lets a
/// loop that asks finish in good order. Once the limit is overdue, the step is unwound to the nearest
/// <see cref="SolveContext.Try"/>.
/// </summary>
internal sealed class Watchdog(SolveContext context, Action? enclosing)
{
    public void Check()
    {
        enclosing?.Invoke();
        context.Memory.Measure(context.ElapsedSeconds);
        if (context.IsOverdue)
        {
            throw new OverdueException();
        }
    }
}

/// <summary>Unwinds a step. It never leaves the engine.</summary>
internal sealed class OverdueException() : Exception("a limit is overdue");
