using EpiLang.Cli.Pictures.Figures;
using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Runs;

/// <summary>One thing that a picture shows.</summary>
/// <param name="Request">What to ask the study for, which may give other columns too.</param>
/// <param name="Column">Its own column.</param>
/// <param name="Name">Its short name.</param>
/// <param name="Family">The family that it belongs to, or is the total of.</param>
/// <param name="Colour">Its colour.</param>
/// <param name="Stroke">Its line.</param>
internal sealed record Quantity(
    string Request,
    string Column,
    string Name,
    FamilyOutline Family,
    int Colour,
    Stroke Stroke
)
{
    /// <summary>A family with more strata than this is drawn as its total.</summary>
    public const int MaxStrataDrawn = 20;

    private const string SumPrefix = "sum(";

    public string Label => Family.Description is { } description ? $"{Name}: {description}" : Name;

    /// <summary>Quantities with the same label are in the same units, and can share a panel.</summary>
    public string AxisLabel
    {
        get
        {
            bool isOneStratum = Column.EndsWith(']');
            if (isOneStratum)
                return Family.Name;
            if (Family.IsCompartment)
                return "Compartment size";

            bool isRunningTotal = Column.StartsWith("cumulative", StringComparison.Ordinal);
            return Family.IsState && !isRunningTotal ? "Value" : Column;
        }
    }

    public string PeakColumn => $"peak({Column})";

    public string PeakTimeColumn => $"peak_time({Column})";

    /// <summary>
    /// The named columns; or without any, the totals of the compartments and states, and the outputs.
    /// </summary>
    public static List<Quantity> Choose(ModelOutline model, IReadOnlyList<string>? columns)
    {
        var palette = new Palette(model);
        var requests = columns ?? [.. model.States.Concat(model.Outputs).Select(family => family.Name)];
        return [.. requests.SelectMany(request => Choose(model, request, palette, wasNamed: columns is not null))];
    }

    private static IEnumerable<Quantity> Choose(ModelOutline model, string request, Palette palette, bool wasNamed)
    {
        var columns = model.FindColumns(request);
        if (request.StartsWith(SumPrefix, StringComparison.Ordinal))
        {
            string summed = request[SumPrefix.Length..^1];
            return [Single(request, columns.Heading(0), $"total {summed}", model.FindColumns(summed).Family, palette)];
        }

        if (columns.Count == 1)
            return [Single(request, columns.Heading(0), columns.Heading(0), columns.Family, palette)];

        if (columns.Count > MaxStrataDrawn || (!wasNamed && columns.Family.IsState))
        {
            return
            [
                Single($"sum({request})", $"sum({columns.Name})", $"total {columns.Name}", columns.Family, palette),
            ];
        }

        return Enumerable.Range(0, columns.Count).Select(stratum => Stratum(request, columns, stratum));
    }

    private static Quantity Single(string request, string column, string name, FamilyOutline family, Palette palette) =>
        new(request, column, name, family, palette.ColourOf(family.Name), palette.StrokeOf(family.Name));

    private static Quantity Stratum(string request, ColumnOutline columns, int stratum)
    {
        string heading = columns.Heading(stratum);
        int colour = Palette.GradedColour(stratum / (columns.Count - 1.0));
        return new Quantity(request, Column: heading, Name: heading, columns.Family, colour, Stroke.Line);
    }
}
