namespace EpiLang.Tests.Runtime.Simulations;

/// <summary>Events and switches that come ever faster are followed as far as they can be, and then stopped.</summary>
public class ChatterWatchTests
{
    private const string BouncingBall = """
        state h = 1, v
        h' = v
        v' = -10
        when h <= 0: v = -0.9 * v
        """;

    [Fact]
    public void No_bounce_is_lost()
    {
        var result = Run(BouncingBall, new() { To = 5 });

        AssertClose(ExactHeightOfBall(t: 5), result.Last("h"), relative: 1e-6);
    }

    // The flights form a geometric series, which ends at about t = 8.5.
    [Fact]
    public void Endless_bouncing_is_an_error() => AssertFails("EPI0409", () => Run(BouncingBall, new() { To = 20 }));

    [Fact]
    public void A_search_for_breakpoints_does_not_make_events_look_endless()
    {
        const string model = """
            state x = 1, z
            x' = -x
            z' = if sin(t / 50) > 0.5 then 1 else 0
            when x < 0.5: x = 1
            """;

        var result = Run(model, new() { To = 100 });

        // x starts again from 1 after each half-life, and the sine passes a half at t = 50 pi / 6.
        AssertClose(Math.Exp(-(100 % Math.Log(2))), result.Last("x"), relative: 1e-6);
        AssertClose(100 - 50 * Math.PI / 6, result.Last("z"), relative: 1e-9);
    }

    [Fact]
    public void Events_that_set_each_other_off_for_ever_are_located()
    {
        const string model = """
            state x
            when x < 1: x = 2
            when x > 1: x = 0
            """;

        var error = AssertFails("EPI0409", () => Run(model), "t = 0");

        Assert.InRange(error.Line, 2, 3);
    }

    [Fact]
    public void Ever_faster_switching_is_stopped_and_named()
    {
        const string model = """
            state x = 1, x' = 0
            x'' = -x' - (if x > 0 then 1 else -1)
            """;

        AssertFails("EPI0408", () => Run(model, new() { To = 1000 }), "x > 0");
    }

    /// <summary>The height at a time after the first bounce. Each flight is a parabola.</summary>
    private static double ExactHeightOfBall(double t)
    {
        const double gravity = 10;
        const double restitution = 0.9;
        double firstFall = Math.Sqrt(2 / gravity);

        double speed = restitution * gravity * firstFall;
        double sinceBounce = t - firstFall;
        while (sinceBounce > 2 * speed / gravity)
        {
            sinceBounce -= 2 * speed / gravity;
            speed *= restitution;
        }
        return speed * sinceBounce - gravity / 2 * sinceBounce * sinceBounce;
    }
}
