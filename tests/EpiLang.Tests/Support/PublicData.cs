namespace EpiLang.Tests.Support;

/// <summary>Finds the public data sets and test suites, which are not part of the repository.</summary>
internal static class PublicData
{
    public const string FolderVariable = "EPILANG_TEST_DATA";

    private static readonly string Folder = Environment.GetEnvironmentVariable(FolderVariable);

    public static bool IsAvailable => !string.IsNullOrEmpty(Folder);

    public static string Path(string relativePath) => System.IO.Path.Combine(Folder, relativePath);
}

/// <summary>Marks a test that reads public data, and is skipped without them.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute()
    {
        if (!PublicData.IsAvailable)
            Skip = $"{PublicData.FolderVariable} is not set";
    }
}
