namespace EpiLang.Runtime.Diagnostics;

// This part fits the remedies for a run that is too slow to the options that it already has.
internal static partial class RunErrors
{
    /// <summary>A tolerance that is looser than this would save few steps, and spoil the results.</summary>
    private const double LoosestUsefulRtol = 1e-4;

    /// <summary>An adaptive run that no other method would speed up.</summary>
    public static EpiLangException TooManyAdaptiveSteps(string time, double rtol)
    {
        var general = TooManySteps(time, stiff: false);
        if (rtol < LoosestUsefulRtol)
            return general;

        var error = general.Diagnostics[0];
        const string remedy = "shorten the run, or look for a rate that changes extremely fast";
        return NumericsError(error.Code, error.Place, error.Message, remedy);
    }
}
