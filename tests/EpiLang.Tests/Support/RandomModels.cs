using CsCheck;

namespace EpiLang.Tests.Support;

/// <summary>Random expressions and models, as text.</summary>
internal static class RandomModels
{
    private static readonly Gen<string> Leaf = Gen.OneOf(
        "a",
        "b",
        "x",
        "y",
        "z",
        "x",
        "y",
        "t",
        "1",
        "2",
        "0.5",
        "3",
        "0.1"
    );

    public static readonly Gen<string> Expression = Gen.Recursive<string>(
        (depth, inner) =>
            depth >= 4
                ? Leaf
                : Gen.Frequency(
                    (2, Leaf),
                    (8, Gen.Select(inner, Gen.OneOf("+", "-", "*", "*"), inner, (l, op, r) => $"({l} {op} {r})")),
                    (2, Gen.Select(inner, inner, (l, r) => $"({l} / (1 + {r}^2))")),
                    (1, Gen.Select(inner, Gen.OneOf("2", "3", "0", "1"), (l, power) => $"({l}^{power})")),
                    (
                        1,
                        Gen.Select(inner, Gen.OneOf("0.5", "-1", "a", "-b", "x"), (l, power) =>
                            $"((1 + {l}^2)^{power})"
                        )
                    ),
                    (1, inner.Select(e => $"(-{e})")),
                    (2, Gen.Select(Gen.OneOf("sin", "cos", "tanh", "atan", "abs"), inner, (f, e) => $"{f}({e})")),
                    (
                        1,
                        Gen.Select(
                            Gen.OneOf("log", "sqrt", "log10", "exp", "sinh", "cosh", "tan", "asin", "acos"),
                            inner,
                            (f, e) => $"{f}(0.5 + sin({e})/3)"
                        )
                    ),
                    (1, Gen.Select(Gen.OneOf("min", "max"), inner, inner, (f, l, r) => $"{f}({l}, {r} + 0.123)")),
                    (
                        1,
                        Gen.Select(inner, inner, inner, (c, l, r) =>
                            $"(if {c} < 0.777 and not x > 9 then {l} else {r})"
                        )
                    )
                )
    );

    public static readonly Gen<double> Rate = Gen.Int[1, 100].Select(k => k / 100.0);

    /// <summary>An infection with two to four stages, random moves between them, and births and deaths if asked.</summary>
    public static Gen<string> Epidemic(bool closed) =>
        from stages in Gen.Int[2, 4]
        from rates in Rate.Array[24]
        from links in Gen.Select(Gen.Int[1, stages], Gen.Int[1, stages]).Array[0, 3]
        from routes in Gen.Select(Gen.Int[1, stages], Gen.Int[1, stages]).Array[1, 3]
        let names = Enumerable.Range(1, stages).Select(k => $"I{k}").ToList()
        select string.Join(
            '\n',
            (string[])
                [
                    $"parameter {string.Join(", ", rates.Select((rate, k) => FormattableString.Invariant($"p{k} = {rate}")))}",
                    $"compartment S = 99, R, {string.Join(", ", names)}".Replace("I1", "I1 = 1"),
                    $"infected {string.Join(", ", names)}",
                    $"let N = S + R + {string.Join(" + ", names)}",
                    .. routes.Select((route, k) => $"flow S -> I{route.Item1} @ 2 * p{k} * S * I{route.Item2} / N"),
                    .. links
                        .Where(link => link.Item1 != link.Item2)
                        .Select((link, k) => $"flow I{link.Item1} -> I{link.Item2} @ p{k + 4} * I{link.Item1}"),
                    .. names.Select((name, k) => $"flow {name} -> R @ p{k + 8} * {name}"),
                    "flow R -> S @ p12 * R",
                    .. closed
                        ? []
                        : names
                            .Append("S")
                            .Append("R")
                            .Select(name => $"flow {name} -> @ p13 * {name} / 10")
                            .Append("flow -> S @ 10 * p14"),
                    "simulate to = 20",
                ]
        );

    /// <summary>The same cases on every run: CsCheck's own seed fixes only the first.</summary>
    public static void ForSeeded<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (int k = 0; k < count; k++)
        {
            var value = cases.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {k}:\n{value}", failure);
            }
        }
    }
}
