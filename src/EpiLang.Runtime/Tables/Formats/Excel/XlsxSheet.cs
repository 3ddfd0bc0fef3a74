namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>A worksheet of an .xlsx file. Nothing of it is unpacked until its rows are opened.</summary>
internal sealed class XlsxSheet(XlsxWorkbook workbook, string part, string name, bool isHidden) : TableSource
{
    private List<MergedRange>? merges;

    public override CellLayout Layout => CellLayout.Sheet;

    public override string SheetName => name;

    public override bool IsHidden => isHidden;

    public override RowCursor OpenRows()
    {
        try
        {
            merges ??= ReadMerges();
            return new XlsxCursor(workbook, workbook.Package.Open(part), merges);
        }
        catch (Exception error) when (error is not EpiLangException)
        {
            throw WorkbookErrors.Damaged(workbook.Package.Path);
        }
    }

    /// <summary>The merges that span several rows. They are listed after the cells, so they take a pass.</summary>
    private List<MergedRange> ReadMerges()
    {
        var ranges = new List<MergedRange>();
        if (!workbook.Package.MayContain(part, "mergeCell"u8))
            return ranges;

        using var xml = workbook.Package.Open(part);
        while (xml.MoveTo("mergeCell"))
        {
            if (xml.Attribute("ref")?.Split(':') is not [var first, var last])
                continue;

            var range = new MergedRange(CellNames.ColumnOf(first), CellNames.LineOf(first), CellNames.LineOf(last));
            if (range.LastLine > range.FirstLine)
                ranges.Add(range);
        }
        return [.. ranges.OrderBy(range => range.FirstLine)];
    }
}
