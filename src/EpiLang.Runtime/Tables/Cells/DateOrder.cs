namespace EpiLang;

/// <summary>How to read a date such as 01/02/2020 when no other date in its column settles it.</summary>
public enum DateOrder
{
    /// <summary>1 February.</summary>
    DayFirst,

    /// <summary>2 January.</summary>
    MonthFirst,
}
