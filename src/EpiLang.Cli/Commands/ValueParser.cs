using System.Globalization;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>
/// Reads the value of a flag. The first argument of each method is the flag, for the message if the value is wrong.
/// </summary>
internal static class ValueParser
{
    private const int MaxSweepValues = 100_000_000;

    /// <summary>A number, arithmetic such as 1/7, or a date of the model's calendar.</summary>
    public static double Number(string flag, string text, DateOnly? origin)
    {
        // A plain number does not need the language's parser, which is slow to load.
        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
            && double.IsFinite(plain)
        )
        {
            return plain;
        }

        return Spelling.ParseConstant(text, origin)
            ?? throw InputErrors.BadOption($"{flag} needs a number, and got '{text}'", NumberRemedy(text, origin));
    }

    /// <summary>The position of the text among the choices, whatever its letter case.</summary>
    public static int ChoiceIndex(string flag, string text, string[] choices)
    {
        int index = Array.IndexOf(choices, text.ToLowerInvariant());
        if (index < 0)
        {
            string remedy = Wording.Suggest(text, choices, $"choose {Wording.List(choices, "or")}");
            throw InputErrors.BadOption($"'{text}' is not a choice for {flag}", remedy);
        }
        return index;
    }

    /// <summary>A method by its name. A model writes implicit_euler, so a flag may too.</summary>
    public static Method Method(string flag, string text) =>
        (Method)ChoiceIndex(flag, text.Replace('_', '-'), Spelling.MethodNames);

    /// <summary>A list such as 1,2,5, or evenly spaced values such as 0.3..0.7:5.</summary>
    public static IReadOnlyList<double> SweepValues(string flag, string text, DateOnly? origin)
    {
        if (text.Split("..") is not [var low, var highAndCount])
            return Spelling.SplitList(text).ConvertAll(item => Number(flag, item, origin));

        string[] parts = highAndCount.Split(':');
        double count = parts.Length == 2 ? Number(flag, parts[1], origin) : double.NaN;
        if (!double.IsInteger(count) || count is < 2 or > MaxSweepValues)
        {
            throw InputErrors.BadOption(
                $"'{text}' does not say how many values to take, from 2 to {Wording.Count(MaxSweepValues)}",
                $"write LOW..HIGH:N, as in {flag}={low}..{parts[0]}:5"
            );
        }
        return new EvenValues(Number(flag, low, origin), Number(flag, parts[0], origin), (int)count);
    }

    private static string NumberRemedy(string text, DateOnly? origin)
    {
        if (text.Contains(','))
            return "write decimals with a point and thousands without a mark; for several values use --vary";

        bool looksLikeDate = text is [_, _, _, _, '-', _, _, '-', _, _];
        if (!looksLikeDate)
            return "write it as 0.25, 1e-5 or 1/7";

        return origin is null
            ? "dates need a model that starts on one, as in 'simulate from = 2020-03-01'"
            : "this date is not in the calendar";
    }
}
