using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Gives the elements of a model unique ids, which SBML limits to ASCII letters, digits and underscores: I[child]
/// becomes I_child, and β becomes beta.
/// </summary>
/// <param name="declaredNames">
/// Each is reserved for the quantity that was declared with it, so that β cannot take the id of a declared beta.
/// </param>
internal sealed class SbmlIds(IEnumerable<string> declaredNames)
{
    private readonly HashSet<string> reserved = [.. declaredNames];
    private readonly HashSet<string> taken = [];
    private readonly Dictionary<Expr, string> idsByElement = [];

    /// <summary>The element's name in the model, such as I[child].</summary>
    public static string NameOf(Expr element) =>
        element.Symbol.ToFamily().NameAt(ConstantFolder.PositionOf(element) ?? 0);

    public string IdOf(Expr element)
    {
        if (idsByElement.TryGetValue(element, out string? existing))
            return existing;

        string id = CreateId(NameOf(element), isDeclared: element.Symbol.Place is not null);
        idsByElement[element] = id;
        return id;
    }

    /// <summary>If the name's ASCII spelling is not free, it gets the first free suffix of _2, _3 and so on.</summary>
    public string CreateId(string name, bool isDeclared = false)
    {
        string stem = SpellInAscii(name);
        string id = stem;
        for (int suffix = 2; !IsFree(id); suffix++)
            id = $"{stem}_{suffix}";

        taken.Add(id);
        return id;

        bool IsFree(string candidate)
        {
            bool isOwnName = isDeclared && candidate == name;
            return !taken.Contains(candidate) && (isOwnName || !reserved.Contains(candidate));
        }
    }

    private static string SpellInAscii(string name)
    {
        // A flow without a name goes by its arrow: "I -> R", "-> S" or "I ->".
        string withoutArrows = name.Replace(" -> ", "_to_").Replace("-> ", "to_").Replace(" ->", "_out");
        string spelled = string.Concat(withoutArrows.TrimEnd(']', ')').Select(SpellCharacter));

        bool hasValidStart = spelled.Length > 0 && !char.IsAsciiDigit(spelled[0]);
        return hasValidStart ? spelled : "_" + spelled;
    }

    private static string SpellCharacter(char character)
    {
        if (char.IsAsciiLetterOrDigit(character))
            return character.ToString();
        if (character == '\'')
            return "_prime";
        return TypesetNotation.GreekName(character) ?? "_";
    }
}
