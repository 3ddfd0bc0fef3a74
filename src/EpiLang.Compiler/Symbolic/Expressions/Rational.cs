using System.Globalization;
using System.Numerics;

namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>An exact fraction in lowest terms, so that 0.1 + 0.2 - 0.3 simplifies to 0.</summary>
internal sealed record Rational : IComparable<Rational>
{
    // So that no constant can fill the memory, a fraction past MaxBits keeps only its leading BitsKept bits. That is
    // still far more than a double has.
    private const int MaxBits = 4096;
    private const int BitsKept = 2200;

    private const int DoubleMantissaBits = 53;

    // AsInt stops one bit short of the range of int, which leaves room to negate a result or add two.
    private const int MaxIntBits = 30;

    // A long fraction becomes a double by way of about this many decimal digits, well above the 17 of a double.
    private const int ConversionDigits = 40;
    private const double Log10Of2 = 0.30103;

    public static readonly Rational Zero = 0;
    public static readonly Rational One = 1;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.Sign < 0)
        {
            numerator = -numerator;
            denominator = -denominator;
        }

        long bits = LongerBitLength(numerator, denominator);
        if (bits > MaxBits)
        {
            int bitsDropped = (int)(bits - BitsKept);
            numerator >>= bitsDropped;
            denominator = BigInteger.Max(1, denominator >> bitsDropped);
        }

        var divisor = denominator.IsOne ? denominator : BigInteger.GreatestCommonDivisor(numerator, denominator);
        Numerator = divisor.IsOne ? numerator : numerator / divisor;
        Denominator = divisor.IsOne ? denominator : denominator / divisor;
    }

    /// <summary>The numerator carries the sign.</summary>
    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public int Sign => Numerator.Sign;

    public bool IsInteger => Denominator.IsOne;

    public bool IsOne => IsInteger && Numerator.IsOne;

    /// <summary>Whether doubles hold the numerator and the denominator exactly.</summary>
    public bool HasExactDoubleParts => LongerBitLength(Numerator, Denominator) <= DoubleMantissaBits;

    /// <summary>The value as an int. It is null for a fraction or a very large number.</summary>
    public int? AsInt => IsInteger && Numerator.GetBitLength() <= MaxIntBits ? (int)Numerator : null;

    public static implicit operator Rational(int value) => new(value, 1);

    public static Rational operator +(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator + b.Numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b)
    {
        if (a.IsOne)
            return b;
        if (b.IsOne)
            return a;
        return new Rational(a.Numerator * b.Numerator, a.Denominator * b.Denominator);
    }

    public static Rational operator /(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    /// <summary>Reads digits with an optional point and exponent. The value must be in the range of a double.</summary>
    public static Rational Parse(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        int exponentAt = text.AsSpan().IndexOfAny('e', 'E');
        string mantissa = exponentAt < 0 ? text : text[..exponentAt];
        var digits = ParseInteger(mantissa.Replace(".", ""));

        // Zero may be written with an exponent too large to read.
        if (digits.IsZero)
            return Zero;

        int pointAt = mantissa.IndexOf('.');
        int decimalPlaces = pointAt < 0 ? 0 : mantissa.Length - pointAt - 1;
        int writtenExponent = exponentAt < 0 ? 0 : int.Parse(text.AsSpan(exponentAt + 1), culture);
        int exponent = writtenExponent - decimalPlaces;
        return exponent >= 0
            ? new Rational(digits * BigInteger.Pow(10, exponent), 1)
            : new Rational(digits, BigInteger.Pow(10, -exponent));
    }

    // BigInteger's parser is compiled at its first use, which a short run would notice.
    private static BigInteger ParseInteger(string digits) =>
        long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long small)
            ? small
            : BigInteger.Parse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture);

    /// <summary>The shortest decimal that reads back as this finite double.</summary>
    public static Rational From(double value) => Parse(value.ToString("R", CultureInfo.InvariantCulture));

    public Rational Abs() => Sign < 0 ? -this : this;

    public Rational Floor()
    {
        // Integer division rounds towards zero, which is upwards for a negative fraction.
        var (quotient, remainder) = BigInteger.DivRem(Numerator, Denominator);
        return new Rational(remainder.Sign < 0 ? quotient - 1 : quotient, 1);
    }

    /// <summary>Returns null if the power has no value, or would be too long to hold exactly.</summary>
    public Rational? Pow(int exponent)
    {
        bool dividesByZero = Sign == 0 && exponent < 0;
        long resultBits = LongerBitLength(Numerator, Denominator) * Math.Abs((long)exponent);
        if (dividesByZero || resultBits > MaxBits)
            return null;

        return exponent >= 0
            ? new Rational(BigInteger.Pow(Numerator, exponent), BigInteger.Pow(Denominator, exponent))
            : new Rational(BigInteger.Pow(Denominator, -exponent), BigInteger.Pow(Numerator, -exponent));
    }

    /// <summary>Returns null unless this is the square of a fraction, and small enough to tell by doubles.</summary>
    public Rational? Sqrt()
    {
        if (Sign < 0 || !HasExactDoubleParts)
            return null;

        var root = new Rational((long)Math.Sqrt((double)Numerator), (long)Math.Sqrt((double)Denominator));
        return root * root == this ? root : null;
    }

    public double ToDouble()
    {
        if (HasExactDoubleParts)
            return (double)Numerator / (double)Denominator;

        // Converting the two parts separately could overflow, and would round twice. So the quotient is written out in
        // decimal, and the parser rounds it.
        int magnitude = (int)((Numerator.GetBitLength() - Denominator.GetBitLength()) * Log10Of2);
        int shift = ConversionDigits - magnitude;
        var digits =
            shift >= 0
                ? Numerator * BigInteger.Pow(10, shift) / Denominator
                : Numerator / (Denominator * BigInteger.Pow(10, -shift));
        return double.Parse(FormattableString.Invariant($"{digits}e{-shift}"), CultureInfo.InvariantCulture);
    }

    /// <summary>The shortest decimal of the nearest double. It is null unless that equals this exactly.</summary>
    public string? ToExactDecimal()
    {
        double value = ToDouble();
        if (!double.IsFinite(value) || From(value) != this)
            return null;

        // Exponents are written as a person would: 1e21 and 1e-7, not 1E+21 and 1E-07.
        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return text.Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');
    }

    public int CompareTo(Rational? other) =>
        other is null ? 1 : (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    public bool Equals(Rational? other) =>
        other is not null && Numerator == other.Numerator && Denominator == other.Denominator;

    public override int GetHashCode() => Numerator.GetHashCode() * 31 + Denominator.GetHashCode();

    public override string ToString()
    {
        if (ToExactDecimal() is { } exactDecimal)
            return exactDecimal;

        return IsInteger
            ? Numerator.ToString(CultureInfo.InvariantCulture)
            : FormattableString.Invariant($"{Numerator}/{Denominator}");
    }

    private static long LongerBitLength(BigInteger a, BigInteger b) => Math.Max(a.GetBitLength(), b.GetBitLength());
}
