namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>
/// The largest input that the compiler accepts. Each limit lies far above real use, and refuses a model before it can
/// exhaust the stack or the memory.
/// </summary>
internal static class Limits
{
    public const int MaxFileMegabytes = 4;

    /// <summary>How deeply brackets, powers and ifs may lie inside one another.</summary>
    public const int MaxNesting = 500;

    /// <summary>The length of a chain of definitions that use one another, counting the nesting inside each.</summary>
    public const int MaxDepth = 10_000;

    /// <summary>The number of compartments and states, counting every stratum.</summary>
    public const int MaxStates = 2_000_000;

    /// <summary>The number of parameters, lets and flows, counting every stratum.</summary>
    public const int MaxValues = 50_000_000;

    /// <summary>The number of terms in one indexed sum, over all the strata for which it is taken.</summary>
    public const long MaxTerms = 2_000_000_000;

    /// <summary>The number of diagnostics that are kept for one file.</summary>
    public const int MaxErrorsShown = 100;
}
