using System.CommandLine;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>The command line: picks the command, and turns whatever happens into a message and an exit code.</summary>
internal static class App
{
    public const int Done = 0,
        Interrupted = 130,
        Defect = 70;

    private const int BrokenPipe = 32;

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return Dispatch(args, terminal);
        }
        catch (EpiLangException failure)
        {
            terminal.Say(failure.Diagnostics);
            return (int)failure.Kind;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("interrupted");
            return Interrupted;
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            return Done;
        }
        catch (IOException error)
        {
            terminal.Say(
                InputErrors
                    .CannotWrite("standard output", error.Message.TrimEnd('.'), "free some space, or write elsewhere")
                    .Diagnostics
            );
            return (int)FailureKind.Options;
        }
        catch (OutOfMemoryException)
        {
            terminal.Say(
                InputErrors
                    .BadOption("there is not enough memory for this", "choose fewer columns, rows, strata or threads")
                    .Diagnostics
            );
            return (int)FailureKind.Numerics;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("EPILANG_DEBUG") is null)
        {
            terminal.Say(
                $"epilang failed in a way that it did not foresee ({error.GetType().Name}: {error.Message}).\nThis is a defect of epilang, not of your model. Please report it with the model and the command."
            );
            return Defect;
        }
    }

    private static int Dispatch(string[] args, Terminal terminal)
    {
        var root = new RootCommand(
            "Compartmental epidemic models: write the diagram once, and run, analyse, plot and fit it. Start with 'epilang new'."
        );
        // A short run would notice the time that building the other commands takes.
        foreach (var each in args is ["run", ..] ? [new RunCommand()] : AllCommands())
            root.Subcommands.Add(each);
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            throw Mistake(parsed);
        if (parsed.Action is null && parsed.CommandResult.Command is EpiCommand command)
            return command.Execute(new Arguments(parsed), terminal);

        using var text = new StringWriter();
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        terminal.Print(text.ToString());
        return Done;
    }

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

    private static EpiLangException Mistake(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string help = command is RootCommand ? "see 'epilang --help'" : $"see 'epilang {command.Name} --help'";
        string? flag = parsed
            .Tokens.Select(token => token.Value)
            .FirstOrDefault(word =>
                word.StartsWith("--", StringComparison.Ordinal) && command.Options.All(option => option.Name != word)
            );
        if ((flag ?? (parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null)) is not { } word)
            return InputErrors.BadOption(
                command is EpiCommand && parsed.Tokens.Count == 1
                    ? $"'{command.Name}' needs {Wording.List(command.Arguments.Select(argument => argument.Name))}"
                    : parsed.Errors[0].Message.TrimEnd('.'),
                help
            );
        if (command is RootCommand && flag is null)
            return InputErrors.BadOption(
                $"unknown command '{word}'",
                File.Exists(word)
                    ? $"did you mean 'epilang run {word}'?"
                    : Wording.Suggest(word, command.Subcommands.Select(each => each.Name), help)
            );
        return InputErrors.BadOption(
            $"'{command.Name}' does not take '{word}'",
            word.Contains('=')
                ? $"to change a value, write --set {word}"
                : Wording.Suggest(word, command.Options.Select(option => option.Name), help)
        );
    }
}
