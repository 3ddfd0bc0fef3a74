using System.Numerics;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Tests.Runtime.Stochastic;

public class VectorMathTests
{
    /// <summary>A few units in the last place, some of which are the reference's own.</summary>
    private const double Tolerance = 1e-15;

    [Fact]
    public void The_exponential_is_exact_to_rounding()
    {
        for (double x = -VectorMath.MaxExponent; x <= VectorMath.MaxExponent; x += 0.0731)
            AssertClose(Math.Exp(x), VectorMath.Exp(new Vector<double>(x))[0], Tolerance);
    }

    [Fact]
    public void A_small_exponential_less_one_keeps_its_digits()
    {
        for (double x = VectorMath.LogOfTwo; x > 1e-300; x *= 0.93)
        {
            double expected = 2 * Math.Sinh(x / 2) * Math.Exp(x / 2);
            AssertClose(expected, VectorMath.SmallExpMinusOne(new Vector<double>(x))[0], Tolerance);
        }
    }

    [Fact]
    public void Logarithms_are_exact_to_rounding()
    {
        for (double x = 1e-300; x < 1e300; x *= 1.07)
        {
            AssertClose(Math.Log(x), VectorMath.Log(new Vector<double>(x))[0], Tolerance);
            AssertClose(AccurateMath.LogOnePlus(x), VectorMath.LogOnePlus(new Vector<double>(x))[0], Tolerance);
            if (x < 1)
                AssertClose(AccurateMath.LogOnePlus(-x), VectorMath.LogOnePlus(new Vector<double>(-x))[0], Tolerance);
        }
    }
}
