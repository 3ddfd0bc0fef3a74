namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// Heun's method, the explicit trapezoidal rule, of order 2 (Hairer, Nørsett and Wanner, Solving ODEs I, chapter II).
/// An Euler step predicts the end, and the mean of the slopes at both ends corrects it.
/// <code>
/// k1 = f(t, y)
/// k2 = f(t + h, y + h k1)
/// next = y + h (k1 + k2) / 2
/// </code>
/// </summary>
internal static class Heun
{
    public static readonly OdeMethod Definition = ExplicitRungeKutta.Define(
        new ButcherTableau(
            C: [0, 1],
            A:
            [
                [],
                [1],
            ],
            B: [0.5, 0.5]
        )
    );
}
