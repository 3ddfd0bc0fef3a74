namespace EpiLang.Tests.Runtime.Inference;

/// <summary>Marks a test of a slow fit, which is skipped unless EPILANG_TRIALS is 'long'.</summary>
internal sealed class LongFitFactAttribute : FactAttribute
{
    public LongFitFactAttribute()
    {
        if (!TrialSize.IsLong)
            Skip = "Set EPILANG_TRIALS=long to run this.";
    }
}
