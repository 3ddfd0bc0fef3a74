using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>One value in a saved fit.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Number">Its value, which is NaN if the cell is empty. For a date, the days since the origin.</param>
/// <param name="Date">The text of the day in which it falls. It is empty for a plain number.</param>
/// <param name="Origin">The text of the date of t = 0 in the fitted model. It is empty for a plain number.</param>
/// <param name="Place">Where it is saved.</param>
internal readonly record struct SavedValue(string Name, double Number, string Date, string Origin, Place Place);

/// <summary>
/// Moves the dates of a saved fit to the time axis of the model that reads them. A date is saved both as a number,
/// which keeps the fraction of the day, and as text. Its origin is saved too, so that an edit of just one of the two
/// can be told from a change of the model's start.
/// </summary>
/// <param name="modelOrigin">The date of t = 0 in the model that reads them, if it has dates.</param>
/// <param name="warnings">Gets one warning at most, since draws would repeat it in every row.</param>
internal sealed class SavedDates(DateOnly? modelOrigin, List<Diagnostic> warnings)
{
    // These name both the columns of a table of estimates and the keys of JSON.
    public const string DateKey = "date";
    public const string LowerDateKey = "lower_date";
    public const string UpperDateKey = "upper_date";
    public const string OriginKey = "origin";
    public const string DrawDatesKey = "draw_dates";

    private const string ConflictRemedy = "remove the value or the date, whichever you do not mean";

    /// <summary>Thousands of draws share a few days, and parsing a date is slow.</summary>
    private readonly Dictionary<string, DateOnly[]> readingsByText = [];

    /// <summary>The columns for the date and the origin of a parameter in a table of draws.</summary>
    public static string[] ColumnsOfDraws(string name) => [$"{DateKey}({name})", $"{OriginKey}({name})"];

    /// <summary>The value for the model. It is NaN if the file gives neither a number nor a date.</summary>
    public double Resolve(SavedValue saved)
    {
        if (double.IsNaN(saved.Number))
            return saved.Date.Length == 0 ? double.NaN : TimeOfDate(saved);
        if (saved.Origin.Length == 0)
        {
            WarnIfDateIsIgnored(saved);
            return saved.Number;
        }

        var savedOrigin = RequireDate(saved.Origin, saved.Place);
        if (saved.Date.Length > 0 && !Agrees(saved, savedOrigin))
            throw InputErrors.BadTable(saved.Place, DescribeConflict(saved, savedOrigin), ConflictRemedy);
        if (modelOrigin is { } origin)
            return saved.Number + (savedOrigin.DayNumber - origin.DayNumber);

        Warn(
            saved.Place,
            $"'{saved.Name}' is a date, but the model has none, so it is taken as the days since {saved.Origin}",
            $"start the model on a date, as in 'simulate from = {saved.Origin}'"
        );
        return saved.Number;
    }

    private double TimeOfDate(SavedValue saved)
    {
        if (modelOrigin is { } origin)
            return RequireDate(saved.Date, saved.Place).DayNumber - origin.DayNumber;

        throw InputErrors.BadTable(
            saved.Place,
            $"'{saved.Name}' has only a date, but the model does not start on one",
            "give its value, or add a start, as in 'simulate from = 2020-03-01'"
        );
    }

    /// <summary>Without an origin the file is not a fit's own, and its dates may be mere notes.</summary>
    private void WarnIfDateIsIgnored(SavedValue saved)
    {
        bool hasDate = saved.Date.Length > 0 && ReadingsOf(saved.Date).Length > 0;
        if (hasDate && modelOrigin is { } origin && !Agrees(saved, origin))
            Warn(saved.Place, $"{DescribeConflict(saved, origin)}; the value is used", ConflictRemedy);
    }

    private bool Agrees(SavedValue saved, DateOnly origin) =>
        ReadingsOf(saved.Date).Contains(RunSettings.DateAt(origin, saved.Number));

    private static string DescribeConflict(SavedValue saved, DateOnly origin) =>
        $"the value of '{saved.Name}', {Wording.Number(saved.Number)}, "
        + $"falls on {RunSettings.DateText(origin, saved.Number)}, but its date is given as {saved.Date}";

    private DateOnly RequireDate(string text, Place place)
    {
        var readings = ReadingsOf(text);
        if (readings is [var date])
            return date;

        string problem = readings.Length == 0 ? "is not a date" : "could have the day or the month first";
        throw InputErrors.BadTable(place, $"'{text}' {problem}", "write the dates as 2020-03-01");
    }

    /// <summary>The dates that the text could mean. A spreadsheet may have rewritten it as 01/02/2020.</summary>
    private DateOnly[] ReadingsOf(string text)
    {
        if (readingsByText.TryGetValue(text, out var cached))
            return cached;

        int nearYear = modelOrigin?.Year ?? DateCells.DefaultNearYear;
        DateOnly?[] inEitherOrder =
        [
            DateCells.Parse(text, DateOrder.DayFirst, nearYear),
            DateCells.Parse(text, DateOrder.MonthFirst, nearYear),
        ];
        DateOnly[] readings = [.. inEitherOrder.OfType<DateOnly>().Distinct()];
        readingsByText[text] = readings;
        return readings;
    }

    private void Warn(Place place, string problem, string remedy)
    {
        if (warnings.Count == 0)
            warnings.Add(InputErrors.TableWarning(place, problem, remedy));
    }
}
