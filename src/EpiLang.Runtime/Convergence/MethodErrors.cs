namespace EpiLang;

/// <summary>How one method's error falls with its step size.</summary>
public sealed class MethodErrors
{
    internal MethodErrors(Method method, double? order, IReadOnlyList<StepError> errors)
    {
        Method = method;
        Order = order;
        Errors = errors;
    }

    /// <summary>The method that was measured.</summary>
    public Method Method { get; }

    /// <summary>The slope of log error against log step size, or null if fewer than two sizes can be used.</summary>
    public double? Order { get; }

    /// <summary>The error at each step size.</summary>
    public IReadOnlyList<StepError> Errors { get; }
}
