using System.Xml.Linq;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Gives the expression for an id in a formula. The element is where an error points.</summary>
internal delegate Expr IdResolver(string id, XElement at);

/// <summary>
/// Reads content MathML, as SBML restricts it, into expressions. A function that the model defines is inlined where it
/// is called.
/// </summary>
/// <param name="file">The file that holds the formulas.</param>
/// <param name="functions">The functions that the model defines.</param>
/// <param name="pi">The expression for the number π.</param>
/// <param name="rateOf">Gives the rate of change of a quantity.</param>
internal sealed class MathReader(SbmlFile file, FunctionDefinitions functions, Expr pi, IdResolver rateOf)
{
    // Inlining can make a small file exponentially large, or endless. These limits refuse such a file in time.
    private const int MaxDepth = Limits.MaxDepth / 4;
    private const int MaxNodesInFile = 2_000_000;
    private const int MaxNodesInFormula = 200_000;

    // SBML Level 3 fixes this value, whatever has been measured since.
    private static readonly Expr Avogadro = Rational.Parse("6.02214179e23");

    private readonly Lazy<HashSet<XElement>> roundedFormulas = new(() => RoundedFormulas.Find(file));

    private int depth;
    private int nodesRead;

    /// <summary>Reads a formula as a number. A condition counts as 1 or 0.</summary>
    public Expr ReadNumber(XElement formula, IdResolver resolve)
    {
        var value = Read(formula, resolve);
        return value.IsCondition ? Expr.Indicator(value) : value;
    }

    /// <summary>Reads a formula as a condition. A number counts as true unless it is 0.</summary>
    public Expr ReadCondition(XElement formula, IdResolver resolve)
    {
        var value = Read(formula, resolve);
        return value.IsCondition ? value : Expr.Compare(Op.NotEqual, value, 0);
    }

    private Expr Read(XElement node, IdResolver resolve)
    {
        depth++;
        nodesRead++;
        if (depth > MaxDepth || nodesRead > MaxNodesInFile)
            throw file.Unsupported(node, "a formula this large, or one that refers to itself,");

        var value = ReadElement(node, resolve);
        depth--;

        if (value.TreeSize > MaxNodesInFormula)
            throw file.Unsupported(node, "a formula this large");
        return value;
    }

    private Expr ReadElement(XElement node, IdResolver resolve)
    {
        string name = node.Name.LocalName;
        return name switch
        {
            "cn" => ReadLiteral(node),
            "ci" => resolve(node.Value.Trim(), node),
            "csymbol" => ReadCsymbol(node),
            "true" => Expr.True,
            "false" => Expr.False,
            "pi" => pi,
            "exponentiale" => MathOperators.EulersNumber,
            "infinity" or "notanumber" => throw file.Unsupported(node, $"<{name}>, which is not a finite number,"),
            "piecewise" => ReadPiecewise(node, resolve),
            "semantics" when node.FirstChild() is { } annotated => Read(annotated, resolve),
            "apply" when node.FirstChild() is { } head => ReadApply(head, [.. head.ElementsAfterSelf()], resolve),
            _ => throw file.Unsupported(node, $"the MathML element <{name}>"),
        };
    }

    private Expr ReadLiteral(XElement cn)
    {
        if (cn.Attribute("base") is { Value: not "10" })
            throw file.Unsupported(cn, "a number in another base than 10");

        // A number in two parts has a <sep/> between them.
        string[] parts = [.. cn.Nodes().OfType<XText>().Select(text => text.Value.Trim())];
        return (cn.TrimmedAttribute("type"), parts) switch
        {
            ("e-notation", [var mantissa, var exponent]) => file.ParseNumber(cn, $"{mantissa}e{exponent}"),
            ("rational", [var above, var below]) => file.ParseNumber(cn, above) / file.ParseNumber(cn, below),
            (_, [var digits]) => file.ParseNumber(cn, digits),
            _ => throw file.Invalid(cn, "this is not a number"),
        };
    }

