using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Hosting;

/// <summary>What a model declares, as far as pictures and reports show it.</summary>
internal sealed class ModelOutline(CheckedModel model)
{
    /// <summary>The name that stands for every scenario in the options.</summary>
    public const string AllScenarios = ScenarioNames.All;

    public string Name => model.Name;

    public string? Description => model.Description;

    public string SourcePath => model.Source.Path;

    public string SourceText => model.Source.Text;

    /// <summary>The path of each table that it reads, with the table's SHA-256.</summary>
    public IReadOnlyDictionary<string, string> DataFiles => model.DataFileHashes;

    public IReadOnlyList<Diagnostic> Warnings => model.Warnings;

    /// <summary>The date of t = 0.</summary>
    public DateOnly? Origin => model.Settings.Origin;

    public ulong? DeclaredSeed => model.Settings.Seed;

    public bool DeclaresStochasticMethod => model.Settings.Method is { IsStochastic: true };

    public IReadOnlyList<FamilyOutline> Parameters => Outline(model.Parameters);

    /// <summary>The compartments and the states, as declared.</summary>
    public IReadOnlyList<FamilyOutline> States => Outline(model.States);

    public IReadOnlyList<FamilyOutline> Outputs => Outline(model.Outputs);

    /// <summary>The families of the 'infected' line, in its order.</summary>
    public IReadOnlyList<FamilyOutline> Infected => Outline(model.Infected.Select(each => each.Symbol).Distinct());

    /// <summary>The number of states, with every stratum counted.</summary>
    public int StateCount => model.StateCount;

    public int FlowCount => model.Flows.Count;

    public bool HasScenarios => model.Scenarios.Count > 0;

    public bool RatesVaryInTime => model.Contributions.Any(each => each.Value.DependsOn(Depends.Time));

    /// <summary>Whether it has an 'infected' line, or flows that look like an infection.</summary>
    public bool HasInfection() =>
        model.Infected.Count > 0 || LargeStack.Run(() => new InfectionStructure(model).SuggestInfected()).Count > 0;

    public string? DescriptionOfScenario(string name) =>
        model.Scenarios.FirstOrDefault(scenario => scenario.Name == name)?.Description;

    /// <summary>
    /// Looks up a name as the option for columns takes it, such as I, I[child] or incidence(infection).
    /// </summary>
    public ColumnOutline FindColumns(string name)
    {
        var selected = NameSelector.SelectColumn(model, name);
        return new ColumnOutline(selected, new FamilyOutline(selected.Selection.Symbol, model));
    }

    public string EquationsAsHtml() => LargeStack.Run(() => Html.Document(new SystemDocument(model).Equations()));

    public string JacobianAsHtml() => LargeStack.Run(() => Html.Document(new SystemDocument(model).Jacobian()));

    private List<FamilyOutline> Outline(IEnumerable<Symbol> symbols) =>
        [.. symbols.Select(symbol => new FamilyOutline(symbol, model))];
}
