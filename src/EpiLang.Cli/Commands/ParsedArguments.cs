using System.Globalization;
using EpiLang.Cli.Pictures.Painting;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>The NAME=VALUE of a flag such as --set.</summary>
internal sealed record Assignment(string Name, string Value);

/// <summary>
/// The values on a command line, by the name of their flag or argument. A flag that the command lacks counts as absent.
/// </summary>
internal sealed class ParsedArguments(EpiCommand command, Dictionary<string, string[]> given)
{
    private const int MaxThreads = 4096;

    /// <summary>In the order of <see cref="EpiLang.TextFormat"/>.</summary>
    private static readonly string[] TextFormatNames = ["text", "latex", "json"];

    public EpiCommand Command => command;

    /// <summary>Every value of a flag or an argument, in order.</summary>
    public string[] All(string name) => given.GetValueOrDefault(name) ?? [];

    public string? Text(string name) => All(name) is [.., var last] ? last : null;

    /// <summary>The value of an argument that the parser has already insisted on.</summary>
    public string RequiredText(string argument) => All(argument)[0];

    public bool HasSwitch(string flag) => given.ContainsKey(flag);

    /// <summary>Refuses flags that would have no effect here.</summary>
    /// <param name="flags">The flags.</param>
    /// <param name="reason">Why one is of no use, to follow its name.</param>
    /// <param name="remedy">What to do instead.</param>
    public void Refuse(string[] flags, string reason, string remedy)
    {
        if (Array.Find(flags, HasSwitch) is { } flag)
            throw InputErrors.BadOption($"{flag} {reason}", remedy);
    }

    /// <summary>The items of a flag that takes a list with commas and may be repeated.</summary>
    public List<string>? List(string flag)
    {
        string[] lists = All(flag);
        return lists.Length == 0 ? null : [.. lists.SelectMany(Spelling.SplitList)];
    }

    public IEnumerable<Assignment> Assignments(string flag, string example)
    {
        foreach (string text in All(flag))
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                string problem = $"{flag} takes a name, '=' and a value, and got '{text}'";
                throw InputErrors.BadOption(problem, $"write it as in {flag} {example}");
            }
            yield return new Assignment(name.Trim(), value.Trim());
        }
    }

    /// <summary>A number, or with an origin also a date.</summary>
    public double? Number(string flag, DateOnly? origin = null) =>
        Text(flag) is { } text ? ValueParser.Number(flag, text, origin) : null;

    public long? WholeNumber(string flag, long min, long max)
    {
        if (Number(flag) is not { } value)
            return null;
        if (!double.IsInteger(value) || value < min || value > max)
        {
            throw InputErrors.BadOption(
                $"{flag} is {Text(flag)}",
                $"give a whole number from {min} to {Wording.Count(max)}"
            );
        }

        return (long)value;
    }

    /// <summary>The position of the value among the choices.</summary>
    public int? ChoiceIndex(string name, string[] choices) =>
        Text(name) is { } text ? ValueParser.ChoiceIndex(name, text, choices) : null;

    /// <summary>The value as the choices spell it.</summary>
    public string? Choice(string name, params string[] choices) =>
        ChoiceIndex(name, choices) is { } index ? choices[index] : null;

    public int? Threads() => (int?)WholeNumber("--threads", min: 1, MaxThreads);

    public ulong? Seed()
    {
        if (Text("--seed") is not { } text)
            return null;
        if (!ulong.TryParse(text, CultureInfo.InvariantCulture, out ulong seed))
            throw InputErrors.BadOption($"--seed is {text}", "give a whole number of 0 or more");
        return seed;
    }

    /// <summary>The file of --plot, whose name is checked before the work begins.</summary>
    public string? PlotPath()
    {
        string? path = Text("--plot");
        if (path is not null)
            FigureFile.CheckName(path);
        return path;
    }

    /// <summary>The ending of --out in small letters, such as ".svg".</summary>
    public string? OutputExtension() => Path.GetExtension(Text("--out"))?.ToLowerInvariant();

    /// <summary>Whether --out names a pipe, a device or an open descriptor, whose name needs no ending.</summary>
    public bool IsOutputStream() => Text("--out") is { } path && Destination.Of(path).IsStream;

    /// <summary>The text format that --format names.</summary>
    public TextFormat? NamedTextFormat() => (TextFormat?)ChoiceIndex("--format", TextFormatNames);

    /// <summary>The text format that --format names, or else the one that the ending of --out suggests.</summary>
    public TextFormat OutputTextFormat() =>
        NamedTextFormat()
        ?? OutputExtension() switch
        {
            ".tex" => TextFormat.Latex,
            ".json" => TextFormat.Json,
            _ => TextFormat.Text,
        };
}
