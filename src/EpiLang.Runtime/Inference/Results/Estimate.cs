using EpiLang.Runtime.Inference.Results;

namespace EpiLang;

/// <summary>One estimated value, with its 95% interval.</summary>
public sealed class Estimate
{
    internal Estimate(string name, double value, double lower, double upper, ChainDiagnostics? diagnostics = null)
    {
        Name = name;
        Value = value;
        Lower = lower;
        Upper = upper;
        RHat = diagnostics?.RHat;
        Ess = diagnostics?.Ess;
    }

    /// <summary>The name of the parameter or starting value, as --set takes it.</summary>
    public string Name { get; }

    /// <summary>The best fit, or after sampling the posterior mean.</summary>
    public double Value { get; }

    /// <summary>
    /// The lower end of the profile interval, or after sampling the 2.5% point of the posterior.
    /// Where the data set no limit it is the bound, which may be infinite.
    /// </summary>
    public double Lower { get; }

    /// <summary>
    /// The upper end of the profile interval, or after sampling the 97.5% point of the posterior.
    /// Where the data set no limit it is the bound, which may be infinite.
    /// </summary>
    public double Upper { get; }

    /// <summary>After sampling, the R-hat statistic, which is near 1 if the chains agree.</summary>
    public double? RHat { get; }

    /// <summary>After sampling, the effective number of draws.</summary>
    public double? Ess { get; }
}
