using System.Diagnostics;

namespace EpiLang.Tests.Support;

internal static class Tools
{
    /// <summary>The command as built beside the tests.</summary>
    public static string Epilang =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "epilang.exe" : "epilang");

    public static string Find(string tool) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, tool))
            .FirstOrDefault(File.Exists);

    public static Process Start(string program, string folder, params string[] args)
    {
        var start = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        return Process.Start(start);
    }

    public static Outcome Run(string program, string folder, params string[] args)
    {
        using var process = Start(program, folder, args);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return new(process.ExitCode, output.Result, error.Result);
    }
}
