using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Finds smooth pulses in time that are so narrow that they could fall between the stages of a step. Time is cut into
/// windows, and a function has a pulse in one if it goes far beyond its values in the windows around. Interval bounds
/// clear most windows at once, and the rest are bisected. An adaptive run crosses a pulse in several short segments, in
/// each of which its error control can be trusted. A run with a fixed step cannot adapt, and gets a warning.
/// </summary>
internal sealed class PulseSearch(RunState run, CompiledPulses pulses)
{
    /// <summary>Pulses up to about two windows wide are found, and the stages of a step see any wider one.</summary>
    private const double WindowsPerAdaptiveStep = 4;
    private const int WindowsPerFixedStep = 3;

    /// <summary>A switch may end the segment at any time, which would waste a search far ahead.</summary>
    private const int MaxWindowsBeforeSwitch = 512 * WindowsPerFixedStep;

    /// <summary>Windows are searched in runs of this many, between attempts to skip ahead.</summary>
    private const int WindowsPerRun = 8;

    /// <summary>A window has its two ends, and two more samples on each side.</summary>
    private const int SampleCount = 6;

    /// <summary>A broad peak exceeds the samples around it by less than this multiple of their spread.</summary>
    private const double SpreadsBelowPulse = 2;

    /// <summary>A change under this part of a function's value may be rounding.</summary>
    private const double RoundingFraction = 1e-12;

    /// <summary>Below this part of its height, a pulse counts as having ended.</summary>
    private const double TailFraction = 1e-6;

    /// <summary>Within one segment, the height of a pulse changes by no more than about this factor.</summary>
    private const double MaxHeightRatio = 100;

    /// <summary>Loose bounds may never clear a window. This leaves room to find a pulse of any width.</summary>
    private const int MaxBisectionsPerWindow = 2000;

    /// <summary>Bisection ends at this many time resolutions, which keeps the stops clear of rounding.</summary>
    private const double MinWidthInResolutions = 100;

    private readonly BoundRoutine values = run.Bind(pulses.Values.Routine);
    private readonly BoundRoutine bounds = run.Bind(pulses.Bounds);
    private readonly BoundRoutine slopeBounds = run.Bind(pulses.SlopeBounds);
    private readonly int count = pulses.Values.Names.Size;

    /// <summary>The functions at six evenly spaced times. The window lies between the middle two.</summary>
    private readonly double[][] samples = NewSamples(pulses.Values.Names.Size);
    private readonly double[] windowBounds = new double[2 * pulses.Values.Names.Size];
    private int bisectionsLeft;

    /// <summary>
    /// The time at which a segment should end, given that it must by this time. This overwrites the window in the
    /// run's values.
    /// </summary>
    public double PlanEnd(double end)
    {
        var settings = run.Settings;
        bool isAdaptive = settings.Method.IsAdaptive;
        if (!isAdaptive && !settings.Method.HasFixedStep)
            return end;

        double width = isAdaptive
            ? settings.MaxStepNearPulses / WindowsPerAdaptiveStep
            : settings.Dt / WindowsPerFixedStep;
        if (run.Model.Switches.Names.Size > 0)
            end = Math.Min(end, run.Time + MaxWindowsBeforeSwitch * width);

        if (FindFirst(Math.Min(end, settings.To), width) is not { } stop)
            return end;
        if (isAdaptive)
            return stop.Time;

        var owner = pulses.Values.Names.FamilyAt(stop.Function);
        run.Warn(RunErrors.PulseWithinStep(owner.Place, owner.Name, settings.Dt, settings.DescribeTime(stop.Time)));
        return end;
    }

    private static double[][] NewSamples(int count)
    {
        var samples = new double[SampleCount][];
        for (int i = 0; i < SampleCount; i++)
            samples[i] = new double[count];
        return samples;
    }

    /// <summary>Skips ever longer times while no function turns, and searches the windows near a turn.</summary>
    private Stop? FindFirst(double end, double width)
    {
        double last = end - MinWidthInResolutions * run.Settings.TimeResolution(end);
        double shortestSkip = WindowsPerRun * width;
        double skip = shortestSkip;
        double start = run.Time;
        while (start < last)
        {
            if (AreMonotonic(start - 2 * width, start + skip + 2 * width))
            {
                start += skip;
                skip *= 2;
            }
            else if (skip > shortestSkip)
            {
                skip /= 2;
            }
            else if (SearchRun(start, end, width) is { } stop)
            {
                return stop.Time < last ? stop : null;
            }
            else
            {
                start += skip;
            }
        }
        return null;
    }

