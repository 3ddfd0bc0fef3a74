namespace EpiLang.Runtime.Stochastic;

/// <summary>A logarithm that keeps its digits for a small argument, unlike double.LogP1.</summary>
internal static class AccurateMath
{
    /// <summary>log(1 + x), by Goldberg 1991, theorem 4: the last factor undoes the rounding of 1 + x.</summary>
    public static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : x * Math.Log(sum) / (sum - 1);
    }
}
