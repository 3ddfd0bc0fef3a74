namespace EpiLang.Cli.Commands;

/// <summary>An argument or a flag of a command.</summary>
/// <param name="Name">Such as MODEL or --out.</param>
/// <param name="Kind">How it is given.</param>
/// <param name="Help">What the help says of it.</param>
/// <param name="ValueName">What the help calls a flag's value.</param>
internal sealed record CommandParameter(string Name, ParameterKind Kind, string Help, string? ValueName = null)
{
    public bool IsFlag => Kind is ParameterKind.Flag or ParameterKind.RepeatableFlag or ParameterKind.Switch;
}

internal enum ParameterKind
{
    Argument,
    OptionalArgument,
    OneOrMoreArguments,
    Flag,
    RepeatableFlag,
    Switch,
}
