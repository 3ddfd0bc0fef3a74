using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds differential equations, and reduces those of higher order to first order.</summary>
internal sealed class EquationBinder(Binder binder, List<Flow> flows)
{
    public static List<Equation> BindAll(Binder binder, List<Flow> flows)
    {
        var equationBinder = new EquationBinder(binder, flows);
        return [.. binder.Names.OfKind(DeclarationKind.Equation).SelectMany(equationBinder.BindEquation)];
    }

    private List<Equation> BindEquation(NameEntry entry)
    {
        // Binding the highest derivative also sets the entry's value.
        var derivatives = BindDerivatives(entry);
        if (derivatives is null || entry.Value is not { } value)
            return [];

        bool isValid = CheckSameDimensions(entry, derivatives) && CheckNoFlowChanges(entry, derivatives);
        return isValid ? ReduceToFirstOrder(derivatives, value) : [];
    }

    /// <summary>For an equation of x'', returns the symbols of x, x' and x'', or null if one has a mistake.</summary>
    private List<Symbol>? BindDerivatives(NameEntry equation)
    {
        var derivatives = new List<Symbol>();
        bool hasMistake = false;
        int stateNameLength = equation.Name.TrimEnd('\'').Length;
        for (int length = stateNameLength; length <= equation.Name.Length; length++)
        {
            if (binder.Names.Find(equation.Name[..length]) is not { } entry)
                continue;

            if (binder.Declarations.SymbolOf(entry) is { } symbol)
                derivatives.Add(symbol);
            else
                hasMistake = true;
        }
        return hasMistake ? null : derivatives;
    }

    private bool CheckSameDimensions(NameEntry equation, List<Symbol> derivatives)
    {
        var state = derivatives[0];
        var mismatch = derivatives.Find(derivative => !derivative.Dimensions.SequenceEqual(state.Dimensions));
        if (mismatch is null)
            return true;

        var indices = state.Dimensions.Select((dimension, axis) => $"{(char)('a' + axis)} in {dimension.Name}");
        string brackets = state.Dimensions.Count == 0 ? "" : $"[{string.Join(", ", indices)}]";
        binder.Reporter.BadEquation(
            equation.Span,
            $"'{mismatch.Name}' and '{state.Name}' have different dimensions",
            $"write {state.Name}{brackets}' = ..."
        );
        return false;
    }

    private bool CheckNoFlowChanges(NameEntry equation, List<Symbol> derivatives)
    {
        var rival = flows.Find(flow => flow.Changes.Any(change => derivatives.Contains(change.Element.Symbol)));
        if (rival is null)
            return true;

        binder.Reporter.BadEquation(
            equation.Span,
            $"'{derivatives[0].Name}' has an equation, and the flow on line {rival.Rate.Place?.Line} changes it too",
            "keep one of the two: add the flow's rate to the equation, or write the equation as flows"
        );
        return false;
    }

    /// <summary>The equation x'' = f gives the state x the slope x', and the state x' the slope f.</summary>
    private static List<Equation> ReduceToFirstOrder(List<Symbol> derivatives, Definition rightSide)
    {
        int order = derivatives.Count - 1;
        var place = derivatives[order].Place;

        var equations = new List<Equation>();
        for (int k = 0; k < order; k++)
        {
            var slope = k + 1 == order ? rightSide.Body : derivatives[k + 1].At(rightSide.Indices);
            equations.Add(new Equation(derivatives[k], rightSide.Indices, slope, place));
        }
        return equations;
    }
}
