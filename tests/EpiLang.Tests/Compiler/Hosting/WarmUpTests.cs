using System.Globalization;
using System.Text;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Tests.Compiler.Hosting;

/// <summary>The warm-up runs on threads that nothing guards, so a failure there would end the command.</summary>
public class WarmUpTests
{
    [Fact]
    public void The_toy_is_parsed_and_emitted() => Assert.Null(Record.Exception(WarmUp.ParseAndEmit));

    [Fact]
    public void The_toy_model_runs_to_its_end()
    {
        using var table = new MemoryStream();

        WarmUp.RunToyModel(table);

        // With y' = -y (y + 1) / 3 and y(0) = 1, y = 1 / (2 exp(t / 3) - 1).
        string lastCell = Encoding.UTF8.GetString(table.ToArray()).Split(',')[^1];
        AssertClose(1 / (2 * Math.Exp(1.0 / 3) - 1), double.Parse(lastCell, CultureInfo.InvariantCulture), 1e-7);
    }
}
