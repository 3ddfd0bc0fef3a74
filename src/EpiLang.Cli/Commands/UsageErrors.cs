using System.CommandLine;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>Says what is wrong with a command line that did not parse, and what was probably meant.</summary>
internal static class UsageErrors
{
    public static EpiLangException Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (FindUnknownFlag(parsed) is { } flag)
            return NotTaken(command, flag);
        if (parsed.UnmatchedTokens is [var word, ..])
            return command is RootCommand ? UnknownCommand(command, word) : NotTaken(command, word);

        bool hasOnlyItsName = command is EpiCommand && parsed.Tokens.Count == 1;
        if (hasOnlyItsName)
        {
            string needed = Wording.List(command.Arguments.Select(argument => argument.Name));
            return InputErrors.BadOption($"'{command.Name}' needs {needed}", PointToHelp(command));
        }
        return InputErrors.BadOption(parsed.Errors[0].Message.TrimEnd('.'), PointToHelp(command));
    }

    private static string? FindUnknownFlag(ParseResult parsed)
    {
        var known = parsed.CommandResult.Command.Options.Select(option => option.Name).ToHashSet();
        var words = parsed.Tokens.Select(token => token.Value);
        return words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !known.Contains(word));
    }

    private static EpiLangException UnknownCommand(Command root, string word)
    {
        string remedy = File.Exists(word)
            ? $"did you mean 'epilang run {word}'?"
            : Wording.Suggest(word, root.Subcommands.Select(command => command.Name), PointToHelp(root));
        return InputErrors.BadOption($"unknown command '{word}'", remedy);
    }

    private static EpiLangException NotTaken(Command command, string word)
    {
        string remedy = word.Contains('=')
            ? $"to change a value, write --set {word}"
            : Wording.Suggest(word, command.Options.Select(option => option.Name), PointToHelp(command));
        return InputErrors.BadOption($"'{command.Name}' does not take '{word}'", remedy);
    }

    private static string PointToHelp(Command command) =>
        command is RootCommand ? "see 'epilang --help'" : $"see 'epilang {command.Name} --help'";
}
