namespace EpiLang;

/// <summary>Which table a run gives.</summary>
public enum Table
{
    /// <summary>A row for each time of each run.</summary>
    Series,

    /// <summary>A row for each run, at its end.</summary>
    Final,

    /// <summary>A row for each run: each quantity's largest value, and its time.</summary>
    Peaks,

    /// <summary>A row for each time: mean, standard deviation and quantiles across the runs.</summary>
    Stats,
}
