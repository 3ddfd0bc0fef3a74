using System.Globalization;
using EpiLang.Cli.Pictures.Figures;
using EpiLang.Cli.Pictures.Runs;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Reports;

/// <summary>One-at-a-time sensitivity: each parameter lower, as declared and higher, with the others held.</summary>
internal sealed class InfluenceSection(ReportStudies studies, StartingValues start)
{
    private const double RelativeChange = 0.2;
    private const int MaxParameters = 16;
    private const int Digits = 4;

    /// <summary>Below this, rounding to a whole number would undo the change, or change it too much.</summary>
    private const double MinCountRounded = 4;

    public string? Write()
    {
        var candidates = studies.Model.Parameters.Where(IsContinuousScalar).ToList();
        var varied = candidates.Where(parameter => ValueOf(parameter) != 0).Take(MaxParameters).ToList();
        if (varied.Count == 0)
            return null;

        // The last compartment is usually where the epidemic adds up: the recovered, or the dead.
        var wholeModel = studies.Plan(studies.NewOptions());
        var focus = ReportStudies.FocusOf(wholeModel);
        var outcome = wholeModel.Quantities.FindLast(quantity => quantity.Family.IsCompartment) ?? focus;
        var influences = varied.ConvertAll(parameter => Measure(parameter, focus, outcome));

        string[] header = ["Parameter", "Values", $"Peak {focus.Name}", $"Final {outcome.Name}"];
        return Introduction(varied, leftOut: [.. candidates.Except(varied)])
            + Html.TableOfText(header, influences.Select(influence => influence.Row))
            + ReportHtml.Figures(influences.Select(influence => influence.Figure))
            + string.Concat(influences.Select(influence => influence.Remarks));
    }

    private static bool IsContinuousScalar(FamilyOutline parameter) =>
        parameter.Dimensions.Count == 0 && !parameter.IsCompileTimeParameter;

    private static string Introduction(List<FamilyOutline> varied, List<FamilyOutline> leftOut)
    {
        const double percent = RelativeChange * 100;
        string text = $"Each parameter {percent}% lower, as declared, and {percent}% higher, with the others held.";
        if (leftOut.Count > 0)
        {
            string reason = varied.Count < MaxParameters ? ", being 0" : "";
            text += $" Left out{reason}: {Wording.List(leftOut.Select(parameter => parameter.Name))}.";
        }
        return Html.Paragraph(text);
    }

    private Influence Measure(FamilyOutline parameter, Quantity focus, Quantity outcome)
    {
        double declared = ValueOf(parameter);
        double[] values = [Scaled(declared, 1 - RelativeChange), declared, Scaled(declared, 1 + RelativeChange)];
        var options = studies.NewOptions();
        options.Set.Remove(parameter.Name);
        options.Vary[parameter.Name] = values;
        options.Columns = RunPlot.RequestsFor([focus, outcome]);

        var plot = studies.Plan(options);
        plot.RequestFigure();
        var numbers = new PeaksAndEnds(plot);
        var report = plot.Study.RunForViews();

        string ForEachValue(Func<int, string> text) =>
            string.Join(" / ", Enumerable.Range(0, values.Length).Select(text));
        string[] row =
        [
            parameter.Name,
            ForEachValue(point => Wording.Number(values[point])),
            ForEachValue(point => ReportStudies.MedianText(numbers.Peak(focus, point))),
            ForEachValue(point => ReportStudies.MedianText(numbers.Final(outcome, point))),
        ];
        return new Influence(
            row,
            FigureOfFocus(plot.DrawFigure(), focus, parameter),
            ReportStudies.Remarks(plot, report)
        );
    }

    private static Figure FigureOfFocus(Figure figure, Quantity focus, FamilyOutline parameter)
    {
        string title = parameter.Description is { } meaning ? $"{parameter.Name}: {meaning}" : parameter.Name;
        var panels = figure.Panels.Where(panel => panel.YLabel == focus.Name);
        return figure with { Panels = [.. panels.Select(panel => panel with { Title = title })] };
    }

    private double ValueOf(FamilyOutline parameter) => start.Of(parameter)[0];

    /// <summary>The changed value, rounded so that the report shows exactly what was run.</summary>
    private double Scaled(double declared, double factor)
    {
        double value = factor * declared;

        // A stochastic run needs whole people, and a parameter that is a large whole number may well count them.
        bool mayCountPeople = double.IsInteger(declared) && Math.Abs(value) >= MinCountRounded;
        if (mayCountPeople && studies.Model.DeclaresStochasticMethod)
            return Math.Round(value);
        return double.Parse(Wording.Number(value, Digits), CultureInfo.InvariantCulture);
    }

    private sealed record Influence(string[] Row, Figure Figure, string Remarks);
}
