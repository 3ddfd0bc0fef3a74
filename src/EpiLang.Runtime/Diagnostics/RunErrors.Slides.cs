namespace EpiLang.Runtime.Diagnostics;

// This part has what can go wrong while the solution slides along several thresholds.
internal static partial class RunErrors
{
    public static EpiLangException TooManyLinkedThresholds(Place? place, string time, int limit) =>
        NumericsError(
            "EPI0415",
            place,
            $"at {time} the solution is on more than {limit} thresholds that rates combine with each other, "
                + $"among them {NameCondition(place)}; that is too many to follow exactly",
            "make the change gradual: write 'rate * min(1, S)' for 'if S > 0 then rate else 0', "
                + "or 'rate * min(1, beds - H)' for 'if H < beds then rate else 0'"
        );

    public static Diagnostic AmbiguousSlide(Place? place, Place? otherPlace, string time) =>
        Diagnostic.Warning(
            "EPI0427",
            place,
            $"from {time} the solution stays on the thresholds of both {NameCondition(place)} and "
                + $"{NameCondition(otherPlace)}, and the model does not say how often the two hold together; "
                + "the results depend on that, and are close to those of very small Euler steps; other methods differ",
            "say who comes first, by giving one flow a slightly lower threshold, or make the changes gradual, "
                + "as in 'rate * min(1, beds - H)'"
        );

    private static string NameCondition(Place? place) => place is null ? "a condition" : $"'{place.Text}'";
}
