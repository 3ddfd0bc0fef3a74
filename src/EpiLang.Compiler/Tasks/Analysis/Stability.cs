namespace EpiLang;

/// <summary>What linearisation says of an equilibrium.</summary>
public enum Stability
{
    /// <summary>Every eigenvalue has a negative real part.</summary>
    Stable,

    /// <summary>An eigenvalue has a positive real part.</summary>
    Unstable,

    /// <summary>The largest real part is 0, which gives no verdict.</summary>
    Critical,
}
