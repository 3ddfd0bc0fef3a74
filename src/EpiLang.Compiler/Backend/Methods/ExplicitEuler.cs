namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The explicit (forward) Euler method, of order 1 (Hairer, Nørsett and Wanner, Solving ODEs I, chapter II).
/// <code>
/// next = y + h f(t, y)
/// </code>
/// </summary>
internal static class ExplicitEuler
{
    public static readonly OdeMethod Definition = ExplicitRungeKutta.Define(
        new ButcherTableau(
            C: [0],
            A:
            [
                [],
            ],
            B: [1]
        )
    );
}
