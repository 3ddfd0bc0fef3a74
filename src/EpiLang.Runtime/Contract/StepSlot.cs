namespace EpiLang.Runtime.Contract;

/// <summary>
/// The single numbers that a stepper and the driver exchange, as positions in <see cref="StepData.Control"/>.
/// All are doubles, even counts and flags, so that a kernel loads each for all its lanes as one vector.
/// </summary>
/// <remarks>
/// The order matters: only the slots before <see cref="Status"/> are copied into a lane, and <see cref="Residual"/>
/// must be the last.
/// </remarks>
internal enum StepSlot
{
    // The driver starts these, and steppers carry them forward.

    /// <summary>The time of <see cref="StepData.Y"/>. Whichever side commits a step advances it.</summary>
    Time,

    /// <summary>
    /// The next step to try. A fixed-step method only reads it. An adaptive one writes its proposal back, which the
    /// driver may shorten after a rejected step or an event, and resets after a stall.
    /// </summary>
    StepSize,

    /// <summary>The steps so far, a pending one included. Steppers count them, and the driver only reads.</summary>
    StepsTaken,

    /// <summary>
    /// A counter for the method's own use, which the driver sets to 0 at the start. Implicit Euler counts evaluations
    /// of the right-hand side for a convergence study. Tau-leaping counts down the exact steps before its next leap.
    /// </summary>
    Work,

    /// <summary>
    /// The first of the random generator's four words, each kept as the bits of a double. The driver seeds them, and
    /// a stochastic stepper advances them.
    /// </summary>
    Random0,
    Random1,
    Random2,
    Random3,

    // The driver writes these, and steppers only read them.

    /// <summary>No step may pass this time. It is the end of the segment, or a row on which steps must land.</summary>
    StopTime,

    /// <summary>The step that reaches this time is handed back. It is never after <see cref="StopTime"/>.</summary>
    ReturnTime,

    /// <summary>
    /// The step that brings <see cref="StepsTaken"/> to this count is handed back, so that the driver can review the
    /// run's progress and notice a cancellation.
    /// </summary>
    StepLimit,

    /// <summary>
    /// The last time on which the run landed, at a stop or a crossing. A fixed-step method ends its steps at whole
    /// multiples of the step from here, so that rounding does not build up.
    /// </summary>
    GridStart,

    /// <summary>What <see cref="StepsTaken"/> was at <see cref="GridStart"/>.</summary>
    StepsAtGridStart,

    /// <summary>The longest step that an adaptive method may propose.</summary>
    MaxStep,

    /// <summary>The relative tolerance of an adaptive method.</summary>
    Rtol,

    /// <summary>Its ordinary absolute tolerance. <see cref="StepData.Atol"/> has the one in force.</summary>
    Atol,

    /// <summary>The tolerance of Newton's method, which implicit Euler reads.</summary>
    NewtonTol,

    /// <summary>The most iterations of Newton's method, which implicit Euler reads.</summary>
    NewtonMax,

    /// <summary>1 for a run, and 0 for an empty lane, which a kernel never hands back.</summary>
    IsActive,

    // A stepper writes these when it returns, and the driver reads them.

    /// <summary>Why the stepper returned, as a <see cref="StepStatus"/>.</summary>
    Status,

    /// <summary>The end of the pending step. After a stall, it is the time at which the attempt failed.</summary>
    NextTime,

    /// <summary>1 unless the kernel has made sure that no switch changes in the pending step.</summary>
    MayHaveSwitched,

    /// <summary>The largest residual that Newton's method left, for the message if it did not converge.</summary>
    Residual,
}

/// <summary>Where a run stands when its stepper returns.</summary>
internal enum StepStatus
{
    /// <summary>This lane needs nothing. The kernel returned for the sake of another.</summary>
    Running,

    /// <summary>The step to <see cref="StepSlot.NextTime"/> is computed, for the driver to commit.</summary>
    Pending,

    /// <summary>No step could be taken.</summary>
    Stalled,
}
