using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>
/// What the sheets of an .xlsx file share: strings, number formats and the origin of dates. Strings and formats are
/// read once, when first needed.
/// </summary>
/// <remarks>
/// The libraries that stream a sheet give wrong values. ExcelDataReader 3.6 finds no rows in Strict Open XML and drops
/// error cells. Both it and MiniExcel 1.47 put dates 1,462 days early under date1904="true", and read a formula that
/// has no value as an empty cell.
/// </remarks>
internal sealed class XlsxWorkbook(XlsxPackage package, List<XlsxPackage.Link> links)
{
    private const string UsualMainPart = "xl/workbook.xml";

    private List<string>? sharedStrings;
    private List<NumberDisplay>? displayOfStyle;

    public XlsxPackage Package => package;

    public bool CountsFrom1904 { get; private set; }

    /// <summary>Whether the program that wrote the file left its formulas for Excel to work out.</summary>
    public bool AwaitsCalculation { get; private set; }

    public static List<TableSource> ListSheets(string path, Func<Stream> open)
    {
        var package = new XlsxPackage(path, open);
        string mainPart = FindMainPart(package);
        var workbook = new XlsxWorkbook(package, package.LinksOf(mainPart));
        return workbook.ReadMainPart(mainPart);
    }

    public string SharedString(int index)
    {
        sharedStrings ??= ReadSharedStrings();
        return sharedStrings[index];
    }

    public NumberDisplay DisplayOf(int style)
    {
        displayOfStyle ??= ReadStyles();
        return style < displayOfStyle.Count ? displayOfStyle[style] : NumberDisplay.Number;
    }

    private static string FindMainPart(XlsxPackage package)
    {
        string part = package.LinksOf("").Find(link => link.Kind == "officeDocument")?.Part ?? UsualMainPart;
        if (part.EndsWith(".bin", StringComparison.OrdinalIgnoreCase))
            throw WorkbookErrors.OtherFormat(package.Path, "a binary Excel workbook (.xlsb)");
        if (package.Has(part))
            return part;
        if (package.Has("mimetype") && package.Has("content.xml"))
            throw WorkbookErrors.OtherFormat(package.Path, "an OpenDocument file (such as .ods)");

        throw WorkbookErrors.OtherArchive(package.Path);
    }

    private List<TableSource> ReadMainPart(string part)
    {
        var sheets = new List<TableSource>();
        using var xml = package.Open(part);
        while (xml.MoveNext())
        {
            // An extension has a second workbookPr, which lacks the flag.
            if (xml.Name == "workbookPr")
                CountsFrom1904 |= xml.IsSet("date1904");
            else if (xml.Name == "calcPr")
                AwaitsCalculation |= xml.IsSet("fullCalcOnLoad");
            else if (xml.Name == "sheet" && ReadSheet(xml) is { } sheet)
                sheets.Add(sheet);
        }
        return sheets;
    }

    /// <summary>Returns null for a tab that holds a chart, a dialog or macros.</summary>
    private XlsxSheet? ReadSheet(XlsxPart xml)
    {
        string? id = xml.LinkId();
        if (string.IsNullOrEmpty(id))
            return null;

        var link = links.Find(link => link.Id == id) ?? throw WorkbookErrors.Damaged(package.Path);
        if (link.Kind != "worksheet")
            return null;

        string name = XlsxPart.Unescape(xml.Attribute("name") ?? "");
        bool isHidden = xml.Attribute("state") is "hidden" or "veryHidden";
        return new XlsxSheet(this, link.Part, name, isHidden);
    }

    private List<string> ReadSharedStrings()
    {
        var strings = new List<string>();
        using var xml = package.Open(PartOfKind("sharedStrings"));
        while (xml.MoveTo("si"))
            strings.Add(TableRow.Clean(xml.ReadRichText()));
        return strings;
    }

    private List<NumberDisplay> ReadStyles()
    {
        string part = PartOfKind("styles");
        bool isLinked = links.Exists(link => link.Part == part);
        if (!isLinked && !package.Has(part))
            return [];

        var customFormats = new Dictionary<int, NumberDisplay>();
        var formatOfStyle = new List<int>();
        using var xml = package.Open(part);
        while (xml.MoveNext())
        {
            string list = xml.Name;
            int depth = xml.Depth;
            while (list is "numFmts" or "cellXfs" && xml.MoveToChild(depth))
            {
                int format = xml.IntegerAttribute("numFmtId") ?? 0;
                if (list == "numFmts")
                    customFormats[format] = NumberFormats.OfCode(xml.Attribute("formatCode") ?? "");
                else
                    formatOfStyle.Add(format);
            }
        }
        return formatOfStyle.ConvertAll(id => customFormats.GetValueOrDefault(id, NumberFormats.OfBuiltIn(id)));
    }

    private string PartOfKind(string kind) => links.Find(link => link.Kind == kind)?.Part ?? $"xl/{kind}.xml";
}
