using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Painting;
using EpiLang.Cli.Terminals;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Commands;

internal sealed class FitCommand : EpiCommand
{
    private const int MinDraws = 10;
    private const int MaxDraws = 10_000_000;

    public FitCommand()
        : base("fit", "Estimate parameters from data, by the model's 'estimate' and 'observe' lines")
    {
        AddModelArgument();
        TableFlags.AddForData(this);
        AddFlag("--sample", "N", "Draw N times from the posterior in each of four chains");
        AddFlag("--seed", "N", "The seed of the sampling");
        AddFlag("--threads", "N", "By default, all cores");
        AddFlag("--from", "TIME", "The time of the starting values");
        AddFlag("--to", "TIME", "The time or date to which the picture projects");
        AddFlag("--format", "NAME", "text (default), latex or json");
        AddFlag("--out", "FILE", "Save the estimates or the draws (.csv, .tsv or .json), for 'run --parameters'");
        AddFlag("--plot", "FILE", "Draw the data, the fit and a predictive band, as .png or .svg");
        AddSwitch("--log", "Draw on a logarithmic scale");
    }

    public override int Execute(ParsedArguments arguments, Terminal terminal)
    {
        var model = LoadModel(arguments, terminal);
        string dataPath = TableFlags.DataPath(arguments, "fit");
        var format = arguments.NamedTextFormat() ?? TextFormat.Text;
        string? plotPath = arguments.PlotPath();
        string? savePath = arguments.Text("--out");
        if (savePath is not null)
            Spelling.CheckFitFileName(savePath);
        var options = WithModelOptions(ReadOptions(arguments), arguments, model, terminal);

        var result = FitWithProgress(model, dataPath, options, terminal);
        if (result.Seed is { } seed && options.Seed is null)
            terminal.WriteMessage($"seed {seed} (--seed {seed} repeats these draws)");
        terminal.WriteResult(result.Write(format));
        terminal.WriteMessage(result.Warnings);

        if (savePath is not null)
            result.Save(savePath);
        if (plotPath is not null)
        {
            var figure = FitFigure.Of(model.Host.Declared, dataPath, result, options.To, arguments.HasSwitch("--log"));
            FigureFile.Save(figure, plotPath);
        }
        return ExitCode.Done;
    }

    private static FitOptions ReadOptions(ParsedArguments arguments)
    {
        var options = TableFlags.ReadForData(arguments);
        options.Sample = (int?)arguments.WholeNumber("--sample", MinDraws, MaxDraws);
        options.Seed = arguments.Seed();
        options.Threads = arguments.Threads();
        return options;
    }

    private static FitResult FitWithProgress(EpiModel model, string dataPath, FitOptions options, Terminal terminal)
    {
        using var progress = new ProgressBar(terminal);
        options.ReportProgressTo(progress.Listener);
        return model.Fit(dataPath, options);
    }
}
