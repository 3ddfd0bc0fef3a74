namespace EpiLang.Compiler.Frontend.Diagnostics;

/// <summary>Sizes far above real use, past which input is refused before it can exhaust the stack or the memory.</summary>
internal static class Limits
{
    public const int FileMegabytes = 4;

    /// <summary>Brackets, powers and ifs inside one another.</summary>
    public const int Nesting = 500;

    /// <summary>Definitions that use one another in a chain, with the nesting inside each.</summary>
    public const int Depth = 10_000;

    public const int States = 2_000_000;

    /// <summary>Parameters, lets and flows, all strata counted.</summary>
    public const int Values = 50_000_000;

    /// <summary>The terms of one indexed sum, over all the strata that it is taken for.</summary>
    public const long Terms = 2_000_000_000;

    public const int ErrorsShown = 100;
}
