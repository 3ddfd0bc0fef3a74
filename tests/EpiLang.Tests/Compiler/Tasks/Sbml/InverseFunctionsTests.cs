using static EpiLang.Tests.Compiler.Tasks.Sbml.SbmlText;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

/// <summary>Each model has the parameters x and b, and computes y by a rule.</summary>
public sealed class InverseFunctionsTests : IDisposable
{
    private static readonly double[] Bases = [2, 3, 5, 7, 10, 12];
    private static readonly string LogToBase = Apply("log", $"<logbase>{Id("b")}</logbase>", Id("x"));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_floor_of_a_logarithm_steps_at_each_power_of_the_base()
    {
        var model = Load(Rule("y", Apply("floor", LogToBase)));

        foreach (double b in Bases)
        {
            for (int n = 1; n <= 10; n++)
            {
                Assert.Equal(n, Evaluate(model, Math.Pow(b, n), b));
                Assert.Equal(n - 1, Evaluate(model, Math.Pow(b, n) - 1, b));
            }
        }
    }

    [Theory]
    [InlineData("<cn>3</cn>", 3)]
    [InlineData("<ci>b</ci>", 3)]
    [InlineData("<ci>b</ci>", 5)]
    public void The_floor_of_a_root_steps_at_each_power_even_through_a_rule(string degree, double b)
    {
        string root = Apply("root", $"<degree>{degree}</degree>", Id("x"));
        var model = Load(Rule("z", root) + Rule("y", Apply("floor", Id("z"))));

        for (int n = 1; n <= 50; n++)
        {
            Assert.Equal(n, Evaluate(model, Math.Pow(n, b), b));
            Assert.Equal(n - 1, Evaluate(model, Math.Pow(n, b) - 1, b));
        }
    }

    [Fact]
    public void A_logarithm_is_exact_when_a_function_rounds_it()
    {
        string functions = $"""
            <listOfFunctionDefinitions><functionDefinition id='down'>
              {MathOf($"<lambda><bvar>{Id("v")}</bvar>{Apply("floor", Id("v"))}</lambda>")}
            </functionDefinition></listOfFunctionDefinitions>
            """;

        var model = Load(Rule("y", $"<apply>{Id("down")}{LogToBase}</apply>"), functions);

        Assert.Equal(5, Evaluate(model, x: 243, b: 3));
    }

    [Fact]
    public void A_negative_number_has_no_root_of_a_huge_even_degree()
    {
        var model = Load(Rule("y", Apply("root", $"<degree>{Number(4e9)}</degree>", Id("x"))));

        Assert.Throws<EpiLangException>(() => Evaluate(model, x: -1));
    }

    [Theory]
    [InlineData("arcsinh", new[] { 0, 1e-20, -1e-9, 0.0099, -0.0101, 3, -1e9 })]
    [InlineData("arctanh", new[] { 0, 1e-20, -1e-9, 0.0099, -0.0101, 0.999999 })]
    [InlineData("arccosh", new[] { 1, 1 + 1e-15, 1 + 1e-9, 1.0099, 1.0101, 1.5, 1e9 })]
    [InlineData("arccsch", new[] { 1e20, -1e9, 0.5 })]
    [InlineData("arccoth", new[] { 1e20, -1e9, 2 })]
    [InlineData("arcsech", new[] { 1, 0.995, 0.5, 1e-9 })]
    public void Inverse_hyperbolic_functions_keep_their_digits(string name, double[] arguments)
    {
        Func<double, double> reference = name switch
        {
            "arcsinh" => Math.Asinh,
            "arctanh" => Math.Atanh,
            "arccosh" => Math.Acosh,
            "arccsch" => x => Math.Asinh(1 / x),
            "arccoth" => x => Math.Atanh(1 / x),
            _ => x => Math.Acosh(1 / x),
        };

        var model = Load(Rule("y", Apply(name, Id("x"))));

        AssertClose(arguments.Select(reference), arguments.Select(x => Evaluate(model, x)), relative: 1e-13);
    }

    private static double Evaluate(EpiModel model, double x, double b = 2) =>
        model
            .Run(
                new()
                {
                    To = 0,
                    Set = { ["x"] = x, ["b"] = b },
                    Columns = ["y"],
                }
            )
            .Last("y");

    private EpiModel Load(string rules, string functions = "")
    {
        string content = $"""
            {functions}
            <listOfParameters>
              <parameter id='x' value='1'/><parameter id='b' value='2'/><parameter id='y'/><parameter id='z'/>
            </listOfParameters>
            <listOfRules>{rules}</listOfRules>
            """;
        return EpiModel.Load(scratch.Write("m.xml", Document(content)));
    }
}
