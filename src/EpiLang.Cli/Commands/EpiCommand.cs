using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>
/// One command. Its flags are declared as text, and <see cref="ParsedArguments"/> converts them,
/// so that a wrong value gets a message with a remedy.
/// </summary>
internal abstract class EpiCommand(string name, string description)
{
    public string Name => name;

    /// <summary>Another spelling of the name.</summary>
    public string? Alias { get; protected init; }

    public string Description => description;

    /// <summary>The arguments and flags, in the order of the help.</summary>
    public List<CommandParameter> Parameters { get; } = [];

    /// <summary>Returns the exit code.</summary>
    public abstract int Execute(ParsedArguments arguments, Terminal terminal);

    /// <summary>Loads the model, shows its warnings, and refuses any output that would do harm.</summary>
    protected static EpiModel LoadModel(ParsedArguments arguments, Terminal terminal)
    {
        var model = EpiModel.Load(arguments.RequiredText("MODEL"));
        terminal.WriteMessage(model.Warnings);
        OutputChecks.Run(arguments, model.Host.InputPaths);
        return model;
    }

    /// <summary>Fills in the options that every command on a model takes.</summary>
    protected static T WithModelOptions<T>(T options, ParsedArguments arguments, EpiModel model, Terminal terminal)
        where T : ModelOptions
    {
        var origin = model.Host.Declared.Origin;
        foreach (var (name, value) in arguments.Assignments("--set", example: "beta=0.4"))
            options.Set[name] = ValueParser.Number($"--set {name}", value, origin);

        options.Scenario = arguments.Text("--scenario");
        options.From = arguments.Number("--from", origin);
        options.To = arguments.Number("--to", origin);
        options.Cancellation = terminal.Cancellation;
        return options;
    }

    /// <summary>Writes to the file of --out, or else to standard output.</summary>
    protected static void WriteOutput(string text, ParsedArguments arguments, Terminal terminal)
    {
        if (arguments.Text("--out") is { } path)
            AtomicFile.WriteText(path, text);
        else
            terminal.WriteResult(text);
    }

    protected void AddArgument(string name, string help, ParameterKind kind = ParameterKind.Argument) =>
        Parameters.Add(new CommandParameter(name, kind, help));

    /// <summary>Adds the model's file, with the flags that change its values.</summary>
    protected void AddModelArgument()
    {
        AddArgument("MODEL", "An .epi file, or an SBML file");
        AddRepeatableFlag("--set", "NAME=VALUE", "Change a parameter or a starting value");
        AddFlag("--scenario", "NAME", "Apply a scenario of the model");
    }

    public void AddFlag(string flag, string valueName, string help) =>
        Parameters.Add(new CommandParameter(flag, ParameterKind.Flag, help, valueName));

    public void AddRepeatableFlag(string flag, string valueName, string help) =>
        Parameters.Add(new CommandParameter(flag, ParameterKind.RepeatableFlag, help + " (repeatable)", valueName));

    /// <summary>Adds a flag that takes no value.</summary>
    public void AddSwitch(string flag, string help) =>
        Parameters.Add(new CommandParameter(flag, ParameterKind.Switch, help));
}