    private Expr ReadCsymbol(XElement csymbol) =>
        csymbol.CsymbolName() switch
        {
            "time" => Symbol.Time.Value,
            "avogadro" => Avogadro,
            var name => throw file.Unsupported(csymbol, $"the symbol '{name}'"),
        };

    private Expr ReadPiecewise(XElement piecewise, IdResolver resolve)
    {
        // If no piece holds and there is no 'otherwise', the value is 0/0, which stops a run that reaches it.
        var otherwise = piecewise.Elements().FirstOrDefault(part => part.Name.LocalName == "otherwise")?.FirstChild();
        var result = otherwise is null ? Expr.Zero / Expr.Zero : ReadNumber(otherwise, resolve);

        // The nested ifs are built from the inside out, so that the first piece is tested first.
        var pieces = piecewise.Elements().Where(part => part.Name.LocalName == "piece");
        foreach (var piece in pieces.Reverse())
        {
            if (piece.Elements().ToList() is not [var value, var condition])
                throw file.Invalid(piece, "a <piece> needs a value and a condition");

            result = Expr.If(ReadCondition(condition, resolve), ReadNumber(value, resolve), result);
        }
        return result;
    }

    /// <summary>The head, which is the first child of an apply element, names the operator or the function.</summary>
    private Expr ReadApply(XElement head, List<XElement> operands, IdResolver resolve) =>
        head.Name.LocalName switch
        {
            "ci" => InlineFunction(head, operands, resolve),
            "csymbol" => ReadCsymbolCall(head, operands, resolve),
            "and" or "or" or "xor" or "not" or "implies" => ReadLogicalOperation(head, operands, resolve),
            _ => ReadNumericOperation(head, operands, resolve),
        };

    private Expr InlineFunction(XElement head, List<XElement> operands, IdResolver resolve)
    {
        string functionId = head.Value.Trim();
        var lambda = functions.Find(functionId, operands.Count, head);
        var arguments = operands.ConvertAll(operand => Read(operand, resolve));
        return Read(lambda.Body, ResolveParameter);

        Expr ResolveParameter(string id, XElement at)
        {
            int position = lambda.Parameters.IndexOf(id);
            if (position < 0)
                throw file.Invalid(at, $"'{id}' is not an argument of '{functionId}'");
            return arguments[position];
        }
    }

    private Expr ReadCsymbolCall(XElement head, List<XElement> operands, IdResolver resolve)
    {
        string? name = head.CsymbolName();
        if (name == "delay")
            throw file.Unsupported(head, "a delay");
        if (name != "rateOf" || operands is not [{ Name.LocalName: "ci" } target])
            throw file.Unsupported(head, $"the function '{name}'");

        string id = target.Value.Trim();
        return resolve(id, target).IsTimeInvariant ? Expr.Zero : rateOf(id, target);
    }

    private Expr ReadLogicalOperation(XElement head, List<XElement> operands, IdResolver resolve)
    {
        string name = head.Name.LocalName;
        Expr[] conditions = [.. operands.Select(operand => ReadCondition(operand, resolve))];
        return MathOperators.TryApplyLogical(name, conditions)
            ?? throw file.Invalid(head, $"<{name}> cannot have {conditions.Length} arguments");
    }

    private Expr ReadNumericOperation(XElement head, List<XElement> operands, IdResolver resolve)
    {
        var qualifierElement = operands.Find(operand => operand.Name.LocalName is "degree" or "logbase");
        var qualifier = qualifierElement?.FirstChild() is { } formula ? ReadNumber(formula, resolve) : null;

        var argumentElements = operands.Where(operand => operand != qualifierElement);
        Expr[] arguments = [.. argumentElements.Select(element => ReadNumber(element, resolve))];

        string name = head.Name.LocalName;
        bool isRounded = qualifier is not null && roundedFormulas.Value.Contains(head);
        return MathOperators.TryApplyNumeric(name, arguments, qualifier, isRounded, pi)
            ?? throw file.Unsupported(head, $"<{name}> with {arguments.Length} arguments");
    }
}
