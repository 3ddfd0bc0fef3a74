namespace EpiLang.Tests.Project;

/// <summary>A C# file of the repository that was written rather than generated.</summary>
/// <param name="Path">From the folder that was searched, with forward slashes.</param>
/// <param name="Text">Its content.</param>
internal sealed record SourceFile(string Path, string Text)
{
    /// <summary>The product's files, with paths from src.</summary>
    public static readonly IReadOnlyList<SourceFile> All = Under(System.IO.Path.Combine(RepositoryRoot, "src"));

    public string Folder => Path[..Path.LastIndexOf('/')];

    public static List<SourceFile> Under(string folder)
    {
        var files = new List<SourceFile>();
        foreach (string fullPath in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
        {
            string path = System.IO.Path.GetRelativePath(folder, fullPath).Replace('\\', '/');
            bool isBuildOutput = path.Split('/').Any(part => part is "obj" or "bin");
            if (!isBuildOutput)
                files.Add(new SourceFile(path, File.ReadAllText(fullPath)));
        }
        return files;
    }
}
