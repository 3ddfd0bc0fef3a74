using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>The points that 'steps' or 'ramp' read from a table.</summary>
/// <param name="File">The table.</param>
/// <param name="Axes">Which of the dimensions in scope the table has labels for, as positions among them.</param>
/// <param name="Strata">For each stratum of those dimensions, its values in order of time.</param>
internal sealed record CurvePoints(TableFile File, int[] Axes, List<Entry>[] Strata)
{
    /// <param name="path">The file.</param>
    /// <param name="query">The named arguments of 'read'.</param>
    /// <param name="family">The column's name, and the dimensions in scope.</param>
    /// <param name="origin">The date of t = 0, in a model that has dates.</param>
    /// <param name="warn">Takes the warnings.</param>
    public static CurvePoints Read(
        string path,
        TableQuery query,
        Family family,
        DateOnly? origin,
        Action<Diagnostic> warn
    )
    {
        var table = DatedTable.Read(path, query, new SeriesRequest([family], origin), warn);
        int[] axes = SeriesColumns.AxesIn(table, family);
        var inTable = family.Along(axes);

        var strata = new SeriesReader(table, inTable, isRunningTotal: false).Read();
        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            strata[stratum].RemoveAll(entry => !entry.HasValue);
            if (strata[stratum].Count == 0)
            {
                string remedy = axes.Length == 0 ? "choose another column" : "give each stratum at least one row";
                string problem = $"column '{inTable.NameAt(stratum)}' holds no value";
                throw table.File.Error(table.Table.Header.Line, problem, remedy);
            }
        }

        table.Skipped.Report();
        return new CurvePoints(table.File, axes, strata);
    }
}
