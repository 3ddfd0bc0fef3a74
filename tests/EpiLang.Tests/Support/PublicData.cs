namespace EpiLang.Tests.Support;

/// <summary>Public data sets and test suites, which are not part of the project. Tests that need them are skipped without them.</summary>
internal static class PublicData
{
    public static readonly string Folder = Environment.GetEnvironmentVariable("EPILANG_TEST_DATA")
        is { Length: > 0 } folder
        ? folder
        : null;

    public static string Path(string relative) => System.IO.Path.Combine(Folder, relative);
}

[AttributeUsage(AttributeTargets.Method)]
internal sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = PublicData.Folder is null ? "EPILANG_TEST_DATA is not set" : null;
}

/// <summary>Needs another program, which is looked for on the PATH unless it is given in full.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ToolFactAttribute : FactAttribute
{
    public ToolFactAttribute(string tool)
    {
        Tool = tool;
        Skip = Tools.Find(tool) is null ? $"{tool} is not installed" : null;
    }

    public string Tool { get; }
}
