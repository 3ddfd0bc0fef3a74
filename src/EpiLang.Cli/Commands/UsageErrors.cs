using System.CommandLine;
using System.CommandLine.Parsing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>Says what is wrong with a command line that did not parse, and what was probably meant.</summary>
internal static class UsageErrors
{
    /// <summary>The parser overlooks this if a later word is --help.</summary>
    public static bool StartsWithUnknownCommand(ParseResult parsed) =>
        parsed.Tokens is [{ Type: TokenType.Argument } first, ..] && !first.Value.StartsWith('-');

    public static EpiLangException Explain(ParseResult parsed)
    {
        // Without a command, nothing that follows can be judged.
        if (StartsWithUnknownCommand(parsed))
            return UnknownCommand(parsed.RootCommandResult.Command, parsed.Tokens[0].Value);

        var command = parsed.CommandResult.Command;
        if (command is RootCommand && parsed.UnmatchedTokens is [var first, ..])
            return FlagWithoutCommand(command, first);
        if (FindUnknownFlag(parsed) is { } flag)
            return NotTaken(command, flag);
        if (parsed.UnmatchedTokens is [var word, ..])
            return NotTaken(command, word);

        bool hasOnlyItsName = command is not RootCommand && parsed.Tokens.Count == 1;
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
        bool isModel = File.Exists(word) || Path.GetExtension(word).ToUpperInvariant() is ".EPI" or ".XML" or ".SBML";
        string remedy = isModel ? $"did you mean 'epilang run {word}'?" : SuggestCommand(root, word);
        return InputErrors.BadOption($"unknown command '{word}'", remedy);
    }

    /// <summary>The word may be misspelt, cut short as in "conv", or drawn out as in "fitting".</summary>
    private static string SuggestCommand(Command root, string word)
    {
        bool SharesStart(string name) =>
            name.StartsWith(word, StringComparison.OrdinalIgnoreCase)
            || word.StartsWith(name, StringComparison.OrdinalIgnoreCase);

        string[] names = [.. root.Subcommands.Select(command => command.Name)];
        var aliases = root.Subcommands.SelectMany(command => command.Aliases);
        var flags = root.Options.Select(option => option.Name);
        if (flags.Contains("--" + word))
            return $"did you mean '--{word}'?";

        string fallback = Array.FindAll(names, SharesStart) is [var only]
            ? $"did you mean '{only}'?"
            : $"the commands are {Wording.List(names)}";
        return Wording.Suggest(word, names.Concat(aliases), fallback);
    }

    private static EpiLangException FlagWithoutCommand(Command root, string flag)
    {
        const string fallback = "start with one, as in 'epilang run MODEL', or see 'epilang --help'";
        string remedy = Wording.Suggest(flag, root.Options.Select(option => option.Name), fallback);
        return InputErrors.BadOption($"there is no command before '{flag}'", remedy);
    }

    private static EpiLangException NotTaken(Command command, string word) =>
        InputErrors.BadOption($"'{command.Name}' does not take '{word}'", SuggestUse(command, word));

    private static string SuggestUse(Command command, string word)
    {
        if (word.Contains('='))
            return $"to change a value, write --set {word}";

        var flags = command.Options.Select(option => option.Name).ToList();
        bool isTable = Path.GetExtension(word).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx";
        return isTable && flags.Contains("--data")
            ? $"to fit this table, write --data {word}"
            : Wording.Suggest(word, flags, PointToHelp(command));
    }

    private static string PointToHelp(Command command) =>
        command is RootCommand ? "see 'epilang --help'" : $"see 'epilang {command.Name} --help'";
}
