using static EpiLang.Runtime.Diagnostics.Wording;

namespace EpiLang.Runtime.Diagnostics;

/// <summary>
/// What can go wrong while a model runs (EPI04xx), with one method for each code in docs/diagnostics.md.
/// Times are passed as text, such as "t = 10", because only the caller knows whether the model has dates.
/// </summary>
internal static partial class RunErrors
{
    public static EpiLangException NotFinite(Place? place, string name, double value, string time) =>
        NotFiniteError(
            place,
            $"{name} is {(double.IsNaN(value) ? "not a number" : "infinite")} at {time}",
            "look for a division, root or logarithm that has no value there; "
                + "if it has no guard, give it one, as in 'if N > 0 then I / N else 0'"
        );

    public static EpiLangException BlowUp(Place? place, string name, string time, bool fixedStep) =>
        NumericsError(
            "EPI0402",
            place,
            $"'{name}' grows without bound at {time}",
            fixedStep
                ? "try a smaller --dt or --method auto; if it still does, check the signs of its rates"
                : "check the signs of its rates; the equations have no solution past this time"
        );

    public static EpiLangException FlowFromEmptyCompartment(Place? place, string name, string flow, string time) =>
        NegativeCompartmentError(
            place,
            $"compartment '{name}' goes negative at {time}: {flow} still takes from it when it is empty",
            $"make the rate vanish with its source: multiply it by {name}, or write 'if {name} > 0 then ... else 0'"
        );

    public static EpiLangException FlowTakesSeveral(
        Place? place,
        string name,
        string flow,
        double count,
        string time
    ) =>
        NegativeCompartmentError(
            place,
            $"compartment '{name}' goes negative at {time}: {flow} takes {Number(count)} at once, and fewer are left",
            $"make the rate 0 in that case, as in 'if {name} >= {Number(count)} then ... else 0'"
        );

    public static EpiLangException FlowRunsBackwards(Place? place, string name, string flow, string time) =>
        NegativeCompartmentError(
            place,
            $"compartment '{name}' goes negative at {time}: {flow} has a negative rate, and so takes from it",
            "check the signs in the rate; if it should stop at 0, wrap the whole rate in max(0, ...)"
        );

    public static EpiLangException StepOverdrawsCompartment(Place? place, string name, string flow, string time) =>
        NumericsError(
            "EPI0404",
            place,
            $"compartment '{name}' goes negative at {time}: in one step {flow} takes more than it holds",
            "use --method auto, or a smaller --dt if the compartment should not run out"
        );

    public static EpiLangException NewtonFailed(string time, double residual, int iterations) =>
        NumericsError(
            "EPI0405",
            place: null,
            $"Newton's method did not converge at {time}: "
                + $"the residual is {Number(residual, 3)} after {Count(iterations, "iteration")}",
            "try a smaller --dt, a larger --newton-max, or --method stiff"
        );

    public static EpiLangException StepTooSmall(string time) =>
        NumericsError(
            "EPI0406",
            place: null,
            $"the solver cannot keep its accuracy past {time}, however small the step",
            "look for a rate that becomes infinite there, or loosen --rtol and --atol"
        );

    public static EpiLangException TooManySteps(string time, bool stiff) =>
        TooManyStepsError(
            time,
            stiff
                ? "the model is stiff: use --method auto or --method stiff"
                : "shorten the run, loosen --rtol, or look for a rate that changes extremely fast"
        );

    public static EpiLangException TooManyJumps(string time) =>
        TooManyStepsError(time, "look for a rate that is extremely high there, or use a deterministic method");

    public static EpiLangException Chattering(Place? place, string time) =>
        NumericsError(
            "EPI0408",
            place,
            place is null
                ? $"the rates switch too often to follow at {time}"
                : $"'{place.Text}' switches too often to follow at {time}",
            "leave a gap between the value that starts the change and the one that stops it, or make the change "
                + "gradual, as with 'ramp'; if the condition only guards a root, write sqrt(max(x, 0)) instead"
        );

    public static EpiLangException EndlessEvent(Place place, string time) =>
        ModelError(
            "EPI0409",
            place,
            $"this event keeps triggering at {time} without time passing",
            "make it leave its condition true, or keep other events from making the condition false again at once"
        );

