namespace EpiLang.Runtime.Contract;

/// <summary>
/// A compiled function of the time, the state and a run's values. It owns no memory, so runs share it, and each calls
/// it through a <see cref="BoundRoutine"/>.
/// </summary>
/// <param name="ResultSize">How many results it has.</param>
/// <param name="ScratchSize">How much working memory it needs.</param>
/// <param name="Prepare">
/// Fills the scratch with the parts that stay the same until the values change. It is null if there are none.
/// </param>
/// <param name="Body">Computes the results, from a scratch that has been prepared.</param>
internal sealed record Routine(int ResultSize, int ScratchSize, RoutineBody? Prepare, RoutineBody Body);

/// <summary>The compiled code of a <see cref="Routine"/>. The values are <see cref="RunValues.Data"/>.</summary>
internal delegate void RoutineBody(double t, double[] y, double[] values, double[] scratch, double[] result);

/// <summary>A routine with the names of its results.</summary>
internal sealed record NamedRoutine(FamilyTable Names, Lazy<Routine> Routine);
