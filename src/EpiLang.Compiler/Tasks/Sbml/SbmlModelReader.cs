using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Reads a whole SBML model. The order in which its parts are translated decides the order of terms in the result,
/// because a symbol is created on first use, and terms are sorted by when their symbols were created.
/// </summary>
internal static class SbmlModelReader
{
    public static ImportedModel Read(SbmlFile file)
    {
        var quantities = QuantityTable.Collect(file);
        var functions = FunctionDefinitions.Collect(file);
        var events = EventElement.Collect(file);
        quantities.AttachAssignments(events);
        quantities.RenameIfCalledT();
        var annotation = new SimulateAnnotation(file, quantities);

        var translator = new SbmlTranslator(file, quantities, functions);
        translator.RefuseChangingCompartments();
        CreateStoredSymbols(quantities, translator);

        var model = new ImportedModel
        {
            File = file,
            Quantities = quantities,
            Reactions = [.. quantities.Reactions.Select(translator.TranslateReaction)],
            Events = SortByPriority(file, events.ConvertAll(translator.TranslateEvent)),
            Instant = translator.Instant,
            InitialValues = TranslateInitialValues(quantities, translator),
            AssignmentRules = TranslateAssignmentRules(quantities, translator),
            RateRules = TranslateRateRules(quantities, translator),
            Annotation = annotation,
            DiseaseFree = TranslateDiseaseFree(annotation, translator),
            Symbols = quantities.All.ToDictionary(quantity => quantity, translator.SymbolOf),
        };

        RefuseMissingInitialValues(model);
        return model;
    }

    // Creating these before the reactions are read makes their terms follow the order of the declarations.
    private static void CreateStoredSymbols(QuantityTable quantities, SbmlTranslator translator)
    {
        foreach (var quantity in quantities.All.Where(quantity => !quantity.IsComputed))
            translator.SymbolOf(quantity);
    }

    // SBML has events of equal priority run in a random order. Those without a priority may run in any.
    private static List<ImportedEvent> SortByPriority(SbmlFile file, List<ImportedEvent> events)
    {
        var priorities = new HashSet<Rational>();
        foreach (var sbmlEvent in events)
        {
            if (sbmlEvent.Priority is { } priority && !priorities.Add(priority))
                throw file.Unsupported(sbmlEvent.Source.Element, "an event with the same priority as another");
        }
        return [.. events.OrderByDescending(sbmlEvent => sbmlEvent.Priority)];
    }

    private static OrderedDictionary<Quantity, Expr> TranslateInitialValues(
        QuantityTable quantities,
        SbmlTranslator translator
    )
    {
        var initialValues = new OrderedDictionary<Quantity, Expr>();
        foreach (var quantity in quantities.All)
        {
            // Asking for the symbol also creates the lets that no formula has used yet, in declaration order.
            bool isStored = translator.SymbolOf(quantity).Definition is null;
            if (isStored && translator.TranslateInitialValue(quantity) is { } value)
                initialValues.Add(quantity, value);
        }
        return initialValues;
    }

    private static List<Assignment> TranslateAssignmentRules(QuantityTable quantities, SbmlTranslator translator)
    {
        var rules = new List<Assignment>();
        foreach (var quantity in quantities.All)
        {
            if (quantity.AssignmentRule is not null)
                rules.Add(new Assignment(quantity, translator.DefinitionOf(quantity)));
        }
        return rules;
    }

    private static List<Assignment> TranslateRateRules(QuantityTable quantities, SbmlTranslator translator)
    {
        var rules = new List<Assignment>();
        foreach (var quantity in quantities.All)
        {
            if (quantity.RateRule is { } formula)
                rules.Add(new Assignment(quantity, translator.TranslateAmount(quantity, formula)));
        }
        return rules;
    }

    private static List<Assignment> TranslateDiseaseFree(SimulateAnnotation annotation, SbmlTranslator translator)
    {
        var values = new List<Assignment>();
        foreach (var (species, formula) in annotation.DiseaseFreeFormulas())
            values.Add(new Assignment(species, translator.TranslateAmount(species, formula)));
        return values;
    }

    // A quantity may lack a value only if nothing reads or changes it. It is then left out.
    private static void RefuseMissingInitialValues(ImportedModel model)
    {
        var usedSymbols = model.FindUsedSymbols();
        foreach (var quantity in model.Quantities.All)
        {
            if (quantity.IsComputed || model.InitialValues.ContainsKey(quantity))
                continue;

            bool isChanged = quantity.IsIntegrated || quantity.IsAssignedByEvent;
            if (isChanged || usedSymbols.Contains(model.Symbols[quantity]))
                throw model.File.Unsupported(quantity.Element, $"'{quantity.Id}', which has no initial value,");
        }
    }
}
