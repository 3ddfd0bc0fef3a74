namespace EpiLang.Runtime.Files;

/// <summary>
/// A spreadsheet runs a cell such as "=x" or "+ve" as a formula. In CSV and TSV, such text is therefore written after
/// an apostrophe, which is removed again when a name is read.
/// </summary>
internal static class FormulaEscape
{
    private const char Mark = '\'';

    public static string Add(string text) => NeedsMark(text) ? Mark + text : text;

    public static string Remove(string cell) => cell.StartsWith(Mark) && NeedsMark(cell) ? cell[1..] : cell;

    /// <summary>Text that merely looks escaped is escaped too, so that it comes back as it was.</summary>
    private static bool NeedsMark(string text) =>
        text.TrimStart(Mark) is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
