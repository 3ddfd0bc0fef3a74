namespace EpiLang.Runtime.Tables.Cells;

/// <summary>The words by which agencies' headings and labels are recognised, in several languages.</summary>
internal static class Vocabulary
{
    private static readonly string[] Times =
        "T TIME DATE DAY DAYS JOUR DATA DATUM FECHA DATETIME TIMESTAMP TEMPS GIORNO TAG DIA".Split(' ');

    private static readonly string[] Days = "DAY JOUR GIORNO TAG DIA DÍA".Split(' ');
    private static readonly string[] WeekEndings = "WEEK WEEKS WOCHE SEMAINE SEMANA SETTIMANA VECKA".Split(' ');
    private static readonly string[] WeekAbbreviations = "WK KW WEEKNO WEEKNUM WEEKNUMBER".Split(' ');
    private static readonly string[] MonthEndings = "MONTH MONTHS MONAT MOIS MAAND".Split(' ');
    private static readonly string[] ShortMonthWords = "MES MÊS MESE".Split(' ');
    private static readonly string[] YearEndings = "YEAR JAHR ANNÉE ANNEE JAAR".Split(' ');
    private static readonly string[] ShortYearWords = "YR AÑO ANO ANNO".Split(' ');

    private static readonly string[] Totals =
        "TOTAL TOTALS TOTALE TOTAAL SUM SUMME GESAMT INSGESAMT ALL ALLE TOUS ENSEMBLE OVERALL".Split(' ');

    private static readonly string[] Unknowns =
        "UNKNOWN MISSING PENDING UNBEKANNT INCONNU INCONNUE DESCONOCIDO DESCONOCIDA ONBEKEND".Split(' ');

    private static readonly string[] Starts = "START BEGIN COMMENC DEBUT INICIO".Split(' ');

    /// <summary>Whether a heading is just a word for the time, such as "date" or "t".</summary>
    public static bool NamesTime(string heading) => Times.Contains(TableRow.ComparisonKey(heading));

    public static bool NamesDay(string heading) => Days.Contains(TableRow.ComparisonKey(heading));

    /// <summary>True of "WEEK", "epi_week" and "Meldewoche", and not of "weekly cases".</summary>
    public static bool NamesWeek(string heading) => HasWord(heading, WeekEndings, WeekAbbreviations);

    public static bool NamesMonth(string heading) => HasWord(heading, MonthEndings, ShortMonthWords);

    public static bool NamesYear(string heading) => HasWord(heading, YearEndings, ShortYearWords);

    /// <summary>True of "week_start" and "PeriodStartDate".</summary>
    public static bool NamesStart(string heading) =>
        Starts.Any(word => heading.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>True of "Total", "Grand total" and "All ages".</summary>
    public static bool NamesTotal(string label) => HasWord(label, endings: [], Totals);

    /// <summary>True of "Unknown" and "Date unknown".</summary>
    public static bool NamesUnknown(string label) => HasWord(label, endings: [], Unknowns);

    private static bool HasWord(string text, string[] endings, string[] wholeWords)
    {
        string[] words = TableRow.ComparisonKey(text).Split([' ', '-', '.', '/', ':', '(', ')']);
        return words.Any(word =>
            wholeWords.Contains(word) || endings.Any(ending => word.EndsWith(ending, StringComparison.Ordinal))
        );
    }
}
