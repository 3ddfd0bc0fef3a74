namespace EpiLang.Tests.Compiler.Tasks.Showing;

public class ShowTests
{
    public static TheoryData<string> Examples => [.. ExampleNames];

    [Theory]
    [MemberData(nameof(Examples))]
    public Task Derived(string example)
    {
        var model = Example(example);
        return Verify(string.Join("\n", model.ShowEquations(), model.ShowJacobian(), model.ShowNewton()))
            .UseDirectory("Snapshots")
            .UseFileName(example);
    }

    [Fact]
    public Task Latex() =>
        Verify(
                string.Join(
                    "\n",
                    Example("sird_hospital").ShowEquations(TextFormat.Latex),
                    Example("sirt").ShowNewton(TextFormat.Latex),
                    Example("ages").ShowEquations(TextFormat.Latex)
                )
            )
            .UseDirectory("Snapshots")
            .UseFileName("latex");

    [Fact]
    public void SIRT_has_the_textbook_Newton_matrix()
    {
        const double h = 0.5,
            f = 0.5 * 10 / 1000,
            g = 0.5 * 990 / 1000,
            alpha = 0.05,
            gamma = 0.1,
            eta = 0.2,
            delta = 0.3;
        double[,] expected =
        {
            { 1 + h * f, h * g, h * delta * g, 0 },
            { -h * f, 1 - h * g + h * (alpha + gamma), -h * delta * g, 0 },
            { 0, -h * alpha, 1 + h * eta, 0 },
            { 0, -h * gamma, -h * eta, 1 },
        };
        var actual = new double[4, 4];
        foreach (
            var entry in Scratch
                .Epilang("show", "newton", ExamplePath("sirt"), "--dt", "0.5", "--format", "json")
                .Json.GetProperty("entries")
                .EnumerateArray()
        )
            actual[
                "SITR".IndexOf(entry.GetProperty("row").GetString()[0]),
                "SITR".IndexOf(entry.GetProperty("column").GetString()[0])
            ] = entry.GetProperty("value").GetDouble();
        Close(expected.Cast<double>(), actual.Cast<double>(), 1e-14);
    }

    [Fact]
    public void A_name_stays_text_in_LaTeX() =>
        Assert.Contains(
            @"\textit{a\_\$\textbackslash{}input\{x\}\%}",
            EpiModel.Parse("state `a_$\\input{x}%` = 1; `a_$\\input{x}%`' = 1").ShowEquations(TextFormat.Latex)
        );
}
