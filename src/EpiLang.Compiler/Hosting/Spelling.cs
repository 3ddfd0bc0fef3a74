using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Compiler.Hosting;

/// <summary>How the values of options are written, so that every front end reads them as the language does.</summary>
internal static class Spelling
{
    /// <summary>The formats of a table that can go to a terminal or a pipe.</summary>
    public static readonly string[] TextTableFormats = ["csv", "tsv", "json"];

    /// <summary>In the order of <see cref="Method"/>.</summary>
    public static string[] MethodNames => MethodTraits.Names;

    /// <summary>In the order of <see cref="Table"/>.</summary>
    public static string[] TableNames => SettingRules.TableNames;

    /// <summary>In the order of <see cref="DateOrder"/>.</summary>
    public static string[] DateOrderNames => TableQuery.DateOrderNames;

    /// <summary>In the order of <see cref="WeekNumbering"/>.</summary>
    public static string[] WeekNumberingNames => TableQuery.WeekNumberingNames;

    public static string NameOf(Method method) => method.Name;

    /// <summary>Whether a table's file can have this format. A file whose ending names no format is refused.</summary>
    public static bool HasTableFormat(string path, string format) =>
        TableFormats.Find(format) is { } wanted && TableFormats.OfFile(path, ofStream: wanted) == wanted;

    /// <summary>Refuses a file that a fit could not be saved in, before the fit is made.</summary>
    public static void CheckFitFileName(string path) => FitResult.FormatOf(path);

    /// <summary>Cuts a list at the commas outside brackets and quotes.</summary>
    public static List<string> SplitList(string text) => NameSelector.SplitList(text);

    /// <summary>The value that each COLUMN=VALUE wants in its column.</summary>
    public static IDictionary<string, string> ParseWhere(string[] conditions)
    {
        var query = new TableQuery();
        var valuesByColumn = new OrderedDictionary<string, string>();
        foreach (string text in conditions)
        {
            var condition = Condition.Parse(text, query);
            query = query.With(condition);
            valuesByColumn.Add(condition.Column, condition.Value);
        }
        return valuesByColumn;
    }

    /// <summary>A number, a date or arithmetic on them. Null if the text is none of these.</summary>
    public static double? ParseConstant(string text, DateOnly? origin) => ModelBinder.EvaluateConstant(text, origin);

    /// <summary>The date of a time, as 2020-03-01.</summary>
    public static string DateText(DateOnly origin, double t) => RunSettings.DateText(origin, t);

    /// <summary>The letter that a name such as beta stands for, or null.</summary>
    public static char? GreekLetter(string name) => TypesetNotation.GreekLetter(name);
}
