using System.Globalization;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Contract;

/// <summary>Everything that decides how one run is solved and recorded, with the defaults filled in.</summary>
internal sealed record RunSettings
{
    public const double DefaultDt = 0.1;
    public const double DefaultRtol = 1e-8;
    public const double DefaultNewtonTol = 1e-10;
    public const int DefaultNewtonMax = 20;

    /// <summary>Some hundreds of rounding errors, which a time may gather while it is computed.</summary>
    public const double ResolutionPerTime = 1e-13;

    /// <summary>Keeps the resolution above 0 at t = 0.</summary>
    private const double ResolutionPerSpan = 1e-16;

    private const double MinStepsNearPulses = 100;

    /// <summary>The limit on the step gives way, so that it never forces many more steps than this on a run.</summary>
    private const double MaxStepsNearPulses = 1e5;

    /// <summary>Keeps the step from being a round number, which could stay in phase with a periodic pulse.</summary>
    private const double UnroundFactor = 0.9173;

    /// <summary>A time that falls this little short of midnight is rounding, and belongs to the next day.</summary>
    private const double MidnightTolerance = 1e-9;

    public Method Method { get; init; }

    public Table Table { get; init; }

    public double From { get; init; }

    public required double To { get; init; }

    /// <summary>The spacing of rows, and the window of an incidence that has none.</summary>
    public required double Every { get; init; }

    /// <summary>Whether a stochastic run has a row for each jump, in place of evenly spaced ones.</summary>
    public bool EveryEvent { get; init; }

    /// <summary>The times of the rows, in increasing order, if they are not evenly spaced.</summary>
    public double[]? Times { get; init; }

    /// <summary>The step of a fixed-step method.</summary>
    public double Dt { get; init; } = DefaultDt;

    /// <summary>The relative tolerance of an adaptive method.</summary>
    public double Rtol { get; init; } = DefaultRtol;

    /// <summary>Its absolute tolerance. If it is null, each run derives one from its starting state.</summary>
    public double? Atol { get; init; }

    /// <summary>The relative tolerance of Newton's method, in a step of implicit Euler.</summary>
    public double NewtonTol { get; init; } = DefaultNewtonTol;

    /// <summary>The most iterations that Newton's method may take in one step.</summary>
    public int NewtonMax { get; init; } = DefaultNewtonMax;

    public ulong Seed { get; init; }

    /// <summary>The date of t = 0, in a model that has dates.</summary>
    public DateOnly? Origin { get; init; }

    public double Span => To - From;

    /// <summary>
    /// The longest step in a model that may have pulses. It is under one unit of time, except in a very long run, so
    /// that a pulse cannot fall between two stages of a step.
    /// </summary>
    public double MaxStepNearPulses
    {
        get
        {
            double wanted = Math.Min(1, Span / MinStepsNearPulses);
            double affordable = Span / MaxStepsNearPulses;
            return UnroundFactor * Math.Max(wanted, affordable);
        }
    }

    /// <summary>Times that are this close to t count as the same time.</summary>
    public double TimeResolution(double t) => ResolutionPerTime * Math.Abs(t) + ResolutionPerSpan * Span;

    /// <summary>A time as messages give it: "t = 3", or with dates "t = 3 (2020-03-01)".</summary>
    public string DescribeTime(double t) => DescribeTime(Origin, t);

    public static string DescribeTime(DateOnly? origin, double t)
    {
        string time = $"t = {Wording.Number(t)}";
        return origin is { } date ? $"{time} ({DateText(date, t)})" : time;
    }

    public static string DateText(DateOnly origin, double t) =>
        DateAt(origin, t).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>The day in which t falls. A time outside the calendar gets its first or last day.</summary>
    public static DateOnly DateAt(DateOnly origin, double t)
    {
        double dayNumber = origin.DayNumber + Math.Floor(t + MidnightTolerance);
        return DateOnly.FromDayNumber((int)Math.Clamp(dayNumber, 0, DateOnly.MaxValue.DayNumber));
    }
}
