using System.Linq.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// An expression of generated code (see <see cref="CodeBuilder"/>) with a number, a truth value or 64 bits in each
/// lane. It is a scalar, or one or more SIMD vectors, so a formula that is written once with these operators serves
/// every lane shape. A scalar operand is broadcast to the lanes of the other.
/// </summary>
internal sealed class LaneValue(int vectorSize, Expression[] parts)
{
    public LaneValue(Expression scalar)
        : this(vectorSize: 1, [scalar]) { }

    public static LaneValue Zero => 0;

    public static LaneValue True => new(Expression.Constant(true));

    public static LaneValue False => new(Expression.Constant(false));

    public int VectorSize => vectorSize;

    /// <summary>An expression for each SIMD vector, or the one expression of a scalar.</summary>
    public Expression[] Parts => parts;

    public LaneShape Shape => new(vectorSize, parts.Length);

    public bool IsScalar => vectorSize == 1;

    /// <summary>The expression of a value that is a scalar.</summary>
    public Expression Scalar => parts[0];

    public static implicit operator LaneValue(double constant) => new(Expression.Constant(constant));

    public static LaneValue operator +(LaneValue a, LaneValue b) => Binary(ExpressionType.Add, a, b);

    public static LaneValue operator -(LaneValue a, LaneValue b) => Binary(ExpressionType.Subtract, a, b);

    public static LaneValue operator *(LaneValue a, LaneValue b) => Binary(ExpressionType.Multiply, a, b);

    public static LaneValue operator /(LaneValue a, LaneValue b) => Binary(ExpressionType.Divide, a, b);

    public static LaneValue operator -(LaneValue a) => MapParts(operands => Expression.Negate(operands[0]), a);

    public static LaneValue operator <(LaneValue a, LaneValue b) => Compare(ExpressionType.LessThan, "LessThan", a, b);

    public static LaneValue operator <=(LaneValue a, LaneValue b) =>
        Compare(ExpressionType.LessThanOrEqual, "LessThanOrEqual", a, b);

    public static LaneValue operator >(LaneValue a, LaneValue b) => b < a;

    public static LaneValue operator >=(LaneValue a, LaneValue b) => b <= a;

    public static LaneValue operator &(LaneValue a, LaneValue b) =>
        Binary(AreScalarConditions(a, b) ? ExpressionType.AndAlso : ExpressionType.And, a, b);

    public static LaneValue operator |(LaneValue a, LaneValue b) =>
        Binary(AreScalarConditions(a, b) ? ExpressionType.OrElse : ExpressionType.Or, a, b);

    public static LaneValue operator ^(LaneValue a, LaneValue b) => Binary(ExpressionType.ExclusiveOr, a, b);

    public static LaneValue operator !(LaneValue a) =>
        a.IsScalar ? new(Expression.Not(a.Scalar)) : CallSimd("OnesComplement", a);

    public static LaneValue operator <<(LaneValue a, int bits) => a.Shift(ExpressionType.LeftShift, "ShiftLeft", bits);

    public static LaneValue operator >>(LaneValue a, int bits) =>
        a.Shift(ExpressionType.RightShift, "ShiftRightLogical", bits);

    public static LaneValue Bits(ulong constant) => new(Expression.Constant(constant));

    public static LaneValue Equal(LaneValue a, LaneValue b) => Compare(ExpressionType.Equal, "Equals", a, b);

    /// <summary><c>condition ? whenTrue : whenFalse</c> in each lane.</summary>
    public static LaneValue Select(LaneValue condition, LaneValue whenTrue, LaneValue whenFalse)
    {
        if (condition.IsScalar)
        {
            return MapParts(
                choices => Expression.Condition(condition.Scalar, choices[0], choices[1]),
                whenTrue,
                whenFalse
            );
        }

        // A SIMD mask must have the type of the values that it chooses between.
        var mask = whenTrue.HoldsBits() ? condition.AsBits() : condition;
        return CallSimd("ConditionalSelect", mask, whenTrue, whenFalse);
    }

