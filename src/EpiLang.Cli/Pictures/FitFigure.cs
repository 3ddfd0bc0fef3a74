using EpiLang.Runtime.Inference;

namespace EpiLang.Cli.Pictures;

/// <summary>The data, the fitted curve and the predictive band, a panel for each observed quantity.</summary>
internal static class FitFigure
{
    private const int MostPanels = 18;

    public static Figure Of(string model, FitResult result, double? to, bool log)
    {
        var (problem, colour) = (result.Problem, Palette.Distinct(0));
        double[] best = result.Draws is null
            ? result.Fitter.Best.Point
            : [.. problem.Parameters.Select(unknown => unknown.Coordinate(result.Estimates[unknown.Name].Value))];
        var predictions = Prediction.Of(
            problem with
            {
                Observed = [.. problem.Observed.Take(MostPanels)],
            },
            result.Fitter,
            best,
            Math.Max(to ?? double.MinValue, problem.Settings.To)
        );
        return new Figure(
            $"{model}: the fit to {Path.GetFileName(problem.DataPath)}",
            predictions.ConvertAll(each => new Panel(
                problem.Settings.Origin is null ? "Time" : "Date",
                each.Observed.Name,
                [
                    new(Stroke.Band, colour, each.Times, each.Low, "95% of new observations") { Upper = each.High },
                    new(Stroke.Line, colour, each.Times, each.Centre, "fit"),
                    new(
                        Stroke.Points,
                        Palette.Ink,
                        [.. each.Observed.Data.Select(datum => datum.Time)],
                        [.. each.Observed.Data.Select(datum => datum.Value)],
                        "data"
                    ),
                ]
            )
            {
                Origin = problem.Settings.Origin,
                LogY = log,
            })
        );
    }
}
