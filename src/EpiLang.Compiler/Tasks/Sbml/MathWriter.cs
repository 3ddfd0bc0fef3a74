using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Writes expressions as content MathML. <see cref="FormulaExpander"/> must expand them first.</summary>
internal sealed class MathWriter(SbmlIds ids)
{
    private const string TimeUrl = "http://www.sbml.org/sbml/symbols/time";

    public XElement WriteMath(Expr expression) => Element("math", Write(expression));

    private XElement Write(Expr expression) =>
        expression.Op switch
        {
            Op.Number => WriteNumber(expression.Number),
            Op.Ref => WriteRef(expression),
            Op.Add => Apply("plus", expression.Terms),
            Op.Mul or Op.Pow when expression.Factors.Any(factor => factor.IsDivisor) => WriteQuotient(expression),
            Op.Mul => WriteProduct(expression),
            Op.Pow => Apply("power", expression.Args),
            Op.Call => WriteCall(expression.Function, expression.Args),
            Op.If => WriteIf(condition: expression.Args[0], then: expression.Args[1], otherwise: expression.Args[2]),
            Op.And => expression == Expr.True ? Element("true") : Apply("and", expression.Args),
            Op.Or => expression == Expr.False ? Element("false") : Apply("or", expression.Args),
            Op.Not => Apply("not", expression.Args),
            _ => Apply(MathOperators.ComparisonNames[expression.Op], expression.Args),
        };

    private XElement WriteNumber(Rational value)
    {
        if (value.ToExactDecimal() is { } digits)
            return WriteDecimal(digits);
        if (double.IsInfinity(value.ToDouble()))
            return value.Sign > 0 ? Element("infinity") : Apply("minus", -value);

        // A fraction such as 1/3 stays exact if doubles can hold its two parts. Anything else is rounded.
        if (value.HasExactDoubleParts && !value.IsInteger)
            return Apply("divide", new Rational(value.Numerator, 1), new Rational(value.Denominator, 1));
        return WriteNumber(Rational.From(value.ToDouble()));
    }

    private static XElement WriteDecimal(string digits) =>
        digits.Split('e') is [var mantissa, var exponent]
            ? Element("cn", new XAttribute("type", "e-notation"), mantissa, Element("sep"), exponent)
            : Element("cn", digits);

    private XElement WriteRef(Expr reference)
    {
        if (reference.Symbol == Symbol.Time)
        {
            return Element(
                "csymbol",
                new XAttribute("encoding", "text"),
                new XAttribute("definitionURL", TimeUrl),
                "t"
            );
        }

        if (reference.Symbol == Symbol.Pi)
            return Element("pi");
        return Element("ci", ids.IdOf(reference));
    }

    private XElement WriteQuotient(Expr product)
    {
        var multipliers = product.Factors.Where(factor => !factor.IsDivisor);
        var divisors = product.Factors.Where(factor => factor.IsDivisor);

        var numerator = Expr.Mul([product.Coefficient, .. multipliers]);
        var denominator = Expr.Mul(divisors.Select(divisor => divisor.WithPositiveExponent));
        return Apply("divide", numerator, denominator);
    }

    private XElement WriteProduct(Expr product)
    {
        if (product.Coefficient == -1)
            return Apply("minus", -product);
        if (product.Coefficient.IsOne)
            return Apply("times", product.Factors);
        return Apply("times", [product.Coefficient, .. product.Factors]);
    }

    /// <summary>A function that MathML lacks is written in terms of others, or as 0/0 if it cannot be.</summary>
    private XElement WriteCall(Function function, Expr[] args)
    {
        if (function.MathMLName is { } name)
            return Apply(name, args);
        if (function.TakesPoints)
            return Write(Piecewise.Expand(args, function == Functions.Ramp, mayUseTables: false));
        return Write(function.Expansion?.Invoke(args) ?? Expr.Zero / Expr.Zero);
    }

    private XElement WriteIf(Expr condition, Expr then, Expr otherwise)
    {
        var piece = Element("piece", Write(then), Write(condition));
        return Element("piecewise", piece, Element("otherwise", Write(otherwise)));
    }

    private XElement Apply(string operatorName, params Expr[] operands) =>
        Element("apply", Element(operatorName), operands.Select(Write));

    private static XElement Element(string name, params object[] content) => new(XmlNamespaces.MathML + name, content);
}
