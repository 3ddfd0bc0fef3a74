using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>
/// Finds the MathML whose value is rounded or compared, so that an error in its last bit can change a result by a
/// whole unit. The value may get there through rules, assignments and functions.
/// </summary>
internal static class RoundedFormulas
{
    private static readonly string[] RoundingOperators =
    [
        "floor",
        "ceiling",
        "quotient",
        "rem",
        "factorial",
        .. MathOperators.ComparisonNames.Values,
    ];

    /// <summary>The result holds every element inside such a formula.</summary>
    public static HashSet<XElement> Find(SbmlFile file)
    {
        List<XElement> elements = [.. file.ModelElements()];
        var definitions = elements.ToLookup(IdDefinedBy);
        var pending = new Stack<XElement>(FindRoundingOperations(elements));

        var rounded = new HashSet<XElement>();
        var idsRead = new HashSet<string>();
        while (pending.TryPop(out var element))
        {
            if (!rounded.Add(element))
                continue;

            bool readsNewId = element.Name.LocalName == "ci" && idsRead.Add(element.Value.Trim());
            foreach (var source in readsNewId ? definitions[element.Value.Trim()] : element.Elements())
                pending.Push(source);
        }
        return rounded;
    }

    private static string? IdDefinedBy(XElement element) =>
        element.Name.LocalName switch
        {
            "functionDefinition" or "reaction" => element.TrimmedAttribute("id"),
            "initialAssignment" => element.TrimmedAttribute("symbol"),
            "assignmentRule" or "eventAssignment" => element.TrimmedAttribute("variable"),
            _ => null,
        };

    /// <summary>The applications of a rounding operator, and the calls of any function that holds one.</summary>
    private static List<XElement> FindRoundingOperations(List<XElement> elements)
    {
        var applications = elements.Where(element => element.Name.LocalName == "apply");
        var applicationsByName = applications.ToLookup(apply => NameOfOperator(apply.FirstChild()));
        List<XElement> operations = [.. RoundingOperators.SelectMany(name => applicationsByName[name])];

        var roundingFunctions = new HashSet<string>();
        for (int i = 0; i < operations.Count; i++)
        {
            var function = operations[i].Ancestors().FirstOrDefault(IsFunctionDefinition);
            if (function?.TrimmedAttribute("id") is { } id && roundingFunctions.Add(id))
                operations.AddRange(applicationsByName[id]);
        }
        return operations;
    }

    private static string? NameOfOperator(XElement? head) =>
        head?.Name.LocalName == "ci" ? head.Value.Trim() : head?.Name.LocalName;

    private static bool IsFunctionDefinition(XElement element) => element.Name.LocalName == "functionDefinition";
}
