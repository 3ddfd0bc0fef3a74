using System.Runtime.CompilerServices;
using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Simulations;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>Turns the options of a run into a <see cref="Study"/>: a list of runs over compiled models.</summary>
internal sealed class StudyPlanner
{
    private const double MaxRuns = 1e12;

    private readonly ModelCache cache;
    private readonly RunOptions options;
    private readonly IReadOnlyList<string> scenarios;
    private readonly string[] variedNames;
    private readonly ParameterTable draws;
    private readonly List<Diagnostic> settingWarnings = [];

    private StudyPlanner(ModelCache cache, RunOptions options, IReadOnlyList<string> scenarios, ParameterTable draws)
    {
        this.cache = cache;
        this.options = options;
        this.scenarios = scenarios;
        this.draws = draws;
        variedNames = [.. options.Vary.Keys];

        double[] firstAxisValues = Array.ConvertAll(variedNames, name => options.Vary[name][0]);
        FirstShape = ShapeAt(scenarios.Count > 0 ? scenarios[0] : null, firstAxisValues);
        Settings = SettingsResolver.Resolve(FirstShape.Model.Settings, options, settingWarnings);
    }

    /// <summary>The shape of the first run's model.</summary>
    public ModelShape FirstShape { get; }

    /// <summary>The settings of every run. A seed that nobody gave is drawn once, so each plan has the same.</summary>
    public RunSettings Settings { get; }

    /// <summary>The columns that the options ask for.</summary>
    public ColumnChoice OwnColumns => ColumnChoice.Named(options.Columns, Settings.Table);

    private CheckedModel Model => FirstShape.Model;

    /// <summary>Checks the options, and reads the file of parameters that they name.</summary>
    public static StudyPlanner Create(ModelCache cache, RunOptions options)
    {
        var scenarios = ScenarioNames.Parse(cache.Declared, options.Scenario);
        CheckSweep(options);
        var draws = ReadDraws(options, cache.Declared.Settings.Origin);
        return new StudyPlanner(cache, options, scenarios, draws);
    }

    /// <summary>The study for the table that the options ask for.</summary>
    public Study Plan() => Plan(OwnColumns);

    /// <summary>The study with a set of columns for each of these tables. The first is the study's own.</summary>
    public Study Plan(params IReadOnlyList<ColumnChoice> tables)
    {
        var compilation = FirstShape.Compile(Settings.Method, tables);
        long? runsPerPoint = ChooseRunsPerPoint();
        CheckRunCount(runsPerPoint ?? 1);
        var warnings = FindWarnings(compilation.Compiled, runsPerPoint ?? 1);

        var firstVariant = CreateVariant(Model, compilation);

        // A variant lives as long as the model keeps its shape, so a sweep over many shapes holds only a few.
        var variants = new ConditionalWeakTable<ModelShape, ModelVariant>();
        ModelVariant FindVariant(string? scenario, double[] axisValues)
        {
            var shape = ShapeAt(scenario, axisValues);
            return variants.GetValue(shape, _ => CreateOtherVariant(shape, tables, firstVariant));
        }

        bool comparesScenarios = scenarios.Count > 1 || options.Scenario == ScenarioNames.All;
        return new Study
        {
            Settings = Settings,
            FirstVariant = firstVariant,
            FindVariant = PointsDifferInShape() ? FindVariant : null,
            Scenarios = comparesScenarios ? scenarios : [],
            OnlyScenario = scenarios.Count == 1 ? scenarios[0] : null,
            Axes = Array.ConvertAll(variedNames, CreateAxis),
            Draws = draws.Rows,
            RunsPerPoint = runsPerPoint ?? 1,
            HasRunColumn = runsPerPoint is not null,
            Warnings = warnings,
        };
    }

    private static ParameterTable ReadDraws(RunOptions options, DateOnly? origin)
    {
        if (options.ParametersFile is { } path)
        {
            var query = new TableQuery { Sheet = options.Sheet, Where = Condition.AllOf(options.Where) };
            return ParameterTable.Read(path, query, origin);
        }
        if (options.Sheet is null && options.Where.Count == 0)
            return ParameterTable.None;

        throw InputErrors.BadOption(
            "--sheet and --where choose rows of the file of --parameters",
            "add --parameters FILE; for a table that the model reads, write sheet: or where: in its 'read'"
        );
    }

    private static void CheckSweep(RunOptions options)
    {
        foreach (var (name, values) in options.Vary)
        {
            if (values.Count == 0 || !values.All(double.IsFinite))
            {
                throw InputErrors.BadOption(
                    $"'{name}' needs one or more finite values to take",
                    "write NAME=1,2,5 or NAME=LOW..HIGH:N"
                );
            }
        }
    }

    private ModelShape ShapeAt(string? scenario, double[] axisValues)
    {
        if (variedNames.Length == 0)
            return cache.ShapeFor(scenario, options.Set);

        var values = new Dictionary<string, double>(options.Set);
        for (int axis = 0; axis < variedNames.Length; axis++)
            values[variedNames[axis]] = axisValues[axis];
        return cache.ShapeFor(scenario, values);
    }

