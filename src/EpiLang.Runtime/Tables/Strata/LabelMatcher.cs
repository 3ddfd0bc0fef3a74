using System.Globalization;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Cells;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Runtime.Tables.Strata;

/// <summary>A label in a user's table, with its line for messages.</summary>
internal sealed record LabelCell(int Line, string Text);

/// <summary>
/// Matches the labels in a table with the strata of a dimension. A result gives, for each label in turn, the position
/// of its stratum in the dimension, from 0.
/// </summary>
internal sealed class LabelMatcher(TableFile file)
{
    private const int NoMatch = -1;

    /// <summary>Whether the cells are the dimension's labels in any order, or a numbering of its strata.</summary>
    public static bool AreLabelsOf(Dimension dimension, string[] cells) =>
        cells.Length == dimension.Count
        && (IsNumbering(cells) || KeysOf(dimension).SetEquals(cells.Select(TableRow.ComparisonKey)));

    /// <summary>The dimension's labels, in the form in which they are compared with cells.</summary>
    public static HashSet<string> KeysOf(Dimension dimension) =>
        [.. dimension.AllLabels.Select(TableRow.ComparisonKey)];

    /// <summary>The position of each stratum from 0, by the form in which its label is compared with cells.</summary>
    public static Dictionary<string, int> PositionsByKey(Dimension dimension)
    {
        string[] strata = [.. dimension.AllLabels];
        var positionByKey = new Dictionary<string, int>();
        for (int position = 0; position < strata.Length; position++)
            positionByKey.TryAdd(TableRow.ComparisonKey(strata[position]), position);
        return positionByKey;
    }

    /// <summary>The positions of strata that are taken in the order in which they come.</summary>
    public static int[] InOrder(int count) => [.. Enumerable.Range(0, count)];

    public static LabelCell[] LabelsInColumn(List<TableRow> rows, int column) =>
        [.. rows.Select(row => new LabelCell(row.Line, row[column]))];

    /// <summary>Matches labels that may repeat, as in a table of several dimensions. Each must be known.</summary>
    public int[] MatchWithRepeats(Dimension dimension, LabelCell[] labels)
    {
        int[] positions = LookUp(dimension, labels);
        CheckAllMatched(dimension, labels, positions);
        return positions;
    }

    /// <summary>
    /// Matches one label for each stratum. Labels that are not meant as the dimension's are taken in order: a plain
    /// numbering, or names of which none is known, such as "V1" and "V2".
    /// </summary>
    public int[] MatchEachOnce(Dimension dimension, LabelCell[] labels)
    {
        int[] positions = LookUp(dimension, labels);
        if (positions.Contains(NoMatch))
        {
            bool isNoneMatched = Array.TrueForAll(positions, position => position == NoMatch);
            if (isNoneMatched || IsNumbering([.. labels.Select(label => label.Text)]))
            {
                WarnIfNamesAreIgnored(dimension, labels[0]);
                return InOrder(labels.Length);
            }
        }

        CheckAllMatched(dimension, labels, positions);
        CheckNoneRepeated(labels, positions);
        return positions;
    }

    /// <summary>Whether the cells are 0, 1, 2 ... as pandas numbers its rows, or 1, 2, 3 ... as R does.</summary>
    public static bool IsNumbering(string[] cells)
    {
        if (cells is not ["0" or "1", ..])
            return false;

        int first = cells[0] == "0" ? 0 : 1;
        var numbers = Enumerable.Range(first, cells.Length);
        return cells.SequenceEqual(numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));
    }

    private static int[] LookUp(Dimension dimension, LabelCell[] labels)
    {
        var positionByKey = PositionsByKey(dimension);
        return
        [
            .. labels.Select(label => positionByKey.GetValueOrDefault(TableRow.ComparisonKey(label.Text), NoMatch)),
        ];
    }

    private void WarnIfNamesAreIgnored(Dimension dimension, LabelCell firstLabel)
    {
        bool bothHaveNames = dimension.Labels is not null && NumberCells.IsText(firstLabel.Text);
        if (!bothHaveNames)
            return;

        file.WarnAt(
            firstLabel.Line,
            $"no label here, such as '{firstLabel.Text}', is one of '{dimension.Name}', so they are taken in order",
            "use the same labels in the model and the table, and they are matched by name"
        );
    }

    private void CheckAllMatched(Dimension dimension, LabelCell[] labels, int[] positions)
    {
        int firstUnknown = Array.IndexOf(positions, NoMatch);
        if (firstUnknown < 0)
            return;

        var label = labels[firstUnknown];
        string fallback = $"its labels are {Wording.List(dimension.AllLabels)}";
        throw file.Error(
            label.Line,
            $"'{label.Text}' is not a label of '{dimension.Name}'",
            Wording.Suggest(label.Text, dimension.AllLabels, fallback)
        );
    }

    private void CheckNoneRepeated(LabelCell[] labels, int[] positions)
    {
        var seen = new HashSet<int>();
        for (int i = 0; i < labels.Length; i++)
        {
            if (!seen.Add(positions[i]))
            {
                throw file.Error(
                    labels[i].Line,
                    $"the label '{labels[i].Text}' appears twice",
                    "give each stratum once"
                );
            }
        }
    }
}
