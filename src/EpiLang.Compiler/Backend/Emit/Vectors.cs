using System.Collections.Concurrent;
using System.Linq.Expressions;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Calls of the vector types' methods. They are called directly, since the JIT stops inlining wrappers in a large method.</summary>
internal static class Vectors
{
    private static readonly ConcurrentDictionary<string, MethodInfo> Methods = new();

    public static Expression Call(int size, string name, params Expression[] args) =>
        Expression.Call(
            Find(
                size == 8 ? typeof(Vector512)
                    : size == 4 ? typeof(Vector256)
                    : typeof(Vector128),
                name,
                args
            ),
            args
        );

    public static Expression Spread(int size, Expression scalar) =>
        scalar.Type == typeof(bool)
            ? Call(
                size,
                "AsDouble",
                Call(
                    size,
                    "Create",
                    Expression.Condition(scalar, Expression.Constant(ulong.MaxValue), Expression.Constant(0UL))
                )
            )
            : Call(size, "Create", scalar);

    public static Expression RotateLeft(int size, Expression bits, int by)
    {
        if (size == 1)
            return Expression.Call(
                new Func<ulong, int, ulong>(BitOperations.RotateLeft).Method,
                bits,
                Expression.Constant(by)
            );
        Expression[] args = [bits, Expression.Constant((byte)by)];
        return size == 8 && Avx512F.IsSupported
            ? Expression.Call(Find(typeof(Avx512F), nameof(Avx512F.RotateLeft), args), args)
            : Expression.Or(
                Call(size, "ShiftLeft", bits, Expression.Constant(by)),
                Call(size, "ShiftRightLogical", bits, Expression.Constant(64 - by))
            );
    }

    public static Expression EachLane(Delegate function, Expression[] args) =>
        Expression.Call(
            typeof(Vectors),
            args.Length == 1 ? nameof(Unary) : nameof(Binary),
            [args[0].Type],
            [Expression.Constant(function), .. args]
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Unary<T>(Func<double, double> function, T vector)
        where T : unmanaged
    {
        foreach (ref double lane in LanesOf(ref vector))
            lane = function(lane);
        return vector;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Binary<T>(Func<double, double, double> function, T first, T second)
        where T : unmanaged
    {
        Span<double> left = LanesOf(ref first),
            right = LanesOf(ref second);
        for (int lane = 0; lane < left.Length; lane++)
            left[lane] = function(left[lane], right[lane]);
        return first;
    }

    private static Span<double> LanesOf<T>(ref T vector)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(new Span<T>(ref vector));

    private static MethodInfo Find(Type owner, string name, Expression[] args) =>
        Methods.GetOrAdd($"{owner.Name}.{name}({string.Join(',', args.Select(arg => arg.Type))})", _ =>
        {
            var element = args[0].Type.IsGenericType ? args[0].Type.GenericTypeArguments[0] : args[0].Type;
            return owner
                .GetMember(name, BindingFlags.Public | BindingFlags.Static)
                .OfType<MethodInfo>()
                .Where(method =>
                    method.GetParameters().Length == args.Length && method.GetGenericArguments().Length <= 1
                )
                .OrderBy(method => method.IsGenericMethod)
                .Select(method => method.IsGenericMethod ? method.MakeGenericMethod(element) : method)
                .First(method =>
                    method
                        .GetParameters()
                        .Select(parameter =>
                            parameter.ParameterType.IsByRef
                                ? parameter.ParameterType.GetElementType()
                                : parameter.ParameterType
                        )
                        .SequenceEqual(args.Select(arg => arg.Type))
                );
        });
}
