using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Compiles a model for fitting, with its sensitivities where they can be used.</summary>
internal static class FitCompiler
{
    /// <summary>With more sensitivity variables than this, differences are used, which need no more memory.</summary>
    private const int MaxSensitivityStates = 200_000;

    /// <summary>The shape keeps the result, so fits with other data or other values share it.</summary>
    public static FitCompilation Compile(ModelShape shape) =>
        shape.Keep("fit", () => CompileAfresh(StratifiedColumns.Apply(shape.Model)));

    private static FitCompilation CompileAfresh(CheckedModel model)
    {
        var sensitivities = EstimatedElement.AllOf(model).ConvertAll(each => ForwardSensitivities.To(each, model));
        string? obstacle = FindObstacle(model, sensitivities);
        if (obstacle is not null)
            sensitivities = [];

        var extended = model;
        foreach (var byEstimate in sensitivities)
            extended = byEstimate.AddTo(extended);

        var columns = new ColumnSet(ObservationColumns.Define(model.Observations, sensitivities));
        var method = model.Settings.Method is { IsStochastic: false } declared ? declared : Method.Auto;
        var compilation = ModelCompiler.Compile(extended, [columns], method);
        return new FitCompilation(compilation, model, method, sensitivities, obstacle);
    }

    private static string? FindObstacle(CheckedModel model, List<ForwardSensitivities> sensitivities)
    {
        if ((long)model.StateCount * sensitivities.Count > MaxSensitivityStates)
            return "the model is large";

        var obstacles = sensitivities.Select(byEstimate => SensitivityObstacles.Find(model, byEstimate));
        return obstacles.FirstOrDefault(obstacle => obstacle is not null);
    }
}

/// <summary>A model compiled for fitting. Fits and threads may share it.</summary>
/// <param name="Compilation">The code, and the layout of its memory.</param>
/// <param name="Model">The model without its sensitivities, whose observations read that memory.</param>
/// <param name="Method">The deterministic method that it is compiled for.</param>
/// <param name="Sensitivities">The sensitivities to each estimate, or none if there is an obstacle.</param>
/// <param name="Obstacle">Why sensitivities cannot be used, as a clause to follow "because".</param>
internal sealed record FitCompilation(
    Compilation Compilation,
    CheckedModel Model,
    Method Method,
    IReadOnlyList<ForwardSensitivities> Sensitivities,
    string? Obstacle
)
{
    public bool HasSensitivities => Obstacle is null;
}
