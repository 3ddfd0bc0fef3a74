using System.Globalization;
using System.Numerics;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>An exact fraction in lowest terms, so that 0.1 + 0.2 - 0.3 simplifies to 0.</summary>
internal sealed record Rational : IComparable<Rational>
{
    // Past this size a fraction keeps only its leading digits, far more than a double has, so that no constant can fill the memory.
    private const int MostBits = 4096,
        BitsKept = 2200;

    public static readonly Rational Zero = 0,
        One = 1;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.Sign < 0)
            (numerator, denominator) = (-numerator, -denominator);
        if (Math.Max(numerator.GetBitLength(), denominator.GetBitLength()) is > MostBits and var bits)
            (numerator, denominator) = (
                numerator >> (int)(bits - BitsKept),
                BigInteger.Max(1, denominator >> (int)(bits - BitsKept))
            );
        var common = denominator.IsOne ? denominator : BigInteger.GreatestCommonDivisor(numerator, denominator);
        (Numerator, Denominator) = common.IsOne ? (numerator, denominator) : (numerator / common, denominator / common);
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public int Sign => Numerator.Sign;

    public bool IsInteger => Denominator.IsOne;

    public bool IsOne => IsInteger && Numerator.IsOne;

    /// <summary>Whether doubles hold the numerator and the denominator exactly.</summary>
    public bool IsSmall => Numerator.GetBitLength() <= 53 && Denominator.GetBitLength() <= 53;

    public int? AsInt => IsInteger && Numerator.GetBitLength() < 31 ? (int)Numerator : null;

    public static implicit operator Rational(int value) => new(value, 1);

    public static Rational operator +(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator + b.Numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) =>
        a.IsOne ? b
        : b.IsOne ? a
        : new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    /// <summary>From digits with an optional point and exponent, whose value is a finite double.</summary>
    public static Rational Parse(string text)
    {
        int e = text.AsSpan().IndexOfAny('e', 'E');
        string digits = e < 0 ? text : text[..e];
        int point = digits.IndexOf('.');
        var whole = BigInteger.Parse(
            digits.Replace(".", ""),
            NumberStyles.AllowLeadingSign,
            CultureInfo.InvariantCulture
        );
        if (whole.IsZero)
            return Zero;
        int exponent =
            (e < 0 ? 0 : int.Parse(text.AsSpan(e + 1), CultureInfo.InvariantCulture))
            - (point < 0 ? 0 : digits.Length - point - 1);
        return exponent >= 0 ? new(whole * BigInteger.Pow(10, exponent), 1) : new(whole, BigInteger.Pow(10, -exponent));
    }

    /// <summary>The shortest decimal that reads back as this finite double.</summary>
    public static Rational From(double value) => Parse(value.ToString("R", CultureInfo.InvariantCulture));

    public Rational Abs() => Sign < 0 ? -this : this;

    public Rational Floor() =>
        new(BigInteger.DivRem(Numerator, Denominator) is var (whole, rest) && rest.Sign < 0 ? whole - 1 : whole, 1);

    /// <summary>Null if the power has no value or would be too long to write.</summary>
    public Rational? Pow(int exponent) =>
        (Sign == 0 && exponent < 0)
        || Math.Max(Numerator.GetBitLength(), Denominator.GetBitLength()) * Math.Abs((long)exponent) > MostBits
            ? null
        : exponent >= 0 ? new(BigInteger.Pow(Numerator, exponent), BigInteger.Pow(Denominator, exponent))
        : new(BigInteger.Pow(Denominator, -exponent), BigInteger.Pow(Numerator, -exponent));

    public Rational? Sqrt() =>
        Sign >= 0
        && IsSmall
        && new Rational((long)Math.Sqrt((double)Numerator), (long)Math.Sqrt((double)Denominator)) is var root
        && root * root == this
            ? root
            : null;

    public double ToDouble()
    {
        if (IsSmall)
            return (double)Numerator / (double)Denominator;
        int shift = 40 - (int)((Numerator.GetBitLength() - Denominator.GetBitLength()) * 0.30103);
        var digits =
            shift >= 0
                ? Numerator * BigInteger.Pow(10, shift) / Denominator
                : Numerator / (Denominator * BigInteger.Pow(10, -shift));
        return double.Parse(FormattableString.Invariant($"{digits}e{-shift}"), CultureInfo.InvariantCulture);
    }

    /// <summary>The decimal that equals this exactly, if a double's shortest form does.</summary>
    public string? ToDecimal()
    {
        double value = ToDouble();
        if (!double.IsFinite(value) || From(value) != this)
            return null;
        return value
            .ToString("R", CultureInfo.InvariantCulture)
            .Replace("E+", "e")
            .Replace("E-0", "e-")
            .Replace('E', 'e');
    }

    public int CompareTo(Rational? other) =>
        other is null ? 1 : (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    public bool Equals(Rational? other) =>
        other is not null && Numerator == other.Numerator && Denominator == other.Denominator;

    public override int GetHashCode() => Numerator.GetHashCode() * 31 + Denominator.GetHashCode();

    public override string ToString() =>
        ToDecimal() ?? FormattableString.Invariant($"{Numerator}{(IsInteger ? "" : $"/{Denominator}")}");
}
