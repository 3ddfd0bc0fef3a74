namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>The methods that have an unrolled kernel.</summary>
internal static class KernelRecipes
{
    /// <summary>It is null for a method that is written in the runtime alone.</summary>
    public static KernelRecipe? For(Method method) =>
        method switch
        {
            Method.Gillespie => new GillespieRecipe(),
            Method.Binomial => new BinomialRecipe(),
            _ when method.IsStochastic => null,
            _ => new EquationRecipe(method),
        };
}
