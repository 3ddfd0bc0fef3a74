using System.Text;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Tasks.Convergence;
using EpiLang.Compiler.Tasks.Fitting;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Inference.Results;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// One observed quantity: its data, its fitted curve, and the band that holds 95% of new observations.
/// </summary>
internal sealed record FittedSeries(
    string Name,
    double[] DataTimes,
    double[] DataValues,
    double[] Times,
    double[] Centre,
    double[] Low,
    double[] High,
    List<string> HeldColumns
);

/// <summary>What a front end needs of the public options and results, beyond their public members.</summary>
internal static class FrontEndExtensions
{
    /// <summary>Has the fraction done reported as the work goes on, from any thread.</summary>
    public static void ReportProgressTo(this ModelOptions options, Action<double>? listener) =>
        options.Progress = listener;

    public static string Write(this ConvergenceResult result, TextFormat format) =>
        format == TextFormat.Json ? result.ToJson() : DocumentWriter.Write(ConvergenceExplanation.Of(result), format);

    public static string Write(this FitResult result, TextFormat format) =>
        format == TextFormat.Json ? result.ToJson() : DocumentWriter.Write(FitExplanation.Of(result), format);

    /// <summary>The table as csv, tsv or json.</summary>
    public static string Write(this RunResult table, string format)
    {
        using var stream = new MemoryStream();
        var sink = (TableFormats.Find(format) ?? TableFormat.Csv).Open(stream, table.Schema);
        sink.Encode(table.Rows);
        sink.Write(table.Rows);
        sink.Finish();
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The first observed series with their fitted curves, up to the last datum or to a later time.</summary>
    public static List<FittedSeries> Predict(this FitResult result, double? to, int maxSeries) =>
        FitPrediction.Of(result, to, maxSeries).ConvertAll(ToFittedSeries);

    /// <summary>
    /// The analysis for a web page. Its first section is on R0, which a model without infection can spare.
    /// </summary>
    public static string ToHtml(this Analysis analysis, bool includeR0)
    {
        var withoutFirstSection = analysis.Document.Skip(1).SkipWhile(part => part is not Heading);
        return LargeStack.Run(() => Html.Document(includeR0 ? analysis.Document : withoutFirstSection));
    }

    private static FittedSeries ToFittedSeries(Prediction prediction) =>
        new(
            prediction.Series.Name,
            DataTimes: [.. prediction.Series.Data.Select(point => point.Time)],
            DataValues: [.. prediction.Series.Data.Select(point => point.Value)],
            prediction.Times,
            prediction.Centre,
            prediction.Low,
            prediction.High,
            prediction.HeldColumns()
        );
}
