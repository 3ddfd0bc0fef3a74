namespace EpiLang.Runtime.Reproduction;

/// <summary>Either the basic reproduction number, or the reason why there is none.</summary>
internal sealed record R0Result(double? Value, string? WhyNone)
{
    public static R0Result Of(double value) => new(value, WhyNone: null);

    public static R0Result None(string reason) => new(Value: null, reason);
}
