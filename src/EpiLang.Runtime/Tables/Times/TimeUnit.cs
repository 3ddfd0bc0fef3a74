namespace EpiLang.Runtime.Tables.Times;

/// <summary>What each row of a table stands for.</summary>
internal enum TimeUnit
{
    /// <summary>The model's own time.</summary>
    Number,

    Day,

    Week,

    Month,

    Year,
}

/// <summary>When a row stands, in the model's time.</summary>
/// <param name="Time">A week, a month or a year stands at its last day.</param>
/// <param name="Since">
/// For those, the last day of the one before. A date or a number does not say what it covers.
/// </param>
internal sealed record RowTime(double Time, double? Since = null);
