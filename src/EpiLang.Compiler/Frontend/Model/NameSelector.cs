using System.Globalization;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>
/// Resolves the names that options give, such as I, I[north, age] and incidence(infection, 7). A name that the
/// model lacks is thrown as a mistake in the options.
/// </summary>
internal static class NameSelector
{
    /// <summary>Selects a parameter or a starting value. The latter may be written as S or as initial(S).</summary>
    public static NamedSelection SelectSettable(CheckedModel model, string text)
    {
        string normalised = Normalise(text);
        string name = ArgumentsOfCall(normalised, "initial") ?? normalised;

        Symbol[] computedSymbols = [.. model.Lets, .. model.Flows.Select(flow => flow.Rate)];
        if (StrataSelector.Find(computedSymbols, name) is { } computed)
        {
            throw InputErrors.BadOption(
                $"'{computed.Name}' is computed as the model runs, so it cannot be set",
                "set the parameters that it uses, or declare it as a parameter"
            );
        }

        var selected = StrataSelector.Require(
            [.. model.Parameters, .. model.States],
            name,
            "parameter or starting value"
        );
        var symbol = selected.Selection.Symbol;
        if (symbol.Dimensions.Count > 0 && model.CompileTimeParameters.Contains(symbol.Name))
        {
            throw InputErrors.BadOption(
                $"'{selected.Name}' has strata and decides the model's shape, so it cannot be set",
                "change it in the model"
            );
        }

        return selected;
    }

    /// <summary>Selects anything that a table of results can show.</summary>
    public static NamedSelection SelectColumn(CheckedModel model, string text)
    {
        string name = Normalise(text);
        if (ArgumentsOfCall(name, "sum") is { } summand)
            return SelectSum(SelectColumn(model, summand));
        if (ArgumentsOfCall(name, "cumulative") is { } cumulativeArguments)
            return SelectCumulative(model, SplitList(cumulativeArguments), text);
        if (ArgumentsOfCall(name, "incidence") is { } incidenceArguments)
            return SelectIncidence(model, SplitList(incidenceArguments), text);

        Symbol[] quantities = [.. model.States, .. model.Lets, .. model.NamedFlowRates, .. model.Parameters];
        if (name == "Rt" && !Array.Exists(quantities, symbol => symbol.Name == name))
            return SelectRt(model);

        var selected = StrataSelector.Require(quantities, name, "quantity");
        if (selected.Selection.Element.DependsOn(Depends.DataRow))
        {
            throw InputErrors.BadOption(
                $"'{selected.Name}' reads the data, through 'gap' or column(...), and a run has none",
                "choose another quantity; only 'observe' can use this one"
            );
        }
        return selected;
    }

    /// <summary>Selects all the strata of a family.</summary>
    public static NamedSelection SelectWhole(Symbol symbol)
    {
        var indices = symbol.NewIndices();
        return new NamedSelection(symbol.Name, new Selection(symbol.At(indices), indices, Expr.True));
    }

    /// <summary>Spells a name as the model stores it: without backticks, and with apostrophes for primes.</summary>
    public static string Normalise(string text) =>
        UnicodeText.Normalise(text.Trim()).Replace("`", "").Replace('\u2032', '\'');

    /// <summary>Splits a list at the commas that are outside brackets and quotes.</summary>
    public static List<string> SplitList(string text)
    {
        var items = new List<string>();
        int itemStart = 0;
        int bracketDepth = 0;
        char? openQuote = null;
        for (int i = 0; i < text.Length; i++)
        {
            if (openQuote is not null)
            {
                if (text[i] == openQuote)
                    openQuote = null;
                continue;
            }

            switch (text[i])
            {
                case '"' or '`':
                    openQuote = text[i];
                    break;
                case '(' or '[':
                    bracketDepth++;
                    break;
                case ')' or ']' when bracketDepth > 0:
                    bracketDepth--;
                    break;
                case ',' when bracketDepth == 0:
                    items.Add(text[itemStart..i].Trim());
                    itemStart = i + 1;
                    break;
            }
        }

        items.Add(text[itemStart..].Trim());
        return items;
    }

    /// <summary>Returns the text inside "function(...)", or null if the text is not a call of that function.</summary>
    private static string? ArgumentsOfCall(string text, string function)
    {
        string opening = function + "(";
        bool isCall = text.StartsWith(opening, StringComparison.Ordinal) && text.EndsWith(')');
        return isCall ? text[opening.Length..^1] : null;
    }

    private static NamedSelection SelectSum(NamedSelection summand)
    {
        var terms = summand.Selection;
        var total = new Definition([], Expr.Sum(terms.Indices, terms.Element));
        var let = Symbol.Let($"sum({summand.Name})", total, terms.Symbol.Place, terms.Symbol.Description);
        return SelectWhole(let) with { Incidence = summand.Incidence };
    }

    private static NamedSelection SelectCumulative(CheckedModel model, List<string> arguments, string text)
    {
        var rate = SelectFlowRate(model, arguments[0]);
        if (arguments.Count > 1)
            throw NotAColumn(text);

        return new NamedSelection($"cumulative({rate.Name})", SameStrataOf(TotalOf(model, rate), rate.Selection));
    }

    private static NamedSelection SelectIncidence(CheckedModel model, List<string> arguments, string text)
    {
        var rate = SelectFlowRate(model, arguments[0]);
        if (arguments.Count > 2)
            throw NotAColumn(text);

        string? windowText = arguments.ElementAtOrDefault(1);
        var window = windowText is null ? null : ParseWindow(windowText, text);
        string flowName = rate.Selection.Symbol.Name;
        var incidence = WindowedIncidence.Of(flowName, TotalOf(model, rate), window, windowText ?? "", place: null);

        string name = window is null ? $"incidence({rate.Name})" : $"incidence({rate.Name},{windowText})";
        return new NamedSelection(name, SameStrataOf(incidence.Slot, rate.Selection), incidence);
    }

    private static NamedSelection SelectRt(CheckedModel model)
    {
        if (new InfectionStructure(model).WhyNoReproductionNumber() is { } reason)
            throw InputErrors.BadOption("this model has no Rt", reason);

        return SelectWhole(InfectionStructure.Rt);
    }

    private static NamedSelection SelectFlowRate(CheckedModel model, string text) =>
        StrataSelector.Require([.. model.NamedFlowRates], text, "flow");

    private static Symbol TotalOf(CheckedModel model, NamedSelection rate) =>
        model.Flows.First(flow => flow.Rate == rate.Selection.Symbol).Total;

    private static Selection SameStrataOf(Symbol family, Selection strata) =>
        strata with
        {
            Element = Expr.Ref(family, strata.Element.Args),
        };

    private static Expr ParseWindow(string windowText, string columnText)
    {
        bool isNumber = double.TryParse(windowText, CultureInfo.InvariantCulture, out double window);
        if (!isNumber || !double.IsFinite(window) || window <= 0)
            throw NotAColumn(columnText);

        return Rational.From(window);
    }

    private static EpiLangException NotAColumn(string text) =>
        InputErrors.BadOption(
            $"'{text}' is not a column",
            "write cumulative(FLOW), incidence(FLOW) or incidence(FLOW, 7), with a window above 0"
        );
}
