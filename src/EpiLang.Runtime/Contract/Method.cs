namespace EpiLang;

/// <summary>How a model is solved.</summary>
public enum Method
{
    /// <summary><see cref="Rk45"/>, changing to <see cref="Stiff"/> when it must.</summary>
    Auto,

    /// <summary>Explicit Euler: fixed step, order 1.</summary>
    Euler,

    /// <summary>Euler predictor and trapezoid corrector: fixed step, order 2.</summary>
    Heun,

    /// <summary>Classical Runge-Kutta: fixed step, order 4.</summary>
    Rk4,

    /// <summary>Implicit Euler by Newton's method: fixed step, order 1.</summary>
    ImplicitEuler,

    /// <summary>The Dormand-Prince 5(4) pair, with an adaptive step.</summary>
    Rk45,

    /// <summary>A Rosenbrock method of order 4, with an adaptive step.</summary>
    Stiff,

    /// <summary>The exact jump process.</summary>
    Gillespie,

    /// <summary>Adaptive leaps over many jumps, and exact steps when counts are small.</summary>
    TauLeap,

    /// <summary>A chain-binomial process with a fixed step.</summary>
    Binomial,
}
