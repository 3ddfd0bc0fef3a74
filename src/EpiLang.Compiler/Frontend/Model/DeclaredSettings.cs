namespace EpiLang.Compiler.Frontend.Model;

/// <summary>The settings that the 'simulate' statements give. One that is not given is null.</summary>
/// <param name="Numbers">The numeric settings, by name.</param>
/// <param name="Origin">The date at time 0, if 'from' is a date.</param>
/// <param name="Method">The method of simulation.</param>
/// <param name="Table">The kind of table to write.</param>
/// <param name="EveryEvent">Whether the model says "every = event".</param>
internal sealed record DeclaredSettings(
    IReadOnlyDictionary<string, double> Numbers,
    DateOnly? Origin,
    Method? Method,
    Table? Table,
    bool EveryEvent
)
{
    public static readonly DeclaredSettings None = new(
        new Dictionary<string, double>(),
        Origin: null,
        Method: null,
        Table: null,
        EveryEvent: false
    );

    public double? To => this["to"];

    public ulong? Seed => (ulong?)this["seed"];

    public long? Runs => (long?)this["runs"];

    public double? this[string name] => Numbers.TryGetValue(name, out double value) ? value : null;
}
