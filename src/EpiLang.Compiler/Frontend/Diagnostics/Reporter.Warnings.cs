namespace EpiLang.Compiler.Frontend.Diagnostics;

// The codes EPI03xx are for models that run, but probably not as their author meant.
internal sealed partial class Reporter
{
    public void RateDoesNotVanish(Span at, string compartment) =>
        Warn(
            "EPI0301",
            at,
            $"this flow goes on taking from '{compartment}' when it is empty",
            $"a rate is the whole flow, not the flow per person: multiply it by {compartment}, "
                + $"or write 'if {compartment} > 0 then ... else 0'"
        );

    public void Unused(Span at, string kind, string name)
    {
        string alternative = kind == "let" ? "make it an 'output'" : "end the line with '# unused'";
        Warn("EPI0302", at, $"{kind} '{name}' is never used", $"use it, remove it, or {alternative}");
    }

    public void NeverChanges(Span at, string name) =>
        Warn(
            "EPI0303",
            at,
            $"state '{name}' has no equation, flow or event, so it never changes",
            $"write {name}' = ..., or make it a parameter"
        );

    /// <summary>Returns the warning without adding it, because it applies only to deterministic runs.</summary>
    public Diagnostic CreateExactTriggerWarning(Span at) =>
        Diagnostic.Warning(
            "EPI0304",
            source.PlaceOf(at),
            "in a deterministic run a changing value is almost never exactly equal to another, "
                + "so this event may not fire",
            "compare with >= or <="
        );
}
