using System.Text.Json;

namespace EpiLang.Tests.Compiler.Tasks.Showing;

public class DerivedSystemTests
{
    public static TheoryData<string> Examples => [.. ExampleNames];

    [Theory]
    [MemberData(nameof(Examples))]
    public Task The_equations_and_matrices_of_an_example_match_their_snapshot(string example)
    {
        var model = LoadExample(example);

        string[] shown = [model.ShowEquations(), model.ShowJacobian(), model.ShowNewton()];

        return VerifySnapshot(shown, fileName: example);
    }

    [Fact]
    public Task LaTeX_matches_its_snapshot()
    {
        string[] shown =
        [
            LoadExample("sird_hospital").ShowEquations(TextFormat.Latex),
            LoadExample("sirt").ShowNewton(TextFormat.Latex),
            LoadExample("ages").ShowEquations(TextFormat.Latex),
        ];

        return VerifySnapshot(shown, fileName: "latex");
    }

    [Fact]
    public void SIRT_has_the_textbook_Newton_matrix()
    {
        // The expected matrix is I - h*J at the start, with the values that examples/sirt.epi declares.
        const double h = 0.5;
        const double beta = 0.5;
        const double alpha = 0.05;
        const double gamma = 0.1;
        const double eta = 0.2;
        const double delta = 0.3;
        const double susceptible = 990;
        const double infected = 10;
        const double population = 1000;

        // These are the partial derivatives of the rate of infection, beta*S*(I + delta*T)/N, by S and by I.
        const double byS = beta * infected / population;
        const double byI = beta * susceptible / population;
        double[,] expected =
        {
            { 1 + h * byS, h * byI, h * delta * byI, 0 },
            { -h * byS, 1 - h * byI + h * (alpha + gamma), -h * delta * byI, 0 },
            { 0, -h * alpha, 1 + h * eta, 0 },
            { 0, -h * gamma, -h * eta, 1 },
        };

        var outcome = Scratch.RunEpilang("show", "newton", ExamplePath("sirt"), "--dt", "0.5", "--format", "json");

        var actual = ReadMatrix(outcome.Json, states: ["S", "I", "T", "R"]);
        AssertClose(expected.Cast<double>(), actual.Cast<double>(), 1e-14);
    }

    [Fact]
    public void LaTeX_commands_in_a_name_are_escaped()
    {
        var model = EpiModel.Parse(
            """
            state `a_$\input{x}%` = 1
            `a_$\input{x}%`' = 1
            """
        );

        string latex = model.ShowEquations(TextFormat.Latex);

        Assert.Contains(@"\textit{a\_\$\textbackslash{}input\{x\}\%}", latex);
    }

    private static Task VerifySnapshot(string[] documents, string fileName) =>
        Verify(string.Join("\n", documents)).UseDirectory("Snapshots").UseFileName(fileName);

    /// <summary>Fills a dense matrix from the listed entries, with rows and columns in the given order.</summary>
    private static double[,] ReadMatrix(JsonElement json, string[] states)
    {
        var matrix = new double[states.Length, states.Length];
        foreach (var entry in json.GetProperty("entries").EnumerateArray())
        {
            int row = Array.IndexOf(states, entry.GetProperty("row").GetString());
            int column = Array.IndexOf(states, entry.GetProperty("column").GetString());
            matrix[row, column] = entry.GetProperty("value").GetDouble();
        }
        return matrix;
    }
}
