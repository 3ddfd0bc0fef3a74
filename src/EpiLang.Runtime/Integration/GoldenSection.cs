namespace EpiLang.Runtime.Integration;

/// <summary>Golden-section search. It needs no derivative, and so also finds a maximum at a kink.</summary>
internal static class GoldenSection
{
    /// <summary>Enough to shrink the interval to about 4e-10 of its width.</summary>
    private const int Iterations = 45;

    /// <summary>The part of the interval that each iteration keeps: the inverse of the golden ratio.</summary>
    private static readonly double KeptFraction = (Math.Sqrt(5) - 1) / 2;

    /// <summary>A local maximum of the function between the two bounds.</summary>
    public static (double At, double Value) Maximise(Func<double, double> function, double low, double high)
    {
        double left = high - KeptFraction * (high - low);
        double right = low + KeptFraction * (high - low);
        double valueAtLeft = function(left);
        double valueAtRight = function(right);

        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            if (valueAtLeft >= valueAtRight)
            {
                high = right;
                right = left;
                valueAtRight = valueAtLeft;
                left = high - KeptFraction * (high - low);
                valueAtLeft = function(left);
            }
            else
            {
                low = left;
                left = right;
                valueAtLeft = valueAtRight;
                right = low + KeptFraction * (high - low);
                valueAtRight = function(right);
            }
        }
        return valueAtLeft >= valueAtRight ? (left, valueAtLeft) : (right, valueAtRight);
    }
}
