using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Looks up the declared names, and reports those that are unknown, repeated or of the wrong kind.</summary>
internal sealed class NameTable(Reporter reporter)
{
    private readonly List<NameEntry> entries = [];
    private readonly Dictionary<string, NameEntry> entriesByName = [];

    /// <summary>Names that an earlier error accounts for, and which are therefore not reported as unknown.</summary>
    private readonly HashSet<string> silencedNames = [];

    public IReadOnlyList<NameEntry> Entries => entries;

    /// <summary>Adds an entry at the end, or right after another, unless its name is taken.</summary>
    public void Add(NameEntry entry, NameEntry? after = null)
    {
        if (entry.Declaration.Target.IsTime)
        {
            reporter.WrongKind(entry.Span, "'t' is the time, and cannot be declared", "choose another name");
            return;
        }

        bool isNamed = entry.Name.Length > 0;
        if (isNamed && !entriesByName.TryAdd(entry.Name, entry))
        {
            reporter.DeclaredTwice(entry.Span, $"'{entry.Name}'", entriesByName[entry.Name].Span);
            return;
        }

        int position = after is null ? entries.Count : entries.IndexOf(after) + 1;
        entries.Insert(position, entry);
    }

    public NameEntry? Find(string name) => entriesByName.GetValueOrDefault(name);

    public bool Contains(string name) => entriesByName.ContainsKey(name);

    public IEnumerable<NameEntry> OfKind(params DeclarationKind[] kinds) =>
        entries.Where(entry => Array.IndexOf(kinds, entry.Kind) >= 0);

    /// <summary>Finds a name that must be of one of these kinds, or reports why not and returns null.</summary>
    /// <param name="name">The name as written.</param>
    /// <param name="expected">The kinds in words, such as "a compartment".</param>
    /// <param name="remedy">The advice to give with an error.</param>
    /// <param name="kinds">The kinds that are accepted.</param>
    public NameEntry? Require(NameNode name, string expected, string remedy, params DeclarationKind[] kinds)
    {
        var entry = Find(name.Name);
        if (entry is null)
        {
            ReportUnknown(name, "name", OfKind(kinds).Select(candidate => candidate.Name), remedy);
            return null;
        }

        if (Array.IndexOf(kinds, entry.Kind) >= 0)
            return entry;

        if (!entry.HasError)
        {
            string article = "aeiou".Contains(entry.KindName[0]) ? "an" : "a";
            string problem = $"'{name.Name}' is {article} {entry.KindName}, and {expected} is needed here";
            reporter.WrongKind(name.Span, problem, remedy);
        }
        return null;
    }

    /// <summary>Reports a name once, however often it is used, and suggests a similar candidate if any.</summary>
    public void ReportUnknown(NameNode name, string kind, IEnumerable<string> candidates, string fallbackRemedy)
    {
        if (IsSilenced(name.Name) || !Silence(name.Name))
            return;

        string remedy = Wording.Suggest(name.Name, candidates, fallbackRemedy);
        reporter.UnknownName(SpanWithoutSubscripts(name), kind, name.Name, remedy);
    }

    /// <summary>Stops further errors about a name. Returns false if they were stopped already.</summary>
    public bool Silence(string name) => silencedNames.Add(name);

    /// <summary>A silenced name covers its derivatives: x' is silenced if x is.</summary>
    public bool IsSilenced(string name) => silencedNames.Contains(name.TrimEnd('\''));

    private static Span SpanWithoutSubscripts(NameNode name)
    {
        if (name.Subscripts is null)
            return name.Span;

        int end = Math.Min(name.Span.End, name.Span.Start + name.Name.Length);
        return name.Span with { End = end };
    }
}
