using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>Decides how an expression is laid out: signs, fractions, brackets. A subclass supplies the marks.</summary>
internal abstract class Notation
{
    protected enum Rank
    {
        If,
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Power,
        Atom,
    }

    /// <summary>Whether a fraction bar and a raised exponent make their own brackets needless.</summary>
    protected abstract bool IsTypeset { get; }

    protected virtual string Time => Name("t", []);

    public string Print(Expr e) => Print(e, Rank.If);

    public abstract string Name(string name, IReadOnlyList<string> subscripts);

    public abstract string Operator(string symbol);

    public abstract string Number(string digits);

    public abstract string Fraction(string above, string below);

    public abstract string Words(string text);

    /// <summary>"a = b", or any other relation.</summary>
    public string Relation(string left, string symbol, string right) => Row(left, Operator(symbol), right);

    public virtual string Row(params IEnumerable<string> parts) => string.Concat(parts);

    public virtual string Derivative(Expr of) =>
        Fraction(Row(Words("d"), Print(of, Rank.Atom)), Row(Words("d"), Name("t", [])));

    public virtual string Partial(string above, string below) =>
        Fraction(Row(Operator("∂"), above), Row(Operator("∂"), below));

    public string[] Subscripts(Expr element) =>
        [.. element.Args.Select((index, axis) => Subscript(index, element.Symbol.Dimensions[axis]))];

    protected abstract string Label(string text);

    protected abstract string Minus(string operand);

    protected abstract string Product(IReadOnlyList<string> factors);

    protected abstract string Power(string @base, string exponent);

    protected abstract string Brackets(string inside);

    protected abstract string Call(Function function, IReadOnlyList<string> arguments);

    protected abstract string Sum(string index, string dimension, string body);

    protected abstract string If(string condition, string then, string otherwise);

    private static string Symbol(Op op) =>
        op switch
        {
            Op.Less => "<",
            Op.LessEqual => "<=",
            Op.Greater => ">",
            Op.GreaterEqual => ">=",
            Op.Equal => "==",
            Op.NotEqual => "!=",
            Op.And => "and",
            _ => "or",
        };

    protected string Print(Expr e, Rank least)
    {
        var (text, rank) = Layout(e);
        return rank < least ? Brackets(text) : text;
    }

    private (string Text, Rank Rank) Layout(Expr e) =>
        e.Op switch
        {
            Op.Number or Op.Mul when e.Number.Sign < 0 => (Minus(Print(-e, Rank.Product)), Rank.Sum),
            Op.Number when e.Number.ToExactDecimal() is { } digits => (
                Number(digits),
                IsTypeset && digits.Contains('e') ? Rank.Product : Rank.Atom
            ),
            Op.Number or Op.Mul => (Quotient(e), Rank.Product),
            Op.Pow when e.IsDivisor => (Quotient(e), Rank.Product),
            Op.Pow => (Power(Print(e.Base, Rank.Atom), Print(e.Exponent, IsTypeset ? Rank.If : Rank.Atom)), Rank.Power),
            Op.Ref when e.Symbol == EpiLang.Compiler.Symbolic.Expressions.Symbol.Time => (Time, Rank.Atom),
            Op.Ref when e.Symbol is { Kind: SymbolKind.Data, Dimensions.Count: > 0 } => (
                Row(Words(e.Symbol.Name), Words("["), string.Join(Operator(","), Subscripts(e)), Words("]")),
                Rank.Atom
            ),
            Op.Ref => (Name(e.Symbol.Name, Subscripts(e)), Rank.Atom),
            Op.Add => (Terms(e), Rank.Sum),
            Op.Call => (Call(e.Function, Arguments(e)), Rank.Atom),
            Op.Sum when !IsTypeset && WholeFamily(e, []) is { } family => ($"sum({Name(family.Name, [])})", Rank.Atom),
            Op.Sum => (
                Sum(
                    Name(e.Symbol.Name, []),
                    Name(e.Symbol.Range.Name, []),
                    Print(e.Args[0], IsTypeset ? Rank.Product : Rank.If)
                ),
                IsTypeset ? Rank.Product : Rank.Atom
            ),
            Op.If => (
                If(Print(e.Args[0], Rank.Or), Print(e.Args[1], Rank.Or), Print(e.Args[2], Rank.If)),
                IsTypeset ? Rank.Sum : Rank.If
            ),
            Op.And or Op.Or when e.Args.Length == 0 => (
                Relation(Number("0"), e.Op == Op.And ? "==" : "!=", Number("0")),
                Rank.Comparison
            ),
            Op.And or Op.Or => (
                Row(
                    e.Args.Select(
                        (part, i) => i == 0 ? Print(part, Rank.Not) : Operator(Symbol(e.Op)) + Print(part, Rank.Not)
                    )
                ),
                e.Op == Op.And ? Rank.And : Rank.Or
            ),
            Op.Not => (Row(Operator("not"), Print(e.Args[0], Rank.Atom)), Rank.Not),
            _ => (Relation(Print(e.Args[0], Rank.Sum), Symbol(e.Op), Print(e.Args[1], Rank.Sum)), Rank.Comparison),
        };

