namespace EpiLang.Tests.Cli.Commands;

public class UsageErrorsTests
{
    [Theory]
    [InlineData("foo --vary x", "unknown command 'foo'", "the commands are run, check")]
    [InlineData("foo run m.epi", "unknown command 'foo'", "the commands are")]
    [InlineData("rnu m.epi --to 5", "unknown command 'rnu'", "did you mean 'run'?")]
    [InlineData("conv --help", "unknown command 'conv'", "did you mean 'converge'?")]
    [InlineData("help", "unknown command 'help'", "did you mean '--help'?")]
    [InlineData("sir.epi --to 5", "unknown command 'sir.epi'", "did you mean 'epilang run sir.epi'?")]
    [InlineData("--to 5", "no command before '--to'", "epilang run MODEL")]
    public void An_unknown_command_is_called_that(string commandLine, string problem, string remedy)
    {
        var outcome = Scratch.RunEpilang(CommandLine.Words(commandLine));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(problem, outcome.Error);
        Assert.Contains(remedy, outcome.Error);
    }
}
