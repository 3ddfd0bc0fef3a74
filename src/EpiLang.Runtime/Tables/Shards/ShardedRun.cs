using EpiLang.Runtime.Tables.Writing;

namespace EpiLang.Runtime.Tables.Shards;

/// <summary>
/// What all the shards of one study have in common.
/// Manifests store this record, so the names of its members are part of their format.
/// </summary>
/// <param name="Engine">The version of EpiLang that ran it, since another may round differently.</param>
/// <param name="Model">The SHA-256 of the model and the tables that it reads.</param>
/// <param name="Settings">Everything else that decides the result, by the option's name. Long lists are hashed.</param>
/// <param name="Seed">The seed of a stochastic study.</param>
/// <param name="Shards">The number of shards.</param>
/// <param name="Format">The format of the parts.</param>
/// <param name="Schema">The columns of the parts.</param>
/// <param name="StatsRows">
/// The number of rows of one run if a stats table was asked for, and otherwise 0. The parts of a stats table hold the
/// series, and the statistics are taken when they are merged.
/// </param>
/// <param name="RunsPerPoint">The number of runs that one group of statistics is taken over.</param>
internal sealed record ShardedRun(
    string Engine,
    string Model,
    SortedDictionary<string, string> Settings,
    ulong? Seed,
    int Shards,
    TableFormat Format,
    Schema Schema,
    long StatsRows,
    long RunsPerPoint
);
