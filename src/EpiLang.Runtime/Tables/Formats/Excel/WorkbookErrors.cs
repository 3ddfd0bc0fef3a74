using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Formats.Excel;

/// <summary>The reasons for which a workbook is refused.</summary>
internal static class WorkbookErrors
{
    /// <summary>Stands for whatever the zip, XML or .xls reader throws, since each has exceptions of its own.</summary>
    public static EpiLangException Damaged(string path) =>
        Refuse(
            path,
            "this is not an Excel workbook that can be read; it may be damaged or of another kind",
            "download it again, or open it and save it as xlsx or CSV"
        );

    public static EpiLangException HasPassword(string path) =>
        Refuse(path, "this workbook is protected by a password", "open it, and save a copy without the password");

    public static EpiLangException OtherFormat(string path, string format) =>
        Refuse(path, $"this is {format}, which EpiLang does not read", "open it, and save it as xlsx or CSV");

    public static EpiLangException OtherArchive(string path) =>
        Refuse(path, "this is a zip archive, but not an Excel workbook", "unpack it, and name the table inside it");

    public static EpiLangException NoWorksheet(string path) =>
        Refuse(path, "this workbook has no sheet of cells", "name the file that holds the table");

    public static EpiLangException TooLarge(string path, string limit) =>
        Refuse(path, $"this workbook is past the limit of {limit}", "save the sheet that you need as CSV");

    private static EpiLangException Refuse(string path, string problem, string remedy) =>
        InputErrors.BadTable(new Place(path), problem, remedy);
}
