using System.CommandLine;
using System.CommandLine.Invocation;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>The command line: picks the command, and turns whatever happens into a message and an exit code.</summary>
internal static class App
{
    private const string Description =
        "Compartmental epidemic models: write the diagram once, and run, analyse, plot and fit it. "
        + "Start with 'epilang new'.";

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

    private static int Dispatch(string[] args, Terminal terminal)
    {
        var root = new RootCommand(Description);

        // A short run would notice the time that building the other commands takes.
        EpiCommand[] commands = args is ["run", ..] ? [new RunCommand()] : AllCommands();
        foreach (var each in commands)
            root.Subcommands.Add(each);

        // A word that starts with @ is a file's name like any other, not a file of further arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, configuration);
        if (parsed.Action is ParseErrorAction || UsageErrors.StartsWithUnknownCommand(parsed))
            throw UsageErrors.Explain(parsed);
        if (parsed.Action is null && parsed.CommandResult.Command is EpiCommand command)
            return command.Execute(new ParsedArguments(parsed), terminal);

        PrintHelpOrVersion(parsed, terminal);
        return ExitCode.Done;
    }

    /// <summary>In the order of the help.</summary>
    private static EpiCommand[] AllCommands() =>
        [
            new RunCommand(),
            new CheckCommand(),
            new ShowCommand(),
            new AnalyzeCommand(),
            new ConvergeCommand(),
            new FitCommand(),
            new ReportCommand(),
            new ImportCommand(),
            new ExportCommand(),
            new MergeCommand(),
            new NewCommand(),
        ];

    private static void PrintHelpOrVersion(ParseResult parsed, Terminal terminal)
    {
        using var text = new StringWriter();
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        terminal.WriteResult(text.ToString());
    }
}
