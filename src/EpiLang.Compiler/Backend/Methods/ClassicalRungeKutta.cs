namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The classical Runge-Kutta method, RK4, of order 4 (Hairer, Nørsett and Wanner, Solving ODEs I, chapter II).
/// <code>
/// k1 = f(t, y)
/// k2 = f(t + h/2, y + h/2 k1)
/// k3 = f(t + h/2, y + h/2 k2)
/// k4 = f(t + h, y + h k3)
/// next = y + h (k1 + 2 k2 + 2 k3 + k4) / 6
/// </code>
/// </summary>
internal static class ClassicalRungeKutta
{
    public static readonly OdeMethod Definition = ExplicitRungeKutta.Define(
        new ButcherTableau(
            C: [0, 0.5, 0.5, 1],
            A:
            [
                [],
                [0.5],
                [0, 0.5],
                [0, 0, 1],
            ],
            B: [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6]
        )
    );
}
