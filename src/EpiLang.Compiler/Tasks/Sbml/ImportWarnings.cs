using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Warns where an import had to choose: a value that the file leaves open, or a name that is taken.</summary>
internal static class ImportWarnings
{
    public static List<Diagnostic> Describe(ImportedModel model)
    {
        var warnings = new List<Diagnostic>();
        var usedSymbols = model.FindUsedSymbols();
        foreach (var quantity in model.Quantities.All)
        {
            bool matters = quantity.Varies || usedSymbols.Contains(model.Symbols[quantity]);
            if (matters && HasNoSize(quantity))
                warnings.Add(OfMissingSize(model.File, quantity));
            if (HasUnknownUnits(model, quantity))
                warnings.Add(OfMissingUnits(model.File, quantity));
        }

        foreach (var reaction in model.Quantities.Reactions)
        {
            if (FindMissingStoichiometry(model, reaction) is { } reference)
                warnings.Add(OfMissingStoichiometry(model.File, reaction, reference));
        }

        if (model.Quantities.RenamedFromT is { } renamed)
            warnings.Add(OfRenamed(model.File, renamed));
        return warnings;
    }

    private static bool HasNoSize(Quantity quantity) =>
        quantity is { IsCompartment: true, InitialAssignment: null, AssignmentRule: null }
        && quantity.Element.Attribute("size") is null;

    // Level 2 has defaults for this and for the stoichiometry, and Level 3 has none.
    private static bool HasUnknownUnits(ImportedModel model, Quantity quantity)
    {
        bool isUnstated = quantity.IsSpecies && quantity.Element.Attribute("hasOnlySubstanceUnits") is null;
        if (!isUnstated || !model.File.IsLevel3)
            return false;

        var compartment = model.Quantities.CompartmentOf(quantity);
        return model.InitialValues.GetValueOrDefault(compartment) != Expr.One;
    }

    private static XElement? FindMissingStoichiometry(ImportedModel model, Quantity reaction)
    {
        var file = model.File;
        return file.IsLevel3 ? file.SpeciesReferences(reaction.Element).FirstOrDefault(IsMissing) : null;

        bool IsMissing(XElement reference) =>
            reference.Attribute("stoichiometry") is null
            && !file.IsNamedStoichiometry(reference)
            && model.Quantities.NamedBy(reference, "species").IsChangedByReactions;
    }

    private static Diagnostic OfMissingSize(SbmlFile file, Quantity compartment) =>
        Warning(
            file,
            compartment.Element,
            $"the compartment '{compartment.Id}' has no size, and the results depend on it; it is taken as 1",
            "give it a size in the SBML, as in size=\"1\""
        );

    private static Diagnostic OfMissingUnits(SbmlFile file, Quantity species) =>
        Warning(
            file,
            species.Element,
            $"the file does not say what '{species.Id}' means in formulas; it is taken as a concentration",
            "give it hasOnlySubstanceUnits=\"true\" for an amount, or \"false\" for a concentration"
        );

    private static Diagnostic OfMissingStoichiometry(SbmlFile file, Quantity reaction, XElement reference) =>
        Warning(
            file,
            reference,
            $"a stoichiometry is missing from the reaction '{reaction.Id}'; it is taken as 1",
            "give each reactant and product one in the SBML, as in stoichiometry=\"1\""
        );

    private static Diagnostic OfRenamed(SbmlFile file, Quantity quantity) =>
        Warning(
            file,
            quantity.Element,
            $"'t' is renamed to '{quantity.Id}', since the column t is the time",
            $"write {quantity.Id} in --columns and --set"
        );

    private static Diagnostic Warning(SbmlFile file, XElement at, string problem, string remedy) =>
        Diagnostic.Warning("EPI0705", file.PlaceOf(at), problem, remedy);
}
