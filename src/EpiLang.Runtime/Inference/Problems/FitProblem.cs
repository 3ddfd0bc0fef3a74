using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>
/// A compiled model, what to estimate in it, and the data. Throughout this folder, a "point" is an array with one
/// coordinate for each <see cref="FreeParameter"/>.
/// </summary>
/// <remarks>
/// <see cref="Objective"/> turns a problem into a log posterior, and <c>MultiStartSearch</c> finds its maximum.
/// From there, <c>ProfileIntervals</c> or <c>PosteriorSampling</c> gives an <c>Estimation</c>.
/// </remarks>
/// <param name="Model">The model, whose columns are laid out as <see cref="ObservedSeries"/> describes.</param>
/// <param name="Settings">How to solve it. Its times are those that have data.</param>
/// <param name="Setup">The scenario and the overrides that hold at every point.</param>
/// <param name="Parameters">What to estimate.</param>
/// <param name="Observed">The data.</param>
/// <param name="HasSensitivities">Whether the columns hold derivatives. If not, gradients are differences.</param>
/// <param name="DataPath">The file that the data came from.</param>
internal sealed record FitProblem(
    CompiledModel Model,
    RunSettings Settings,
    RunSetup Setup,
    IReadOnlyList<FreeParameter> Parameters,
    IReadOnlyList<ObservedSeries> Observed,
    bool HasSensitivities,
    string DataPath
)
{
    private const double RelaxedRtol = 1e-6;

    public IReadOnlyList<ObservedSeries> Observed { get; private init; } = Observed;

    /// <summary>The rows that a run gives for the data.</summary>
    public DataRows Rows { get; private init; } = DataRows.Of(Observed);

    /// <summary>Whether to drop the limit on the solver's step that guards against missing a pulse.</summary>
    public bool AllowsLongSteps { get; init; }

    /// <summary>The switches and events whose times depend on the estimates, if sensitivities must cross any.</summary>
    public MovingJumps? Jumps { get; init; }

    /// <summary>The problem as it was planned, but compiled without sensitivities.</summary>
    public Lazy<FitProblem>? Plain { private get; init; }

    /// <summary>The positions of the sensitivities in the state.</summary>
    public int[] SensitivityStates { get; init; } = [];

    /// <summary>Whether the solver's steps are chosen for the error of the sensitivities too.</summary>
    public bool ChecksSensitivities { get; private init; } = true;

    public int ParameterCount => Parameters.Count;

    public int DataCount => Observed.Sum(series => series.Data.Count);

    /// <summary>The same model, run as far as these other data go.</summary>
    public FitProblem WithData(IReadOnlyList<ObservedSeries> observed)
    {
        var rows = DataRows.Of(observed);
        double[] times = [.. rows.Schedule.Times.Distinct()];
        return this with
        {
            Observed = observed,
            Rows = rows,
            Settings = Settings with { Times = times, To = times[^1] },
        };
    }

    public FitProblem WithParameters(Func<FreeParameter, FreeParameter> change) =>
        this with
        {
            Parameters = [.. Parameters.Select(change)],
        };

    /// <summary>The point here that has the values of a point of the same problem in other coordinates.</summary>
    public double[] PointFrom(FitProblem other, double[] otherPoint)
    {
        double[] point = [.. otherPoint];
        for (int k = 0; k < point.Length; k++)
        {
            if (Parameters[k] != other.Parameters[k])
                point[k] = Parameters[k].CoordinateOf(other.Parameters[k].ValueAt(otherPoint[k]));
        }
        return point;
    }

    /// <summary>The problem in the same coordinates, for gradients by differences.</summary>
    public FitProblem WithoutSensitivities()
    {
        if (Plain?.Value is not { } plain)
            return this;

        var parameters = Parameters.Zip(plain.Parameters, (own, other) =>
            own with
            {
                OverridePositions = other.OverridePositions,
            }
        );
        return plain with { Parameters = [.. parameters], AllowsLongSteps = AllowsLongSteps };
    }

    /// <summary>
    /// The problem solved in the steps that the model alone needs. A sensitivity that grows from 0 needs many more to
    /// keep its relative accuracy, while it is still too small to matter.
    /// </summary>
    public FitProblem WithUncheckedSensitivities() => this with { ChecksSensitivities = false };

    public FitProblem WithRtol(double rtol) => this with { Settings = Settings with { Rtol = rtol } };

    /// <summary>
    /// The problem solved faster and less exactly, for work that does not need the last digits. Finite differences
    /// magnify the solver's error, so a problem without sensitivities stays as it is.
    /// </summary>
    public FitProblem WithRelaxedRtol() => HasSensitivities ? WithRtol(RelaxedRtol) : this;
}
