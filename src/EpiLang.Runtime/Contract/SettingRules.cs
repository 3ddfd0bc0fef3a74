namespace EpiLang.Runtime.Contract;

/// <summary>The valid values of the settings, whether a model or an option gives them.</summary>
internal static class SettingRules
{
    /// <summary>Far enough below overflow that spans and products of times stay finite.</summary>
    private const double MaxTime = 1e100;

    /// <summary>A tighter tolerance would be lost in rounding.</summary>
    private const double MinRtol = 1e-14;

    private const double MaxNewtonIterations = 1e6;
    private const double MaxRuns = 1e12;

    /// <summary>Just under 2^53, past which a double does not hold every whole number.</summary>
    private const double MaxSeed = 9e15;

    /// <summary>The names of the settings that take a number.</summary>
    public static readonly string[] NumericNames =
    [
        "from",
        "to",
        "every",
        "dt",
        "rtol",
        "atol",
        "newton_tol",
        "newton_max",
        "runs",
        "seed",
    ];

    /// <summary>The names of the tables, in the order of <see cref="Table"/>.</summary>
    public static readonly string[] TableNames = ["series", "final", "peaks", "stats"];

    public static Table? FindTable(string name)
    {
        int index = Array.IndexOf(TableNames, name.ToLowerInvariant());
        return index >= 0 ? (Table)index : null;
    }

    /// <summary>Says what to give instead of an invalid value. Returns null for a valid one.</summary>
    public static string? RemedyIfInvalid(string name, double value) =>
        name switch
        {
            "from" or "to" => Math.Abs(value) <= MaxTime ? null : "give a finite time",
            "rtol" => value is >= MinRtol and < 1 ? null : "give a number from 1e-14 up to 1",
            "newton_max" => IsWhole(value, 1, MaxNewtonIterations) ? null : "give a whole number from 1 to 1,000,000",
            "runs" => IsWhole(value, 1, MaxRuns) ? null : "give a whole number from 1 to 1e12",
            "seed" => IsWhole(value, 0, MaxSeed) ? null : "give a whole number from 0 to 9e15",
            _ => value > 0 && double.IsFinite(value) ? null : "give a number above 0",
        };

    private static bool IsWhole(double value, double min, double max) =>
        double.IsInteger(value) && value >= min && value <= max;
}
