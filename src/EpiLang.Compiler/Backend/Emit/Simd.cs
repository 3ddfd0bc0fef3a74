using System.Collections.Concurrent;
using System.Linq.Expressions;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>
/// Writes calls to the methods of Vector128, Vector256 and Vector512, whose sizes are 2, 4 and 8 lanes. Generated code
/// calls them directly, since the JIT stops inlining wrappers in a large method.
/// </summary>
internal static class Simd
{
    private const int BitsPerLane = 64;

    private static readonly ConcurrentDictionary<string, MethodInfo> MethodsBySignature = new();

    public static Expression Call(int size, string method, params Expression[] arguments)
    {
        var vectorClass = size switch
        {
            8 => typeof(Vector512),
            4 => typeof(Vector256),
            _ => typeof(Vector128),
        };
        return CallStatic(vectorClass, method, arguments);
    }

    /// <summary>Copies a scalar to every lane. A truth value becomes a mask of all ones or all zeros.</summary>
    public static Expression Broadcast(int size, Expression scalar)
    {
        if (scalar.Type != typeof(bool))
            return Call(size, "Create", scalar);

        var mask = Expression.Condition(scalar, Expression.Constant(ulong.MaxValue), Expression.Constant(0UL));
        return Call(size, "AsDouble", Call(size, "Create", mask));
    }

    public static Expression RotateLeft(int size, Expression bits, int distance)
    {
        if (size == 1)
        {
            var rotateScalar = new Func<ulong, int, ulong>(BitOperations.RotateLeft);
            return Expression.Call(rotateScalar.Method, bits, Expression.Constant(distance));
        }
        if (size == 8 && Avx512F.IsSupported)
            return CallStatic(typeof(Avx512F), nameof(Avx512F.RotateLeft), [bits, Expression.Constant((byte)distance)]);

        var shifted = Call(size, "ShiftLeft", bits, Expression.Constant(distance));
        var wrappedAround = Call(size, "ShiftRightLogical", bits, Expression.Constant(BitsPerLane - distance));
        return Expression.Or(shifted, wrappedAround);
    }

    /// <summary>Calls a function of one or two doubles on each lane of the vectors in turn.</summary>
    public static Expression CallLaneByLane(Delegate function, Expression[] vectors)
    {
        string method = vectors.Length == 1 ? nameof(ApplyUnary) : nameof(ApplyBinary);
        Type[] typeArguments = [vectors[0].Type];
        return Expression.Call(typeof(Simd), method, typeArguments, [Expression.Constant(function), .. vectors]);
    }

    /// <summary>The type of one lane: double for Vector256&lt;double&gt;, and for double itself.</summary>
    public static Type LaneType(Type type) => type.IsGenericType ? type.GenericTypeArguments[0] : type;

    /// <summary>Generated code calls this at run time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T ApplyUnary<T>(Func<double, double> function, T vector)
        where T : unmanaged
    {
        foreach (ref double lane in LanesOf(ref vector))
            lane = function(lane);
        return vector;
    }

    /// <summary>Generated code calls this at run time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T ApplyBinary<T>(Func<double, double, double> function, T first, T second)
        where T : unmanaged
    {
        var left = LanesOf(ref first);
        var right = LanesOf(ref second);
        for (int lane = 0; lane < left.Length; lane++)
            left[lane] = function(left[lane], right[lane]);
        return first;
    }

    private static Span<double> LanesOf<T>(ref T vector)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(new Span<T>(ref vector));

    private static MethodCallExpression CallStatic(Type owner, string name, Expression[] arguments)
    {
        var argumentTypes = Array.ConvertAll(arguments, argument => argument.Type);
        string signature = $"{owner.Name}.{name}({string.Join<Type>(',', argumentTypes)})";
        var method = MethodsBySignature.GetOrAdd(signature, _ => FindOverload(owner, name, argumentTypes));
        return Expression.Call(method, arguments);
    }

    /// <summary>An overload for these very types is preferred to one that is generic in the type of a lane.</summary>
    private static MethodInfo FindOverload(Type owner, string name, Type[] argumentTypes)
    {
        var overloads = owner
            .GetMember(name, BindingFlags.Public | BindingFlags.Static)
            .OfType<MethodInfo>()
            .Where(method => method.GetParameters().Length == argumentTypes.Length)
            .ToList();
        var specific = overloads.Find(method => !method.IsGenericMethod && Accepts(method, argumentTypes));
        if (specific is not null)
            return specific;

        return overloads
            .Where(method => method.GetGenericArguments().Length == 1)
            .Select(method => method.MakeGenericMethod(LaneType(argumentTypes[0])))
            .First(method => Accepts(method, argumentTypes));
    }

    private static bool Accepts(MethodInfo method, Type[] argumentTypes) =>
        method.GetParameters().Select(TypeWithoutRef).SequenceEqual(argumentTypes);

    private static Type? TypeWithoutRef(ParameterInfo parameter) =>
        parameter.ParameterType.IsByRef ? parameter.ParameterType.GetElementType() : parameter.ParameterType;
}
