using System.CommandLine;
using System.Globalization;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>The values on a command line. A flag that the command does not have counts as absent.</summary>
internal sealed class Arguments(ParseResult parsed)
{
    public string Required(string argument) => All(argument)[0];

    public string? Text(string name) => All(name).LastOrDefault();

    public string[] All(string name)
    {
        var command = parsed.CommandResult.Command;
        var result = command.Options.Concat<Symbol>(command.Arguments).FirstOrDefault(symbol => symbol.Name == name)
            is { } found
            ? parsed.GetResult(found)
            : null;
        return [.. result?.Tokens.Select(token => token.Value) ?? []];
    }

    public bool Has(string flag) =>
        parsed.CommandResult.Command.Options.Any(option =>
            option.Name == flag && parsed.GetResult(option) is { Implicit: false }
        );

    public List<string>? List(string flag) =>
        Text(flag) is null ? null : [.. All(flag).SelectMany(NameSelector.SplitList)];

    public double? Number(string flag, DateOnly? origin = null) =>
        Text(flag) is { } text ? Number(flag, text, origin) : null;

    public long? Whole(string flag, long least, long most) =>
        Number(flag) is not { } value ? null
        : double.IsInteger(value) && value >= least && value <= most ? (long)value
        : throw InputErrors.BadOption(
            $"{flag} is {Text(flag)}",
            $"give a whole number from {least} to {Wording.Count(most)}"
        );

    public ulong? Seed() =>
        Text("--seed") is not { } text ? null
        : ulong.TryParse(text, CultureInfo.InvariantCulture, out ulong seed) ? seed
        : throw InputErrors.BadOption($"--seed is {text}", "give a whole number of 0 or more");

    /// <summary>The position of the value among the choices.</summary>
    public int? Choice(string name, params string[] choices) =>
        Text(name) is { } text ? Choice(name, text, choices) : null;

    /// <summary>--format, or else what the ending of --out suggests.</summary>
    public TextFormat Format() =>
        (TextFormat?)Choice("--format", "text", "latex", "json")
        ?? Path.GetExtension(Text("--out"))?.ToUpperInvariant() switch
        {
            ".TEX" => TextFormat.Latex,
            ".JSON" => TextFormat.Json,
            _ => TextFormat.Text,
        };

    public IEnumerable<(string Name, string Value)> Pairs(string flag, string example) =>
        All(flag)
            .Select(text =>
                text.Split('=', 2) is [{ Length: > 0 } name, { Length: > 0 } value]
                    ? (name.Trim(), value.Trim())
                    : throw InputErrors.BadOption(
                        $"{flag} takes a name, '=' and a value, and got '{text}'",
                        $"write it as in {flag} {example}"
                    )
            );

    /// <summary>Fills in the flags that every command on a model takes.</summary>
    public T Into<T>(T options, EpiModel model, Terminal terminal)
        where T : ModelOptions
    {
        var origin = model.Checked.Settings.Origin;
        foreach (var (name, value) in Pairs("--set", "beta=0.4"))
            options.Set[name] = Number($"--set {name}", value, origin);
        (options.Scenario, options.From, options.To, options.Cancellation) = (
            Text("--scenario"),
            Number("--from", origin),
            Number("--to", origin),
            terminal.Cancellation
        );
        return options;
    }

    public static Method MethodNamed(string text) =>
        (Method)Choice("--method", text.Replace('_', '-'), MethodTraits.Names);

    /// <summary>A number, arithmetic such as 1/7, or a date of the model's calendar.</summary>
    public static double Number(string what, string text, DateOnly? origin)
    {
        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
            && double.IsFinite(plain)
        )
            return plain;
        bool isDate = text is [_, _, _, _, '-', _, _, '-', _, _];
        return ModelBinder.Constant(text, origin)
            ?? throw InputErrors.BadOption(
                $"{what} needs a number, and got '{text}'",
                text.Contains(',')
                        ? "write decimals with a point and thousands without a mark; for several values use --vary"
                    : isDate && origin is null
                        ? "dates need a model that starts on one, as in 'simulate from = 2020-03-01'"
                    : isDate ? "this date is not in the calendar"
                    : "write it as 0.25, 1e-5 or 1/7"
            );
    }

    private static int Choice(string name, string text, string[] choices) =>
        Array.IndexOf(choices, text.ToLowerInvariant()) is >= 0 and var position
            ? position
            : throw InputErrors.BadOption(
                $"'{text}' is not a choice for {name}",
                Wording.Suggest(text, choices, $"choose {Wording.List(choices, "or")}")
            );
}
