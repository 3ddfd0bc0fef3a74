using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>The data, the fitted curve and the predictive band, in a panel for each observed quantity.</summary>
internal static class FitFigure
{
    /// <summary>This is six rows of three. The quantities after these are left out of the picture.</summary>
    private const int MaxPanels = 18;

    public static Figure Of(ModelOutline model, string dataPath, FitResult result, double? to, bool isLogarithmic)
    {
        var predictions = result.Predict(to, MaxPanels);
        var panels = predictions.ConvertAll(fitted => CreatePanel(fitted, model.Origin, isLogarithmic));
        return new Figure($"{model.Name}: the fit to {Path.GetFileName(dataPath)}", panels);
    }

    private static Panel CreatePanel(FittedSeries fitted, DateOnly? origin, bool isLogarithmic)
    {
        int colour = Palette.QuantityColour(0);
        var band = new Series(Stroke.Band, colour, fitted.Times, fitted.Low, "95% of new observations")
        {
            Upper = fitted.High,
        };
        var curve = new Series(Stroke.Line, colour, fitted.Times, fitted.Centre, CurveLabel(fitted));
        var data = new Series(Stroke.Points, Palette.Ink, fitted.DataTimes, fitted.DataValues, "data");

        string xLabel = origin is null ? "Time" : "Date";
        return new Panel(xLabel, fitted.Name, [band, curve, data]) { Origin = origin, IsLogY = isLogarithmic };
    }

    private static string CurveLabel(FittedSeries fitted)
    {
        if (fitted.HeldColumns.Count == 0)
            return "fit";

        string columns = string.Join(", ", fitted.HeldColumns.Select(name => $"'{name}'"));
        return $"fit, projected with {columns} as in the last row";
    }
}
