namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// The methods for differential equations. To add one, give it a member of <see cref="Method"/>, a file in this folder
/// and a line here. The stochastic methods are <see cref="GillespieDirect"/> and the steppers of the runtime.
/// </summary>
internal static class MethodCatalogue
{
    public static OdeMethod Find(Method method) =>
        method switch
        {
            Method.Euler => ExplicitEuler.Definition,
            Method.Heun => Heun.Definition,
            Method.Rk4 => ClassicalRungeKutta.Definition,
            Method.ImplicitEuler => ImplicitEuler.Definition,
            Method.Rk45 => DormandPrince.Definition,
            Method.Stiff => Rodas.Definition,
            _ => throw new ArgumentOutOfRangeException(nameof(method), method, "The method has no step formula."),
        };
}
