using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Evaluates the expressions of an imported model at time 0, and refuses circular initial values.</summary>
internal sealed class InitialValueEvaluator
{
    private readonly ImportedModel model;
    private readonly ConstantFolder folder;
    private readonly HashSet<Symbol> beingEvaluated = [];

    public InitialValueEvaluator(ImportedModel model)
    {
        this.model = model;
        folder = new ConstantFolder(reference => InitialValueOf(reference.Symbol));
    }

    public double Evaluate(Expr expression) => folder.Evaluate(expression);

    private double InitialValueOf(Symbol symbol)
    {
        if (symbol == Symbol.Time)
            return 0;

        var quantity = model.Quantities.QuantityOf(symbol);
        if (!beingEvaluated.Add(symbol))
            throw model.File.Invalid(quantity.Element, $"the initial value of '{symbol.Name}' depends on itself");

        double value = Evaluate(model.InitialValues[quantity]);
        beingEvaluated.Remove(symbol);
        return value;
    }
}
