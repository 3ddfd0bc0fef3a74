namespace EpiLang.Tests.Compiler.Tasks.Analysis;

/// <summary>Unfinished models, to which tests add lines. Each ends with a line break.</summary>
internal static class SampleModels
{
    /// <summary>A closed SIR model with R0 = 2. It has no 'infected' line.</summary>
    public const string Sir = """
        parameter beta = 0.5, gamma = 0.25
        compartment S = 999, I = 1, R
        flow S -> I @ beta * S * I / 1000
        flow I -> R @ gamma * I

        """;

    /// <summary>People catch cholera from the bacteria B in their water. No flow changes B yet.</summary>
    public const string Cholera = """
        parameter growth = 0.1
        compartment S = 9999, I = 1, B
        infected I, B
        flow S -> I @ B / (1e6 + B) * S
        flow I -> @ 0.2 * I

        """;

    /// <summary>Ways to write that the bacteria of <see cref="Cholera"/> die off at the net rate 0.33.</summary>
    public static TheoryData<string> BacterialLosses =>
        [
            "flow B -> @ 0.33 * B",
            "flow -> B @ (growth - 0.43) * B",
            "flow -> B @ (growth - 0.38) * B; flow B -> @ 0.05 * B",
        ];
}
