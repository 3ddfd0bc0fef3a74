using System.Xml.Linq;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The functions that an SBML model defines. Each is checked only when a formula calls it.</summary>
internal sealed class FunctionDefinitions
{
    private const string StandardAnnotationPrefix = "http://sbml.org/annotations/";

    private readonly SbmlFile file;
    private readonly Dictionary<string, XElement> definitionsById = [];

    private FunctionDefinitions(SbmlFile file) => this.file = file;

    public static FunctionDefinitions Collect(SbmlFile file)
    {
        var functions = new FunctionDefinitions(file);
        foreach (var definition in file.Items(file.Model, "listOfFunctionDefinitions"))
            functions.definitionsById.TryAdd(file.ReadId(definition), definition);
        return functions;
    }

    public Lambda Find(string id, int argumentCount, XElement at)
    {
        var definition = definitionsById.GetValueOrDefault(id);
        if (definition is null || LambdaOf(definition) is not { } lambda || lambda.Parameters.Count != argumentCount)
            throw file.Invalid(at, $"there is no function '{id}' of {argumentCount} arguments");

        RefuseMeaningByAnnotation(id, definition);
        RefuseRateOf(lambda.Body);
        return lambda;
    }

    /// <summary>Returns null if the definition has no lambda, or the lambda no body.</summary>
    private static Lambda? LambdaOf(XElement definition)
    {
        var lambda = definition.Formula()?.DescendantsAndSelf().FirstOrDefault(node => node.Name.LocalName == "lambda");
        List<XElement> parts = [.. lambda?.Elements() ?? []];
        if (parts.Count == 0 || IsParameter(parts[^1]))
            return null;

        List<string> parameters = [.. parts.Where(IsParameter).Select(parameter => parameter.Value.Trim())];
        return new Lambda(parameters, Body: parts[^1]);
    }

    private static bool IsParameter(XElement part) => part.Name.LocalName == "bvar";

    // Tools define random numbers and the like by an annotation. The body is then only a placeholder.
    private void RefuseMeaningByAnnotation(string id, XElement definition)
    {
        var annotations = file.Child(definition, "annotation")?.Elements() ?? [];
        if (annotations.FirstOrDefault(IsStandardAnnotation) is { } annotation)
            throw file.Unsupported(annotation, $"the function '{id}', whose meaning is given by an annotation,");
    }

    private static bool IsStandardAnnotation(XElement annotation) =>
        annotation.Name.NamespaceName.StartsWith(StandardAnnotationPrefix, StringComparison.Ordinal);

    private void RefuseRateOf(XElement body)
    {
        var symbols = body.Descendants().Where(node => node.Name.LocalName == "csymbol");
        if (symbols.FirstOrDefault(symbol => symbol.CsymbolName() == "rateOf") is { } rateOf)
            throw file.Unsupported(rateOf, "rateOf inside a function definition");
    }
}

/// <summary>A function's parameters, and its body in MathML.</summary>
internal sealed record Lambda(List<string> Parameters, XElement Body);
