namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Arithmetic on points and directions. Each result is a new array.</summary>
internal static class Points
{
    public static double[] Add(double[] a, double[] b) => Add(a, factor: 1, b);

    /// <summary>Gives a + factor * b.</summary>
    public static double[] Add(double[] a, double factor, double[] b)
    {
        var sum = new double[a.Length];
        for (int k = 0; k < sum.Length; k++)
            sum[k] = a[k] + factor * b[k];
        return sum;
    }

    public static double[] Subtract(double[] a, double[] b) => Add(a, factor: -1, b);

    public static double[] Divide(double[] a, double divisor)
    {
        var quotient = new double[a.Length];
        for (int k = 0; k < quotient.Length; k++)
            quotient[k] = a[k] / divisor;
        return quotient;
    }

    /// <summary>The point with one coordinate moved.</summary>
    public static double[] Move(double[] point, int coordinate, double offset)
    {
        double[] moved = [.. point];
        moved[coordinate] += offset;
        return moved;
    }

    /// <summary>The point with one coordinate replaced.</summary>
    public static double[] With(double[] point, int coordinate, double value)
    {
        double[] changed = [.. point];
        changed[coordinate] = value;
        return changed;
    }
}