    /// <summary><c>condition ? value : 0</c> in each lane, which on vectors is quicker than a selection.</summary>
    public static LaneValue ZeroUnless(LaneValue condition, LaneValue value) =>
        condition.IsScalar ? Select(condition, value, 0) : condition & value;

    public static LaneValue Abs(LaneValue a) => Call(new Func<double, double>(Math.Abs), hasVectorForm: true, a);

    /// <summary>The result is NaN if either operand is.</summary>
    public static LaneValue Max(LaneValue a, LaneValue b) =>
        Call(new Func<double, double, double>(Math.Max), hasVectorForm: true, a, b);

    public static LaneValue Min(LaneValue a, LaneValue b) =>
        Call(new Func<double, double, double>(Math.Min), hasVectorForm: true, a, b);

    /// <summary>One instruction, whose result differs between processors if an operand is NaN.</summary>
    public static LaneValue MinOfNumbers(LaneValue a, LaneValue b) =>
        Call(new Func<double, double, double>(double.MinNative), hasVectorForm: true, a, b);

    /// <summary>a * b + c with one rounding, which is the same on every machine.</summary>
    public static LaneValue FusedMultiplyAdd(LaneValue a, LaneValue b, LaneValue c) =>
        Call(new Func<double, double, double, double>(Math.FusedMultiplyAdd), hasVectorForm: true, a, b, c);

    /// <summary>
    /// Calls a function of doubles. Unless the SIMD types have an exact method of the same name, it is applied lane by
    /// lane, so that a lane never differs from a single run.
    /// </summary>
    public static LaneValue Call(Delegate function, bool hasVectorForm, params LaneValue[] arguments)
    {
        if (Widest(arguments).IsScalar)
            return MapParts(scalars => CallOnScalars(function, scalars), arguments);
        if (hasVectorForm)
            return CallSimd(function.Method.Name, arguments);
        return MapParts(vectors => Simd.CallLaneByLane(function, vectors), arguments);
    }

    /// <summary>Reads consecutive elements of an array into the lanes, from the index on.</summary>
    public static LaneValue Load(Expression array, Expression index, LaneShape shape)
    {
        var loaded = new Expression[shape.Vectors];
        for (int part = 0; part < loaded.Length; part++)
        {
            var first = ArrayElement(array, index, offset: part * shape.VectorSize);
            loaded[part] = shape.VectorSize == 1 ? first : Simd.Call(shape.VectorSize, "LoadUnsafe", first);
        }
        return new LaneValue(shape.VectorSize, loaded);
    }

    /// <summary><c>array[index + offset]</c>.</summary>
    public static IndexExpression ArrayElement(Expression array, Expression index, int offset)
    {
        if (offset == 0)
            return Expression.ArrayAccess(array, index);
        if (index is ConstantExpression { Value: int knownIndex })
            return Expression.ArrayAccess(array, Expression.Constant(knownIndex + offset));
        return Expression.ArrayAccess(array, Expression.Add(index, Expression.Constant(offset)));
    }

    /// <summary>Copies a scalar to every lane. A value that has the shape already is returned as it is.</summary>
    public LaneValue Broadcast(LaneShape shape)
    {
        if (shape.VectorSize == vectorSize)
            return this;

        var copies = new Expression[shape.Vectors];
        for (int part = 0; part < copies.Length; part++)
            copies[part] = Simd.Broadcast(shape.VectorSize, Scalar);
        return new LaneValue(shape.VectorSize, copies);
    }

    /// <summary>Reinterprets each double as 64 bits.</summary>
    public LaneValue AsBits() => Reinterpret(new Func<double, ulong>(BitConverter.DoubleToUInt64Bits), "AsUInt64");

    /// <summary>Reinterprets each 64 bits as a double.</summary>
    public LaneValue AsDouble() => Reinterpret(new Func<ulong, double>(BitConverter.UInt64BitsToDouble), "AsDouble");

    /// <summary>This condition as 64 bits, which are all set where it holds and all clear elsewhere.</summary>
    public LaneValue AsMask() => IsScalar ? Select(this, Bits(ulong.MaxValue), Bits(0)) : AsBits();

    public LaneValue RotateLeft(int bits) => MapParts(operands => Simd.RotateLeft(vectorSize, operands[0], bits), this);

