using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;
using EpiLang.Runtime.Tables.Strata;

namespace EpiLang.Runtime.Tables.Series;

/// <summary>Reads which stratum of a family a row of a long table belongs to.</summary>
internal sealed class StratumReader
{
    /// <summary>A remedy spells out the filter for a dimension with up to this many labels.</summary>
    private const int MaxLabelsInRemedy = 6;

    private readonly HeaderedTable table;
    private readonly List<Axis> axes = [];

    public StratumReader(DatedTable dated, Family family)
    {
        table = dated.Table;
        foreach (var (dimension, column) in family.Dimensions.Zip(SeriesColumns.Labels(dated, family)))
        {
            var positions = LabelMatcher.PositionsByKey(dimension);
            axes.Add(new Axis(column ?? throw table.NoSuchColumn(dimension.Name), dimension, positions));
        }
    }

    /// <summary>The position in the family that the row's labels name, or null if one of them is unknown.</summary>
    public int? TryRead(TableRow row)
    {
        int stratum = 0;
        foreach (var axis in axes)
        {
            if (axis.PositionIn(row) is not { } position)
                return null;
            stratum = stratum * axis.Dimension.Count + position;
        }
        return stratum;
    }

    /// <summary>Whether a row does not say its stratum, as a case of unknown age does not.</summary>
    public bool LacksLabel(TableRow row) =>
        axes.Exists(axis => TableRow.IsMissing(row[axis.Column]) || Vocabulary.NamesUnknown(row[axis.Column]));

    public EpiLangException UnknownLabel(TableRow row)
    {
        var (column, dimension, _) = axes.First(axis => axis.PositionIn(row) is null);
        string labels = dimension.Count <= MaxLabelsInRemedy ? string.Join(',', dimension.AllLabels) : "A,B";
        string keep = table.Query.Spell(new Condition(table.Header[column], labels));
        return table.File.Error(
            row.Line,
            $"{TableFile.Quote(row[column])} is not a label of '{dimension.Name}'",
            $"its labels are {Wording.List(dimension.AllLabels)}; keep only those, with {keep}"
        );
    }

    private sealed record Axis(int Column, Dimension Dimension, Dictionary<string, int> PositionsByKey)
    {
        public int? PositionIn(TableRow row) =>
            PositionsByKey.TryGetValue(TableRow.ComparisonKey(row[Column]), out int position) ? position : null;
    }
}
