using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>The command line: picks the command, and turns whatever happens into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return Dispatch(args, terminal);
        }
        catch (EpiLangException failure)
        {
            terminal.WriteMessage(failure.Diagnostics);
            return ExitCode.Of(failure.Kind);
        }
        catch (OperationCanceledException)
        {
            terminal.WriteMessage("interrupted");
            return ExitCode.Interrupted;
        }
        catch (IOException error) when (error.HResult == AtomicFile.BrokenPipe)
        {
            return ExitCode.Done;
        }
        catch (IOException error)
        {
            string cause = error.Message.TrimEnd('.');
            var failure = InputErrors.CannotWrite("standard output", cause, "free some space, or write elsewhere");
            terminal.WriteMessage(failure.Diagnostics);
            return ExitCode.Of(FailureKind.Options);
        }
        catch (OutOfMemoryException)
        {
            const string remedy = "choose fewer columns, rows, strata or threads";
            terminal.WriteMessage(InputErrors.BadOption("there is not enough memory for this", remedy).Diagnostics);
            return ExitCode.Of(FailureKind.Numerics);
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("EPILANG_DEBUG") is null)
        {
            terminal.WriteMessage(
                $"epilang failed in a way that it did not foresee ({error.GetType().Name}: {error.Message})."
            );
            terminal.WriteMessage(
                "This is a defect of epilang, not of your model. Please report it with the model and the command."
            );
            return ExitCode.Defect;
        }
    }

    /// <summary>In the order of the help. Each is built when it is reached, so 'run' waits for no other.</summary>
    public static IEnumerable<EpiCommand> Commands()
    {
        yield return new RunCommand();
        yield return new CheckCommand();
        yield return new ShowCommand();
        yield return new AnalyzeCommand();
        yield return new ConvergeCommand();
        yield return new FitCommand();
        yield return new ReportCommand();
        yield return new ImportCommand();
        yield return new ExportCommand();
        yield return new MergeCommand();
        yield return new NewCommand();
    }

    private static int Dispatch(string[] args, Terminal terminal)
    {
        var arguments = PlainParser.TryParse(args, Commands()) ?? FullParser.Parse(args, [.. Commands()], terminal);
        return arguments is null ? ExitCode.Done : arguments.Command.Execute(arguments, terminal);
    }
}
