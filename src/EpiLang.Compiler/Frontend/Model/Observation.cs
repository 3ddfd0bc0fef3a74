using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>An 'observe' statement: the distribution of the data in the named column, for each stratum.</summary>
internal sealed record Observation(string Name, Symbol[] Indices, Likelihood Likelihood, Expr[] Arguments, Place Place);
