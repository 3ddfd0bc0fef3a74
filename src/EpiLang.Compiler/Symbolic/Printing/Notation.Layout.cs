using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Printing;

// This part lays out each kind of expression.
internal abstract partial class Notation
{
    private Printed LayOut(Expr expression) =>
        expression.Op switch
        {
            Op.Number or Op.Mul when expression.Coefficient.Sign < 0 => LayOutNegative(expression),
            Op.Number when expression.Number.ToExactDecimal() is { } digits => LayOutDecimal(digits),
            Op.Number or Op.Mul => LayOutProduct(expression),
            Op.Pow when expression.IsDivisor => LayOutProduct(expression),
            Op.Pow => LayOutPower(expression),
            Op.Ref => new Printed(PrintReference(expression), Precedence.Atom),
            Op.Add => LayOutTerms(expression),
            Op.Call => new Printed(Call(expression.Function, PrintArguments(expression)), Precedence.Atom),
            Op.Sum => LayOutSumOverIndex(expression),
            Op.If => LayOutIf(expression),
            Op.And or Op.Or => LayOutConnective(expression),
            Op.Not => new Printed(Row(Operator("not"), Print(expression.Args[0], Precedence.Atom)), Precedence.Not),
            _ => LayOutComparison(expression),
        };

    private Printed LayOutNegative(Expr negative) => new(Minus(Print(-negative, Precedence.Product)), Precedence.Sum);

    private Printed LayOutDecimal(string digits)
    {
        // When typeset, 2e-5 becomes a product with a power of ten.
        bool isProduct = IsTypeset && digits.Contains('e');
        return new Printed(Number(digits), isProduct ? Precedence.Product : Precedence.Atom);
    }

    /// <summary>Writes a product, as a fraction if it has divisors or its coefficient is written as one.</summary>
    private Printed LayOutProduct(Expr product)
    {
        var (numerator, denominator) = SplitAtFractionBar(product);
        if (denominator.HasUnitNumber && denominator.Factors.Count == 0)
            return new Printed(Product(PrintFactors(numerator, isInFraction: false)), Precedence.Product);

        var factorsAbove = PrintFactors(numerator, isInFraction: true);
        var factorsBelow = PrintFactors(denominator, isInFraction: true);
        bool needsBrackets = !IsTypeset && factorsBelow.Count > 1;
        string below = needsBrackets ? Brackets(Product(factorsBelow)) : Product(factorsBelow);
        return new Printed(Fraction(Product(factorsAbove), below), Precedence.Product);
    }

    private static (FractionSide Numerator, FractionSide Denominator) SplitAtFractionBar(Expr product)
    {
        List<Expr> above = [.. product.Factors.Where(factor => !factor.IsDivisor)];
        var divisors = product.Factors.Where(factor => factor.IsDivisor);
        List<Expr> below = [.. divisors.Select(divisor => divisor.WithPositiveExponent)];

        // A half reads better as a fraction in (a + b)/2 and in a/(2*b).
        var coefficient = product.Coefficient;
        bool hasSumAbove = above.Exists(factor => factor.Op == Op.Add);
        bool showsHalfAsFraction = coefficient.Denominator == 2 && (below.Count > 0 || hasSumAbove);
        if (coefficient.ToExactDecimal() is not null && !showsHalfAsFraction)
            return (new FractionSide(coefficient.ToString(), above), new FractionSide("1", below));

        string numerator = new Rational(coefficient.Numerator, 1).ToString();
        string denominator = new Rational(coefficient.Denominator, 1).ToString();
        return (new FractionSide(numerator, above), new FractionSide(denominator, below));
    }

    private List<string> PrintFactors(FractionSide side, bool isInFraction)
    {
        var factors = side.Factors;
        bool isGroupedByBar = IsTypeset && isInFraction && side.HasUnitNumber && factors.Count == 1;
        if (isGroupedByBar)
            return [Print(factors[0])];

        var printed = new List<string>();
        if (!side.HasUnitNumber || factors.Count == 0)
            printed.Add(Number(side.Digits));

        for (int i = 0; i < factors.Count; i++)
        {
            // A summation sign reaches to the end of the product, so only the last one needs no brackets.
            bool isFinalSum = IsTypeset && factors[i].Op == Op.Sum && i == factors.Count - 1;
            printed.Add(Print(factors[i], isFinalSum ? Precedence.Product : Precedence.Power));
        }
        return printed;
    }

    private Printed LayOutPower(Expr power)
    {
        string @base = Print(power.Base, Precedence.Atom);
        string exponent = IsTypeset ? Print(power.Exponent) : Print(power.Exponent, Precedence.Atom);
        return new Printed(Power(@base, exponent), Precedence.Power);
    }

    private string PrintReference(Expr reference)
    {
        var symbol = reference.Symbol;
        if (symbol == Symbol.Time)
            return Time;

        // A family of data is named by its source text, such as [0.1, 0.2] or read(...), which is shown unchanged.
        if (symbol.Kind == SymbolKind.Data && symbol.Dimensions.Count > 0)
            return Row(Words(symbol.Name), Words("["), string.Join(Operator(","), Subscripts(reference)), Words("]"));

        return Name(symbol.Name, Subscripts(reference));
    }

