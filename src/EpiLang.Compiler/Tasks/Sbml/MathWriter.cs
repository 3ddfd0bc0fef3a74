using System.Xml.Linq;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Expressions to content MathML.</summary>
internal sealed class MathWriter(Func<Expr, string> idOf)
{
    public static readonly Dictionary<Op, string> Comparisons = new()
    {
        [Op.Less] = "lt",
        [Op.LessEqual] = "leq",
        [Op.Greater] = "gt",
        [Op.GreaterEqual] = "geq",
        [Op.Equal] = "eq",
        [Op.NotEqual] = "neq",
    };

    public XElement Math(Expr e) => Element("math", Of(e));

    private static XElement Element(string name, params object[] content) => new(SbmlFile.MathML + name, content);

    private static XElement Apply(string name, params IEnumerable<XElement> operands) =>
        Element("apply", Element(name), operands);

    private static XElement Number(Rational value) =>
        value.ToExactDecimal() is not { } digits
            ? value.HasExactDoubleParts && !value.IsInteger
                ? Apply("divide", Number(new(value.Numerator, 1)), Number(new(value.Denominator, 1)))
                : Number(Rational.From(value.ToDouble()))
            : digits.Split('e') is [var mantissa, var exponent]
                ? Element("cn", new XAttribute("type", "e-notation"), mantissa, Element("sep"), exponent)
                : Element("cn", digits);

    private XElement Of(Expr e) =>
        e.Op switch
        {
            Op.Number => Number(e.Number),
            Op.Ref when e.Symbol == Symbol.Time => Element(
                "csymbol",
                new XAttribute("encoding", "text"),
                new XAttribute("definitionURL", "http://www.sbml.org/sbml/symbols/time"),
                "t"
            ),
            Op.Ref => e.Symbol == Symbol.Pi ? Element("pi") : Element("ci", idOf(e)),
            Op.Add => Apply("plus", e.Terms.Select(Of)),
            Op.Mul or Op.Pow when e.Factors.Where(factor => factor.IsDivisor).ToList() is { Count: > 0 } below => Apply(
                "divide",
                Of(Expr.Mul([e.Coefficient, .. e.Factors.Except(below)])),
                Of(Expr.Mul(below.Select(factor => factor.WithPositiveExponent)))
            ),
            Op.Mul => e.Number == -1
                ? Apply("minus", Of(-e))
                : Apply("times", (e.Number.IsOne ? e.Args : [e.Number, .. e.Args]).Select(Of)),
            Op.Pow => Apply("power", e.Args.Select(Of)),
            Op.Call when e.Function.MathMLName is { } name => Apply(name, e.Args.Select(Of)),
            Op.Call => Of(
                e.Function.TakesPoints
                    ? Piecewise.Expand(e.Args, e.Function == Functions.Ramp, mayUseTables: false)
                    : e.Function.Expansion?.Invoke(e.Args) ?? Expr.Zero / Expr.Zero
            ),
            Op.If => Element(
                "piecewise",
                Element("piece", Of(e.Args[1]), Of(e.Args[0])),
                Element("otherwise", Of(e.Args[2]))
            ),
            Op.And or Op.Or when e.Args.Length == 0 => Element(e.Op == Op.And ? "true" : "false"),
            Op.And or Op.Or or Op.Not => Apply(e.Op.ToString().ToLowerInvariant(), e.Args.Select(Of)),
            _ => Apply(Comparisons[e.Op], e.Args.Select(Of)),
        };
}
