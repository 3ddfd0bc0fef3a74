using System.Linq.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// A number, a truth value or 64 bits in emitted code, for every lane at once: a double, or one or more vectors.
/// Methods are written with these operators once, and serve every lane shape. A scalar spreads to the other operand's lanes.
/// </summary>
internal sealed class LaneValue(int vectorSize, Expression[] parts)
{
    public LaneValue(Expression scalar)
        : this(1, [scalar]) { }

    public int VectorSize => vectorSize;

    public Expression[] Parts => parts;

    public bool IsScalar => vectorSize == 1;

    public static implicit operator LaneValue(double value) => new(Expression.Constant(value));

    public static LaneValue operator +(LaneValue a, LaneValue b) => Map(x => Expression.Add(x[0], x[1]), null, a, b);

    public static LaneValue operator -(LaneValue a, LaneValue b) =>
        Map(x => Expression.Subtract(x[0], x[1]), null, a, b);

    public static LaneValue operator *(LaneValue a, LaneValue b) =>
        Map(x => Expression.Multiply(x[0], x[1]), null, a, b);

    public static LaneValue operator /(LaneValue a, LaneValue b) => Map(x => Expression.Divide(x[0], x[1]), null, a, b);

    public static LaneValue operator -(LaneValue a) => Map(x => Expression.Negate(x[0]), null, a);

    public static LaneValue operator <(LaneValue a, LaneValue b) =>
        Map(x => Expression.LessThan(x[0], x[1]), "LessThan", a, b);

    public static LaneValue operator <=(LaneValue a, LaneValue b) =>
        Map(x => Expression.LessThanOrEqual(x[0], x[1]), "LessThanOrEqual", a, b);

    public static LaneValue operator >(LaneValue a, LaneValue b) => b < a;

    public static LaneValue operator >=(LaneValue a, LaneValue b) => b <= a;

    public static LaneValue operator &(LaneValue a, LaneValue b) =>
        Map(x => x[0].Type == typeof(bool) ? Expression.AndAlso(x[0], x[1]) : Expression.And(x[0], x[1]), null, a, b);

    public static LaneValue operator |(LaneValue a, LaneValue b) =>
        Map(x => x[0].Type == typeof(bool) ? Expression.OrElse(x[0], x[1]) : Expression.Or(x[0], x[1]), null, a, b);

    public static LaneValue operator ^(LaneValue a, LaneValue b) =>
        Map(x => Expression.ExclusiveOr(x[0], x[1]), null, a, b);

    public static LaneValue operator !(LaneValue a) => Map(x => Expression.Not(x[0]), "OnesComplement", a);

    public static LaneValue operator <<(LaneValue a, int bits) => a.Shift(bits, Expression.LeftShift, "ShiftLeft");

    public static LaneValue operator >>(LaneValue a, int bits) =>
        a.Shift(bits, Expression.RightShift, "ShiftRightLogical");

    public static LaneValue Truth(bool value) => new(Expression.Constant(value));

    public static LaneValue Bits(ulong value) => new(Expression.Constant(value));

    public static LaneValue Equal(LaneValue a, LaneValue b) => Map(x => Expression.Equal(x[0], x[1]), "Equals", a, b);

    public static LaneValue Select(LaneValue condition, LaneValue then, LaneValue otherwise)
    {
        if (!condition.IsScalar)
            return Map(x => x[0], "ConditionalSelect", condition.For(then.Parts[0].Type), then, otherwise);
        return Map(x => Expression.Condition(condition.Parts[0], x[0], x[1]), null, then, otherwise);
    }

    public static LaneValue Abs(LaneValue a) => Call(new Func<double, double>(Math.Abs), true, a);

    /// <summary>NaN if either is.</summary>
    public static LaneValue Max(LaneValue a, LaneValue b) =>
        Call(new Func<double, double, double>(Math.Max), true, a, b);

    public static LaneValue Min(LaneValue a, LaneValue b) =>
        Call(new Func<double, double, double>(Math.Min), true, a, b);

    /// <summary>a*b + c with one rounding, which is the same on every machine.</summary>
    public static LaneValue FusedMultiplyAdd(LaneValue a, LaneValue b, LaneValue c) =>
        Call(new Func<double, double, double, double>(Math.FusedMultiplyAdd), true, a, b, c);