    private Printed LayOutTerms(Expr sum)
    {
        var terms = InReadingOrder(sum);
        var printed = new List<string> { Print(terms[0], Precedence.Sum) };
        foreach (var term in terms.Skip(1))
        {
            if (term.Coefficient.Sign < 0)
                printed.Add(Operator("-") + Print(-term, Precedence.Product));
            else
                printed.Add(Operator("+") + Print(term, Precedence.Product));
        }
        return new Printed(Row(printed), Precedence.Sum);
    }

    /// <summary>
    /// A 1 comes first, as in 1 - p, then the gains and then the losses. Among these a constant is last, and in a
    /// formula of parameters short terms come before long ones.
    /// </summary>
    private static List<Expr> InReadingOrder(Expr sum)
    {
        return [.. sum.Terms.OrderBy(GroupOf).ThenBy(RankInGroup)];

        static int GroupOf(Expr term)
        {
            if (term == Expr.One)
                return 0;
            return term.Coefficient.Sign >= 0 ? 1 : 2;
        }

        int RankInGroup(Expr term) => sum.IsTimeInvariant && !term.IsNumber ? term.TreeSize : int.MaxValue;
    }

    private string[] PrintArguments(Expr call)
    {
        if (!call.Function.TakesPoints)
            return Array.ConvertAll(call.Args, Print);

        // Dates among other numbers would be harder to read than the numbers alone.
        var keys = call.Args.Where((_, position) => int.IsOddInteger(position));
        bool hasFractionalKey = keys.Any(key => key.IsNumber && key.Number.AsInt is null);
        var keyNotation = hasFractionalKey ? WithDatesFrom(start: null) : this;

        var printed = new List<string> { Print(call.Args[0]) };
        for (int i = 1; i < call.Args.Length; i += 2)
        {
            string key = keyNotation.PrintValueOf(call.Args[0], call.Args[i], Precedence.Or);
            string value = Print(call.Args[i + 1]);
            printed.Add(Relation(key, ":", value));
        }
        return [.. printed];
    }

    private Printed LayOutSumOverIndex(Expr sum)
    {
        if (!IsTypeset && FamilySummedWhole(sum) is { } family)
            return new Printed($"sum({Name(family.Name, subscripts: [])})", Precedence.Atom);

        string index = Name(sum.Symbol.Name, subscripts: []);
        string dimension = Name(sum.Symbol.Range.Name, subscripts: []);

        // A summation sign binds like a product, while text writes the sum as a call.
        return IsTypeset
            ? new Printed(Sum(index, dimension, Print(sum.Args[0], Precedence.Product)), Precedence.Product)
            : new Printed(Sum(index, dimension, Print(sum.Args[0])), Precedence.Atom);
    }

    /// <summary>The family, if the sum adds up all its elements and so can be written as in sum(I).</summary>
    private static Symbol? FamilySummedWhole(Expr sum)
    {
        var indices = new List<Expr>();
        var term = sum;
        while (term.Op == Op.Sum)
        {
            indices.Add(term.Symbol.Value);
            term = term.Args[0];
        }

        bool isNamedFamily = term.Op == Op.Ref && term.Symbol.Kind != SymbolKind.Data;
        return isNamedFamily && term.Args.SequenceEqual(indices) ? term.Symbol : null;
    }

    private Printed LayOutIf(Expr choice)
    {
        string condition = Print(choice.Args[0], Precedence.Or);
        string then = Print(choice.Args[1], Precedence.Or);
        string otherwise = Print(choice.Args[2]);
        return new Printed(If(condition, then, otherwise), IsTypeset ? Precedence.Sum : Precedence.If);
    }

    private Printed LayOutConnective(Expr connective)
    {
        bool isAnd = connective.Op == Op.And;

        // The language has no words for true and false, so they are written as 0 == 0 and 0 != 0.
        if (connective.Args.Length == 0)
            return new Printed(Relation(Number("0"), isAnd ? "==" : "!=", Number("0")), Precedence.Comparison);

        var operands = Array.ConvertAll(connective.Args, operand => Print(operand, Precedence.Not));
        return isAnd
            ? new Printed(Separated("and", operands), Precedence.And)
            : new Printed(Separated("or", operands), Precedence.Or);
    }

    private Printed LayOutComparison(Expr comparison)
    {
        string symbol = comparison.Op switch
        {
            Op.Less => "<",
            Op.LessEqual => "<=",
            Op.Greater => ">",
            Op.GreaterEqual => ">=",
            Op.Equal => "==",
            _ => "!=",
        };
        string left = PrintValueOf(comparison.Args[1], comparison.Args[0], Precedence.Sum);
        string right = PrintValueOf(comparison.Args[0], comparison.Args[1], Precedence.Sum);
        return new Printed(Relation(left, symbol, right), Precedence.Comparison);
    }

    /// <summary>An expression printed without outer brackets, and the precedence that says if it needs any.</summary>
    private sealed record Printed(string Text, Precedence Precedence);

    /// <summary>What stands above or below a fraction bar: a number, given by its digits, times some factors.</summary>
    private sealed record FractionSide(string Digits, List<Expr> Factors)
    {
        public bool HasUnitNumber => Digits == "1";
    }
}
