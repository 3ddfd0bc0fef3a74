namespace EpiLang.Tests.Compiler.Tasks.Analysis;

public class LyapunovCheckTests
{
    private readonly EpiModel sir = EpiModel.Parse(SampleModels.Sir);

    [Fact]
    public void A_candidate_that_grows_somewhere_is_refuted()
    {
        string text = sir.Analyze(lyapunov: "I").Write();

        Assert.Contains("It is not a Lyapunov function", text);
    }

    [Fact]
    public void A_candidate_that_grows_at_no_sample_is_left_unproven()
    {
        // With R0 = 1, the infected never grow.
        string text = sir.Analyze(new() { Set = { ["beta"] = 0.25 } }, lyapunov: "I").Write();

        Assert.Contains("That is no proof", text.Replace('\n', ' '));
    }

    [Fact]
    public void The_rate_of_change_is_simplified()
    {
        string text = sir.Analyze(lyapunov: "S + I").Write();

        Assert.Contains("V' = -gamma*I", text);
    }
}
