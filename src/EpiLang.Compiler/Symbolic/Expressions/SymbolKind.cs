namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Where a symbol gets its value. Factors are written in the order of these kinds.</summary>
internal enum SymbolKind
{
    /// <summary>A name with no value, such as the step h of a printed Newton matrix or a name that is wrong.</summary>
    Placeholder,

    /// <summary>Numbers that are known at compile time.</summary>
    Data,
    Parameter,

    /// <summary>A value that the runtime sets between segments.</summary>
    SegmentInput,

    /// <summary>A variable that runs over a dimension, in a sum or in the definition of a family.</summary>
    Index,
    Time,
    Let,
    Compartment,
    State,

    /// <summary>A value that the runtime sets for each evaluation.</summary>
    EvaluationInput,

    /// <summary>A part of a routine's result.</summary>
    Result,
}
