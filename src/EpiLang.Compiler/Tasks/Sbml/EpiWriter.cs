using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Writes the declarations, flows, equations and events of an imported model as .epi text.</summary>
internal sealed class EpiWriter
{
    private sealed record Declaration(string Keyword, Quantity Quantity, Expr Value);

    private const string DefaultModelName = "Imported";

    private readonly ImportedModel model;
    private readonly HashSet<Symbol> usedSymbols;
    private readonly HashSet<Symbol> nonNegative;
    private readonly HashSet<Quantity> annotatedOutputs;

    private EpiWriter(ImportedModel model, HashSet<Symbol> nonNegative)
    {
        this.model = model;
        this.nonNegative = nonNegative;
        annotatedOutputs = [.. model.Annotation.Outputs()];
        usedSymbols = model.FindUsedSymbols();
    }

    /// <summary>Each section of the text ends in a blank line.</summary>
    /// <param name="model">The model to write.</param>
    /// <param name="nonNegative">The symbols that never go negative, and so may be compartments.</param>
    public static string Write(ImportedModel model, HashSet<Symbol> nonNegative) =>
        new EpiWriter(model, nonNegative).WriteSections();

    private string WriteSections()
    {
        List<Declaration> stored = [.. model.InitialValues.Select(entry => DeclareStored(entry.Key, entry.Value))];
        var parameters = stored.FindAll(declaration => declaration.Keyword == "parameter");
        var states = stored.FindAll(declaration => declaration.Keyword != "parameter");
        var computed = model.AssignmentRules.ConvertAll(DeclareComputed);
        bool hasColumn = states.Count > 0 || computed.Exists(declaration => declaration.Keyword == "output");
        List<string> timeOutput = hasColumn ? [] : [WriteTimeOutput()];

        List<string>[] sections =
        [
            WriteHeader(),
            parameters.ConvertAll(WriteDeclaration),
            states.ConvertAll(WriteDeclaration),
            computed.ConvertAll(WriteDeclaration),
            model.Reactions.ConvertAll(WriteFlow),
            model.RateRules.ConvertAll(WriteEquation),
            EventWriter.Write(model),
            model.DiseaseFree.ConvertAll(WriteDiseaseFree),
            timeOutput,
        ];
        var paragraphs = sections.Where(lines => lines.Count > 0).Select(lines => string.Join('\n', lines) + "\n\n");
        return string.Concat(paragraphs);
    }

    private Declaration DeclareStored(Quantity quantity, Expr initialValue)
    {
        if (quantity.IsChangedByReactions && nonNegative.Contains(model.Symbols[quantity]))
            return new Declaration("compartment", quantity, initialValue);

        bool isState = quantity.IsIntegrated || MustBeStateForEvents(quantity);
        return new Declaration(isState ? "state" : "parameter", quantity, initialValue);
    }

    // An event may not change a parameter that another parameter was computed from, but it may change a state.
    private bool MustBeStateForEvents(Quantity quantity) =>
        quantity.IsAssignedByEvent && (quantity.IsSpecies || IsReadByParameter(model.Symbols[quantity]));

    private bool IsReadByParameter(Symbol symbol) =>
        model.InitialValues.Any(entry => !entry.Key.IsIntegrated && Expr.SymbolsRead(entry.Value).Contains(symbol));

    // A species is always shown. So is a rule that nothing reads, since it can have no other purpose.
    private Declaration DeclareComputed(Assignment rule)
    {
        var quantity = rule.Target;
        bool isOutput = quantity.IsSpecies || !IsUsed(quantity) || annotatedOutputs.Contains(quantity);
        return new Declaration(isOutput ? "output" : "let", quantity, rule.Value);
    }

    private List<string> WriteHeader()
    {
        var file = model.File;
        string fileName = ToOneLine(Path.GetFileName(file.Path));
        bool hasId = !string.IsNullOrEmpty(file.Model.TrimmedAttribute("id"));
        string modelName = hasId ? file.ReadId(file.Model) : DefaultModelName;
        return
        [
            $"# Imported from SBML: {fileName}. Species are amounts, not concentrations.",
            $"model {Quote(modelName)}{WriteDescription(file.Model, modelName)}",
        ];
    }

    private string WriteDeclaration(Declaration declaration)
    {
        var (keyword, quantity, value) = declaration;
        string description = WriteDescription(quantity.Element, quantity.Id);
        string line = $"{keyword} {Quote(quantity.Id)} = {Format(value)}{description}";

        // This comment turns off the warning about an unused name.
        bool wouldWarn = keyword is "parameter" or "let" && !IsUsed(quantity);
        return wouldWarn ? line + " # unused" : line;
    }

    private string WriteFlow(Reaction reaction)
    {
        var (quantity, rate, stoichiometry) = reaction;

        // A reaction that changes nothing is kept as a let, because formulas may read its rate.
        if (!stoichiometry.Participants.Any())
            return WriteDeclaration(new Declaration("let", quantity, rate));

        string arrow = $"{WriteSide(stoichiometry.Reactants)} -> {WriteSide(stoichiometry.Products)}".Trim();
        string description = WriteDescription(quantity.Element, quantity.Id);
        return $"flow {Quote(quantity.Id)}: {arrow} @ {Format(rate)}{description}";
    }

    private static string WriteSide(List<Participant> side) => string.Join(" + ", side.Select(WriteParticipant));

    private static string WriteParticipant(Participant participant)
    {
        string species = Quote(participant.Species.Id);
        var count = participant.Count;
        if (count == Expr.One)
            return species;
        if (count.IsNumber && count.Number.Sign >= 0 && count.Number.ToExactDecimal() is { } digits)
            return $"{digits} {species}";
        return $"({Format(count)}) {species}";
    }

    private static string WriteEquation(Assignment rateRule) =>
        $"{Quote(rateRule.Target.Id)}' = {Format(rateRule.Value)}";

    private static string WriteDiseaseFree(Assignment value) =>
        $"disease_free {Quote(value.Target.Id)} = {Format(value.Value)}";

    private string WriteTimeOutput() =>
        $"output {model.Quantities.UnusedId("time")} = t # there is no species or rule to show";

    /// <summary>The element's name in quotes, after a space. It is empty if the name adds nothing to the id.</summary>
    private static string WriteDescription(XElement element, string id)
    {
        string name = ToOneLine(element.Attribute("name")?.Value ?? "");
        return name.Length == 0 || name == id ? "" : " " + StringLiteral(name);
    }

    /// <summary>Replaces each run of white space and control characters with one space, and trims the ends.</summary>
    private static string ToOneLine(string text)
    {
        var spaced = text.Select(character => IsBlank(character) ? ' ' : character);
        string[] words = string.Concat(spaced).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    private static bool IsBlank(char character) => char.IsControl(character) || char.IsWhiteSpace(character);

    private bool IsUsed(Quantity quantity) => usedSymbols.Contains(model.Symbols[quantity]);
}
