using static EpiLang.Runtime.Diagnostics.Wording;

namespace EpiLang.Runtime.Diagnostics;

// This part has the warnings that only stochastic runs give.
internal static partial class RunErrors
{
    public static Diagnostic StepLongBesideStay(string compartment, double dt, double staysPerStep, double suggested)
    {
        // A stay is a geometric number of whole steps.
        double lengthening = staysPerStep / (1 - Math.Exp(-staysPerStep));
        return Diagnostic.Warning(
            "EPI0424",
            place: null,
            $"the step {Number(dt)} is {Number(staysPerStep, digits: 2)} times the mean stay in '{compartment}', "
                + $"so the binomial method keeps people there {Number(lengthening, digits: 3)} times as long "
                + "as the rates say",
            $"use --dt {Number(suggested)} or --method tau-leap, unless you mean a model in discrete time"
        );
    }

    public static Diagnostic MoveLostInRounding(Place place, double asked, double moved)
    {
        string effect = moved == 0 ? "removes" : "changes";
        return Diagnostic.Warning(
            "EPI0425",
            place,
            $"rounding to whole people {effect} this move: it was to move {Number(asked, digits: 3)} in all, "
                + $"and moved {Number(moved)}",
            "write it as a flow, such as 'flow S -> V @ 0.02 * S', which moves each person at random"
        );
    }
}
