using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Ensembles;

namespace EpiLang;

/// <summary>
/// The flags of <c>epilang run</c>.
/// What is left unset comes from the model's <c>simulate</c> line, or else has its default.
/// </summary>
public sealed class RunOptions : ModelOptions
{
    /// <summary>How to solve the model.</summary>
    public Method? Method { get; set; }

    /// <summary>Which table to give.</summary>
    public Table? Table { get; set; }

    /// <summary>The spacing of rows.</summary>
    public double? Every { get; set; }

    /// <summary>A row at each jump of a <see cref="EpiLang.Method.Gillespie"/> run.</summary>
    public bool EveryEvent { get; set; }

    /// <summary>The step of a fixed-step method.</summary>
    public double? Dt { get; set; }

    /// <summary>The relative tolerance of an adaptive method.</summary>
    public double? Rtol { get; set; }

    /// <summary>The absolute tolerance of an adaptive method.</summary>
    public double? Atol { get; set; }

    /// <summary>The tolerance of implicit Euler's iteration.</summary>
    public double? NewtonTol { get; set; }

    /// <summary>The most iterations of one implicit Euler step.</summary>
    public int? NewtonMax { get; set; }

    /// <summary>A sweep: the values of each name. Several names make a grid, the last changing fastest.</summary>
    public IDictionary<string, IReadOnlyList<double>> Vary { get; init; } =
        new OrderedDictionary<string, IReadOnlyList<double>>();

    /// <summary>The number of runs of an ensemble.</summary>
    public long? Runs { get; set; }

    /// <summary>The seed of a stochastic run. Without one, a seed is drawn and reported.</summary>
    public ulong? Seed { get; set; }

    /// <summary>By default, all cores. Results do not depend on it.</summary>
    public int? Threads { get; set; }

    /// <summary>The quantities to give. By default, the compartments, states and outputs.</summary>
    public IReadOnlyList<string>? Columns { get; set; }

    /// <summary>A file of estimates or draws from a fit, to run from.</summary>
    public string? ParametersFile { get; set; }

    /// <summary>The sheet of <see cref="ParametersFile"/>, if that is a workbook.</summary>
    public string? Sheet { get; set; }

    /// <summary>Keeps some rows of <see cref="ParametersFile"/>, as <c>FitOptions.Where</c> does of data.</summary>
    public IDictionary<string, string> Where { get; init; } = new OrderedDictionary<string, string>();

    /// <summary>The doubles in one SIMD vector. Tests narrow it, to show that the lanes change no result.</summary>
    internal int VectorSize { get; set; } = LaneShape.WidestVector;

    internal Execution Execution =>
        new()
        {
            Threads = Threads ?? Environment.ProcessorCount,
            VectorSize = VectorSize,
            Progress = Progress,
            Cancellation = Cancellation,
        };

    /// <summary>A copy with a change. It shares the collections of the original.</summary>
    internal RunOptions With(Action<RunOptions> change)
    {
        var copy = (RunOptions)MemberwiseClone();
        change(copy);
        return copy;
    }
}
