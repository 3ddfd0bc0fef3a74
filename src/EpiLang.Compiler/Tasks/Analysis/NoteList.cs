namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Collects what an analysis assumed or left out, in order and without repeats.</summary>
internal sealed class NoteList
{
    private readonly List<string> notes = [];

    public IReadOnlyList<string> All => notes;

    public void Add(string note)
    {
        if (!notes.Contains(note))
            notes.Add(note);
    }
}
