using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>The data, the fitted curve and the predictive band, in a panel for each observed quantity.</summary>
internal static class FitFigure
{
    private const int MaxPanels = 18;

    public static Figure Of(ModelOutline model, string dataPath, FitResult result, double? to, bool isLogarithmic)
    {
        var panels = result
            .Predict(to, MaxPanels)
            .ConvertAll(fitted => CreatePanel(fitted, model.Origin, isLogarithmic));
        return new Figure($"{model.Name}: the fit to {Path.GetFileName(dataPath)}", panels);
    }

    private static Panel CreatePanel(FittedSeries fitted, DateOnly? origin, bool isLogarithmic)
    {
        int colour = Palette.Distinct(0);
        Series[] series =
        [
            new(Stroke.Band, colour, fitted.Times, fitted.Low, "95% of new observations") { Upper = fitted.High },
            new(Stroke.Line, colour, fitted.Times, fitted.Centre, "fit"),
            new(Stroke.Points, Palette.Ink, fitted.DataTimes, fitted.DataValues, "data"),
        ];
        return new Panel(origin is null ? "Time" : "Date", fitted.Name, series)
        {
            Origin = origin,
            LogY = isLogarithmic,
        };
    }
}
