using System.CommandLine;
using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

/// <summary>One command. Flags are declared as text, and <see cref="Commands.Arguments"/> reads them with messages of our own.</summary>
internal abstract class EpiCommand(string name, string description) : Command(name, description)
{
    public abstract int Execute(Arguments arguments, Terminal terminal);

    /// <summary>Loads the model, and shows its warnings.</summary>
    protected static EpiModel Load(Arguments arguments, Terminal terminal)
    {
        var model = EpiModel.Load(arguments.Required("MODEL"));
        terminal.Say(model.Warnings);
        foreach (string flag in new[] { "--out", "--plot" })
        {
            if (arguments.Text(flag) is { } output)
                AtomicFile.Protect(output, model.Inputs.Append(arguments.Text("--data")).OfType<string>());
        }
        return model;
    }

    /// <summary>To --out, or else to standard output.</summary>
    protected static int Deliver(string text, Arguments arguments, Terminal terminal)
    {
        if (arguments.Text("--out") is { } path)
            AtomicFile.WriteText(path, text);
        else
            terminal.Print(text);
        return App.Done;
    }

    protected void Takes(string argument, string help) =>
        Arguments.Add(new Argument<string>(argument) { Description = help });

    protected void TakesModel()
    {
        Takes("MODEL", "An .epi file, or an SBML file");
        Repeatable("--set", "NAME=VALUE", "Change a parameter or a starting value");
        Flag("--scenario", "NAME", "Apply a scenario of the model");
    }

    protected void Flag(string flag, string value, string help) =>
        Options.Add(new Option<string>(flag) { HelpName = value, Description = help });

    protected void Repeatable(string flag, string value, string help) =>
        Options.Add(new Option<string[]>(flag) { HelpName = value, Description = help + " (repeatable)" });

    protected void Switch(string flag, string help) => Options.Add(new Option<bool>(flag) { Description = help });
}
