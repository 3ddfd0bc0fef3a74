namespace EpiLang.Cli.Commands;

/// <summary>The models and tables of the examples folder, which are embedded in the program.</summary>
internal static class BundledExamples
{
    private const string ResourcePrefix = "examples/";
    private const string ModelExtension = ".epi";

    public static List<string> Names() =>
        [.. FileNames().Where(IsModel).Select(file => file[..^ModelExtension.Length])];

    public static string ModelText(string name) => FileText(name + ModelExtension);

    /// <summary>The text in quotes on the example's 'model' line.</summary>
    public static string DescriptionOf(string name)
    {
        string header = ModelText(name).Split('\n').First(line => line.StartsWith("model ", StringComparison.Ordinal));
        return header.Split('"')[1];
    }

    /// <summary>The bundled tables whose names occur in the example.</summary>
    public static IEnumerable<string> TablesOf(string name)
    {
        string model = ModelText(name);
        return FileNames().Where(file => !IsModel(file) && model.Contains(file, StringComparison.Ordinal));
    }

    public static string FileText(string fileName)
    {
        var resource = typeof(BundledExamples).Assembly.GetManifestResourceStream(ResourcePrefix + fileName);
        using var reader = new StreamReader(resource ?? Stream.Null);
        return reader.ReadToEnd();
    }

    private static bool IsModel(string fileName) => Path.GetExtension(fileName) == ModelExtension;

    private static IEnumerable<string> FileNames()
    {
        string[] resources = typeof(BundledExamples).Assembly.GetManifestResourceNames();
        var examples = resources.Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal));
        return examples.Select(name => name[ResourcePrefix.Length..]).Order(StringComparer.Ordinal);
    }
}