    private static Symbol? WholeFamily(Expr e, Expr[] indices) =>
        e.Op == Op.Sum ? WholeFamily(e.Args[0], [.. indices, e.Symbol.Value])
        : e.Op == Op.Ref && e.Symbol.Kind != SymbolKind.Data && e.Args.SequenceEqual(indices) ? e.Symbol
        : null;

    private string Subscript(Expr index, Dimension dimension) =>
        dimension.Labels is not null
        && index is { IsNumber: true, Number.AsInt: { } value }
        && value >= dimension.First
        && value <= dimension.Last
            ? Label(dimension.LabelOf(value))
            : Print(index);

    private string[] Arguments(Expr e) =>
        !e.Function.TakesPoints
            ? Array.ConvertAll(e.Args, Print)
            :
            [
                Print(e.Args[0]),
                .. e.Args[1..].Chunk(2).Select(point => Relation(Print(point[0], Rank.Or), ":", Print(point[1]))),
            ];

    // Gains before losses, and in a formula of parameters short before long; a constant comes last, except a 1.
    private string Terms(Expr sum)
    {
        var terms = sum
            .Terms.OrderBy(term =>
                term == Expr.One ? -1
                : term.Coefficient.Sign < 0 ? 1
                : 0
            )
            .ThenBy(term => sum.IsTimeInvariant && !term.IsNumber ? term.TreeSize : int.MaxValue)
            .ToList();
        return Row(
            terms.Select(
                (term, i) =>
                    i == 0 ? Print(term, Rank.Sum)
                    : term.Coefficient.Sign < 0 ? Operator("-") + Print(-term, Rank.Product)
                    : Operator("+") + Print(term, Rank.Product)
            )
        );
    }

    private string Quotient(Expr e)
    {
        var coefficient = e.Coefficient;
        List<Expr> above = [.. e.Factors.Where(factor => !factor.IsDivisor)],
            below = [.. e.Factors.Where(factor => factor.IsDivisor).Select(factor => factor.WithPositiveExponent)];
        bool asDecimal =
            coefficient.ToExactDecimal() is not null
            && !(coefficient.Denominator == 2 && (below.Count > 0 || above.Exists(factor => factor.Op == Op.Add)));
        string[] numbers = asDecimal
            ? [coefficient.ToString(), "1"]
            : [new Rational(coefficient.Numerator, 1).ToString(), new Rational(coefficient.Denominator, 1).ToString()];

        List<string> Side(string number, List<Expr> factors, bool alone) =>
            [
                .. number != "1" || factors.Count == 0 ? [Number(number)] : Array.Empty<string>(),
                .. factors.Select(
                    (factor, i) =>
                        Print(
                            factor,
                            IsTypeset && alone && number == "1" && factors.Count == 1 ? Rank.If
                                : IsTypeset && factor.Op == Op.Sum && i == factors.Count - 1 ? Rank.Product
                                : Rank.Power
                        )
                ),
            ];
        if (below.Count == 0 && numbers[1] == "1")
            return Product(Side(numbers[0], above, alone: false));
        var bottom = Side(numbers[1], below, alone: true);
        return Fraction(
            Product(Side(numbers[0], above, alone: true)),
            IsTypeset || bottom.Count == 1 ? Product(bottom) : Brackets(Product(bottom))
        );
    }
}
