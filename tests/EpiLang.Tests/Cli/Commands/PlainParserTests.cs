using EpiLang.Cli.Commands;
using EpiLang.Cli.Terminals;

namespace EpiLang.Tests.Cli.Commands;

public class PlainParserTests
{
    [Theory]
    [InlineData("run sir.epi")]
    [InlineData("run --to 50 /models/sir.epi --log --plot a.png")]
    [InlineData("run sir.epi --set beta=0.3 --columns S,I --set gamma=0.1")]
    [InlineData("run @sir.epi --out run")]
    [InlineData("analyse sir.epi --format json")]
    [InlineData("show equations --dt 1 sir.epi")]
    [InlineData("merge part1.csv --out all.csv")]
    public void A_plain_line_is_read_as_the_full_parser_reads_it(string line)
    {
        string[] args = line.Split(' ');

        var plain = PlainParser.TryParse(args, App.Commands());
        var full = FullParser.Parse(args, [.. App.Commands()], new Terminal(Stream.Null, Stream.Null));

        Assert.NotNull(plain);
        Assert.NotNull(full);
        Assert.Equal(full.Command.Name, plain.Command.Name);
        foreach (var parameter in full.Command.Parameters)
        {
            Assert.Equal(full.All(parameter.Name), plain.All(parameter.Name));
            Assert.Equal(full.HasSwitch(parameter.Name), plain.HasSwitch(parameter.Name));
        }
    }

    [Theory]
    [InlineData("run")]
    [InlineData("rnu sir.epi")]
    [InlineData("run sir.epi other.epi")]
    [InlineData("run sir.epi --help")]
    [InlineData("run /?")]
    [InlineData("run sir.epi --to")]
    [InlineData("run sir.epi --to --log")]
    [InlineData("run sir.epi --to 1 --to 2")]
    [InlineData("run sir.epi --to=50")]
    [InlineData("run sir.epi --from -7")]
    [InlineData("merge part1.csv part2.csv")]
    public void Anything_else_is_left_to_the_full_parser(string line) =>
        Assert.Null(PlainParser.TryParse(line.Split(' '), App.Commands()));
}
