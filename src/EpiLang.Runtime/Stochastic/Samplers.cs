using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Stochastic;

/// <summary>Exact draws in constant time. MathNet's binomial makes one draw for each of its n trials.</summary>
internal static class Samplers
{
    private const double InversionLimit = 10;

    /// <summary>Hörmann, The transformed rejection method for generating Poisson random variables (1993), PTRS.</summary>
    public static double Poisson(this Xoshiro random, double mean)
    {
        if (mean <= 0)
            return 0;
        if (mean < InversionLimit)
        {
            double u = random.Uniform(),
                k = 0;
            for (double mass = Math.Exp(-mean); u > mass && mass > 0; mass *= mean / ++k)
                u -= mass;
            return k;
        }
        double b = 0.931 + 2.53 * Math.Sqrt(mean),
            a = -0.059 + 0.02483 * b,
            squeeze = 0.9277 - 3.6224 / (b - 2);
        while (true)
        {
            double u = random.Uniform() - 0.5,
                v = random.Uniform(),
                edge = 0.5 - Math.Abs(u);
            double k = Math.Floor((2 * a / edge + b) * u + mean + 0.43);
            if (edge >= 0.07 && v <= squeeze)
                return k;
            if (k < 0 || (edge < 0.013 && v > edge))
                continue;
            double height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
            double logMass =
                k * Math.Log(mean / (k + 1)) + (k + 1 - mean) - 0.5 * Math.Log(Math.Tau * (k + 1)) - StirlingTail(k);
            if (Math.Log(height) <= logMass)
                return k;
        }
    }

    /// <summary>Hörmann, The generation of binomial random variates (1993), BTRS.</summary>
    public static double Binomial(this Xoshiro random, double n, double p)
    {
        if (p <= 0 || n <= 0)
            return 0;
        if (p > 0.5)
            return n - random.Binomial(n, 1 - p);
        double odds = p / (1 - p);
        if (n * p < InversionLimit)
            return Inversion(random.Uniform(), n, odds, Math.Exp(n * LogOnePlus(-p)));
        double spread = Math.Sqrt(n * p * (1 - p)),
            b = 1.15 + 2.53 * spread,
            a = -0.0873 + 0.0248 * b + 0.01 * p,
            squeeze = 0.92 - 4.2 / b;
        while (true)
        {
            double u = random.Uniform() - 0.5,
                v = random.Uniform(),
                edge = 0.5 - Math.Abs(u);
            double k = Math.Floor((2 * a / edge + b) * u + n * p + 0.5);
            if (k < 0 || k > n)
                continue;
            if (edge >= 0.07 && v <= squeeze)
                return k;
            double mode = Math.Floor((n + 1) * p),
                height = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b);
            double logRatio =
                (mode + 0.5) * Math.Log((mode + 1) / (odds * (n - mode + 1)))
                + (n + 1) * LogOnePlus((k - mode) / (n - k + 1))
                + (k + 0.5) * Math.Log(odds * (n - k + 1) / (k + 1))
                + StirlingTail(mode)
                + StirlingTail(n - mode)
                - StirlingTail(k)
                - StirlingTail(n - k);
            if (Math.Log(height) <= logRatio)
                return k;
        }
    }

    /// <summary>How many of n leave, when together they have this cumulative hazard: binomial with p = 1 - exp(-hazard/n).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Leavers(this Xoshiro random, double n, double hazard)
    {
        double each = hazard / n;
        if (hazard >= InversionLimit || each > 0.5)
            return random.Binomial(n, Risk(each));
        // Nobody leaves with the probability exp(-hazard), which is at least 1 - hazard: most draws of a rare event end here.
        double u = random.Uniform();
        return u <= 1 - hazard ? 0 : Inversion(u, n, ExpLessOne(each), Math.Exp(-hazard));
    }

    /// <summary>Marsaglia and Tsang, A simple method for generating gamma variables (2000). The scale is 1.</summary>
    public static double Gamma(this Xoshiro random, double shape)
    {
        if (shape < 1)
            return random.Gamma(shape + 1) * Math.Pow(random.Uniform(), 1 / shape);
        double d = shape - 1.0 / 3;
        while (true)
        {
            double x = random.Normal(),
                v = Math.Pow(1 + x / Math.Sqrt(9 * d), 3);
            if (v > 0 && Math.Log(random.Uniform()) < x * x / 2 + d - d * v + d * Math.Log(v))
                return d * v;
        }
    }

    /// <summary>1 - exp(-x).</summary>
    private static double Risk(double x) => -ExpLessOne(-x);

    /// <summary>log(1 + x), without the loss of digits that double.LogP1 has for a small x (Goldberg 1991, theorem 4).</summary>
    public static double LogOnePlus(double x) => 1 + x == 1 ? x : x * Math.Log(1 + x) / (1 + x - 1);

    private static double Inversion(double u, double n, double odds, double mass)
    {
        double k = 0;
        for (; u > mass && k < n && mass > 0; mass *= odds * (n - k) / ++k)
            u -= mass;
        return k;
    }

    // For a small x the series is exact to rounding, where exp(x) - 1 and double.ExpM1 lose digits; and it is quicker.
    private static double ExpLessOne(double x)
    {
        if (Math.Abs(x) > 0.07)
            return Math.Exp(x) - 1;
        double x2 = x * x;
        return x
            + x2
                * (
                    1.0 / 2
                    + x * (1.0 / 6)
                    + x2 * (1.0 / 24 + x * (1.0 / 120))
                    + x2 * x2 * (1.0 / 720 + x * (1.0 / 5040) + x2 * (1.0 / 40320 + x * (1.0 / 362880)))
                );
    }

    private static readonly double[] SmallTails =
    [
        .. Enumerable
            .Range(0, 30)
            .Select(k =>
                Enumerable.Range(1, k).Sum(i => Math.Log(i))
                - ((k + 0.5) * Math.Log(k + 1) - (k + 1) + 0.5 * Math.Log(Math.Tau))
            ),
    ];

    // log k! less Stirling's formula in k + 1.
    private static double StirlingTail(double k)
    {
        if (k < SmallTails.Length)
            return SmallTails[(int)k];
        double r = 1 / (k + 1),
            r2 = r * r;
        return r * (1.0 / 12 - r2 * (1.0 / 360 - r2 * (1.0 / 1260 - r2 / 1680)));
    }
}
