using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A first-order differential equation: the state's derivative at these indices is the value.</summary>
internal sealed record Equation(Symbol State, Symbol[] Indices, Expr Value, Place? Place);
