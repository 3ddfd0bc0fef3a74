using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>An SBML model whose formulas have all been translated to expressions. Species are amounts.</summary>
internal sealed record ImportedModel
{
    public required SbmlFile File { get; init; }

    public required QuantityTable Quantities { get; init; }

    public required IReadOnlyDictionary<Quantity, Symbol> Symbols { get; init; }

    /// <summary>The initial value of each stored quantity that has one.</summary>
    public required OrderedDictionary<Quantity, Expr> InitialValues { get; init; }

    public required List<Assignment> AssignmentRules { get; init; }

    /// <summary>The value of each is its target's derivative.</summary>
    public required List<Assignment> RateRules { get; init; }

    public required List<Reaction> Reactions { get; init; }

    /// <summary>The events, in the order in which those of one moment run.</summary>
    public required List<ImportedEvent> Events { get; init; }

    /// <summary>The let that the triggers read where they fire just after a time.</summary>
    public required Symbol Instant { get; init; }

    public required SimulateAnnotation Annotation { get; init; }

    /// <summary>The values of the 'disease_free' lines, in a model that was exported with them.</summary>
    public required List<Assignment> DiseaseFree { get; init; }

    public IEnumerable<Assignment> EventAssignments => Events.SelectMany(sbmlEvent => sbmlEvent.Assignments);

    /// <summary>The symbols that any formula reads.</summary>
    public HashSet<Symbol> FindUsedSymbols()
    {
        var assignments = AssignmentRules.Concat(RateRules).Concat(EventAssignments).Concat(DiseaseFree);
        var participants = Reactions.SelectMany(reaction => reaction.Stoichiometry.Participants);
        Expr[] formulas =
        [
            .. InitialValues.Values,
            .. assignments.Select(assignment => assignment.Value),
            .. Reactions.Select(reaction => reaction.Rate),
            .. participants.Select(participant => participant.Count),
            .. Events.Select(sbmlEvent => sbmlEvent.Condition),
        ];
        return [.. Expr.SymbolsRead(formulas)];
    }
}

/// <summary>The formula that a rule or an event gives for a quantity.</summary>
internal sealed record Assignment(Quantity Target, Expr Value);

/// <summary>An event whose formulas have been translated. Its source holds its attributes.</summary>
internal sealed record ImportedEvent(
    EventElement Source,
    Expr Condition,
    Rational? Priority,
    List<Assignment> Assignments
);

/// <summary>A reaction whose formulas have been translated. It becomes a flow.</summary>
internal sealed record Reaction(Quantity Quantity, Expr Rate, Stoichiometry Stoichiometry);

/// <summary>What one firing of a reaction takes and gives. Species that reactions cannot change are left out.</summary>
internal sealed record Stoichiometry(List<Participant> Reactants, List<Participant> Products)
{
    public IEnumerable<Participant> Participants => Reactants.Concat(Products);

    public Expr NetChangeOf(Quantity species) => TotalCount(Products, species) - TotalCount(Reactants, species);

    private static Expr TotalCount(List<Participant> side, Quantity species) =>
        Expr.Add(side.Where(participant => participant.Species == species).Select(participant => participant.Count));
}

/// <summary>A species with its stoichiometric coefficient, such as the "2 I" in "S + I -> 2 I".</summary>
internal sealed record Participant(Quantity Species, Expr Count);
