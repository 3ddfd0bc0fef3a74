using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Ids in SBML's ASCII for the elements of a model: I[child] is I_child, and β is beta.</summary>
internal sealed class SbmlIds(IEnumerable<string> declared)
{
    private readonly HashSet<string> reserved = [.. declared],
        taken = [];
    private readonly Dictionary<Expr, string> ids = [];

    public static string NameOf(Expr element) =>
        element.Symbol.ToFamily().NameAt(ConstantFolder.PositionOf(element) ?? 0);

    public string Of(Expr element) =>
        ids.TryGetValue(element, out string? id)
            ? id
            : ids[element] = New(NameOf(element), isOwn: element.Symbol.Place is not null);

    /// <summary>A name that is an id already stays with its own quantity.</summary>
    public string New(string name, bool isOwn = false)
    {
        string spelled = string.Concat(
            name.Replace(" -> ", "_to_")
                .Replace("-> ", "to_")
                .Replace(" ->", "_out")
                .TrimEnd(']', ')')
                .Select(c =>
                    char.IsAsciiLetterOrDigit(c) ? c.ToString()
                    : c == '\'' ? "_prime"
                    : TypesetNotation.GreekName(c) ?? "_"
                )
        );
        if (spelled.Length == 0 || char.IsAsciiDigit(spelled[0]))
            spelled = "_" + spelled;
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? spelled : $"{spelled}_{n}")
            .First(id => ((isOwn && id == name) || !reserved.Contains(id)) && taken.Add(id));
    }
}
