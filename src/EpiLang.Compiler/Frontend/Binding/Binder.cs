using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The parts of the binder, which call each other, and what they collect.</summary>
internal sealed class Binder
{
    /// <summary>The value of an expression with a mistake in it. Nothing more is reported about what holds it.</summary>
    public static readonly Expr Invalid = new Symbol("?", SymbolKind.Placeholder) { Depends = Depends.Invalid }.Value;

    public Binder(ParsedFile file, Reporter reporter, IReadOnlyDictionary<string, double> structuralValues)
    {
        (Reporter, Names) = (reporter, new NameTable(file, reporter));
        (Declarations, Expressions, Calls, Indices) = (new(this, structuralValues), new(this), new(this), new(this));
        (Constants, Data) = (new(this), new(this));
    }

    public Reporter Reporter { get; }

    public NameTable Names { get; }

    public DeclarationBinder Declarations { get; }

    public ExpressionBinder Expressions { get; }

    public CallBinder Calls { get; }

    public IndexBinder Indices { get; }

    public ConstantBinder Constants { get; }

    public DataBinder Data { get; }

    public DateOnly? Origin { get; set; }

    /// <summary>Whether the model's start could not be read, so that its dates should not each be reported.</summary>
    public bool OriginIsDoubtful { get; set; }

    public Dictionary<Expr, Place> Places { get; } = [];

    public List<Requirement> Requirements { get; } = [];

    public List<WindowedIncidence> Incidences { get; } = [];

    public Place PlaceOf(Span span) => Reporter.Source.PlaceOf(span);

    public string TextOf(Node node) => Wording.Shorten(Reporter.Source[node.Span], 60);

    /// <summary>A number or a condition that the model's course may depend on, which rules out incidence.</summary>
    public Expr Driving(Node node, Expr bound)
    {
        if (!bound.DependsOn(Depends.Incidence))
            return bound;
        Reporter.NotConstant(
            node.Span,
            "the course of a model",
            "incidence(...), which is for outputs and observations only",
            "use the flow's name for its current rate, or cumulative(...)"
        );
        return Invalid;
    }

    /// <summary>A number that depends on none of the forbidden things.</summary>
    public Expr Fixed(Node node, Scope scope, string what, Depends forbidden, string remedy)
    {
        var value = Expressions.Number(node, scope);
        if (!value.DependsOn(forbidden) || value.DependsOn(Depends.Invalid))
            return value;
        string culprit = Expr.SymbolsRead(value)
            .First(symbol => symbol.Definition is null && (symbol.Depends & forbidden) != 0)
            .Name;
        Reporter.NotConstant(
            node.Span,
            what,
            culprit == "t" ? "the time 't'" : $"'{culprit}', which changes as the model runs",
            remedy
        );
        return Invalid;
    }
}
