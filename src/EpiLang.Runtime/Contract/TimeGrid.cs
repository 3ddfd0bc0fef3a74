namespace EpiLang.Runtime.Contract;

/// <summary>
/// The times first + k * step as a person would write them: 0.3, not 0.30000000000000004. Where both are short
/// decimals, they are scaled to whole numbers, so that a time is rounded only once, by the final division.
/// </summary>
internal readonly struct TimeGrid
{
    /// <summary>Numbers with more than twelve decimals are taken as they are.</summary>
    private const double MaxScale = 1e12;

    public TimeGrid(double first, double step)
    {
        bool areDecimals = TryFindScale(first, step, out double scale);
        Scale = scale;
        ScaledFirst = areDecimals ? Math.Round(first * scale) : first;
        ScaledStep = areDecimals ? Math.Round(step * scale) : step;
    }

    public double Scale { get; }

    public double ScaledFirst { get; }

    public double ScaledStep { get; }

    /// <summary>An index is a double, which cannot overflow however small the step is.</summary>
    public double this[double index] => (ScaledFirst + index * ScaledStep) / Scale;

    /// <summary>The index of the first time after t. It is never negative.</summary>
    public double IndexAfter(double t)
    {
        // Rounding can leave this estimate of the last index up to t off by one, either way.
        double estimate = Math.Max(0, Math.Floor((t * Scale - ScaledFirst) / ScaledStep));
        if (this[estimate] > t)
            return estimate;
        if (this[estimate + 1] > t)
            return estimate + 1;
        return estimate + 2;
    }

    /// <summary>Finds the least power of ten that makes both numbers whole. If none does, the scale is 1.</summary>
    private static bool TryFindScale(double first, double step, out double scale)
    {
        for (scale = 1; scale <= MaxScale; scale *= 10)
        {
            if (IsWholeWhenScaled(first, scale) && IsWholeWhenScaled(step, scale))
                return true;
        }
        scale = 1;
        return false;
    }

    private static bool IsWholeWhenScaled(double value, double scale) => Math.Round(value * scale) / scale == value;
}
