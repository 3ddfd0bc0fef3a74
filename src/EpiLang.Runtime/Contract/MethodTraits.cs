namespace EpiLang;

/// <summary>The name of each <see cref="Method"/>, and the kinds into which the methods fall.</summary>
internal static class MethodTraits
{
    /// <summary>The names as they are written on the command line, in the order of <see cref="Method"/>.</summary>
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

    /// <summary>Finds a method by name, in either case. A model writes '_' where the command line has '-'.</summary>
    public static Method? Find(string name)
    {
        int index = Array.IndexOf(Names, name.ToLowerInvariant().Replace('_', '-'));
        return index >= 0 ? (Method)index : null;
    }

    extension(Method method)
    {
        public string Name => Names[(int)method];

        /// <summary>The method that a run begins with.</summary>
        public Method Initial => method == Method.Auto ? Method.Rk45 : method;

        /// <summary>Whether the method solves differential equations with error control.</summary>
        public bool IsAdaptive => method is Method.Auto or Method.Rk45 or Method.Stiff;

        /// <summary>
        /// Error control and Newton's method need conditions on the state to keep their values throughout a step, and
        /// so must slide along thresholds. Other methods evaluate conditions afresh each time.
        /// </summary>
        public bool HasSwitchesInRates => method.IsAdaptive || method == Method.ImplicitEuler;

        public bool IsStochastic => method is Method.Gillespie or Method.TauLeap or Method.Binomial;

        public bool HasFixedStep =>
            method is Method.Euler or Method.Heun or Method.Rk4 or Method.ImplicitEuler or Method.Binomial;
    }
}
