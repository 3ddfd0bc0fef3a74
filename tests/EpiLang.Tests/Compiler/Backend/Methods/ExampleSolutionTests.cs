namespace EpiLang.Tests.Compiler.Backend.Methods;

/// <summary>Both adaptive methods on the examples. <see cref="MethodChecks"/> names the source of the values.</summary>
public class ExampleSolutionTests
{
    [Theory]
    [InlineData("second_order", "y y'", 0.4298371487, 0.7340355345)]
    [InlineData("sir", "S I R", 202.95725694, 0.16305369, 796.87968937)]
    [InlineData("sir_demography", "S I R", 1.799164212, 1.298727414, 997.43561989)]
    [InlineData("seir_vital", "S E I R", 0.2748569164, 0.0280537024, 0.0332646771, 0.6638247041)]
    public void Examples_end_at_their_reference_values(string example, string columns, params double[] expected)
    {
        var model = LoadExample(example);
        string[] names = columns.Split(' ');

        var automatic = model.Run(new() { Method = Method.Auto });
        var stiff = model.Run(new() { Method = Method.Stiff });

        AssertClose(expected, names.Select(automatic.Last), relative: 1e-6);
        AssertClose(expected, names.Select(stiff.Last), relative: 1e-6);
    }
}
