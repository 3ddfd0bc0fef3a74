using EpiLang.Cli.Pictures.Painting;
using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Reports;

/// <summary>The sections of a report that need no study. Each is null where it does not apply.</summary>
internal sealed class ModelSections(EpiModel model, ModelOptions options, StartingValues start)
{
    private const int MaxStatesTypeset = 60;
    private const int MaxValuesListed = 8;

    // On a narrow screen the diagram shrinks this far, and then scrolls, so that its labels stay legible.
    private const double MinDiagramScale = 0.65;
    private const double PageWidthPixels = 880;

    private readonly ModelOutline outline = start.Model;

    public string? Diagram()
    {
        if (outline.FlowCount == 0)
            return null;

        var painter = new DiagramPainter(model.Host.Diagram(options));
        double minWidth = Math.Min(painter.Width * MinDiagramScale, PageWidthPixels);
        string style = FormattableString.Invariant($"max-width: {painter.Width:F0}px; min-width: {minWidth:F0}px");
        const string description = "The compartments, and the flows between them";
        string image = ReportHtml.Image(painter.ToSvg(), description, $"class=\"diagram\" style=\"{style}\" ");
        return $"<div class=\"wide\">{image}</div>\n";
    }

    public string? Values(IReadOnlyList<FamilyOutline> families)
    {
        if (families.Count == 0)
            return null;

        bool hasMeanings = families.Any(family => family.Description is not null);
        string[] Row(FamilyOutline family)
        {
            string[] cells = [Html.Name(family), Html.Text(DescribeValues(family))];
            return hasMeanings ? [.. cells, Html.Text(family.Description ?? "")] : cells;
        }

        return Html.Table(hasMeanings ? ["Name", "Value", "Meaning"] : ["Name", "Value"], families.Select(Row));
    }

    public string? Equations() => TypesetIfSmall(() => outline.EquationsAsHtml() + DescribeDates());

    public string? Jacobian() => TypesetIfSmall(outline.JacobianAsHtml);

    /// <summary>
    /// A model without infection has only equilibria to show, and those only if time does not drive it.
    /// </summary>
    public string? Analysis()
    {
        bool hasInfection = outline.HasInfection();
        if (outline.States.Count == 0 || (!hasInfection && outline.RatesVaryInTime))
            return null;
        return model.Analyze(options).ToHtml(includeR0: hasInfection);
    }

    /// <summary>The value of a scalar, the values of a few strata by label, or else their range.</summary>
    private string DescribeValues(FamilyOutline family)
    {
        double[] values = start.Of(family);
        if (family.Dimensions.Count == 0)
            return Wording.Number(values[0]);

        if (family.Dimensions is [var only] && family.Size <= MaxValuesListed)
            return string.Join("; ", only.Labels.Zip(values, (label, value) => $"{label}: {Wording.Number(value)}"));

        string shape = string.Join(" × ", family.Dimensions.Select(dimension => dimension.Count));
        string highest = Wording.Number(values.Max());
        string range =
            values.Min() == values.Max() ? $"of {highest}" : $"from {Wording.Number(values.Min())} to {highest}";
        string total = family.IsState ? $", {Wording.Number(values.Sum())} in all" : "";
        return $"{shape} values {range}{total}";
    }

    /// <summary>A parameter that was given as a date is listed as a number of days.</summary>
    private string DescribeDates() =>
        outline.Origin is { } origin
            ? Html.Paragraph(
                $"The time t, and any parameter that is a date, counts days from {Spelling.DateText(origin, 0)}."
            )
            : "";

    private string? TypesetIfSmall(Func<string> typeset) =>
        outline.States.Count switch
        {
            0 => null,
            <= MaxStatesTypeset => typeset(),
            _ => Html.Paragraph(
                $"With more than {MaxStatesTypeset} compartments this is too long to print; 'epilang show' lists it."
            ),
        };
}
