namespace EpiLang.Runtime.Contract;

/// <summary>The valid values of the settings, whether a model or an option gives them.</summary>
internal static class SettingRules
{
    public static readonly string[] Numbers =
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

    public static readonly string[] TableNames = ["series", "final", "peaks", "stats"];

    public static Table? FindTable(string name) =>
        Array.IndexOf(TableNames, name.ToLowerInvariant()) is >= 0 and var index ? (Table)index : null;

    /// <summary>What the value should be, or null if it is valid.</summary>
    public static string? Problem(string name, double value) =>
        name switch
        {
            "from" or "to" => Math.Abs(value) <= 1e100 ? null : "give a finite time",
            "rtol" => value is >= 1e-14 and < 1 ? null : "give a number from 1e-14 up to 1",
            "newton_max" => double.IsInteger(value) && value is >= 1 and <= 1e6
                ? null
                : "give a whole number from 1 to 1,000,000",
            "runs" => double.IsInteger(value) && value is >= 1 and <= 1e12
                ? null
                : "give a whole number from 1 to 1e12",
            "seed" => double.IsInteger(value) && value is >= 0 and <= 9e15
                ? null
                : "give a whole number from 0 to 9e15",
            _ => value > 0 && double.IsFinite(value) ? null : "give a number above 0",
        };
}
