using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Tables.Reading;

/// <summary>A reason to leave rows out.</summary>
/// <param name="Description">What such a row has, to follow "skipped 3 rows with".</param>
/// <param name="Remedy">What the user can do about it.</param>
internal sealed record SkipReason(string Description, string Remedy);

/// <summary>
/// Counts the rows that are left out, to give one warning for each reason, which names the first of them.
/// </summary>
internal sealed class SkippedRows(TableFile file)
{
    private readonly List<Tally> tallies = [];

    public int Count => tallies.Sum(tally => tally.Count);

    /// <param name="reason">Why the row is left out.</param>
    /// <param name="line">Its line.</param>
    /// <param name="detail">What it holds, to follow "the first is".</param>
    public void Add(SkipReason reason, int line, string detail)
    {
        var tally = tallies.Find(each => each.Reason == reason);
        if (tally is null)
        {
            tally = new Tally(reason, line, detail);
            tallies.Add(tally);
        }
        tally.Count++;
    }

    public IEnumerable<string> Describe() => tallies.Select(tally => tally.Describe());

    public void Report()
    {
        foreach (var tally in tallies)
            file.WarnAt(tally.FirstLine, tally.Describe(), tally.Reason.Remedy);
    }

    private sealed record Tally(SkipReason Reason, int FirstLine, string FirstDetail)
    {
        public int Count { get; set; }

        public string Describe()
        {
            string example = Count == 1 ? $": {FirstDetail}" : $"; the first is {FirstDetail}";
            return $"skipped {Wording.Count(Count, "row")} with {Reason.Description}{example}";
        }
    }
}
