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

internal static class MethodTraits
{
    public static readonly string[] Names =
    [
        "auto",
        "euler",
        "heun",
        "rk4",
        "implicit-euler",
        "rk45",
        "stiff",
        "gillespie",
        "tau-leap",
        "binomial",
    ];

    public static Method? Find(string name) =>
        Array.IndexOf(Names, name.ToLowerInvariant().Replace('_', '-')) is >= 0 and var index ? (Method)index : null;

    extension(Method method)
    {
        public string Name => Names[(int)method];

        /// <summary>The method that a run begins with.</summary>
        public Method Initial => method == Method.Auto ? Method.Rk45 : method;

        public bool IsAdaptive => method is Method.Auto or Method.Rk45 or Method.Stiff;

        public bool IsStochastic => method is Method.Gillespie or Method.TauLeap or Method.Binomial;

        public bool HasFixedStep =>
            method is Method.Euler or Method.Heun or Method.Rk4 or Method.ImplicitEuler or Method.Binomial;
    }
}
