using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Statements to a checked model: calls the other binders in order.</summary>
internal sealed class ModelBinder
{
    private readonly ParsedFile file;
    private readonly Binder binder;

    private ModelBinder(ParsedFile file, Reporter reporter, IReadOnlyDictionary<string, double> structuralValues) =>
        (this.file, binder) = (file, new Binder(file, reporter, structuralValues));

    private Reporter Reporter => binder.Reporter;

    /// <summary>Throws with every diagnostic if there is an error.</summary>
    public static CheckedModel Check(SourceText source, IReadOnlyDictionary<string, double> structuralValues) =>
        LargeStack.Run(() =>
        {
            var reporter = new Reporter(source);
            var model = new ModelBinder(FileParser.Parse(reporter), reporter, structuralValues).Bind();
            return reporter.ErrorCount == 0 ? model : throw new EpiLangException(FailureKind.Model, reporter.InOrder());
        });

    /// <summary>A number, a date or arithmetic on them, as options give it. Null if the text is none of these.</summary>
    public static double? Constant(string text, DateOnly? origin) =>
        (double?)
            LargeStack.Run<object?>(() =>
            {
                var reporter = new Reporter(new SourceText("", text));
                var binder = new Binder(
                    new ParsedFile([], new HashSet<string>()),
                    reporter,
                    new Dictionary<string, double>()
                )
                {
                    Origin = origin,
                };
                return FileParser.ParseExpression(reporter) is { } node
                    ? binder.Constants.Number(node, "a value")
                    : null;
            });

    /// <summary>An expression over a checked model's names, as options give it.</summary>
    public static Expr Expression(CheckedModel model, string origin, string text) =>
        LargeStack.Run(() =>
        {
            var reporter = new Reporter(new SourceText(origin, text));
            var binder = new Binder(
                new ParsedFile([], new HashSet<string>()),
                reporter,
                new Dictionary<string, double>()
            )
            {
                Origin = model.Settings.Origin,
            };
            binder.Names.Adopt(model);
            var value = FileParser.ParseExpression(reporter) is { } node
                ? binder.Driving(node, binder.Expressions.Number(node, Scope.Top))
                : null;
            if (value is null && reporter.ErrorCount == 0)
                reporter.Unexpected(
                    new Span(0, text.Length),
                    "one expression is needed here",
                    "write it as in the model, such as exp(t^2)"
                );
            return value is not null && reporter.ErrorCount == 0
                ? value
                : throw new EpiLangException(FailureKind.Options, reporter.InOrder());
        });

    private IEnumerable<T> All<T>() => file.Statements.OfType<T>();

    private List<Symbol> Symbols(params DeclarationKind[] kinds) =>
        [.. binder.Names.Of(kinds).Select(binder.Declarations.SymbolOf).OfType<Symbol>()];

    private CheckedModel Bind()
    {
        var settings = new SettingsBinder(binder, [.. All<SettingStatement>().Select(setting => setting.Assignment)]);
        var (flowBinder, eventBinder, fitting) = (
            new FlowBinder(binder),
            new EventBinder(binder),
            new FittingBinder(binder)
        );
        settings.FindOrigin();
        var dimensions = binder
            .Names.Of(DeclarationKind.Dimension)
            .Select(binder.Declarations.DimensionOf)
            .OfType<Dimension>()
            .ToList();
        var states = Symbols(DeclarationKind.Compartment, DeclarationKind.State);
        var (parameters, lets) = (
            Symbols(DeclarationKind.Parameter),
            Symbols(DeclarationKind.Let, DeclarationKind.Output)
        );
        var flows = flowBinder.Flows();
        var equations = flowBinder.Equations(flows);
        var initials = Initials();
        var events = All<EventStatement>().Select(eventBinder.Event).ToList();
        eventBinder.CheckAssignedParameters(initials);
        var observations = All<ObserveStatement>().Select(fitting.Observation).OfType<Observation>().ToList();
        var shaping = binder.Constants.CompileTimeParameters.ToHashSet();
        var estimates = All<EstimateStatement>().Select(fitting.Estimate).OfType<EstimatedParameter>().ToList();
        var diseaseFree = All<DiseaseFreeStatement>()
            .Select(statement => eventBinder.DiseaseFree(statement.Assignment))
            .OfType<AssignAction>()
            .ToList();
        var infected = All<InfectedStatement>().Select(Infected).OfType<Selection>().ToList();
        var declared = settings.Bind();
        var scenarios = eventBinder.Scenarios(All<ScenarioStatement>(), initials);
        var header = Header();
        if (Reporter.ErrorCount == 0)
            Lint(states, flows, equations, events);
        return new CheckedModel
        {
            Source = Reporter.Source,
            Name = header?.Name ?? Path.GetFileNameWithoutExtension(Reporter.Source.Path),
            Description = header?.Description,
            Dimensions = dimensions,
            Parameters = parameters,
            States = states,
            Lets = lets,
            Outputs = Symbols(DeclarationKind.Output),
            InitialValues = initials,
            Flows = flows,
            Equations = equations,
            Incidences = binder.Incidences,
            Events = events,
            Scenarios = scenarios,
            Infected = infected,
            DiseaseFree = diseaseFree,
            Requirements = binder.Requirements,
            Estimates = estimates,
            Observations = observations,
            Settings = declared,
            CompileTimeParameters = binder.Constants.CompileTimeParameters,
            ShapeParameters = shaping,
            Places = binder.Places,
            DataFiles = binder.Data.Files,
            Warnings = Reporter.InOrder(),
        };
    }

