using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>Reads the option that picks scenarios: names with commas between them.</summary>
internal static class ScenarioNames
{
    /// <summary>The model as it is declared.</summary>
    public const string Base = "base";

    /// <summary>The base, and then every scenario.</summary>
    public const string All = "all";

    public static IReadOnlyList<string> Parse(CheckedModel model, string? option)
    {
        if (option is null)
            return [];

        string[] known = [Base, .. model.Scenarios.Select(scenario => scenario.Name)];
        var names = NameSelector
            .SplitList(UnicodeText.Normalise(option))
            .SelectMany(name => name == All ? known : [name.Trim('`')])
            .Distinct()
            .ToList();

        if (names.Find(name => !known.Contains(name)) is { } unknown)
        {
            string remedy = Wording.Suggest(unknown, known, $"it has {Wording.List(known)}");
            throw InputErrors.BadOption($"the model has no scenario '{unknown}'", remedy);
        }
        return names;
    }

    /// <summary>The scenario of a task that takes one at most, or null if the option names none.</summary>
    public static string? ParseOne(CheckedModel model, string? option) =>
        Parse(model, option) switch
        {
            [] => null,
            [var only] => only,
            _ => throw InputErrors.BadOption(
                "this takes one scenario at a time",
                "name one; 'run' and 'report' compare several"
            ),
        };
}
