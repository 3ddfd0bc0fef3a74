namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>Tunes a sampler's step size towards a target acceptance rate (Hoffman and Gelman 2014).</summary>
internal sealed class DualAveraging(double firstStepSize)
{
    /// <summary>A higher target gives shorter steps, which cost more and diverge less often.</summary>
    private const double TargetAcceptance = 0.85;

    /// <summary>Trials are pulled towards this multiple of the first step size, since long steps cost less.</summary>
    private const double ShrinkageTargetFactor = 3;

    // The paper's constants, under its names.
    private const double Gamma = 0.05;
    private const int T0 = 10;
    private const double Kappa = 0.75;

    private readonly double mu = Math.Log(ShrinkageTargetFactor * firstStepSize);

    private int iteration;
    private double meanShortfall;
    private double averageLogStepSize;

    /// <summary>The step size to keep when the tuning ends.</summary>
    public double AverageStepSize => Math.Exp(averageLogStepSize);

    /// <summary>Takes the acceptance rate of the latest transition, and returns the step size to try next.</summary>
    public double NextStepSize(double acceptance)
    {
        iteration++;
        meanShortfall += (TargetAcceptance - acceptance - meanShortfall) / (iteration + T0);

        double stepSize = Math.Exp(mu - Math.Sqrt(iteration) / Gamma * meanShortfall);
        averageLogStepSize = double.Lerp(averageLogStepSize, Math.Log(stepSize), Math.Pow(iteration, -Kappa));
        return stepSize;
    }
}
