namespace EpiLang.Runtime.Stochastic;

/// <summary>Marsaglia and Tsang, A simple method for generating gamma variables (2000), with its symbols.</summary>
internal static class GammaSampler
{
    /// <summary>A draw with the scale 1.</summary>
    public static double Gamma(this Xoshiro random, double shape)
    {
        // Boost: the method needs a shape of at least 1, and a uniform factor brings the draw back down.
        if (shape < 1)
        {
            double boosted = random.Gamma(shape + 1);
            return boosted * Math.Pow(random.Uniform(), 1 / shape);
        }

        double d = shape - 1.0 / 3;
        while (true)
        {
            // Transformation: the candidate d * v is the cube of a shifted normal draw.
            double x = random.Normal();
            double v = Math.Pow(1 + x / Math.Sqrt(9 * d), 3);
            bool isPositive = v > 0;
            if (!isPositive)
                continue;

            // Acceptance test: compare the density of the candidate with the normal one.
            double logDensityRatio = x * x / 2 + d - d * v + d * Math.Log(v);
            if (Math.Log(random.Uniform()) < logDensityRatio)
                return d * v;
        }
    }
}
