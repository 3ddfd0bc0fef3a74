using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>
/// A parameter or a starting value that a fit may change. The bounds already lie within the support of the prior,
/// and may be infinite.
/// </summary>
internal sealed record EstimatedParameter(Selection Target, double Lower, double Upper, Prior? Prior, Place Place)
{
    /// <inheritdoc cref="FreeParameter.Origin"/>
    public DateOnly? Origin { get; init; }
}
