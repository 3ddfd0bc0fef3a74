using static EpiLang.Runtime.Diagnostics.Wording;

namespace EpiLang.Runtime.Diagnostics;

// This part words the faults that have been traced to one operation.
internal static partial class RunErrors
{
    public static EpiLangException NotFinite(Fault fault, string time) =>
        NotFiniteError(fault.Place, Describe(fault, $"at {time}"), RemedyFor(fault));

    public static EpiLangException NotFiniteAtStart(Fault fault) =>
        BadValueError(fault.Place, Describe(fault, "at the start"), RemedyFor(fault));

    /// <summary>The formula is sound for the model's own solution, and only a stage of the method leaves it.</summary>
    public static EpiLangException NotFiniteWithinStep(Fault fault, string compartment, string time) =>
        NotFiniteError(
            fault.Place,
            Describe(fault, $"in the step from {time}, which overshoots and takes '{compartment}' below 0"),
            "try a smaller --dt, or --method auto"
        );

    public static EpiLangException UndefinedTrigger(Fault fault, string time) =>
        NumericsError(
            "EPI0416",
            fault.Place,
            $"the condition of an event is neither true nor false at {time}: {CauseOf(fault)}",
            RemedyFor(fault)
        );

    private static string Describe(Fault fault, string occasion)
    {
        string state = double.IsNaN(fault.Value) ? "not a number" : "infinite";
        string comparison = fault.IsCompared ? "a comparison in it holds " : "";
        return $"'{fault.Name}' is {state} {occasion}: {comparison}{CauseOf(fault)}";
    }

    private static string CauseOf(Fault fault)
    {
        if (fault.Kind == FaultKind.Overflow)
            return $"a result too large for a number, in '{fault.Operand}'";

        string operation = fault.Kind switch
        {
            FaultKind.Division => "a division by 0",
            FaultKind.Root => "the square root of a negative number",
            FaultKind.Power => "a fractional power of a negative number",
            FaultKind.Logarithm when fault.OperandValue == 0 => "the logarithm of 0",
            FaultKind.Logarithm => "the logarithm of a negative number",
            FaultKind.InverseSineOrCosine => "asin or acos of a number outside -1 to 1",
            _ => "the factorial of a number that is negative or not whole",
        };
        string value = Number(fault.OperandValue);
        return fault.Operand == value ? operation : $"{operation}, since '{fault.Operand}' is {value}";
    }

    private static string RemedyFor(Fault fault)
    {
        if (fault.Kind == FaultKind.Overflow)
            return "numbers end at about 1e308: check the signs and the units in this formula";
        if (fault.Kind == FaultKind.Factorial)
            return "give it a whole number of 0 or more";

        // An operand of one stratum cannot be copied into the model, so the remedy gives an example instead.
        string example = fault.Kind == FaultKind.Division ? "N" : "x";
        string operand = fault.Operand.Contains('[') ? example : fault.Operand;
        string test = fault.Kind == FaultKind.InverseSineOrCosine ? $"abs({operand}) <= 1" : $"{operand} > 0";
        if (fault.IsCompared)
            return $"say what holds in that case, as in '{test} and ...'";
        if (fault.Guard is { } guard)
            return $"the condition '{guard}' does not rule this out: test '{test}' as well, or instead";
        return $"guard it, as in 'if {test} then ... else 0'";
    }
}
