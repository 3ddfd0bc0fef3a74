using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>A declaration, and what has been worked out about it so far.</summary>
internal sealed class Entry(Declaration declaration)
{
    public Declaration Declaration => declaration;

    public string Name => declaration.Target.Name;

    public DeclarationKind Kind => declaration.Kind;

    public Span Span => declaration.Target.Span;

    public string KindName => Kind.ToString().ToLowerInvariant();

    public bool IsState => Kind is DeclarationKind.Compartment or DeclarationKind.State;

    public bool IsUsed { get; set; }

    /// <summary>A mistake in it was reported, so its uses say nothing more.</summary>
    public bool IsBroken { get; set; }

    public Dimension? Dimension { get; set; }

    public Dimension[]? Dimensions { get; set; }

    public Symbol? Symbol { get; set; }

    public Definition? Value { get; set; }

    /// <summary>For a flow or an equation: its scope, and its value as written.</summary>
    public (Scope Scope, Expr Value)? Written { get; set; }

    public Symbol? Total { get; set; }
}

/// <summary>The declared names. Declarations may come in any order, so all are entered before any is bound.</summary>
internal sealed class NameTable
{
    private readonly Reporter reporter;
    private readonly Dictionary<string, Entry> byName = [];
    private readonly HashSet<string> silenced;

    public NameTable(ParsedFile file, Reporter reporter)
    {
        (this.reporter, silenced) = (reporter, [.. file.DoubtfulNames]);
        var declarations = file.Statements.OfType<Declaration>().ToList();
        foreach (var declaration in declarations.Where(d => d.Kind != DeclarationKind.Equation))
            Enter(declaration);
        foreach (var equation in declarations.Where(d => d.Kind == DeclarationKind.Equation))
            EnterEquation(equation);
        foreach (
            var primed in Entries.Where(entry => entry.Kind != DeclarationKind.Equation && entry.Name.EndsWith('\''))
        )
        {
            if (
                primed.Kind == DeclarationKind.State
                && (Find(primed.Name + "'") is not null || silenced.Contains(primed.Name.TrimEnd('\'')))
            )
                continue;
            if (!silenced.Add(primed.Name))
                continue;
            reporter.BadEquation(
                primed.Span,
                $"'{primed.Name}' can be declared only as the starting slope of a state with an equation of higher order",
                $"for the equation of a state, write {primed.Name} = ... on a line of its own"
            );
        }
    }

    public List<Entry> Entries { get; } = [];

    /// <summary>Enters the names of a model that is checked already.</summary>
    public void Adopt(CheckedModel model)
    {
        Entry Known(string name, DeclarationKind kind)
        {
            Enter(
                new Declaration(
                    new Span(0, 0),
                    kind,
                    new NameNode(new Span(0, 0), name) { IsQuoted = true },
                    null,
                    null
                )
            );
            return Entries[^1];
        }
        foreach (var dimension in model.Dimensions)
            Known(dimension.Name, DeclarationKind.Dimension).Dimension = dimension;
        foreach (
            var symbol in model
                .States.Concat(model.Lets)
                .Concat(model.Flows.Where(flow => flow.IsNamed).Select(flow => flow.Rate))
        )
            Known(symbol.Name, DeclarationKind.Let).Symbol = symbol;
        foreach (var (symbol, value) in model.InitialValues.Where(initial => !initial.Symbol.IsState))
        {
            var entry = Known(symbol.Name, DeclarationKind.Parameter);
            (entry.Symbol, entry.Value) = (symbol, value);
        }
    }

    public Entry? Find(string name) => byName.GetValueOrDefault(name);

    public IEnumerable<Entry> Of(params DeclarationKind[] kinds) =>
        Entries.Where(entry => Array.IndexOf(kinds, entry.Kind) >= 0);

    public bool IsSilenced(string name) => silenced.Contains(name.TrimEnd('\''));

    /// <summary>Reports a name once, however often it is used.</summary>
    public void ReportUnknown(NameNode name, string kind, IEnumerable<string> candidates, string fallback)
    {
        if (IsSilenced(name.Name) || !silenced.Add(name.Name))
            return;
        var span = name.Subscripts is null
            ? name.Span
            : name.Span with
            {
                End = Math.Min(name.Span.End, name.Span.Start + name.Name.Length),
            };
        reporter.UnknownName(span, kind, name.Name, Wording.Suggest(name.Name, candidates, fallback));
    }

    /// <summary>The entry, if the name is of one of these kinds; otherwise the mistake is reported.</summary>
    public Entry? Require(NameNode name, string wanted, string remedy, params DeclarationKind[] kinds)
    {
        var entry = Find(name.Name);
        if (entry is null)
            ReportUnknown(name, "name", Of(kinds).Select(known => known.Name), remedy);
        else if (Array.IndexOf(kinds, entry.Kind) >= 0)
            return entry;
        else if (!entry.IsBroken)
            reporter.WrongKind(
                name.Span,
                $"'{name.Name}' is {("aeiou".Contains(entry.KindName[0]) ? "an" : "a")} {entry.KindName}, and {wanted} is needed here",
                remedy
            );
        return null;
    }

    private void Enter(Declaration declaration, int? position = null)
    {
        var entry = new Entry(declaration);
        if (declaration.Target.IsTime)
            reporter.WrongKind(entry.Span, "'t' is the time, and cannot be declared", "choose another name");
        else if (entry.Name.Length > 0 && !byName.TryAdd(entry.Name, entry))
            reporter.DeclaredTwice(entry.Span, $"'{entry.Name}'", byName[entry.Name].Span);
        else
            Entries.Insert(position ?? Entries.Count, entry);
    }

    private void EnterEquation(Declaration equation)
    {
        string name = equation.Target.Name,
            stem = name.TrimEnd('\'');
        var state = Find(stem);
        if (state?.Kind != DeclarationKind.State)
        {
            if (state is null)
                ReportUnknown(
                    equation.Target with
                    {
                        Name = stem,
                    },
                    "state",
                    Of(DeclarationKind.State).Select(known => known.Name),
                    $"declare it with its starting value: state {stem} = 0"
                );
            else
                reporter.BadEquation(
                    equation.Target.Span,
                    $"'{stem}' is a {state.KindName}, and only a state has an equation",
                    state.Kind == DeclarationKind.Compartment
                        ? $"give it flows (flow {stem} -> ... @ rate), or declare it as 'state {stem}'"
                        : $"declare it as 'state {stem}'"
                );
            silenced.Add(stem);
            return;
        }
        // The lower derivatives are states too, and start at 0 unless declared.
        for (string lower = stem + "'"; lower.Length < name.Length; lower += "'")
        {
            if (Find(lower) is { Kind: DeclarationKind.Equation } other)
            {
                reporter.DeclaredTwice(
                    equation.Target.Span,
                    $"an equation for '{stem}'",
                    other.Span,
                    $"to give a starting slope, write: state {lower} = ..."
                );
                return;
            }
            if (Find(lower) is null)
                Enter(
                    state.Declaration with
                    {
                        Target = state.Declaration.Target with { Name = lower },
                        Value = null,
                        Description = null,
                    },
                    Entries.IndexOf(byName[lower[..^1]]) + 1
                );
        }
        Enter(equation);
    }
}
