using System.Globalization;
using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;
using static EpiLang.Compiler.Symbolic.Expressions.Functions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>What the names in a formula stand for.</summary>
internal delegate Expr NameResolver(string id, XElement at);

/// <summary>Content MathML, as SBML restricts it, to expressions. Function definitions are written out where they are called.</summary>
internal sealed class MathReader(SbmlFile file, Expr pi, NameResolver rateOf)
{
    private const int MostNodes = 2_000_000;

    // The value that SBML Level 3 fixes, whatever has been measured since.
    private static readonly Expr Avogadro = Rational.Parse("6.02214179e23");

    private readonly ILookup<string, XElement> definitions = file.List(file.Model, "listOfFunctionDefinitions")
        .ToLookup(definition => file.Required(definition, "id"));
    private int depth,
        nodes;

    public Expr Number(XElement math, NameResolver names) =>
        Read(math, names) is var value && value.IsCondition ? Indicator(value) : value;

    public Expr Condition(XElement math, NameResolver names) =>
        Read(math, names) is var value && value.IsCondition ? value : Compare(Op.NotEqual, value, 0);

    public Expr Literal(XElement at, string text)
    {
        text = text.Trim();
        if (text.TrimStart('+', '-').ToUpperInvariant() is "INF" or "NAN" or "INFINITY")
            throw file.Unsupported(at, $"the value {text}, which is not a finite number,");
        return
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? Rational.From(value)
            : throw file.Invalid(at, $"'{text}' is not a number");
    }

    private Expr Read(XElement node, NameResolver names)
    {
        if (++depth > Limits.MaxDepth / 4 || ++nodes > MostNodes)
            throw file.Unsupported(node, "a formula this large, or one that refers to itself,");
        var value = node.Name.LocalName switch
        {
            "cn" => Constant(node),
            "ci" => names(node.Value.Trim(), node),
            "csymbol" => SymbolName(node) switch
            {
                "time" => Symbol.Time.Value,
                "avogadro" => Avogadro,
                var other => throw file.Unsupported(node, $"the symbol '{other}'"),
            },
            "true" => True,
            "false" => False,
            "pi" => pi,
            "exponentiale" => Exp[1],
            "infinity" or "notanumber" => throw file.Unsupported(
                node,
                $"<{node.Name.LocalName}>, which is not a finite number,"
            ),
            "piecewise" => Piecewise(node, names),
            "semantics" when node.Elements().FirstOrDefault() is { } inner => Read(inner, names),
            "apply" when node.Elements().ToList() is [var head, .. var rest] => Apply(head, rest, names),
            var other => throw file.Unsupported(node, $"the MathML element <{other}>"),
        };
        depth--;
        return value.TreeSize <= MostNodes / 10 ? value : throw file.Unsupported(node, "a formula this large");
    }

    private static string SymbolName(XElement symbol) =>
        symbol.Attribute("definitionURL")?.Value.Trim().Split('/')[^1] ?? "";

    private Expr Constant(XElement cn) =>
        (
            cn.Attribute("type")?.Value.Trim(),
            cn.Nodes().OfType<XText>().Select(text => text.Value.Trim()).ToArray()
        ) switch
        {
            _ when cn.Attribute("base") is { Value: not "10" } => throw file.Unsupported(
                cn,
                "a number in another base than 10"
            ),
            ("e-notation", [var mantissa, var exponent]) => Literal(cn, $"{mantissa}e{exponent}"),
            ("rational", [var above, var below]) => Literal(cn, above) / Literal(cn, below),
            (_, [var plain]) => Literal(cn, plain),
            _ => throw file.Invalid(cn, "this is not a number"),
        };

    // With no piece true and no 'otherwise' there is no value, and a run that gets there stops.
    private Expr Piecewise(XElement node, NameResolver names) =>
        node.Elements()
            .Where(piece => piece.Name.LocalName == "piece")
            .Reverse()
            .Aggregate(
                node.Elements().FirstOrDefault(part => part.Name.LocalName == "otherwise")?.Elements().FirstOrDefault()
                    is { } otherwise
                    ? Number(otherwise, names)
                    : Zero / Zero,
                (rest, piece) =>
                    piece.Elements().ToList() is [var value, var condition]
                        ? If(Condition(condition, names), Number(value, names), rest)
                        : throw file.Invalid(piece, "a <piece> needs a value and a condition")
            );

