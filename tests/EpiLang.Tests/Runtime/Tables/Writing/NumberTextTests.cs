using System.Globalization;
using System.Numerics;
using System.Text;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Tests.Runtime.Tables.Writing;

public class NumberTextTests
{
    private const int Samples = 20_000;

    [Fact]
    public void Doubles_of_every_size_have_the_text_that_the_framework_gives()
    {
        var random = new Random(1);
        for (int i = 0; i < Samples; i++)
            AssertSameText(Math.ScaleB(random.NextDouble() - 0.5, random.Next(-360, 70)));
    }

    [Fact]
    public void Short_decimals_and_their_neighbours_have_the_text_that_the_framework_gives()
    {
        var random = new Random(2);
        for (int i = 0; i < Samples; i++)
        {
            long digits = 1 + random.NextInt64(1L << random.Next(50));
            double value = double.Parse($"{digits}e{random.Next(-25, 5)}", CultureInfo.InvariantCulture);

            AssertSameText(value);
            AssertSameText(Math.BitIncrement(value));
            AssertSameText(Math.BitDecrement(value));
        }
    }

    [Fact]
    public void A_double_halfway_between_two_shortest_decimals_is_rounded_as_the_framework_rounds_it()
    {
        // A double with few bits after the point has a short exact decimal, which ends in 5.
        var random = new Random(3);
        for (int i = 0; i < Samples; i++)
            AssertSameText(Math.ScaleB(1 + random.NextInt64(1L << random.Next(1, 54)), -random.Next(1, 30)));
    }

    [Fact]
    public void The_table_holds_the_leading_bits_of_each_power_of_ten()
    {
        var table = PowersOfTen.LeadingBits;
        for (int exponent = 0; exponent < table.Length / 2; exponent++)
        {
            var power = BigInteger.Pow(10, exponent);
            var divisor = BigInteger.One << (int)power.GetBitLength();
            var roundedUp = ((power << 128) + divisor - 1) / divisor;

            Assert.Equal((UInt128)roundedUp, new UInt128(table[2 * exponent], table[2 * exponent + 1]));
        }
    }

    private static void AssertSameText(double value)
    {
        Span<byte> text = stackalloc byte[NumberText.MaxBytes];
        int length = NumberText.Put(value, text);
        Assert.Equal(value.ToString(CultureInfo.InvariantCulture), Encoding.UTF8.GetString(text[..length]));
    }
}
