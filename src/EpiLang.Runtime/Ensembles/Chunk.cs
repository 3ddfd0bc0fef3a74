using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Ensembles;

/// <summary>Consecutive runs that one worker takes, with what they give.</summary>
internal sealed class Chunk(int width)
{
    public long First { get; set; }

    public int Count { get; set; }

    public RowBlock Rows { get; } = new(width);

    public List<(long Run, Diagnostic Diagnostic)> Notes { get; } = [];
}