    private Expr Apply(XElement head, List<XElement> rest, NameResolver names)
    {
        string name = head.Name.LocalName;
        if (name == "ci")
            return Call(head, rest, names);
        if (name == "csymbol")
            return SymbolName(head) == "rateOf" && rest is [{ Name.LocalName: "ci" } target]
                ? RateOf(target, names)
                : throw file.Unsupported(
                    head,
                    SymbolName(head) == "delay" ? "a delay" : $"the function '{SymbolName(head)}'"
                );
        if (name is "and" or "or" or "xor" or "not" or "implies")
            return Logic(head, [.. rest.Select(operand => Condition(operand, names))]);

        var qualifier = rest.Find(part => part.Name.LocalName is "degree" or "logbase");
        var extra = qualifier?.Elements().FirstOrDefault() is { } given ? Number(given, names) : null;
        Expr[] x = [.. rest.Where(part => part != qualifier).Select(operand => Number(operand, names))];
        static Expr Truncated(Expr e) => If(Compare(Op.Less, e, 0), Ceil[e], Floor[e]);
        return (name, x) switch
        {
            ("plus", _) => Add(x),
            ("times", _) => Mul(x),
            ("minus", [var a]) => -a,
            ("minus", [var a, var b]) => a - b,
            ("divide", [var a, var b]) => a / b,
            ("power", [var a, var b]) => a == Exp[1] ? Exp[b] : Pow(a, b),
            ("root", [var a]) => extra is null || extra == (Expr)2 ? Sqrt[a]
            : extra.Number.AsInt % 2 != 0 && extra.IsNumber && extra.Number.IsInteger
                ? If(Compare(Op.Less, a, 0), -Pow(-a, 1 / extra), Pow(a, 1 / extra))
            : Pow(a, 1 / extra),
            ("log", [var a]) => extra is null || extra == (Expr)10 ? Log10[a] : Log[a] / Log[extra],
            ("quotient", [var a, var b]) => Truncated(a / b),
            ("rem", [var a, var b]) => a - b * Truncated(a / b),
            ("min" or "max", [_, ..]) => (name == "min" ? Min : Max)[x],
            ("eq" or "neq" or "lt" or "leq" or "gt" or "geq", _) => And(
                x.Zip(x.Skip(1), (a, b) => Compare(MathWriter.Comparisons.First(pair => pair.Value == name).Key, a, b))
            ),
            (_, [var a]) when Unary(name, a) is { } value => value,
            _ => throw file.Unsupported(head, $"<{name}> with {x.Length} arguments"),
        };
    }

    private Expr RateOf(XElement target, NameResolver names) =>
        names(target.Value.Trim(), target) is { IsTimeInvariant: true } ? Zero : rateOf(target.Value.Trim(), target);

    private Expr? Unary(string name, Expr x) =>
        Array.Find(All, function => function.MathMLName == name && function.MaxArguments == 1)?[x]
        ?? name switch
        {
            "sec" => 1 / Cos[x],
            "csc" => 1 / Sin[x],
            "cot" => 1 / Tan[x],
            "sech" => 1 / Cosh[x],
            "csch" => 1 / Sinh[x],
            "coth" => 1 / Tanh[x],
            "arcsec" => Acos[1 / x],
            "arccsc" => Asin[1 / x],
            "arccot" => If(Compare(Op.Equal, x, 0), pi / 2, Atan[1 / x]),
            "arcsinh" => Expr.If(Expr.Compare(Op.Less, x, 0), -Log[Sqrt[x * x + 1] - x], Log[x + Sqrt[x * x + 1]]),
            "arccosh" => Log[x + Sqrt[x * x - 1]],
            "arctanh" => Log[(1 + x) / (1 - x)] / 2,
            "arcsech" => Unary("arccosh", 1 / x),
            "arccsch" => Unary("arcsinh", 1 / x),
            "arccoth" => Unary("arctanh", 1 / x),
            _ => null,
        };

    private Expr Logic(XElement head, Expr[] x) =>
        (head.Name.LocalName, x) switch
        {
            ("and", _) => And(x),
            ("or", _) => Or(x),
            ("xor", _) => x.Aggregate(False, (a, b) => Or(And(a, Not(b)), And(Not(a), b))),
            ("not", [var a]) => Not(a),
            ("implies", [var a, var b]) => Or(Not(a), b),
            _ => throw file.Invalid(head, $"<{head.Name.LocalName}> cannot have {x.Length} arguments"),
        };

    private Expr Call(XElement head, List<XElement> arguments, NameResolver names)
    {
        string id = head.Value.Trim();
        var lambda = SbmlFile
            .MathOf(definitions[id].FirstOrDefault())
            ?.DescendantsAndSelf()
            .FirstOrDefault(node => node.Name.LocalName == "lambda");
        string[] formals =
        [
            .. lambda?.Elements().Where(part => part.Name.LocalName == "bvar").Select(variable => variable.Value.Trim())
                ?? [],
        ];
        if (
            lambda?.Elements().LastOrDefault() is not { Name.LocalName: not "bvar" } body
            || formals.Length != arguments.Count
        )
            throw file.Invalid(head, $"there is no function '{id}' of {arguments.Count} arguments");
        // Tools define random numbers and the like by an annotation, with a body that only stands in for them.
        if (
            definitions[id]
                .First()
                .Element(file.Core + "annotation")
                ?.Elements()
                .FirstOrDefault(note =>
                    note.Name.NamespaceName.StartsWith("http://sbml.org/annotations/", StringComparison.Ordinal)
                ) is
            { } special
        )
            throw file.Unsupported(special, $"the function '{id}', whose meaning is given by an annotation,");
        if (
            body.Descendants()
                .FirstOrDefault(node => node.Name.LocalName == "csymbol" && SymbolName(node) == "rateOf") is
            { } inner
        )
            throw file.Unsupported(inner, "rateOf inside a function definition");
        var values = arguments.ConvertAll(argument => Read(argument, names));
        return Read(body, (name, at) =>
            Array.IndexOf(formals, name) is >= 0 and var position
                ? values[position]
                : throw file.Invalid(at, $"'{name}' is not an argument of '{id}'")
        );
    }
}
