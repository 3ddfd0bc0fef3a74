namespace EpiLang.Tests.Runtime.Recorders;

public class RowTimeTests
{
    private const string Clock = "output x = t";

    [Fact]
    public void Rows_fall_on_the_typed_decimals_and_on_the_end()
    {
        var result = Run(Clock, new() { To = 0.35, Every = 0.1 });

        Assert.Equal([0, 0.1, 0.2, 0.3, 0.35], result["t"]);
    }

    [Fact]
    public void By_default_rows_fall_on_whole_fixed_steps()
    {
        var result = Run(
            Clock,
            new()
            {
                Method = Method.Rk4,
                Dt = 0.3,
                To = 12,
            }
        );

        Assert.Equal([0, 1.2, 2.4], result["t"][..3]);
    }

    [Fact]
    public void By_default_a_short_run_is_divided_into_a_hundred_intervals()
    {
        var result = Run(Clock, new() { To = 3 });

        Assert.Equal(101, result.RowCount);
    }

    [Fact]
    public void Rows_that_fall_between_fixed_steps_are_warned_of()
    {
        var result = Run(
            Clock,
            new()
            {
                Method = Method.Rk4,
                Dt = 0.3,
                Every = 1,
            }
        );

        Assert.Equal("EPI0423", Assert.Single(result.Diagnostics).Code);
    }
}
