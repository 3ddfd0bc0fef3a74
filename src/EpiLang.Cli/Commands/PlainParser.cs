namespace EpiLang.Cli.Commands;

/// <summary>
/// Reads a command line that is correct and plainly written, as in "run sir.epi --to 50". Loading System.CommandLine
/// takes about a tenth of a short run, so it is kept for everything else: see <see cref="FullParser"/>.
/// </summary>
internal static class PlainParser
{
    /// <summary>Returns null for a mistake, a request for help, or a form such as --to=50 or --from -7.</summary>
    public static ParsedArguments? TryParse(string[] args, IEnumerable<EpiCommand> commands)
    {
        if (args.Length == 0)
            return null;

        var command = commands.FirstOrDefault(each => each.Name == args[0] || each.Alias == args[0]);
        return command is null ? null : TryParse(new Queue<string>(args[1..]), command);
    }

    private static ParsedArguments? TryParse(Queue<string> words, EpiCommand command)
    {
        var given = new Dictionary<string, string[]>();
        CommandParameter? NextArgument() =>
            command.Parameters.Find(each => !each.IsFlag && !given.ContainsKey(each.Name));

        while (words.TryDequeue(out string? word))
        {
            if (IsPlainValue(word) && NextArgument() is { } argument)
            {
                given[argument.Name] = [word];
                continue;
            }

            var flag = command.Parameters.Find(each => each.IsFlag && each.Name == word);
            if (flag is null || !TryReadFlag(flag, words, given))
                return null;
        }
        return NextArgument() is null ? new ParsedArguments(command, given) : null;
    }

    private static bool TryReadFlag(CommandParameter flag, Queue<string> words, Dictionary<string, string[]> given)
    {
        if (flag.Kind == ParameterKind.Switch)
            return given.TryAdd(flag.Name, []);
        if (!words.TryDequeue(out string? value) || !IsPlainValue(value))
            return false;
        if (flag.Kind == ParameterKind.Flag)
            return given.TryAdd(flag.Name, [value]);

        given[flag.Name] = [.. given.GetValueOrDefault(flag.Name) ?? [], value];
        return true;
    }

    // The words /h and /? ask for help.
    private static bool IsPlainValue(string word) => word is not ("" or "/h" or "/?") && word[0] != '-';
}