    public static EpiLangException BadValue(Place? place, string name, double value, string cause, string remedy) =>
        BadValueError(
            place,
            $"'{name}' is {(double.IsNaN(value) ? "not a number" : Number(value, 12))} {cause}",
            remedy
        );

    public static EpiLangException BadEvent(Place place, string problem, string remedy) =>
        ModelError("EPI0411", place, problem, remedy);

    public static EpiLangException NegativeRate(Place? place, string flow, double rate, string time) =>
        NumericsError(
            "EPI0412",
            place,
            $"{flow} has the rate {Number(rate)} at {time}, and a stochastic run needs rates of 0 or more",
            "write one flow for each direction, or wrap the whole rate in max(0, ...)"
        );

    public static EpiLangException UnsuitedMethod(Place? place, string problem, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error("EPI0413", place, problem, remedy)) { ConcernsEveryRun = true };

    public static EpiLangException NoRt(string time, string? cause) =>
        NumericsError(
            "EPI0414",
            place: null,
            $"'Rt' has no value at {time}",
            cause ?? "check that every rate has a value, and that people can leave each infectious compartment"
        );

    // Warnings start at EPI0420.

    public static Diagnostic Underflow(Place? place, string name, string time) =>
        Diagnostic.Warning(
            "EPI0420",
            place,
            $"'{name}' fell below 1e-300 and was set to 0, but from about {time} it could have grown again",
            "no real infection survives such a trough: add a small importation, or use a stochastic method"
        );

    public static Diagnostic Sliding(Place place, string time) =>
        Diagnostic.Warning(
            "EPI0421",
            place,
            $"from {time} both sides of '{place.Text}' push towards its threshold, "
                + "so the solution stays on it with a blend of the two rates",
            "compartments and flows show that blend; Rt, or an output that tests this condition, shows one side only"
        );

    public static Diagnostic EventBeforeStart(Place place, string start) =>
        Diagnostic.Warning(
            "EPI0422",
            place,
            $"this event comes before the start ({start}), so it never happens",
            "start earlier, or put its effect in the starting values"
        );

    public static Diagnostic StepShortened(double dt, double every) =>
        Diagnostic.Warning(
            "EPI0423",
            place: null,
            $"rows every {Number(every)} are no multiple of the step {Number(dt)}, "
                + "so steps are shortened to land on them",
            "choose --every as a multiple of --dt to keep every step whole"
        );

    public static Diagnostic PulseWithinStep(Place? place, string name, double dt, string time) =>
        Diagnostic.Warning(
            "EPI0428",
            place,
            $"'{name}' has a pulse near {time} that is narrower than the step {Number(dt)}, "
                + "so the run misses it or gives it the wrong size",
            "use a --dt well under the width of the pulse, or --method auto (gillespie for a stochastic run)"
        );

    public static Diagnostic EventRepeatsWithinSteps(Place place, string time, int steps) =>
        Diagnostic.Warning(
            "EPI0426",
            place,
            $"this event fires again at {time}, after its condition changed twice within {steps} steps; "
                + "the method's own error may be the cause",
            "use --method auto, which follows thresholds exactly"
        );

    private static EpiLangException NotFiniteError(Place? place, string message, string remedy) =>
        NumericsError("EPI0401", place, message, remedy);

    private static EpiLangException NegativeCompartmentError(Place? place, string message, string remedy) =>
        NumericsError("EPI0403", place, message, remedy);

    private static EpiLangException TooManyStepsError(string time, string remedy) =>
        NumericsError("EPI0407", place: null, $"the run would take too many steps; it stopped at {time}", remedy);

    private static EpiLangException BadValueError(Place? place, string message, string remedy) =>
        ModelError("EPI0410", place, message, remedy);

    private static EpiLangException NumericsError(string code, Place? place, string message, string remedy) =>
        new(FailureKind.Numerics, Diagnostic.Error(code, place, message, remedy));

    private static EpiLangException ModelError(string code, Place? place, string message, string remedy) =>
        new(FailureKind.Model, Diagnostic.Error(code, place, message, remedy));
}
