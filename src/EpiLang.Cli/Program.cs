using System.Runtime.InteropServices;
using EpiLang.Cli.Commands;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;

// Work that sees the cancellation tidies up and ends by itself. Any other is ended after this long.
var gracePeriod = TimeSpan.FromSeconds(1.5);

bool mayCompileModel = args.Length > 1;
if (mayCompileModel && Environment.ProcessorCount > 1)
{
    new Thread(WarmUpLibraries) { IsBackground = true }.Start();
    new Thread(() => WarmUp.RunToyModel(Stream.Null)) { IsBackground = true }.Start();
}

using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return App.Run(args, Terminal.OfProcess(interruption.Token));

static void WarmUpLibraries()
{
    WarmUp.ParseAndEmit();

    // The first write to the console would otherwise wait for it to set itself up.
    if (Console.IsOutputRedirected)
        Console.Out.Flush();
}

void Interrupt(PosixSignalContext context)
{
    context.Cancel = true;
    interruption.Cancel();
    new Thread(ExitAfterGracePeriod) { IsBackground = true }.Start();
}

void ExitAfterGracePeriod()
{
    Thread.Sleep(gracePeriod);
    Environment.Exit(ExitCode.Interrupted);
}
