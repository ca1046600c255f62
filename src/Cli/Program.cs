using System.Runtime.InteropServices;
using System.Text;
using StreamCarbon.Cli;

using var stop = new CancellationTokenSource();

// The first signal asks for an orderly end. A second one ends the process at once, which a project also survives.
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false)) { AutoFlush = !Console.IsOutputRedirected };
var terminal = new Terminal(Console.OpenStandardInput, output, Console.Error) { IsInteractive = !Console.IsErrorRedirected };
return await Tool.RunAsync(args, terminal, stop.Token);
