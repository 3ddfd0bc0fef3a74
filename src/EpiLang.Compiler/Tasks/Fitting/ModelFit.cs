using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Fits a model to a table.</summary>
internal static class ModelFit
{
    public static FitResult Run(ModelCache cache, string dataPath, FitOptions options) =>
        new FitPlanner(cache, dataPath, options).Fit();
}
