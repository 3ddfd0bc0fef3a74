using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Writes the numbers, formulas and states that every section of an <see cref="Explanation"/> shows.</summary>
internal static class ExplanationParts
{
    /// <summary>A longer list is cut short or summed, so that it fits on a screen.</summary>
    public const int MaxListed = 16;

    /// <summary>The significant digits of a figure that is read only for its rough size, such as a period.</summary>
    public const int RoughDigits = 4;

    public static Formula Name(string name) => notation => notation.Name(name, []);

    public static Formula Number(double value) => notation => notation.Print(Rational.Parse(Wording.Number(value)));

    public static Formula RateOf(Expr quantity) => notation => notation.Derivative(quantity);

    /// <summary>Writes "formula = value", or the formula alone if the value would add nothing.</summary>
    public static Formula WithValue(Expr formula, double value)
    {
        if (formula.IsNumber || !double.IsFinite(value))
            return SystemDocument.FormulaOf(formula);

        return notation => notation.Relation(notation.Print(formula), "=", Number(value)(notation));
    }

    /// <summary>A line for each state, or in a large stratified model for the total of each family.</summary>
    /// <param name="model">The model under analysis.</param>
    /// <param name="state">The values to show.</param>
    /// <param name="formulas">A formula for each state, if there are any.</param>
    /// <param name="isHidden">For each state, whether it gets no line of its own. By default, each gets one.</param>
    public static Equations State(FrozenModel model, double[] state, Expr[]? formulas = null, bool[]? isHidden = null)
    {
        if (model.StateCount > MaxListed && model.Frozen.IsStratified)
            return new Equations([.. model.Frozen.States.Select(family => FamilyTotal(model, family, state))]);

        Expr[] elements = [.. model.Memory.States.Symbols.SelectMany(family => family.Elements)];
        var lines = new List<EquationLine>();
        foreach (int i in model.States)
        {
            if (isHidden is not null && isHidden[i])
                continue;

            var value = formulas?[i] is { IsNumber: false } formula ? WithValue(formula, state[i]) : Number(state[i]);
            lines.Add(new EquationLine(SystemDocument.FormulaOf(elements[i]), value));
        }
        return new Equations(lines);
    }

    private static EquationLine FamilyTotal(FrozenModel model, Symbol family, double[] state)
    {
        var total = Number(model.ValuesOf(family, state).ToArray().Sum());
        if (family.Size == 1)
            return new EquationLine(Name(family.Name), total);

        return new EquationLine(
            notation => notation.Row(notation.Words("total "), notation.Name(family.Name, [])),
            total
        );
    }
}
