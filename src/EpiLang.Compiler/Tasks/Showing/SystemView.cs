using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>What the compiler derived, for a reader: lets keep their names, and families their indices.</summary>
internal sealed class SystemView(CheckedModel model)
{
    private readonly Dictionary<Symbol, Definition> equations = EquationAssembly.Of(model);

    /// <summary>h, unless the model has an h of its own.</summary>
    public Expr Step { get; } =
        new Symbol(
            Enumerable
                .Range(0, int.MaxValue)
                .Select(n =>
                    n switch
                    {
                        0 => "h",
                        1 => "dt",
                        _ => $"h_{n}",
                    }
                )
                .First(name =>
                    !model.Parameters.Concat(model.States).Concat(model.Lets).Any(symbol => symbol.Name == name)
                ),
            SymbolKind.Placeholder
        ).Value;

    public static Expr NewtonEntry(Expr slope, Expr step, bool onDiagonal) => (onDiagonal ? 1 : 0) - step * slope;

    public static Formula Of(Expr e) => notation => notation.Print(e);

    /// <summary>The definitions of the lets that these expressions name.</summary>
    public static IEnumerable<DocumentPart> Definitions(IEnumerable<Expr> expressions)
    {
        var lets = Expr.SymbolsRead(expressions).Where(symbol => symbol.Definition is not null).ToList();
        return lets.Count == 0
            ? []
            :
            [
                new Paragraph("where"),
                new Equations([
                    .. lets.Select(LetGraph.Computing)
                        .Select(let => new EquationLine(Of(let.Targets[0].Element), Of(ReadableForm.Of(let.Value)))),
                ]),
            ];
    }

    public List<DocumentPart> Equations() =>
        [
            new Equations([
                .. equations.Select(pair => new EquationLine(
                    notation => notation.Derivative(pair.Key.At(pair.Value.Indices)),
                    Of(pair.Value.Body)
                )),
            ]),
            .. Definitions(equations.Values.Select(equation => equation.Body)),
        ];

    public List<DocumentPart> Jacobian() => model.IsStratified ? IndexedJacobian() : Square("J", (slope, _) => slope);

    public List<DocumentPart> Newton(double? dt)
    {
        var step = dt is { } value ? Rational.From(value) : Step;
        var lead = new Paragraph(
            $"Implicit Euler's matrix is M = I - {TextNotation.Format(step)}*J, for the identity I and the Jacobian J."
        );
        return
        [
            lead,
            .. model.IsStratified
                ? IndexedJacobian()
                : Square("M", (slope, onDiagonal) => NewtonEntry(slope, step, onDiagonal)),
        ];
    }

    private static Formula Partial(Formula above, Expr below) =>
        notation => notation.Partial(above(notation), notation.Print(below));

    private static Formula Slope(Expr state) =>
        notation => notation.Name(state.Symbol.Name + "'", notation.Subscripts(state));

    private List<DocumentPart> Square(string name, Func<Expr, bool, Expr> entry)
    {
        Expr[] states = [.. model.States.Select(state => state.Value)];
        var entries = UnrolledSystem
            .Jacobian([.. equations.Values.Select(equation => equation.Body)], states)
            .Select(
                (row, r) =>
                    row.Select((slope, c) => slope.IsZero && r != c ? slope : entry(ReadableForm.Of(slope), r == c))
                        .ToArray()
            )
            .ToList();
        Formula CellName(int r, int c) =>
            name == "J"
                ? Partial(Slope(states[r]), states[c])
                : notation => notation.Name(name, [notation.Print(states[r]), notation.Print(states[c])]);
        return
        [
            new Matrix(
                name,
                [.. model.States.Select(state => state.Name)],
                [.. entries.Select(row => Array.ConvertAll(row, e => e.IsZero ? null : Of(e)))],
                CellName
            ),
            .. Definitions(entries.SelectMany(row => row)),
        ];
    }

    private List<DocumentPart> IndexedJacobian()
    {
        var lets = Expr.SymbolsRead(equations.Values.Select(equation => equation.Body))
            .Where(symbol => symbol.Definition is not null && (symbol.Depends & Depends.State) != 0)
            .Select(LetGraph.Computing)
            .ToList();
        var lines = equations
            .Select(pair => (Name: Slope(pair.Key.At(pair.Value.Indices)), pair.Value.Body))
            .Concat(lets.Select(let => (Name: Of(let.Targets[0].Element), Body: let.Value)))
            .SelectMany(row =>
                Expr.Subexpressions([row.Body], throughLets: false)
                    .Where(part => part.Op == Op.Ref && part.DependsOn(Depends.State))
                    .OrderBy(part => part.Symbol.Serial)
                    .Select(variable =>
                        (row.Name, variable, Slope: ReadableForm.Of(Derivative.Partial(row.Body, variable)))
                    )
            )
            .Where(line => !line.Slope.IsZero)
            .ToList();
        return
        [
            new Paragraph(
                $"Each line holds for all values of its indices, and lines add up where they name the same entry.{(lets.Count > 0 ? " Lets are kept apart; the chain rule joins them." : "")}"
            ),
            new Equations([
                .. lines.Select(line => new EquationLine(Partial(line.Name, line.variable), Of(line.Slope))),
            ]),
        ];
    }
}
