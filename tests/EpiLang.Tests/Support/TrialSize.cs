namespace EpiLang.Tests.Support;

/// <summary>Trials on generated models and data take a quick sample, unless EPILANG_TRIALS is "long".</summary>
internal static class TrialSize
{
    public static readonly bool IsLong = Environment.GetEnvironmentVariable("EPILANG_TRIALS") == "long";
}
