using System.Text.Json;
using CsCheck;
using static EpiLang.Tests.Support.RandomExpressions;

namespace EpiLang.Tests.Compiler.Symbolic.Expressions;

public class DerivativeTests
{
    // This balances the truncation error of a central difference against rounding.
    private const double DifferenceStep = 1e-6;

    private static readonly string[] States = ["x", "y", "z"];

    [Fact]
    public void The_Jacobian_agrees_with_finite_differences()
    {
        var equations = RandomExpressions.Text.Array[States.Length].Select(WriteEquations);

        equations.ForSeeded(count: 60, CheckJacobian);
    }

    private static string WriteEquations(string[] rates) =>
        string.Join('\n', States.Zip(rates, (state, rate) => $"{state}' = {rate}"));

    private static void CheckJacobian(string equations)
    {
        var model = EpiModel.Parse(Declarations + equations);

        var jacobian = ReadNonzeroEntries(model.ShowJacobian(TextFormat.Json));

        foreach (var (row, equation) in States.Zip(equations.Split('\n')))
        {
            string rate = equation.Split(" = ")[1];
            foreach (string column in States)
            {
                double entry = jacobian.GetValueOrDefault((row, column));
                AssertClose(CentralDifference(rate, column), entry, relative: 1e-5, absolute: 1e-6);
            }
        }
    }

    private static Dictionary<(string Row, string Column), double> ReadNonzeroEntries(string json)
    {
        using var document = JsonDocument.Parse(json);
        var entries = new Dictionary<(string Row, string Column), double>();
        foreach (var entry in document.RootElement.GetProperty("entries").EnumerateArray())
        {
            string row = entry.GetProperty("row").GetString();
            string column = entry.GetProperty("column").GetString();
            entries.Add((row, column), entry.GetProperty("value").GetDouble());
        }
        return entries;
    }

    private static double CentralDifference(string rate, string state)
    {
        double above = EvaluateShifted(rate, state, DifferenceStep);
        double below = EvaluateShifted(rate, state, -DifferenceStep);
        return (above - below) / (2 * DifferenceStep);
    }

    private static double EvaluateShifted(string rate, string state, double shift)
    {
        var values = new Dictionary<string, double>(StartValues);
        values[state] += shift;
        return new SyntaxEvaluator(values).Evaluate(rate);
    }
}
