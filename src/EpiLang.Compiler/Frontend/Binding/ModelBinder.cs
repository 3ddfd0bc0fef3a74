using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The entry point of binding: turns the text of a model, or of an option, into its checked form.</summary>
internal sealed class ModelBinder
{
    private readonly ParsedFile file;
    private readonly Binder binder;

    private ModelBinder(ParsedFile file, Binder binder)
    {
        this.file = file;
        this.binder = binder;
    }

    /// <summary>Parses, binds and lints a model. If there is an error, throws with every diagnostic.</summary>
    /// <param name="source">The model's text.</param>
    /// <param name="compileTimeOverrides">Values that replace those of compile-time parameters, by name.</param>
    public static CheckedModel Check(SourceText source, IReadOnlyDictionary<string, double> compileTimeOverrides)
    {
        return LargeStack.Run(() =>
        {
            var reporter = new Reporter(source);
            var file = FileParser.Parse(reporter);
            var names = NameCollector.Collect(file, reporter);
            var binder = new Binder(names, reporter, compileTimeOverrides);
            var model = new ModelBinder(file, binder).BindModel();

            if (reporter.ErrorCount == 0)
                Linter.Check(model, names, reporter);
            if (reporter.ErrorCount > 0)
                throw new EpiLangException(FailureKind.Model, reporter.InSourceOrder());

            return model with
            {
                Warnings = reporter.InSourceOrder(),
            };
        });
    }

    /// <summary>
    /// Evaluates an option that is a number, a date or arithmetic on them. Returns null for any other text.
    /// </summary>
    public static double? EvaluateConstant(string text, DateOnly? origin)
    {
        // LargeStack returns only reference types, so the number is boxed.
        object? value = LargeStack.Run<object?>(() =>
        {
            var reporter = new Reporter(new SourceText("", text));
            var binder = CreateOptionBinder(new NameTable(reporter), reporter, origin);
            var node = FileParser.ParseExpression(reporter);
            return node is null ? null : binder.Constants.BindNumber(node, "a value");
        });
        return (double?)value;
    }

    /// <summary>Binds an option that is an expression over a checked model's names. Throws on a mistake.</summary>
    public static Expr BindExpression(CheckedModel model, string optionName, string text)
    {
        return LargeStack.Run(() =>
        {
            var reporter = new Reporter(new SourceText(optionName, text));
            var binder = CreateOptionBinder(NameCollector.Collect(model, reporter), reporter, model.Settings.Origin);
            var node = FileParser.ParseExpression(reporter);
            var value = node is null ? null : binder.Expressions.BindDynamicNumber(node, Scope.Top);

            if (value is null && reporter.ErrorCount == 0)
            {
                reporter.Unexpected(
                    new Span(0, text.Length),
                    "one expression is needed here",
                    "write it as in the model, such as exp(t^2)"
                );
            }
            if (value is null || reporter.ErrorCount > 0)
                throw new EpiLangException(FailureKind.Options, reporter.InSourceOrder());

            return value;
        });
    }

    private static Binder CreateOptionBinder(NameTable names, Reporter reporter, DateOnly? origin) =>
        new(names, reporter, compileTimeOverrides: new Dictionary<string, double>()) { Origin = origin };

    /// <summary>
    /// The order of the steps matters: symbols are numbered as they are created, and those numbers order the terms
    /// of every expression.
    /// </summary>
    private CheckedModel BindModel()
    {
        SettingsBinder.FindOrigin(binder, Statements<SettingStatement>());
        var dimensions = BindDimensions();
        var states = BindSymbols(DeclarationKinds.States);
        var parameters = BindSymbols(DeclarationKind.Parameter);
        var lets = BindSymbols(DeclarationKind.Let, DeclarationKind.Output);
        var flows = FlowBinder.BindAll(binder);
        var equations = EquationBinder.BindAll(binder, flows);
        var initialValues = InitialValueSorter.BindAndSort(binder);
        var actionBinder = new ActionBinder(binder);
        var events = EventBinder.BindAll(binder, actionBinder, Statements<EventStatement>());
        var observations = ObservationBinder.BindAll(binder, Statements<ObserveStatement>());
        var estimates = EstimateBinder.BindAll(binder, Statements<EstimateStatement>());
        var diseaseFree = Statements<DiseaseFreeStatement>().Select(BindDiseaseFree).OfType<AssignAction>().ToList();
        var infected = Statements<InfectedStatement>().Select(BindInfected).OfType<Selection>().ToList();
        var settings = SettingsBinder.BindAll(binder, Statements<SettingStatement>());
        var scenarios = ScenarioBinder.BindAll(binder, Statements<ScenarioStatement>(), initialValues);
        var header = FindHeader();

        // Any statement may use a parameter as an index, so these are known only now.
        var shapeParameters = binder.Constants.CompileTimeParameters;
        actionBinder.CheckAssignedParameters(initialValues);
        binder.DataRow.CheckOutputs();

        return new CheckedModel
        {
            Source = binder.Reporter.Source,
            Name = header?.Name ?? Path.GetFileNameWithoutExtension(binder.Reporter.Source.Path),
            Description = header?.Description,
            Dimensions = dimensions,
            Parameters = parameters,
            States = states,
            Lets = lets,
            Outputs = BindSymbols(DeclarationKind.Output),
            InitialValues = initialValues,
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
            Settings = settings,
            CompileTimeParameters = shapeParameters.Union(binder.Settings.CompileTimeParameters).ToHashSet(),
            ShapeParameters = shapeParameters,
            StrataParameters = binder.Constants.ParametersOutsideCounts,
            Places = binder.Places,
            DataFileHashes = binder.Reads.FileHashes,
        };
    }

    private IEnumerable<T> Statements<T>() => file.Statements.OfType<T>();

    private List<Dimension> BindDimensions()
    {
        var entries = binder.Names.OfKind(DeclarationKind.Dimension);
        return [.. entries.Select(binder.Dimensions.DimensionOf).OfType<Dimension>()];
    }

    private List<Symbol> BindSymbols(params DeclarationKind[] kinds)
    {
        var entries = binder.Names.OfKind(kinds);
        return [.. entries.Select(binder.Declarations.SymbolOf).OfType<Symbol>()];
    }

    private AssignAction? BindDiseaseFree(DiseaseFreeStatement statement)
    {
        var assignment = statement.Assignment;
        var target = binder.Indices.BindTarget(assignment.Target, "a compartment", DeclarationKinds.States);
        if (target is null)
            return null;

        var value = binder.Expressions.BindInitialValue(
            assignment.Value,
            target.Scope,
            what: "a disease-free value",
            remedy: "use numbers, parameters and starting values"
        );
        return new AssignAction(target.Selection, value);
    }

    private Selection? BindInfected(InfectedStatement statement)
    {
        var symbol = binder.Declarations.RequireSymbol(
            statement.Name,
            expected: "a compartment",
            remedy: "list the compartments that carry the infection",
            DeclarationKinds.States
        );
        if (symbol is null)
            return null;

        return binder.Indices.BindSelection(symbol, statement.Name)?.Selection;
    }

    private HeaderStatement? FindHeader()
    {
        var headers = Statements<HeaderStatement>().ToList();
        if (headers is [var first, var second, ..])
            binder.Reporter.DeclaredTwice(second.Span, "the model's name", first.Span, "keep one model in a file");

        return headers.FirstOrDefault();
    }
}
