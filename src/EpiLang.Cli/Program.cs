using System.Runtime.InteropServices;
using EpiLang.Cli.Commands;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Backend.Compiling;

if (args.Length > 1 && Environment.ProcessorCount > 1)
    new Thread(WarmUp.Run) { IsBackground = true }.Start();
using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return App.Run(args, Terminal.OfProcess(interruption.Token));

// Work that sees the token tidies up and ends by itself; any other is ended after a moment.
void Interrupt(PosixSignalContext context)
{
    context.Cancel = true;
    interruption.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(TimeSpan.FromSeconds(1.5));
        Environment.Exit(App.Interrupted);
    })
    {
        IsBackground = true,
    }.Start();
}
