namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>Symbolic work went past its budget. Callers catch this and go on without the result.</summary>
internal sealed class TooLargeException : Exception;
