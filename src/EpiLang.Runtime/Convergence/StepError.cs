namespace EpiLang;

/// <summary>The error and the cost of one method at one step size.</summary>
public sealed class StepError
{
    internal StepError(double dt, double? error, long steps, long evaluations, string? note)
    {
        Dt = dt;
        Error = error;
        Steps = steps;
        Evaluations = evaluations;
        Note = note;
    }

    /// <summary>The step size.</summary>
    public double Dt { get; }

    /// <summary>The largest absolute error over all steps and quantities, or null if the run failed.</summary>
    public double? Error { get; }

    /// <summary>The number of steps taken.</summary>
    public long Steps { get; }

    /// <summary>The number of evaluations of the right-hand side.</summary>
    public long Evaluations { get; }

    /// <summary>Why this step size is left out of the estimate of the order, if it is.</summary>
    public string? Note { get; }
}
