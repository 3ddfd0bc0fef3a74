using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>A model as declared, and checked again for other values of the few parameters that decide its shape.</summary>
internal sealed class ModelCache(CheckedModel declared)
{
    public CheckedModel Declared => declared;

    public IReadOnlyList<string> ScenarioNames(string? option)
    {
        string[] known = ["base", .. declared.Scenarios.Select(scenario => scenario.Name)];
        var names = option is null
            ? []
            : NameSelector
                .SplitList(UnicodeText.Normalise(option))
                .SelectMany(name => name == "all" ? known : [name.Trim('`')])
                .Distinct()
                .ToList();
        return names.Find(name => !known.Contains(name)) is { } unknown
            ? throw InputErrors.BadOption(
                $"the model has no scenario '{unknown}'",
                Wording.Suggest(unknown, known, $"it has {Wording.List(known)}")
            )
            : names;
    }

    /// <summary>The one scenario of a command that takes no more.</summary>
    public string? OneScenario(ModelOptions options) =>
        ScenarioNames(options.Scenario) switch
        {
            [] => null,
            [var only] => only,
            _ => throw InputErrors.BadOption(
                "this takes one scenario at a time",
                "name one; 'run' and 'report' compare several"
            ),
        };

    public CheckedModel For(ModelOptions options) => For(StructuralValues(OneScenario(options), options.Set));

    public CheckedModel For(Dictionary<string, double> structural) =>
        structural.Count == 0 ? declared : ModelBinder.Check(declared.Source, structural);

    public Dictionary<string, double> StructuralValues(
        string? scenario,
        IEnumerable<KeyValuePair<string, double>> given
    )
    {
        var values = new Dictionary<string, double>(
            declared.Scenarios.FirstOrDefault(each => each.Name == scenario)?.CompileTimeValues
                ?? new Dictionary<string, double>()
        );
        foreach (var (name, value) in given)
        {
            if (!double.IsFinite(value))
                throw InputErrors.BadOption($"'{name}' is given no finite value", "give a number");
            if (IsStructural(name))
                values[NameSelector.Normalise(name)] = value;
        }
        return values;
    }

    public bool IsStructural(string name) => declared.CompileTimeParameters.Contains(NameSelector.Normalise(name));
}
