namespace EpiLang;

/// <summary>The flags of <c>epilang converge</c>.</summary>
public sealed class ConvergeOptions : ModelOptions
{
    /// <summary>By default, the four deterministic methods with a fixed step.</summary>
    public IReadOnlyList<Method>? Methods { get; set; }

    /// <summary>The steps to try.</summary>
    public IReadOnlyList<double>? Steps { get; set; }

    /// <summary>
    /// Exact solutions in terms of t and the parameters, by the name of the quantity.
    /// Without any, a tight solution is the reference.
    /// </summary>
    public IDictionary<string, string> Exact { get; init; } = new OrderedDictionary<string, string>();
}
