using System.CommandLine;
using System.CommandLine.Invocation;
using EpiLang.Cli.Terminals;

namespace EpiLang.Cli.Commands;

/// <summary>Reads any command line with System.CommandLine, which also writes the help.</summary>
internal static class FullParser
{
    private const string Description =
        "Compartmental epidemic models: write the diagram once, and run, analyse, plot and fit it. "
        + "Start with 'epilang new'.";

    /// <summary>Returns null if the help or the version was asked for, and has been printed.</summary>
    /// <exception cref="EpiLangException">The command line is wrong.</exception>
    public static ParsedArguments? Parse(string[] args, List<EpiCommand> commands, Terminal terminal)
    {
        var root = new RootCommand(Description);
        foreach (var each in commands)
            root.Subcommands.Add(Declare(each));

        // A word that starts with @ is a file's name like any other, not a file of further arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, configuration);
        if (parsed.Action is ParseErrorAction || UsageErrors.StartsWithUnknownCommand(parsed))
            throw UsageErrors.Explain(parsed);

        var chosen = commands.Find(each => each.Name == parsed.CommandResult.Command.Name);
        if (parsed.Action is null && chosen is not null)
            return new ParsedArguments(chosen, GivenValues(parsed));

        PrintHelpOrVersion(parsed, terminal);
        return null;
    }

    private static Command Declare(EpiCommand command)
    {
        var declared = new Command(command.Name, command.Description);
        if (command.Alias is not null)
            declared.Aliases.Add(command.Alias);

        foreach (var parameter in command.Parameters)
        {
            if (parameter.IsFlag)
                declared.Options.Add(DeclareFlag(parameter));
            else
                declared.Arguments.Add(DeclareArgument(parameter));
        }
        return declared;
    }

    private static Option DeclareFlag(CommandParameter flag)
    {
        Option option = flag.Kind switch
        {
            ParameterKind.Switch => new Option<bool>(flag.Name),
            ParameterKind.RepeatableFlag => new Option<string[]>(flag.Name),
            _ => new Option<string>(flag.Name),
        };
        option.HelpName = flag.ValueName;
        option.Description = flag.Help;
        return option;
    }

    private static Argument DeclareArgument(CommandParameter parameter)
    {
        string name = parameter.Name;
        Argument argument = parameter.Kind switch
        {
            ParameterKind.OptionalArgument => new Argument<string>(name) { Arity = ArgumentArity.ZeroOrOne },
            ParameterKind.OneOrMoreArguments => new Argument<string[]>(name) { Arity = ArgumentArity.OneOrMore },
            _ => new Argument<string>(name),
        };
        argument.Description = parameter.Help;
        return argument;
    }

    private static Dictionary<string, string[]> GivenValues(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var given = new Dictionary<string, string[]>();
        foreach (var option in command.Options)
        {
            if (parsed.GetResult(option) is { Implicit: false } result)
                given[option.Name] = [.. result.Tokens.Select(token => token.Value)];
        }
        foreach (var argument in command.Arguments)
        {
            if (parsed.GetResult(argument) is { } result)
                given[argument.Name] = [.. result.Tokens.Select(token => token.Value)];
        }
        return given;
    }

    private static void PrintHelpOrVersion(ParseResult parsed, Terminal terminal)
    {
        using var text = new StringWriter();
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        terminal.WriteResult(text.ToString());
    }
}