    private bool AreMonotonic(double start, double end)
    {
        run.Values.SetWindow(start, end);
        double[] slopes = slopeBounds.Evaluate(run.Time, run.Y);
        for (int function = 0; function < count; function++)
        {
            bool keepsDirection = slopes[function] >= 0 || slopes[count + function] <= 0;
            if (!keepsDirection)
                return false;
        }
        return true;
    }

    private Stop? SearchRun(double runStart, double end, double width)
    {
        for (int position = -2; position <= 2; position++)
            PushSample(runStart + position * width);

        for (int window = 0; window < WindowsPerRun && runStart + window * width < end; window++)
        {
            double start = runStart + window * width;
            PushSample(start + 3 * width);
            if (SearchWindow(start, Math.Min(start + width, end), width) is { } stop)
                return stop;
        }
        return null;
    }

    private void PushSample(double t)
    {
        double[] oldest = samples[0];
        for (int i = 1; i < SampleCount; i++)
            samples[i - 1] = samples[i];
        samples[^1] = oldest;
        ValuesAt(t).CopyTo(oldest, 0);
    }

    private Stop? SearchWindow(double start, double end, double width)
    {
        run.Values.SetWindow(start, end);
        bounds.Evaluate(run.Time, run.Y, windowBounds);

        Stop? first = null;
        for (int function = 0; function < count; function++)
        {
            first = SearchFunction(function, sign: 1, start, first?.Time ?? end, width) ?? first;
            first = SearchFunction(function, sign: -1, start, first?.Time ?? end, width) ?? first;
        }
        return first;
    }

    /// <summary>The sign is 1 to look for a peak, and -1 for a dip.</summary>
    private Stop? SearchFunction(int function, int sign, double start, double end, double width)
    {
        var target = new Target(function, sign, ThresholdOf(function, sign));
        if (!(UpperBoundIn(windowBounds, target) > 0))
            return null;

        // An infinite height is a pole. It has wide flanks, or else lies behind a guard.
        double height = UpperBoundOver(start - 2 * width, start + 3 * width, target);
        if (!double.IsFinite(height))
            return null;

        bisectionsLeft = MaxBisectionsPerWindow;
        return Bisect(target, start, end, tail: TailFraction * height) is { } time ? new Stop(time, function) : null;
    }

    /// <summary>The highest of the samples around the window is left out, since it may lie on another pulse.</summary>
    private double ThresholdOf(int function, int sign)
    {
        double highest = double.NegativeInfinity;
        double secondHighest = double.NegativeInfinity;
        double lowest = double.PositiveInfinity;
        foreach (int position in (ReadOnlySpan<int>)[0, 1, 4, 5])
        {
            double value = sign * samples[position][function];
            secondHighest = Math.Max(secondHighest, Math.Min(highest, value));
            highest = Math.Max(highest, value);
            lowest = Math.Min(lowest, value);
        }

        double rounding = RoundingFraction * Math.Abs(secondHighest) + StepData.UnderflowLimit;
        return secondHighest + SpreadsBelowPulse * (secondHighest - lowest) + rounding;
    }

    /// <summary>
    /// Finds the first interval that lies wholly on a pulse, at about one height. Returns its start, or its end if the
    /// run already stands at its start.
    /// </summary>
    private double? Bisect(Target target, double start, double end, double tail)
    {
        double bound = UpperBoundOver(start, end, target);
        bool isTooNarrow = end - start < MinWidthInResolutions * run.Settings.TimeResolution(end);
        if (!(bound > tail) || isTooNarrow || bisectionsLeft == 0)
            return null;
        bisectionsLeft--;

        double middle = (start + end) / 2;
        double lowest = Math.Min(HeightAt(middle, target), Math.Min(HeightAt(start, target), HeightAt(end, target)));
        if (MaxHeightRatio * lowest >= bound)
            return start > run.Time ? start : end;
        return Bisect(target, start, middle, tail) ?? Bisect(target, middle, end, tail);
    }

    private double HeightAt(double t, Target target) => target.Sign * ValuesAt(t)[target.Function] - target.Threshold;

    private double[] ValuesAt(double t)
    {
        run.Values.SetWindow(t, t);
        return values.Evaluate(run.Time, run.Y);
    }

    private double UpperBoundOver(double start, double end, Target target)
    {
        run.Values.SetWindow(start, end);
        return UpperBoundIn(bounds.Evaluate(run.Time, run.Y), target);
    }

    private double UpperBoundIn(double[] allBounds, Target target)
    {
        double bound = target.Sign > 0 ? allBounds[count + target.Function] : -allBounds[target.Function];
        return bound - target.Threshold;
    }

    /// <summary>A function times a sign, which has a pulse wherever it exceeds the threshold.</summary>
    private readonly record struct Target(int Function, int Sign, double Threshold);

    private sealed record Stop(double Time, int Function);
}
