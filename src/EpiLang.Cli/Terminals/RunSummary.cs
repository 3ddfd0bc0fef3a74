using EpiLang.Cli.Pictures.Runs;
using EpiLang.Runtime.Diagnostics;
using Spectre.Console;

namespace EpiLang.Cli.Terminals;

/// <summary>
/// What 'run' shows to a person: a small chart with peaks and final values, or else the start of the table.
/// </summary>
internal sealed class RunSummary
{
    private const int MaxPointsCharted = 12;
    private const int MaxPreviewRows = 30;
    private const int MaxPreviewColumns = 9;

    private readonly RunPlot plot;
    private readonly ChartSummary? chart;
    private RunResult? preview;
    private long totalRows;

    /// <summary>Asks the study for the views that the summary needs.</summary>
    public RunSummary(RunPlot plot)
    {
        this.plot = plot;
        var study = plot.Outline;
        bool isCourseOverTime = study.Table == Table.Series && !study.HasRowAtEachJump;
        bool fitsOneChart = study.PointCount <= MaxPointsCharted && study.Axes.Count < 2;
        chart = isCourseOverTime && fitsOneChart ? new ChartSummary(plot) : null;
    }

    public RunReport Run()
    {
        if (chart is not null)
            return plot.Study.RunForViews();

        preview = plot.Study.RunToPreview(MaxPreviewRows, out totalRows);
        return preview;
    }

    public void Print(Terminal terminal)
    {
        using var text = new StringWriter();
        var console = ConsoleLayout.CreateConsole(text, terminal);

        console.MarkupLine($"[bold]{Markup.Escape(ConsoleLayout.Printable(plot.Title))}[/]\n");
        chart?.Write(console);
        if (preview is not null)
            WritePreview(console, preview);
        console.MarkupLine("\n[dim]Add --out FILE.csv for all the numbers, or --plot FILE.png for a picture.[/]");
        terminal.WriteResult(text.ToString());
    }

    private void WritePreview(IAnsiConsole console, RunResult firstRows)
    {
        var columns = firstRows.Columns.Take(MaxPreviewColumns).ToList();
        var cellsByColumn = columns.ConvertAll(column => CellsOf(firstRows, column));

        var table = ConsoleLayout.CreateTable(columns);
        for (int row = 0; row < firstRows.RowCount; row++)
            table.AddRow([.. cellsByColumn.Select(cells => Markup.Escape(cells[row]))]);
        console.Write(table);

        int totalColumns = firstRows.Columns.Count;
        if (totalRows > firstRows.RowCount || totalColumns > columns.Count)
            console.WriteLine($"... of {Wording.Count(totalRows, "row")} and {Wording.Count(totalColumns, "column")}");
    }

    private string[] CellsOf(RunResult rows, string column)
    {
        if (!plot.Outline.HoldsNumbers(column))
            return rows.Text(column);
        return Array.ConvertAll(rows[column], value => double.IsNaN(value) ? "" : Wording.Number(value));
    }
}