    /// <summary>Whether this condition holds in some lane, as a scalar.</summary>
    public LaneValue InAnyLane()
    {
        if (IsScalar)
            return this;

        var union = parts.Aggregate((a, b) => Expression.Or(a, b));
        var bitPerLane = Simd.Call(vectorSize, "ExtractMostSignificantBits", union);
        return new LaneValue(Expression.NotEqual(bitPerLane, Expression.Default(bitPerLane.Type)));
    }

    /// <summary>Whether this condition holds in every lane, as a scalar.</summary>
    public LaneValue InAllLanes()
    {
        var failsSomewhere = (!this).InAnyLane();
        return !failsSomewhere;
    }

    public LaneValue SumOfLanes()
    {
        if (IsScalar)
            return this;

        var sumOfParts = parts.Aggregate((a, b) => Expression.Add(a, b));
        return new LaneValue(Simd.Call(vectorSize, "Sum", sumOfParts));
    }

    /// <summary>A scalar for each lane. Call it on a variable, or the value is computed again for each.</summary>
    public List<LaneValue> SplitLanes()
    {
        if (IsScalar)
            return [this];

        var lanes = new List<LaneValue>();
        foreach (var part in parts)
        {
            for (int lane = 0; lane < vectorSize; lane++)
                lanes.Add(new LaneValue(Simd.Call(vectorSize, "GetElement", part, Expression.Constant(lane))));
        }
        return lanes;
    }

    /// <summary>Writes an operator that scalars and SIMD vectors both have.</summary>
    private static LaneValue Binary(ExpressionType operation, LaneValue a, LaneValue b) =>
        MapParts(operands => Expression.MakeBinary(operation, operands[0], operands[1]), a, b);

    /// <summary>On vectors a comparison gives a mask, with all bits set in the lanes where it holds.</summary>
    private static LaneValue Compare(ExpressionType scalarOperation, string simdMethod, LaneValue a, LaneValue b) =>
        a.IsScalar && b.IsScalar ? Binary(scalarOperation, a, b) : CallSimd(simdMethod, a, b);

    private static bool AreScalarConditions(LaneValue a, LaneValue b) =>
        a.IsScalar && b.IsScalar && a.Scalar.Type == typeof(bool);

    private static Expression CallOnScalars(Delegate function, Expression[] arguments) =>
        function.Target is null
            ? Expression.Call(function.Method, arguments)
            : Expression.Invoke(Expression.Constant(function), arguments);

    private static LaneValue CallSimd(string method, params LaneValue[] arguments)
    {
        int size = Widest(arguments).VectorSize;
        return MapParts(vectors => Simd.Call(size, method, vectors), arguments);
    }

    /// <summary>Broadcasts the operands to one shape, and applies the operation to their matching parts.</summary>
    private static LaneValue MapParts(Func<Expression[], Expression> operation, params LaneValue[] operands)
    {
        var shape = Widest(operands).Shape;
        var broadcast = Array.ConvertAll(operands, operand => operand.Broadcast(shape));
        var results = new Expression[shape.Vectors];
        for (int part = 0; part < results.Length; part++)
            results[part] = operation(Array.ConvertAll(broadcast, operand => operand.Parts[part]));
        return new LaneValue(shape.VectorSize, results);
    }

    private static LaneValue Widest(LaneValue[] values) => Array.Find(values, value => !value.IsScalar) ?? values[0];

    private LaneValue Shift(ExpressionType scalarOperation, string simdMethod, int bits)
    {
        var distance = Expression.Constant(bits);
        if (IsScalar)
            return new LaneValue(Expression.MakeBinary(scalarOperation, Scalar, distance));
        return MapParts(operands => Simd.Call(vectorSize, simdMethod, operands[0], distance), this);
    }

    private LaneValue Reinterpret(Delegate scalarFunction, string simdMethod) =>
        IsScalar ? new(Expression.Call(scalarFunction.Method, Scalar)) : CallSimd(simdMethod, this);

    private bool HoldsBits() => Simd.LaneType(parts[0].Type) == typeof(ulong);
}
