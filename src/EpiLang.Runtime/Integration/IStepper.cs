using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>A method's step loop for one run, which follows the protocol of <see cref="StepData"/>.</summary>
internal interface IStepper
{
    /// <summary>Takes steps until one needs the driver, or until no step can be taken.</summary>
    void Advance();
}