    /// <summary>Null if nothing asks for an ensemble, so that the table has no column for the run's number.</summary>
    private long? ChooseRunsPerPoint()
    {
        if (options.Runs is { } asked)
            return asked;
        if (Settings.Method.IsStochastic && Model.Settings.Runs is { } declared)
            return declared;
        return draws.Rows.Count > 1 ? draws.Rows.Count : null;
    }

    private void CheckRunCount(long runsPerPoint)
    {
        if (runsPerPoint > 1 && !Settings.Method.IsStochastic && draws.Rows.Count < runsPerPoint)
        {
            throw InputErrors.BadOption(
                $"--runs would repeat the same run, since the method {Settings.Method.Name} is deterministic",
                "add --method gillespie, tau-leap or binomial; or use --vary for a sweep"
            );
        }

        double runs = Math.Max(1.0, scenarios.Count) * runsPerPoint;
        foreach (var values in options.Vary.Values)
            runs *= values.Count;
        if (runs > MaxRuns)
        {
            string problem = $"this would be more than {Wording.Count((long)MaxRuns)} runs";
            throw InputErrors.BadOption(problem, "choose fewer values or runs");
        }

        if (Array.Find(variedNames, options.Set.ContainsKey) is { } name)
            throw InputErrors.BadOption($"'{name}' is both set and varied", "leave out one of the two");
    }

    private List<Diagnostic> FindWarnings(CompiledModel compiled, long runsPerPoint)
    {
        List<Diagnostic> warnings = [.. settingWarnings, .. draws.Warnings];
        if (Settings.Table == Table.Stats && runsPerPoint == 1)
            warnings.Add(StudyWarnings.StatisticsOfOneRun());
        if (!Settings.Method.IsStochastic)
            warnings.AddRange(StudyWarnings.OfDeterministicEvents(Model));
        if (compiled.ColumnSets[0].RtSlot is not null)
            warnings.AddRange(StudyWarnings.OfRt(Model));
        if (scenarios.Count > 1)
        {
            warnings.AddRange(
                StudyWarnings.OfOverriddenScenarios(Model, scenarios, [.. options.Set.Keys, .. variedNames])
            );
        }

        return warnings;
    }

    private bool PointsDifferInShape()
    {
        bool scenariosDiffer = scenarios.Count > 1 && Model.Scenarios.Any(each => each.CompileTimeValues.Count > 0);
        return scenariosDiffer || Array.Exists(variedNames, cache.IsCompileTimeParameter);
    }

    private SweepAxis CreateAxis(string name)
    {
        // A compartment's own name heads the column of its course, so its starting value needs another.
        var varied = NameSelector.SelectSettable(Model, name);
        string heading = varied.Selection.Symbol.IsState ? $"initial({varied.Name})" : varied.Name;
        return new SweepAxis(heading, options.Vary[name]);
    }

    private ModelVariant CreateVariant(CheckedModel model, Compilation compilation)
    {
        if (draws.Names.FirstOrDefault(cache.IsCompileTimeParameter) is { } compileTimeName)
        {
            throw InputErrors.BadOption(
                $"'{compileTimeName}' decides the model's shape, and cannot come from a file of parameters",
                "remove its column, and use --set"
            );
        }

        int[] PositionsOf(string name) =>
            compilation.Memory.OverridePositions(NameSelector.SelectSettable(model, name).Selection);

        var set = new List<Override>();
        foreach (var (name, value) in options.Set)
            set.Add(new Override(PositionsOf(name), value));

        int[][] axisPositions = Array.ConvertAll(variedNames, PositionsOf);
        int[][] drawPositions = [.. draws.Names.Select(PositionsOf)];
        return new ModelVariant(compilation.Compiled, set, axisPositions, drawPositions);
    }

    /// <summary>The variant for another shape, which must fit in one table with the first.</summary>
    private ModelVariant CreateOtherVariant(ModelShape shape, IReadOnlyList<ColumnChoice> tables, ModelVariant first)
    {
        var compilation = shape.Compile(Settings.Method, tables);

        var ownSettings = SettingsResolver.Resolve(shape.Model.Settings, options, warnings: []);
        if (ownSettings with { Seed = Settings.Seed } != Settings)
        {
            throw InputErrors.BadOption(
                "the runs would differ in their 'simulate' settings, and cannot share a table",
                "give --to and the other settings as flags, or run them one by one"
            );
        }

        if (!ColumnNames(compilation.Compiled).SequenceEqual(ColumnNames(first.Model)))
        {
            throw InputErrors.BadOption(
                "the runs would have different strata, and so different columns",
                "choose columns that all have, such as --columns \"sum(I)\""
            );
        }
        return CreateVariant(shape.Model, compilation);
    }

    private static IEnumerable<string> ColumnNames(CompiledModel model) =>
        model.ColumnSets.SelectMany(columns => columns.Names.Names);
}
