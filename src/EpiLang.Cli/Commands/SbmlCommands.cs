using EpiLang.Cli.Terminals;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Cli.Commands;

internal sealed class ImportCommand : EpiCommand
{
    public ImportCommand()
        : base("import", "Write an SBML model as an .epi file")
    {
        Takes("FILE", "An SBML file, Level 2 or 3");
        Flag("--out", "FILE", "Write to a file, which must not exist");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        string text = EpiModel.ImportSbml(arguments.Required("FILE"));
        // An .epi file may hold a person's own work since the last import.
        if (arguments.Text("--out") is not { } path)
            terminal.Print(text);
        else if (!File.Exists(path) || new FileInfo(path).Length == 0 || File.ReadAllText(path) == text)
            AtomicFile.WriteText(path, text);
        else
            throw InputErrors.CannotWrite(path, "it exists already", "rename or remove it first");
        return App.Done;
    }
}

internal sealed class ExportCommand : EpiCommand
{
    public ExportCommand()
        : base("export", "Write the model as SBML Level 3 Version 2, with its strata expanded")
    {
        TakesModel();
        Flag("--out", "FILE", "Write to a file");
    }

    public override int Execute(Arguments arguments, Terminal terminal)
    {
        var model = Load(arguments, terminal);
        var exported = model.Export(arguments.Into(new ModelOptions(), model, terminal));
        terminal.Say(exported.Omissions);
        return Deliver(exported.Text, arguments, terminal);
    }
}
