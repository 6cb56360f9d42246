using System.Runtime.InteropServices;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Cli.Hosting;

/// <summary>
/// The first Ctrl-C asks for the best result so far. A second one, or a termination, ends the process without litter.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = signal.Signal == PosixSignal.SIGINT && !source.IsCancellationRequested;
        if (signal.Cancel)
        {
            source.Cancel();
            return;
        }

        OutputFile.DiscardUnfinished();
        if (!Console.IsErrorRedirected)
            Console.Error.Write("\e[?25h");
    }
}
