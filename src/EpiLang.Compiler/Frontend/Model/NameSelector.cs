using System.Globalization;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>What a name in the options selects: a family or some of its strata, under the heading that a column gets.</summary>
internal sealed record NamedSelection(string Name, Selection Selection, WindowedIncidence? Incidence = null)
{
    public ColumnFamily AsColumns() =>
        new(
            Selection.Symbol.Family() with
            {
                Name =
                    Selection.Symbol == Incidence?.Slot
                        ? Selection.Symbol.Name.Replace(", ", ",")
                        : Selection.Symbol.Name,
                Dimensions =
                [
                    .. Selection.Symbol.Dimensions.Select(
                        (dimension, axis) =>
                            Selection.Element.Args[axis] is { IsNumber: true, Number.AsInt: { } value }
                                ? new Dimension(dimension.Name, 1, 1, [dimension.LabelOf(value)])
                                : dimension
                    ),
                ],
            },
            Selection.Indices,
            Selection.Element,
            Incidence
        );
}

/// <summary>A family of columns: their names, and their value over the indices. A tally comes along if the model does not have it.</summary>
internal sealed record ColumnFamily(Family Names, Symbol[] Indices, Expr Value, WindowedIncidence? Incidence = null);

/// <summary>Reads the names that options give: I, I[child], I[north, age], incidence(infection, 7).</summary>
internal static class NameSelector
{
    /// <summary>Cuts at the commas outside brackets and quotes.</summary>
    public static List<string> SplitList(string text)
    {
        var (items, depth, quote, start) = (new List<string>(), 0, '\0', 0);
        for (int i = 0; i <= text.Length; i++)
        {
            char c = i < text.Length ? text[i] : ',';
            if (quote != '\0' && i < text.Length)
                quote = c == quote ? '\0' : quote;
            else if (c is '"' or '`')
                quote = c;
            else if (c is '(' or '[')
                depth++;
            else if (c is ')' or ']' && depth > 0)
                depth--;
            else if (c == ',' && (depth == 0 || i == text.Length))
            {
                items.Add(text[start..i].Trim());
                start = i + 1;
            }
        }
        return items;
    }

    /// <summary>A parameter or a starting value.</summary>
    public static NamedSelection Settable(CheckedModel model, string text)
    {
        string name =
            Normalise(text) is var plain
            && plain.StartsWith("initial(", StringComparison.Ordinal)
            && plain.EndsWith(')')
                ? plain[8..^1]
                : plain;
        if (Find([.. model.Lets, .. model.Flows.Select(flow => flow.Rate)], name) is { } computed)
            throw InputErrors.BadOption(
                $"'{computed.Name}' is computed as the model runs, so it cannot be set",
                "set the parameters that it uses, or declare it as a parameter"
            );
        var found = Require([.. model.Parameters, .. model.States], name, "parameter or starting value");
        return
            found.Selection.Symbol.Dimensions.Count > 0
            && model.CompileTimeParameters.Contains(found.Selection.Symbol.Name)
            ? throw InputErrors.BadOption(
                $"'{found.Name}' has strata and decides the model's shape, so it cannot be set",
                "change it in the model"
            )
            : found;
    }

