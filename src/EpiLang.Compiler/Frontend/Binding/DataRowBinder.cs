using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Binds what an observation takes from a row of the data: gap, column("tested") and diff(column("tested")). A let may
/// read these too, as long as only observations read the let.
/// </summary>
internal sealed class DataRowBinder(Binder binder)
{
    public const string GapName = "gap";

    private readonly Dictionary<DataColumn, Symbol> symbolsByColumn = [];
    private readonly Dictionary<Symbol, DataColumn> columnsBySymbol = [];

    /// <summary>The time since the row before. It is null until something reads it.</summary>
    public Symbol? Gap { get; private set; }

    public Symbol RequireGap()
    {
        Gap ??= NewInput(GapName);
        return Gap;
    }

    public DataColumn? ColumnOf(Symbol symbol) => columnsBySymbol.GetValueOrDefault(symbol);

    public Expr BindColumn(CallNode call) => BindColumn(call, isRunningTotal: false);

    public Expr BindDiff(CallNode call)
    {
        if (call.Arguments is [CallNode { Function.Name: "column" } column])
            return BindColumn(column, isRunningTotal: true);

        binder.Reporter.MisplacedDiff(call.Span);
        return Binder.Invalid;
    }

    /// <summary>Reports a value that reads the data where there are none, and returns whether it does.</summary>
    /// <param name="at">Where the value is written.</param>
    /// <param name="value">The value.</param>
    /// <param name="what">What the value is for, such as "a starting value".</param>
    public bool TryReportOutsideObservation(Span at, Expr value, string what)
    {
        if (!value.DependsOn(Depends.DataRow))
            return false;

        var cause = Expr.SymbolsRead(value)
            .First(symbol => symbol.Definition is null && symbol.Depends.HasFlag(Depends.DataRow));
        binder.Reporter.DataOutsideObservation(at, what, cause.Name, AlternativeTo(cause));
        return true;
    }

    /// <summary>Every run computes the outputs, and a run has no data.</summary>
    public void CheckOutputs()
    {
        foreach (var entry in binder.Names.OfKind(DeclarationKind.Output))
        {
            if (entry.Symbol?.Definition is { } definition)
                TryReportOutsideObservation(entry.Span, definition.Body, $"the output '{entry.Name}'");
        }
    }

    private Expr BindColumn(CallNode call, bool isRunningTotal)
    {
        if (call.Arguments is not [TextNode heading] || string.IsNullOrWhiteSpace(heading.Text))
        {
            string example = call.Arguments is [NameNode name] ? name.Name : "tested";
            binder.Reporter.WrongArguments(
                call.Span,
                "'column' takes the heading of a column of the data, in quotes",
                $"write column({TextNotation.StringLiteral(example)})"
            );
            return Binder.Invalid;
        }

        var column = new DataColumn(heading.Text, isRunningTotal);
        if (!symbolsByColumn.TryGetValue(column, out var symbol))
        {
            string text = $"column({TextNotation.StringLiteral(column.Name)})";
            symbol = NewInput(isRunningTotal ? $"diff({text})" : text);
            symbolsByColumn.Add(column, symbol);
            columnsBySymbol.Add(symbol, column);
        }
        return symbol.Value;
    }

    private string AlternativeTo(Symbol cause)
    {
        if (ColumnOf(cause) is { } column)
            return $"to drive the model, use steps(t, read(\"data.csv\", {TextNotation.StringLiteral(column.Name)}))";

        return cause == Gap
            ? "for a quantity of your own, declare it, as in: parameter gap = 1"
            : "elsewhere, give a length of time in place of 'gap', such as 7";
    }

    private static Symbol NewInput(string name) =>
        new(name, SymbolKind.EvaluationInput) { Depends = Depends.State | Depends.Incidence | Depends.DataRow };
}
