using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Compiles a model for fitting, with its sensitivities where they can be used.</summary>
internal static class FitCompiler
{
    /// <summary>With more sensitivity variables than this, differences are used, which need no more memory.</summary>
    private const int MaxSensitivityStates = 200_000;

    /// <summary>The shape keeps the result, so fits with other data or other values share it.</summary>
    public static FitCompilation Compile(ModelShape shape) =>
        shape.Keep("fit", () => CompileAfresh(StratifiedColumns.Apply(shape.Model)));

    /// <summary>
    /// Compiles the model alone, for the points at which a run shows that its sensitivities are wrong.
    /// </summary>
    public static FitCompilation CompilePlain(ModelShape shape)
    {
        var model = Compile(shape).Model;
        return shape.Keep("plain fit", () => CompileWith(model, sensitivities: [], levels: null));
    }

    private static FitCompilation CompileAfresh(CheckedModel model)
    {
        var sensitivities = EstimatedElement.AllOf(model).ConvertAll(each => ForwardSensitivities.To(each, model));
        var levels = JumpLevels.Find(model, sensitivities);
        string? obstacle = FindObstacle(model, sensitivities);

        // The steps themselves move with a jump, and the equations know nothing of the error of those.
        if (levels is not null && !MethodOf(model).IsAdaptive)
            obstacle ??= "the method takes fixed steps, and the time of a switch or an event depends on the estimates";

        if (obstacle is null)
            return CompileWith(model, sensitivities, levels);
        return CompileWith(model, sensitivities: [], levels: null) with { Obstacle = obstacle };
    }

    private static FitCompilation CompileWith(
        CheckedModel model,
        List<ForwardSensitivities> sensitivities,
        JumpLevels? levels
    )
    {
        var extended = levels?.AddTo(model) ?? model;
        foreach (var byEstimate in sensitivities)
            extended = byEstimate.AddTo(extended);

        var columns = new ColumnSet(ObservationColumns.Define(model.Observations, sensitivities));
        var method = MethodOf(model);
        var compilation = ModelCompiler.Compile(extended, [columns], method);
        return new FitCompilation(compilation, model, method, sensitivities, levels?.Compile(compilation));
    }

    private static Method MethodOf(CheckedModel model) =>
        model.Settings.Method is { IsStochastic: false } declared ? declared : Method.Auto;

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
/// <param name="Jumps">The jumps that move with the estimates, if the sensitivities must cross any.</param>
internal sealed record FitCompilation(
    Compilation Compilation,
    CheckedModel Model,
    Method Method,
    IReadOnlyList<ForwardSensitivities> Sensitivities,
    MovingJumps? Jumps
)
{
    /// <summary>Why sensitivities cannot be used, as a clause to follow "because".</summary>
    public string? Obstacle { get; init; }

    public bool HasSensitivities => Sensitivities.Count > 0;
}
