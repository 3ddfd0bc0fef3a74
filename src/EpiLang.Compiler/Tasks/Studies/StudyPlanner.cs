using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Simulations;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>Options to a list of runs over compiled models.</summary>
internal sealed class StudyPlanner
{
    private const double MostRuns = 1e12;
    private const int ShapesKept = 8;

    private readonly ModelCache shapes;
    private readonly RunOptions options;
    private readonly Func<CheckedModel, List<ColumnFamily>> columnsOf;
    private readonly IReadOnlyList<string> scenarios;
    private readonly string[] varied;
    private readonly ParameterTable draws;
    private readonly RunSettings settings;
    private readonly List<Diagnostic> warnings = [];
    private readonly Dictionary<string, ModelVariant> variants = [];

    private StudyPlanner(ModelCache shapes, RunOptions options, Func<CheckedModel, List<ColumnFamily>>? columns)
    {
        (this.shapes, this.options, columnsOf) = (shapes, options, columns ?? ChosenColumns);
        (scenarios, varied) = (shapes.ScenarioNames(options.Scenario), [.. options.Vary.Keys]);
        if (
            Array.Find(varied, name => options.Vary[name].Count == 0 || !options.Vary[name].All(double.IsFinite)) is
            { } bad
        )
            throw InputErrors.BadOption(
                $"'{bad}' needs one or more finite values to take",
                "write NAME=1,2,5 or NAME=LOW..HIGH:N"
            );
        draws = options.ParametersFile is { } path ? ParameterTable.Read(path) : ParameterTable.None;
        Model = shapes.For(
            Structural(scenarios.Count > 0 ? scenarios[0] : null, [.. varied.Select(name => options.Vary[name][0])])
        );
        settings = SettingsResolver.Resolve(Model.Settings, options, warnings);
        Compiler = ModelCompiler.Compile(
            Model,
            columnsOf(Model),
            settings.Method,
            forPeaks: settings.Table == Table.Peaks
        );
        Study = Build();
    }

    /// <summary>The model of the first run.</summary>
    public CheckedModel Model { get; }

    public ModelCompiler Compiler { get; }

    public Study Study { get; }

    public static StudyPlanner Plan(
        ModelCache shapes,
        RunOptions options,
        Func<CheckedModel, List<ColumnFamily>>? columns = null
    ) => new(shapes, options, columns);

    private List<ColumnFamily> ChosenColumns(CheckedModel model) =>
        options.Columns is { Count: > 0 } names
            ? [.. names.Select(name => NameSelector.Column(model, name).AsColumns())]
            : ModelCompiler.DefaultColumns(model);

    private Dictionary<string, double> Structural(string? scenario, double[] axisValues) =>
        shapes.StructuralValues(
            scenario,
            options.Set.Concat(varied.Select((name, axis) => KeyValuePair.Create(name, axisValues[axis])))
        );

    private Study Build()
    {
        bool stochastic = settings.Method.IsStochastic;
        long? runs = options.Runs
            ?? (stochastic ? (long?)Model.Settings["runs"] : null)
            ?? (draws.Rows.Count > 1 ? draws.Rows.Count : null);
        if (runs > 1 && !stochastic && draws.Rows.Count < runs)
            throw InputErrors.BadOption(
                $"--runs would repeat the same run, since the method {settings.Method.Name} is deterministic",
                "add --method gillespie, tau-leap or binomial; or use --vary for a sweep"
            );
        if (
            varied.Aggregate(Math.Max(1.0, scenarios.Count) * (runs ?? 1), (count, name) =>
                count * options.Vary[name].Count
            ) > MostRuns
        )
            throw InputErrors.BadOption(
                $"this would be more than {Wording.Count((long)MostRuns)} runs",
                "choose fewer values or runs"
            );
        if (settings.Table == Table.Stats && (runs ?? 1) == 1)
            warnings.Add(
                InputErrors.DoubtfulOption(
                    "statistics are taken across the runs of an ensemble, and here there is one run for each",
                    "add --runs with a stochastic method, or --parameters with draws"
                )
            );
        if (!stochastic)
            warnings.AddRange(Model.Events.Select(e => e.DeterministicWarning).OfType<Diagnostic>());
        if (
            Compiler.Compiled.RtSlot is not null
            && new InfectionStructure(Model).FindSpontaneousInfection() is { } flow
        )
            warnings.Add(
                InputErrors.DoubtfulOption(
                    $"flow '{flow.Rate.Name}' runs with nobody infected, and Rt leaves that part of it out",
                    "if it is a relapse, add its source to 'infected'"
                )
            );
        WarnOfOverlaps();

        bool reshapes =
            Array.Exists(varied, shapes.IsStructural)
            || (scenarios.Count > 1 && Model.Scenarios.Any(each => each.CompileTimeValues.Count > 0));
        bool comparesScenarios = scenarios.Count > 1 || options.Scenario == "all";
        return new Study
        {
            Settings = settings,
            FirstVariant = VariantOf(Model, Compiler),
            Reshape = reshapes ? Reshape : null,
            Scenarios = comparesScenarios ? scenarios : [],
            OnlyScenario = scenarios is [var only] ? only : null,
            Axes =
            [
                .. varied.Select(name =>
                    NameSelector.Settable(Model, name) is var each && each.Selection.Symbol.IsState
                        ? new SweepAxis($"initial({each.Name})", options.Vary[name])
                        : new SweepAxis(each.Name, options.Vary[name])
                ),
            ],
            Draws = draws.Rows,
            RunsPerPoint = runs ?? 1,
            NumbersRuns = runs is not null,
            Warnings = warnings,
        };
    }

