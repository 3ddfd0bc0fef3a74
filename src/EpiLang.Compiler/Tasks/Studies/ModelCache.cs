using System.Globalization;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>
/// All that an <c>EpiModel</c> keeps between calls. A few parameters are needed at compile time, such as the size
/// of a dimension; other values for these mean checking the text again, which gives another <see cref="ModelShape"/>.
/// </summary>
internal sealed class ModelCache(CheckedModel declared)
{
    /// <summary>A shape may be large, and a sweep passes through each of its shapes only once.</summary>
    private const int ShapesKept = 8;

    private readonly ModelShape declaredShape = new(declared);
    private readonly BoundedCache otherShapes = new(ShapesKept);

    /// <summary>The model with the values that its text declares.</summary>
    public CheckedModel Declared => declared;

    /// <summary>The shape under the options of a task that takes one scenario at most.</summary>
    public ModelShape ShapeFor(ModelOptions options) =>
        ShapeFor(ScenarioNames.ParseOne(declared, options.Scenario), options.Set);

    /// <summary>The shape under a scenario, with these values for parameters and starting values.</summary>
    public ModelShape ShapeFor(string? scenario, IEnumerable<KeyValuePair<string, double>> values)
    {
        var compileTimeValues = CompileTimeValues(scenario, values);
        if (compileTimeValues.Count == 0)
            return declaredShape;

        var settings = compileTimeValues.Select(pair =>
            $"{pair.Key}={pair.Value.ToString(CultureInfo.InvariantCulture)}"
        );
        string key = string.Join('\n', settings.Order(StringComparer.Ordinal));
        return otherShapes.GetOrCreate(key, () =>
            new ModelShape(ModelBinder.Check(declared.Source, compileTimeValues))
        );
    }

    public bool IsCompileTimeParameter(string name) =>
        declared.CompileTimeParameters.Contains(NameSelector.Normalise(name));

    private Dictionary<string, double> CompileTimeValues(
        string? scenario,
        IEnumerable<KeyValuePair<string, double>> values
    )
    {
        var chosen = declared.Scenarios.FirstOrDefault(each => each.Name == scenario);
        bool IsInput(string name) => chosen?.CompileTimeInputs.Contains(NameSelector.Normalise(name)) == true;

        // The scenario's own values follow the parameters that they are computed from.
        if (chosen is { CompileTimeInputs.Count: > 0 } && values.Any(pair => IsInput(pair.Key)))
        {
            var withInputs = ShapeFor(scenario: null, values.Where(pair => IsInput(pair.Key)));
            chosen = withInputs.Model.Scenarios.First(each => each.Name == scenario);
        }

        Dictionary<string, double> compileTimeValues = chosen is null ? [] : new(chosen.CompileTimeValues);
        foreach (var (name, value) in values)
        {
            if (!double.IsFinite(value))
                throw InputErrors.BadOption($"'{name}' is given no finite value", "give a number");
            if (IsCompileTimeParameter(name))
                compileTimeValues[NameSelector.Normalise(name)] = value;
        }
        return compileTimeValues;
    }
}
