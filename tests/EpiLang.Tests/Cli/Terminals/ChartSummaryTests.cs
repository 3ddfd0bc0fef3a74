namespace EpiLang.Tests.Cli.Terminals;

public class ChartSummaryTests
{
    [Fact]
    public void A_terminal_gets_the_peaks_and_final_values()
    {
        string view = ViewOfWholeEpidemic();

        // In this SIR model the peak is N - (gamma N / beta) (1 + ln(beta S(0) / (gamma N))).
        Assert.Matches(@"I +153\.927 ", view);

        // The final size solves N - R = S(0) exp(-beta R / (gamma N)).
        Assert.Matches(@"R .* 797\.154", view);
    }

    [Fact]
    public void No_line_is_wider_than_the_terminal()
    {
        string view = ViewOfWholeEpidemic();

        Assert.All(view.Split('\n'), line => Assert.InRange(line.Length, 0, Scratch.TerminalWidth));
    }

    private static string ViewOfWholeEpidemic() =>
        Scratch.RunEpilangOnTerminal("run", ExamplePath("sir"), "--to", "400").AssertSuccess().Output;
}