    private void WarnOfOverlaps()
    {
        if (Array.Find(varied, options.Set.ContainsKey) is { } both)
            throw InputErrors.BadOption($"'{both}' is both set and varied", "leave out one of the two");
        if (scenarios.Count < 2)
            return;
        foreach (
            var symbol in options
                .Set.Keys.Concat(varied)
                .Select(name => NameSelector.Settable(Model, name).Selection.Symbol)
                .Distinct()
        )
        {
            if (
                Model.Scenarios.FirstOrDefault(each =>
                    scenarios.Contains(each.Name) && each.Assignments.Any(assign => assign.Target.Symbol == symbol)
                ) is
                { } overridden
            )
                warnings.Add(
                    InputErrors.DoubtfulOption(
                        $"the value given for '{symbol.Name}' replaces the one in scenario '{overridden.Name}'",
                        "leave it out to compare the scenarios as they are declared"
                    )
                );
        }
    }

    private ModelVariant Reshape(string? scenario, double[] axisValues)
    {
        var structural = Structural(scenario, axisValues);
        string key = string.Join(';', structural.Select(pair => $"{pair.Key}={Rational.From(pair.Value)}"));
        lock (variants)
        {
            if (variants.TryGetValue(key, out var known))
                return known;
            var model = shapes.For(structural);
            var compiler = ModelCompiler.Compile(
                model,
                columnsOf(model),
                settings.Method,
                forPeaks: settings.Table == Table.Peaks
            );
            if (SettingsResolver.Resolve(model.Settings, options, []) with { Seed = settings.Seed } != settings)
                throw InputErrors.BadOption(
                    "the runs would differ in their 'simulate' settings, and cannot share a table",
                    "give --to and the other settings as flags, or run them one by one"
                );
            if (!compiler.Compiled.Columns.Names.Names.SequenceEqual(Compiler.Compiled.Columns.Names.Names))
                throw InputErrors.BadOption(
                    "the runs would have different strata, and so different columns",
                    "choose columns that all have, such as --columns \"sum(I)\""
                );
            if (variants.Count == ShapesKept)
                variants.Clear();
            return variants[key] = VariantOf(model, compiler);
        }
    }

    private ModelVariant VariantOf(CheckedModel model, ModelCompiler compiler)
    {
        int[] Positions(string name) => compiler.Lowered.GivenPositions(NameSelector.Settable(model, name).Selection);
        if (draws.Names.FirstOrDefault(shapes.IsStructural) is { } shaping)
            throw InputErrors.BadOption(
                $"'{shaping}' decides the model's shape, and cannot come from a file of parameters",
                "remove its column, and use --set"
            );
        var set = new List<Override>();
        foreach (var (name, value) in options.Set)
            set.Add(new(Positions(name), value));
        return new ModelVariant(
            compiler.Compiled,
            set,
            Array.ConvertAll(varied, Positions),
            [.. draws.Names.Select(Positions)]
        );
    }
}