    private HeaderStatement? Header()
    {
        var headers = All<HeaderStatement>().ToList();
        if (headers.Count > 1)
            Reporter.DeclaredTwice(headers[1].Span, "the model's name", headers[0].Span, "keep one model in a file");
        return headers.FirstOrDefault();
    }

    private Selection? Infected(InfectedStatement statement) =>
        binder.Names.Require(
            statement.Name,
            "a compartment",
            "list the compartments that carry the infection",
            DeclarationKind.Compartment,
            DeclarationKind.State
        )
            is { } entry
        && binder.Declarations.SymbolOf(entry) is { } symbol
            ? binder.Indices.Select(symbol, statement.Name)?.Selection
            : null;

    private List<InitialValue> Initials()
    {
        var entries = new Dictionary<Symbol, Entry>();
        foreach (
            var entry in binder.Names.Of(DeclarationKind.Parameter, DeclarationKind.Compartment, DeclarationKind.State)
        )
        {
            if (binder.Declarations.ValueOf(entry) is not null && entry.Symbol is { } symbol)
                entries[symbol] = entry;
        }
        var (ordered, placed) = (new List<InitialValue>(), new HashSet<Symbol>());
        void Place(Symbol symbol)
        {
            if (placed.Contains(symbol) || entries.GetValueOrDefault(symbol) is not { Value: { } value } entry)
                return;
            binder.Declarations.Once(entry, "order", () =>
            {
                Expr.SymbolsRead(value.Body).ForEach(Place);
                return symbol;
            });
            if (placed.Add(symbol))
                ordered.Add(new InitialValue(symbol, value));
        }
        foreach (var symbol in entries.Keys)
            Place(symbol);
        return ordered;
    }

    private bool IsKnownUnused(Entry entry) =>
        binder.PlaceOf(entry.Span).LineText.TrimEnd().EndsWith("# unused", StringComparison.Ordinal);

    private void Lint(List<Symbol> states, List<Flow> flows, List<Equation> equations, List<ModelEvent> events)
    {
        if (states.Count == 0 && !binder.Names.Of(DeclarationKind.Output).Any())
            Reporter.NothingToSimulate();
        foreach (
            var entry in binder
                .Names.Of(DeclarationKind.Parameter, DeclarationKind.Let)
                .Where(entry => !entry.IsUsed && !IsKnownUnused(entry))
        )
            Reporter.Unused(entry.Span, entry.KindName, entry.Name);
        var changed = flows
            .SelectMany(flow => flow.Sources.Concat(flow.Targets))
            .Select(term => term.Element.Symbol)
            .Concat(equations.Select(equation => equation.State))
            .Concat(events.SelectMany(e => e.Actions).SelectMany(act => act.ChangedSymbols))
            .ToHashSet();
        foreach (
            var entry in binder
                .Names.Of(DeclarationKind.State)
                .Where(entry => entry.Symbol is { } state && !changed.Contains(state))
        )
            Reporter.NeverChanges(entry.Span, entry.Name);
    }
}
