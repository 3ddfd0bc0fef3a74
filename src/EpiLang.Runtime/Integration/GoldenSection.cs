namespace EpiLang.Runtime.Integration;

/// <summary>A search that needs no derivative, and so also finds a top at a kink.</summary>
internal static class GoldenSection
{
    private static readonly double Golden = (Math.Sqrt(5) - 1) / 2;

    public static (double At, double Value) Highest(Func<double, double> value, double low, double high)
    {
        double left = high - Golden * (high - low),
            right = low + Golden * (high - low),
            atLeft = value(left),
            atRight = value(right);
        for (int iteration = 0; iteration < 45; iteration++)
        {
            if (atLeft >= atRight)
            {
                (high, right, atRight) = (right, left, atLeft);
                atLeft = value(left = high - Golden * (high - low));
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                atRight = value(right = low + Golden * (high - low));
            }
        }
        return atLeft >= atRight ? (left, atLeft) : (right, atRight);
    }
}