    public static NamedSelection Column(CheckedModel model, string text)
    {
        string name = Normalise(text);
        if (name.Split('(', 2) is ["sum", [.. var summed, ')']])
        {
            var all = Column(model, summed);
            return Whole(
                Symbol.Let(
                    $"sum({all.Name})",
                    new Definition([], Expr.Sum(all.Selection.Indices, all.Selection.Element)),
                    all.Selection.Symbol.Place,
                    all.Selection.Symbol.Description
                )
            ) with
            {
                Incidence = all.Incidence,
            };
        }
        if (
            name == "Rt"
            && !model
                .States.Concat(model.Lets)
                .Concat(model.Parameters)
                .Concat(model.Flows.Select(flow => flow.Rate))
                .Any(symbol => symbol.Name == name)
        )
            return new InfectionStructure(model).WhyNoReproductionNumber() is { } obstacle
                ? throw InputErrors.BadOption("this model has no Rt", obstacle)
                : Whole(InfectionStructure.Rt);
        Symbol[] flows = [.. model.Flows.Where(flow => flow.IsNamed).Select(flow => flow.Rate)];
        if (name.Split('(', 2) is not [("incidence" or "cumulative") and var function, [.. var inside, ')']])
            return Require([.. model.States, .. model.Lets, .. flows, .. model.Parameters], name, "quantity");

        var arguments = SplitList(inside);
        var flow = Require(flows, arguments[0], "flow");
        var total = model.Flows.First(candidate => candidate.Rate == flow.Selection.Symbol).Total;
        Selection Of(Symbol symbol) => flow.Selection with { Element = Expr.Ref(symbol, flow.Selection.Element.Args) };
        if (function == "cumulative" && arguments.Count == 1)
            return new($"cumulative({flow.Name})", Of(total));
        double window = 0;
        if (
            arguments.Count > 1
            && !(
                arguments.Count == 2
                && function == "incidence"
                && double.TryParse(arguments[1], CultureInfo.InvariantCulture, out window)
                && window > 0
                && double.IsFinite(window)
            )
        )
            throw InputErrors.BadOption(
                $"'{text}' is not a column",
                "write cumulative(FLOW), incidence(FLOW) or incidence(FLOW, 7), with a window above 0"
            );
        var tally = WindowedIncidence.Of(
            flow.Selection.Symbol.Name,
            total,
            window > 0 ? Rational.From(window) : (Expr?)null,
            arguments[^1],
            null
        );
        return new(
            window > 0 ? $"incidence({flow.Name},{arguments[1]})" : $"incidence({flow.Name})",
            Of(tally.Slot),
            tally
        );
    }

    public static NamedSelection Whole(Symbol symbol)
    {
        var indices = symbol.NewIndices();
        return new(symbol.Name, new(symbol.At(indices), indices, Expr.True));
    }

    public static string Normalise(string text) =>
        UnicodeText.Normalise(text.Trim()).Replace("`", "").Replace('\u2032', '\'');

    private static NamedSelection Require(IReadOnlyList<Symbol> symbols, string text, string kind)
    {
        string stem = text.Split('[')[0].Trim();
        var names = symbols.Select(symbol => symbol.Name);
        return Find(symbols, text)
            ?? throw InputErrors.BadOption(
                $"the model has no {kind} '{stem}'",
                Wording.Suggest(stem, names, $"it has {Wording.List(names, most: 30)}")
            );
    }

    private static NamedSelection? Find(IReadOnlyList<Symbol> symbols, string text)
    {
        if (symbols.FirstOrDefault(symbol => symbol.Name == text) is { } whole)
            return Whole(whole);
        if (
            text.Split('[', 2) is not [var stem, [.. var inside, ']']]
            || symbols.FirstOrDefault(symbol => symbol.Name == stem.Trim()) is not { } family
        )
            return null;
        var labels = family.Dimensions.Count == 1 ? [inside.Trim()] : SplitList(inside);
        if (labels.Count != family.Dimensions.Count)
            throw InputErrors.BadOption(
                $"'{text}' has {Wording.Count(labels.Count, "label")}, but '{family.Name}' has {Wording.Count(family.Dimensions.Count, "dimension")}",
                $"write it as in {family.Family().NameAt(0)}"
            );
        var fresh = family.NewIndices();
        int?[] values = [.. labels.Select((label, axis) => ValueOf(label.Trim('"', '\''), family.Dimensions[axis]))];
        var selection = new Selection(
            Expr.Ref(family, [.. values.Select((value, axis) => value ?? fresh[axis].Value)]),
            [.. fresh.Where((_, axis) => values[axis] is null)],
            Expr.True
        );
        string shown = string.Join(
            ',',
            values.Select(
                (value, axis) => value is { } one ? family.Dimensions[axis].LabelOf(one) : family.Dimensions[axis].Name
            )
        );
        return new($"{family.Name}[{shown}]", selection);
    }

    /// <summary>Null for the dimension's own name, which means all its strata.</summary>
    private static int? ValueOf(string label, Dimension dimension)
    {
        if (dimension.ValueOf(label) is { } labelled)
            return labelled;
        if (label == dimension.Name)
            return null;
        return
            int.TryParse(label, CultureInfo.InvariantCulture, out int value)
            && value >= dimension.First
            && value <= dimension.Last
            ? value
            : throw InputErrors.BadOption(
                $"'{label}' is not in the dimension '{dimension.Name}'",
                Wording.Suggest(label, dimension.Labels ?? [], $"it has {Wording.List(dimension.AllLabels)}")
            );
    }
}
