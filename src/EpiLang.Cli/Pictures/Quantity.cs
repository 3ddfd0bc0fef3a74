using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Cli.Pictures;

/// <summary>One thing that a picture shows.</summary>
/// <param name="Request">What to ask a run for.</param>
/// <param name="Column">Its column in the result.</param>
/// <param name="Name">Its short name.</param>
/// <param name="Symbol">The family that it belongs to.</param>
/// <param name="Colour">Its colour.</param>
/// <param name="Stroke">Its line.</param>
internal sealed record Quantity(string Request, string Column, string Name, Symbol Symbol, int Colour, Stroke Stroke)
{
    private const int MostStrata = 20;

    public string Label => Symbol.Description is { } description ? $"{Name}: {description}" : Name;

    /// <summary>Quantities of one group are in the same units, and share a panel.</summary>
    public string Group =>
        Column.EndsWith(']') ? Symbol.Name
        : Symbol.Kind == SymbolKind.Compartment ? ""
        : Symbol.Kind == SymbolKind.State && !Column.StartsWith("cumulative", StringComparison.Ordinal) ? " "
        : Column;

    /// <summary>The named columns, or else the totals of the compartments and states, and the outputs.</summary>
    public static List<Quantity> Choose(CheckedModel model, IReadOnlyList<string>? columns, Palette palette)
    {
        var quantities = new List<Quantity>();
        foreach (string request in columns ?? [.. model.States.Concat(model.Outputs).Select(symbol => symbol.Name)])
        {
            var selected = NameSelector.Column(model, request);
            var (names, symbol) = (selected.AsColumns().Names, selected.Selection.Symbol);
            if (request.StartsWith("sum(", StringComparison.Ordinal))
                symbol = NameSelector.Column(model, request[4..^1]).Selection.Symbol;
            if (names.Size == 1)
                quantities.Add(
                    new(
                        request,
                        names.NameAt(0),
                        selected.Selection.Symbol == symbol ? names.NameAt(0) : $"total {request[4..^1]}",
                        symbol,
                        palette.Of(symbol),
                        palette.StrokeOf(symbol)
                    )
                );
            else if (names.Size > MostStrata || (columns is null && symbol.IsState))
                quantities.Add(
                    new(
                        $"sum({request})",
                        $"sum({selected.Name})",
                        $"total {selected.Name}",
                        symbol,
                        palette.Of(symbol),
                        palette.StrokeOf(symbol)
                    )
                );
            else
                quantities.AddRange(
                    Enumerable
                        .Range(0, names.Size)
                        .Select(k => new Quantity(
                            request,
                            names.NameAt(k),
                            names.NameAt(k),
                            symbol,
                            Palette.Graded(k / (names.Size - 1.0)),
                            Stroke.Line
                        ))
                );
        }
        return quantities;
    }
}
