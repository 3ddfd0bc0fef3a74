using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>What syntax errors say about each kind of statement. A new statement needs an example here.</summary>
internal static class StatementKeywords
{
    private const string EquationExample = "y' = 2 * t * y";

    private static readonly Dictionary<string, string> Examples = new()
    {
        ["model"] = "model SIR \"description\"",
        ["parameter"] = "parameter beta = 0.5 \"description\", gamma = 1 / 7",
        ["compartment"] = "compartment S = 990, I = 10, R",
        ["state"] = "state y = 1",
        ["let"] = "let N = S + I + R",
        ["output"] = "output prevalence = I / N",
        ["dimension"] = "dimension age = [child, adult]",
        ["flow"] = "flow infection: S -> I @ beta * S * I / N",
        ["infected"] = "infected E, I",
        ["disease_free"] = "disease_free S = 1000, R = 0",
        ["simulate"] = "simulate from = 0, to = 160",
        ["scenario"] = "scenario strict { beta = 0.2; I = 50 }",
        ["at"] = "at 30: contact = 0.4",
        ["every"] = "every 7 from 30 to 90: move 100 from S to V",
        ["when"] = "when H > beds: contact = 0.3",
        ["estimate"] = "estimate beta in 0..10, gamma ~ normal(0.4, 0.5)",
        ["observe"] = "observe cases ~ poisson(incidence(infection))",
    };

    // These are words that a modeller may try, and that are too far from our keyword to pass as misspellings.
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["param"] = "parameter",
        ["params"] = "parameter",
        ["const"] = "parameter",
        ["constant"] = "parameter",
        ["var"] = "state",
        ["variable"] = "state",
        ["species"] = "compartment",
        ["stock"] = "compartment",
        ["transition"] = "flow",
        ["reaction"] = "flow",
        ["run"] = "simulate",
        ["dim"] = "dimension",
    };

    public static IEnumerable<string> All => Examples.Keys;

    /// <summary>A correct statement that starts with this word. Only an equation starts without a keyword.</summary>
    public static string ExampleFor(string firstWord) => Examples.GetValueOrDefault(firstWord, EquationExample);

    /// <summary>The keyword that was probably meant by a synonym or a misspelling, if there is one.</summary>
    public static string? Suggest(string word) => Synonyms.GetValueOrDefault(word) ?? Wording.Closest(word, All);
}
