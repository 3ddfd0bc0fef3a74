namespace EpiLang;

/// <summary>Changes to a model as it is declared.</summary>
public class ModelOptions
{
    /// <summary>
    /// Values of parameters and starting values, by names such as <c>beta</c> or <c>I[child]</c>.
    /// They win over a scenario.
    /// </summary>
    public IDictionary<string, double> Set { get; init; } = new OrderedDictionary<string, double>();

    /// <summary>A scenario's name. A run also takes several with commas between them, or <c>all</c>.</summary>
    public string? Scenario { get; set; }

    /// <summary>The time of the starting values.</summary>
    public double? From { get; set; }

    /// <summary>The time at which a run ends.</summary>
    public double? To { get; set; }

    /// <summary>Stops the work, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>Is called with the fraction done, from any thread.</summary>
    internal Action<double>? Progress { get; set; }

    /// <summary>The same options for a run, whose own are left unset.</summary>
    internal RunOptions ToRunOptions() =>
        new()
        {
            Set = Set,
            Scenario = Scenario,
            From = From,
            To = To,
            Cancellation = Cancellation,
        };
}
