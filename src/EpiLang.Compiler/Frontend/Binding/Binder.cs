using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// What the binders of one source text share: the declared names, each other, and the results that they collect on
/// the side. <see cref="ModelBinder"/> is the entry point.
/// </summary>
internal sealed class Binder
{
    /// <summary>
    /// The value of an expression whose mistake has been reported. Whatever is built from it depends on
    /// <see cref="Depends.Invalid"/> and reports nothing more, so that one mistake gives one error.
    /// </summary>
    public static readonly Expr Invalid = new Symbol("?", SymbolKind.Placeholder) { Depends = Depends.Invalid }.Value;

    /// <summary>Source text quoted in a message is cut to this length, to keep the message short.</summary>
    private const int MaxQuotedLength = 60;

    public Binder(NameTable names, Reporter reporter, IReadOnlyDictionary<string, double> compileTimeOverrides)
    {
        Names = names;
        Reporter = reporter;
        Cycles = new CycleDetector(reporter);
        Declarations = new DeclarationBinder(this, compileTimeOverrides);
        Dimensions = new DimensionBinder(this);
        Expressions = new ExpressionBinder(this);
        Elements = new ElementBinder(this);
        Indices = new IndexBinder(this);
        Constants = new ConstantBinder(this);
        Settings = new ConstantBinder(this);
        Reads = new ReadBinder(this);
        DataRow = new DataRowBinder(this);
    }

    public NameTable Names { get; }

    public Reporter Reporter { get; }

    public CycleDetector Cycles { get; }

    public DeclarationBinder Declarations { get; }

    public DimensionBinder Dimensions { get; }

    public ExpressionBinder Expressions { get; }

    public ElementBinder Elements { get; }

    public IndexBinder Indices { get; }

    /// <summary>Evaluates what decides the model's shape: dimensions, indices and counts.</summary>
    public ConstantBinder Constants { get; }

    /// <summary>Evaluates bounds, priors and settings, whose parameters remain free to vary in the rates.</summary>
    public ConstantBinder Settings { get; }

    public ReadBinder Reads { get; }

    public DataRowBinder DataRow { get; }

    /// <summary>The date at time 0, if the model starts on a date.</summary>
    public DateOnly? Origin { get; set; }

    /// <summary>Whether an error already accounts for a missing origin, so that later dates need none.</summary>
    public bool IsMissingOriginReported { get; set; }

    /// <inheritdoc cref="CheckedModel.Places"/>
    public Dictionary<Expr, Place> Places { get; } = [];

    public List<Requirement> Requirements { get; } = [];

    public List<WindowedIncidence> Incidences { get; } = [];

    public Place PlaceOf(Span span) => Reporter.Source.PlaceOf(span);

    public string TextOf(Node node) => Wording.Shorten(Reporter.Source[node.Span], MaxQuotedLength);

    /// <summary>Remembers where a comparison or a call was first written, for later messages about it.</summary>
    public void RecordPlace(Expr value, Span span)
    {
        if (value.IsComparison || value.Op == Op.Call)
            Places.TryAdd(value, PlaceOf(span));
    }
}
