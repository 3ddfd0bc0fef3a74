using System.Globalization;
using static EpiLang.Tests.Runtime.Inference.Fits;

namespace EpiLang.Tests.Runtime.Inference.Sampling;

public class SamplingToleranceTests
{
    /// <summary>A tolerance that suits the noisy data would move the precise posterior by many deviations.</summary>
    [Theory]
    [InlineData("1e-3")]
    [InlineData("1e-7")]
    public void The_posterior_of_a_decay_is_right_however_precise_the_data(string noise)
    {
        const double rate = 0.1;
        string model = $"""
            parameter k = 0.11
            state x = 1
            x' = -k * x
            estimate k in 0.05..0.2
            observe y ~ normal(x, {noise})
            """;
        double[] times = [10, 20, 30, 40, 50];
        double[] values = [.. times.Select(t => Math.Exp(-rate * t))];
        double information = times.Sum(t => Math.Pow(t * Math.Exp(-rate * t), 2));
        double deviation = double.Parse(noise, CultureInfo.InvariantCulture) / Math.Sqrt(information);

        var fit = Fit(model, TableOf(firstTime: 10, spacing: 10, values), new() { Sample = 1000, Seed = 1 });

        var k = fit.Estimates["k"];
        double[] expected = [rate, rate - Z * deviation, rate + Z * deviation];
        AssertClose(expected, [k.Value, k.Lower, k.Upper], relative: 0, absolute: 0.3 * deviation);
    }
}
