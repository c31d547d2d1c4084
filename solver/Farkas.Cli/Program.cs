using System.Runtime.InteropServices;
using System.Text;

namespace Farkas.Cli;

/// <summary>Connects the command to its process: the best native build, the standard streams, and Ctrl-C.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        NativeBuilds.HandOverToBest(arguments);
        using var interruption = new CancellationTokenSource();
        var encoding = new UTF8Encoding(false);
        using var output = new StreamWriter(Console.OpenStandardOutput(), encoding) { AutoFlush = true };
        using var error = new StreamWriter(Console.OpenStandardError(), encoding) { AutoFlush = true };
        var terminal = new Terminal(Console.OpenStandardInput, output, error, interruption.Token);

        // The first signal asks a running solve for its best point. Any other ends the process as usual.
        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = terminal.IsSolving && !interruption.IsCancellationRequested;
            interruption.Cancel();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        return FarkasCommand.Run(arguments, terminal);
    }
}