    /// <summary>Without an exact vector form, a function is applied lane by lane, so that a lane never differs from a single run.</summary>
    public static LaneValue Call(Delegate function, bool hasVectorForm, params LaneValue[] args)
    {
        if (Array.TrueForAll(args, arg => arg.IsScalar) || hasVectorForm)
            return Map(
                x =>
                    function.Target is null
                        ? Expression.Call(function.Method, x)
                        : Expression.Invoke(Expression.Constant(function), x),
                function.Method.Name,
                args
            );
        return Map(x => Vectors.EachLane(function, x), null, args);
    }

    /// <summary>Consecutive elements of an array.</summary>
    public static LaneValue Load(Expression array, Expression index, LaneShape shape) =>
        new(
            shape.VectorSize,
            Each(shape.Vectors, part =>
                shape.VectorSize == 1
                    ? Element(array, index, 0)
                    : Vectors.Call(shape.VectorSize, "LoadUnsafe", Element(array, index, part * shape.VectorSize))
            )
        );

    public static IndexExpression Element(Expression array, Expression index, int offset) =>
        Expression.ArrayAccess(
            array,
            offset == 0 ? index
                : index is ConstantExpression { Value: int known } ? Expression.Constant(known + offset)
                : Expression.Add(index, Expression.Constant(offset))
        );

    public LaneValue Spread(LaneShape shape) => Spread(shape.VectorSize, shape.Vectors);

    public LaneValue AsBits() =>
        Map(
            x => Expression.Call(new Func<double, ulong>(BitConverter.DoubleToUInt64Bits).Method, x[0]),
            "AsUInt64",
            this
        );

    public LaneValue AsNumber() =>
        Map(
            x => Expression.Call(new Func<ulong, double>(BitConverter.UInt64BitsToDouble).Method, x[0]),
            "AsDouble",
            this
        );

    public LaneValue RotateLeft(int bits) =>
        new(vectorSize, Array.ConvertAll(parts, part => Vectors.RotateLeft(vectorSize, part, bits)));

    /// <summary>Whether this holds in some lane.</summary>
    public LaneValue Any()
    {
        if (IsScalar)
            return this;
        var bits = Vectors.Call(
            vectorSize,
            "ExtractMostSignificantBits",
            parts.Aggregate((a, b) => Expression.Or(a, b))
        );
        return new(Expression.NotEqual(bits, Expression.Default(bits.Type)));
    }

    public LaneValue All() => !(!this).Any();

    /// <summary>The lanes one by one. This must be a variable.</summary>
    public IEnumerable<LaneValue> Lanes() =>
        IsScalar
            ? [this]
            : parts.SelectMany(part =>
                Enumerable
                    .Range(0, vectorSize)
                    .Select(lane => new LaneValue(
                        Vectors.Call(vectorSize, "GetElement", part, Expression.Constant(lane))
                    ))
            );

    public LaneValue Total() =>
        IsScalar ? this : new(Vectors.Call(vectorSize, "Sum", parts.Aggregate((a, b) => Expression.Add(a, b))));

    private static Expression[] Each(int count, Func<int, Expression> part)
    {
        var parts = new Expression[count];
        for (int i = 0; i < count; i++)
            parts[i] = part(i);
        return parts;
    }

    // Without a name, the same operator serves vectors.
    private static LaneValue Map(Func<Expression[], Expression> operation, string? vectorName, params LaneValue[] args)
    {
        var widest = Array.Find(args, arg => !arg.IsScalar) ?? args[0];
        var spread = Array.ConvertAll(args, arg => arg.Spread(widest.VectorSize, widest.Parts.Length));
        return new(widest.VectorSize, Each(widest.Parts.Length, part =>
            {
                var operands = Array.ConvertAll(spread, arg => arg.Parts[part]);
                return widest.IsScalar || vectorName is null
                    ? operation(operands)
                    : Vectors.Call(widest.VectorSize, vectorName, operands);
            }));
    }

    private LaneValue Spread(int size, int count) =>
        size == vectorSize ? this : new(size, Each(count, _ => Vectors.Spread(size, parts[0])));

    private LaneValue Shift(int bits, Func<Expression, Expression, Expression> scalar, string vectorName) =>
        new(
            vectorSize,
            Array.ConvertAll(parts, part =>
                IsScalar
                    ? scalar(part, Expression.Constant(bits))
                    : Vectors.Call(vectorSize, vectorName, part, Expression.Constant(bits))
            )
        );

    // A vector's truth values have the type of the values that they choose between.
    private LaneValue For(Type chosen) =>
        chosen == typeof(ulong) || chosen.GenericTypeArguments is [var element] && element == typeof(ulong)
            ? AsBits()
            : this;
}
