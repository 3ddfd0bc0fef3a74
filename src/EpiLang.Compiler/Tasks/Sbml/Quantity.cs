using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Anything in an SBML model that a formula can name: a compartment, a species, a parameter, a reaction or a species
/// reference. Its formulas are still MathML. SBML's compartment is a container with a size, such as a cell; what
/// EpiLang calls a compartment is a species.
/// </summary>
internal sealed class Quantity(string id, XElement element)
{
    /// <summary>The id in the file, unless it was renamed because another quantity, or the time, has it.</summary>
    public string Id { get; set; } = id;

    public XElement Element { get; } = element;

    public XElement? InitialAssignment { get; set; }

    public XElement? AssignmentRule { get; set; }

    public XElement? RateRule { get; set; }

    public bool IsAssignedByEvent { get; set; }

    /// <summary>A reaction's local parameters, by the ids that its kinetic law uses for them.</summary>
    public Dictionary<string, Quantity> LocalParameters { get; } = [];

    public bool IsCompartment => Element.Name.LocalName == "compartment";

    public bool IsSpecies => Element.Name.LocalName == "species";

    public bool IsReaction => Element.Name.LocalName == "reaction";

    public bool HasRule => AssignmentRule is not null || RateRule is not null;

    /// <summary>Whether a formula always gives its value. If not, it is stored, and needs an initial value.</summary>
    public bool IsComputed => IsReaction || AssignmentRule is not null;

    public bool IsChangedByReactions =>
        IsSpecies
        && Element.BooleanAttribute("boundaryCondition") != true
        && Element.BooleanAttribute("constant") != true
        && !HasRule;

    /// <summary>Whether a differential equation governs it.</summary>
    public bool IsIntegrated => IsChangedByReactions || RateRule is not null;

    /// <summary>Whether its value can change during a run.</summary>
    public bool Varies => IsComputed || IsIntegrated || IsAssignedByEvent;
}
