using System.Globalization;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>Everything that decides how one run is solved and recorded, with the defaults filled in.</summary>
internal sealed record RunSettings
{
    public const double DefaultDt = 0.1,
        DefaultRtol = 1e-8,
        DefaultNewtonTol = 1e-10;
    public const int DefaultNewtonMax = 20;

    public Method Method { get; init; }

    public Table Table { get; init; }

    public double From { get; init; }

    public required double To { get; init; }

    /// <summary>The spacing of rows, and the window of an incidence that has none.</summary>
    public required double Every { get; init; }

    public bool EveryEvent { get; init; }

    /// <summary>Rows at these times, in increasing order, in place of the grid.</summary>
    public double[]? Times { get; init; }

    public double Dt { get; init; } = DefaultDt;

    public double Rtol { get; init; } = DefaultRtol;

    public double? Atol { get; init; }

    public double NewtonTol { get; init; } = DefaultNewtonTol;

    public int NewtonMax { get; init; } = DefaultNewtonMax;

    public ulong Seed { get; init; }

    /// <summary>The date of t = 0.</summary>
    public DateOnly? Origin { get; init; }

    public double Span => To - From;

    /// <summary>The longest step where there may be pulses, so that one cannot fall between two stages. Not a round number, which a period would lock on to.</summary>
    public double MaxStepNearPulses => 0.9173 * Math.Max(Math.Min(1, Span / 100), Span / 1e5);

    /// <summary>Times this close to t are the same time.</summary>
    public double TimeResolution(double t) => 1e-13 * Math.Abs(t) + 1e-16 * Span;

    public string DescribeTime(double t) =>
        $"t = {Wording.Number(t)}{(Origin is { } origin ? $" ({DateText(origin, t)})" : "")}";

    public static string DateText(DateOnly origin, double t) =>
        DateAt(origin, t).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static DateOnly DateAt(DateOnly origin, double t) =>
        DateOnly.FromDayNumber(
            (int)Math.Clamp(origin.DayNumber + Math.Floor(t + 1e-9), 0, DateOnly.MaxValue.DayNumber)
        );
}
