using System.Diagnostics;

namespace EpiLang.Tests.Support;

/// <summary>Runs programs as separate processes: the built command, and tools such as a shell or a browser.</summary>
internal static class Tools
{
    /// <summary>A program that hangs is ended after this long, so that its test fails and the others go on.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    /// <summary>The path of the command, as built beside the tests.</summary>
    public static string EpilangPath =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "epilang.exe" : "epilang");

    /// <summary>The tool is looked for on the PATH, unless its path is given in full.</summary>
    public static bool IsInstalled(string tool)
    {
        string searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = searchPath.Split(Path.PathSeparator);
        return folders.Any(folder => File.Exists(Path.Combine(folder, tool)));
    }

    public static CommandResult Run(string program, string workingFolder, params string[] args)
    {
        using var process = Start(program, workingFolder, args);

        // Both streams are read at once, because a full pipe on either would block the program.
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Timeout))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();

        return new CommandResult(process.ExitCode, output.Result, error.Result);
    }

    public static Process Start(string program, string workingFolder, params string[] args)
    {
        var startInfo = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = workingFolder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A script that calls 'epilang' must find the one under test.
        startInfo.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + startInfo.Environment["PATH"];
        return Process.Start(startInfo);
    }
}

/// <summary>Marks a test that needs another program, and is skipped without it.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ToolFactAttribute : FactAttribute
{
    public ToolFactAttribute(string tool)
    {
        Tool = tool;
        if (!Tools.IsInstalled(tool))
            Skip = $"{tool} is not installed";
    }

    public string Tool { get; }
}
