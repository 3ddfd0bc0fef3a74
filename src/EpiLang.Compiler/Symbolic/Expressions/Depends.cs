namespace EpiLang.Compiler.Symbolic.Expressions;

/// <summary>What an expression's value can change with. An expression has the flags of all that it reads.</summary>
[Flags]
internal enum Depends
{
    None = 0,
    Parameter = 1,
    Time = 2,
    State = 4,
    Incidence = 8,

    /// <summary>The expression holds a mistake that has already been reported.</summary>
    Invalid = 16,

    /// <summary>The expression reads the direction of a directional derivative, and is linear in it.</summary>
    Direction = 32,

    /// <summary>
    /// The expression reads a row of the data, as 'gap' does, so only an observation can use it. It has the flags of an
    /// incidence too, since a recorder supplies both.
    /// </summary>
    DataRow = 64,

    /// <summary>What changes within a segment.</summary>
    Varying = Time | State,
}
