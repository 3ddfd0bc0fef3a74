using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Symbolic.Printing;

/// <summary>
/// Prints expressions. This class decides the layout: the order of terms, the signs, the fractions and the brackets.
/// A subclass supplies the markup for each construct, from parts that are already printed.
/// </summary>
internal abstract partial class Notation
{
    /// <summary>The date of t = 0, if times are shown as dates.</summary>
    private DateOnly? origin;

    /// <summary>How tightly a printed expression holds together, from the loosest to the tightest.</summary>
    protected enum Precedence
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

    /// <summary>Whether a fraction bar and a raised exponent group their contents without brackets.</summary>
    protected abstract bool IsTypeset { get; }

    protected virtual string Time => Name("t", subscripts: []);

    /// <summary>The same notation, with the keys and thresholds of t shown as dates from this start.</summary>
    public Notation WithDatesFrom(DateOnly? start)
    {
        var dated = (Notation)MemberwiseClone();
        dated.origin = start;
        return dated;
    }

    public string Print(Expr expression) => Print(expression, Precedence.If);

    /// <summary>A name as the model spells it, with subscripts that are already printed.</summary>
    public abstract string Name(string name, IReadOnlyList<string> subscripts);

    /// <summary>
    /// An operator or a punctuation mark, with the space around it. It is given as the language spells it, or as "~"
    /// for "approximately" and "∂" for a partial derivative.
    /// </summary>
    public abstract string Operator(string symbol);

    /// <summary>A number that is given in decimal, with an exponent such as e-5 if it needs one.</summary>
    public abstract string Number(string digits);

    /// <summary>Ordinary text within a formula.</summary>
    public abstract string Words(string text);

    /// <summary>Printed parts side by side, as one group.</summary>
    public virtual string Row(params IEnumerable<string> parts) => string.Concat(parts);

    /// <summary>Two printed parts with an operator between them, as in "a = b".</summary>
    public string Relation(string left, string symbol, string right) => Row(left, Operator(symbol), right);

    /// <summary>The derivative with respect to time.</summary>
    public virtual string Derivative(Expr of) =>
        Fraction(Row(Words("d"), Print(of, Precedence.Atom)), Row(Words("d"), Time));

    public string PartialDerivative(string of, string by) => Fraction(Row(Operator("∂"), of), Row(Operator("∂"), by));

    /// <summary>The printed subscripts of a Ref. A stratum that has a label is shown by it.</summary>
    public string[] Subscripts(Expr element) =>
        [.. element.Args.Select((index, axis) => Subscript(index, element.Symbol.Dimensions[axis]))];

    /// <summary>Prints an expression, in brackets if it holds together less tightly than its place requires.</summary>
    protected string Print(Expr expression, Precedence required)
    {
        var printed = LayOut(expression);
        return printed.Precedence < required ? Brackets(printed.Text) : printed.Text;
    }

    /// <summary>Printed parts with an operator between each two, as one group.</summary>
    protected string Separated(string symbol, IEnumerable<string> parts) => Row(string.Join(Operator(symbol), parts));

    protected abstract string StratumLabel(string label);

    protected abstract string Minus(string operand);

    protected abstract string Product(IReadOnlyList<string> factors);

    protected abstract string Fraction(string numerator, string denominator);

    protected abstract string Power(string @base, string exponent);

    protected abstract string Brackets(string inside);

    protected abstract string Call(Function function, IReadOnlyList<string> arguments);

    protected abstract string Sum(string index, string dimension, string body);

    protected abstract string If(string condition, string then, string otherwise);

    /// <summary>Prints a key or a threshold for the variable. If that is t, a whole day is shown as its date.</summary>
    private string PrintValueOf(Expr variable, Expr value, Precedence required)
    {
        bool isTime = variable == Symbol.Time.Value && value.IsNumber;
        if (!isTime || origin is not { } start || value.Number.AsInt is not { } day)
            return Print(value, required);

        bool isInCalendar = RunSettings.DateAt(start, day).DayNumber - start.DayNumber == day;
        return isInCalendar ? Words(RunSettings.DateText(start, day)) : Print(value, required);
    }

    private string Subscript(Expr index, Dimension dimension)
    {
        if (dimension.Labels is null || !index.IsNumber || index.Number.AsInt is not { } value)
            return Print(index);

        bool isInRange = value >= dimension.First && value <= dimension.Last;
        return isInRange ? StratumLabel(dimension.LabelOf(value)) : Print(index);
    }
}
