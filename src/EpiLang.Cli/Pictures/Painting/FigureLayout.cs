using EpiLang.Cli.Pictures.Figures;
using SkiaSharp;

namespace EpiLang.Cli.Pictures.Painting;

/// <summary>
/// Where the parts of a figure go: the title, a grid of panels, and one legend underneath, where it can hide no data.
/// Lengths are in points, and y grows downwards.
/// </summary>
internal sealed class FigureLayout
{
    public const float TitleFontSize = 16;

    private const float SideMargin = 16;
    private const float MarginAboveTitle = 16;
    private const float TopMarginWithoutTitle = 4;
    private const float BottomMargin = 10;
    private const float LineHeight = 22;
    private const int MaxTitleLines = 3;

    /// <summary>A label may be as wide as the figure, less this room for its sample and the margins.</summary>
    private const float WidthBesideLegendLabel = 104;

    private static readonly SKSize SinglePanelSize = new(820, 460);
    private static readonly SKSize GridPanelSize = new(500, 330);

    /// <summary>Text keeps its size in a smaller panel, so it stays legible when a phone shrinks the picture.</summary>
    private static readonly SKSize CompactPanelSize = new(440, 290);

    private readonly int columns;
    private readonly int rows;

    private FigureLayout(int columns, int rows, SKSize panelSize, List<string> titleLines, List<LegendRow> legendRows)
    {
        this.columns = columns;
        this.rows = rows;
        PanelSize = panelSize;
        TitleLines = titleLines;
        LegendRows = legendRows;
    }

    public SKSize PanelSize { get; }

    public IReadOnlyList<string> TitleLines { get; }

    public IReadOnlyList<LegendRow> LegendRows { get; }

    public float Width => columns * PanelSize.Width;

    public float Height => LegendTop + LegendRows.Count * LineHeight + BottomMargin;

    private float PanelsTop =>
        TitleLines.Count == 0 ? TopMarginWithoutTitle : MarginAboveTitle + TitleLines.Count * LineHeight;

    private float LegendTop => PanelsTop + rows * PanelSize.Height;

    public static FigureLayout Of(Figure figure, bool isCompact)
    {
        int columns = ChooseColumns(figure.Panels.Count);
        int rows = (int)Math.Ceiling((double)figure.Panels.Count / columns);
        var panelSize = ChoosePanelSize(columns, isCompact);

        float width = columns * panelSize.Width;
        var titleLines = WrapTitle(figure.Title, width);
        var legendRows = WrapLegend(figure, width);
        return new FigureLayout(columns, rows, panelSize, titleLines, legendRows);
    }

    public static float TitleBaseline(int line) => MarginAboveTitle + (line + 0.5f) * LineHeight;

    /// <summary>The top left corner of a panel. Panels fill the grid row by row.</summary>
    public SKPoint PanelCorner(int index)
    {
        var (row, column) = Math.DivRem(index, columns);
        return new SKPoint(column * PanelSize.Width, PanelsTop + row * PanelSize.Height);
    }

    /// <summary>The middle of the left end of a row of the legend. Each row is centred.</summary>
    public SKPoint LegendRowStart(int row)
    {
        // The row's width includes the gap after its last entry, so half of that gap is moved to the front.
        float left = (Width - LegendRows[row].Width) / 2 + LegendEntry.GapAfter / 2;
        float middle = LegendTop + (row + 0.5f) * LineHeight;
        return new SKPoint(left, middle);
    }

    private static int ChooseColumns(int panelCount) =>
        panelCount switch
        {
            1 => 1,
            <= 4 => 2,
            _ => 3,
        };

    private static SKSize ChoosePanelSize(int columns, bool isCompact)
    {
        if (isCompact)
            return CompactPanelSize;
        return columns == 1 ? SinglePanelSize : GridPanelSize;
    }

    /// <summary>Breaks the title between words. The last line takes all that is left, and is cut short.</summary>
    private static List<string> WrapTitle(string title, float figureWidth)
    {
        float maxWidth = figureWidth - 2 * SideMargin;
        var lines = new List<string>();

        bool NeedsNewLine(string word)
        {
            if (lines.Count == 0)
                return true;
            return lines.Count < MaxTitleLines && Typeface.WidthOf($"{lines[^1]} {word}", TitleFontSize) > maxWidth;
        }

        foreach (string word in title.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (NeedsNewLine(word))
                lines.Add(word);
            else
                lines[^1] += " " + word;
        }
        return lines.ConvertAll(line => Typeface.Truncate(line, TitleFontSize, maxWidth));
    }

    private static List<LegendRow> WrapLegend(Figure figure, float figureWidth)
    {
        float maxRowWidth = figureWidth - 2 * SideMargin;
        float maxLabelWidth = figureWidth - WidthBesideLegendLabel;

        var rows = new List<LegendRow>();
        foreach (var series in figure.Legend)
        {
            var entry = LegendEntry.Of(series, maxLabelWidth);
            bool needsNewRow = rows.Count == 0 || rows[^1].Width + entry.Width > maxRowWidth;
            if (needsNewRow)
                rows.Add(new LegendRow([entry]));
            else
                rows[^1].Entries.Add(entry);
        }
        return rows;
    }
}
