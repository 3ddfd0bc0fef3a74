using static EpiLang.Runtime.Diagnostics.Wording;

namespace EpiLang.Runtime.Diagnostics;

// This part holds the warnings about Rt.
internal static partial class RunErrors
{
    public static Diagnostic RtOfAbsentInfection(
        Place? place,
        IEnumerable<string> absentNames,
        string firstTime,
        string lastTime,
        double rt,
        double presentRt
    )
    {
        string names = List(absentNames.Select(name => $"'{name}'"), conjunction: "or", maxItems: 4);
        string period = firstTime == lastTime ? $"at {lastTime}" : $"between {firstTime} and {lastTime}";
        return Diagnostic.Warning(
            "EPI0429",
            place,
            $"{period}, 'Rt' is that of a strain or group that is not present: at {lastTime} it is "
                + $"{Number(rt, digits: 4)}, while the cases that are present have {Number(presentRt, digits: 4)} "
                + $"and cannot lead to any in {names}",
            "read it as what a first case there would do; "
                + "for the Rt of the cases that are present, name only their compartments in the 'infected' line"
        );
    }
}
