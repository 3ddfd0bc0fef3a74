namespace EpiLang;

/// <summary>How a table numbers the weeks of a year. In both ways, week 1 is the one that holds 4 January.</summary>
public enum WeekNumbering
{
    /// <summary>Monday to Sunday, by ISO 8601, as in Europe.</summary>
    Iso,

    /// <summary>Sunday to Saturday, as the US CDC counts them. They are also called epidemiological weeks.</summary>
    Mmwr,
}
