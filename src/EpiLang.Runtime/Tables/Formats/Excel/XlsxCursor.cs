using System.Globalization;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>Streams the rows of a worksheet's XML. It ignores the declared size, which is often wrong.</summary>
internal sealed class XlsxCursor(XlsxWorkbook workbook, XlsxPart xml, IReadOnlyList<MergedRange> merges)
    : SheetCursor(workbook.Package.Path, merges)
{
    /// <summary>The depth of worksheet/sheetData/row. Anchors of drawings have a "row" too, but deeper.</summary>
    private const int RowDepth = 2;
    private const int MaxColumns = 16_384;

    private static readonly SheetCell FormulaWithoutValue = new("#FORMULA-WITHOUT-VALUE");

    private int line;

    public override int Line => line;

    public override void Dispose() => xml.Dispose();

    protected override bool ReadRow(SheetRow cells)
    {
        do
        {
            if (!xml.MoveTo("row"))
                return false;
        } while (xml.Depth != RowDepth);

        // A row or a cell that does not say where it is follows the one before.
        line = xml.IntegerAttribute("r") ?? line + 1;
        int column = -1;
        while (xml.MoveToChild(RowDepth))
        {
            if (xml.Name != "c")
                continue;

            column = xml.Attribute("r") is { Length: > 0 } name ? CellNames.ColumnOf(name) : column + 1;
            if (column >= MaxColumns)
                throw new InvalidDataException("A cell is past the last column.");

            cells[column] = ReadCell();
        }
        return true;
    }

    private SheetCell ReadCell()
    {
        string type = xml.Attribute("t") ?? "n";
        int style = xml.IntegerAttribute("s") ?? 0;
        string? value = null;
        bool hasFormula = false;
        while (xml.MoveToChild(RowDepth + 1))
        {
            if (xml.Name == "v")
            {
                value = xml.ReadText();
            }
            else if (xml.Name == "is")
            {
                value = xml.ReadRichText();
                type = "inlineStr";
            }
            else if (xml.Name == "f")
            {
                hasFormula = true;
            }
        }

        if (hasFormula && !IsCalculated(value, type))
            return FormulaWithoutValue;

        return string.IsNullOrWhiteSpace(value) ? SheetCell.Empty : ToCell(value, type, style);
    }

    private bool IsCalculated(string? value, string type) =>
        value switch
        {
            null => false,
            "" => type is "str" or "inlineStr",

            // XlsxWriter stores 0 for every formula, and asks Excel to calculate them all.
            "0" => !workbook.AwaitsCalculation,
            _ => true,
        };

    private SheetCell ToCell(string value, string type, int style) =>
        type switch
        {
            "n" => ToNumberCell(value, style),
            "s" => new SheetCell(workbook.SharedString(int.Parse(value, CultureInfo.InvariantCulture))),
            "b" => SheetCell.OfBoolean(value.Trim() is "1" or "true"),
            "d" => ToDateCell(value.Trim()),
            _ => SheetCell.OfText(value),
        };

    private SheetCell ToNumberCell(string value, int style)
    {
        if (!double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return SheetCell.OfText(value);

        return SerialDates.ToCell(number, workbook.DisplayOf(style), workbook.CountsFrom1904);
    }

    /// <summary>Strict Open XML spells a date as ISO 8601 does. A time without a date is left as it is.</summary>
    private static SheetCell ToDateCell(string value)
    {
        bool startsWithYear = value is [_, _, _, _, '-', ..];
        const DateTimeStyles styles = DateTimeStyles.AssumeUniversal;
        if (!startsWithYear || !DateTimeOffset.TryParse(value, CultureInfo.InvariantCulture, styles, out var moment))
            return SheetCell.OfText(value);

        double seconds = Math.Round(moment.TimeOfDay.TotalSeconds);
        return SheetCell.OfDate(moment.Date.AddSeconds(seconds));
    }
}
