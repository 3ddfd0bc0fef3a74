using System.Runtime.Versioning;
using EpiLang.Runtime.Files;

namespace EpiLang.Tests.Runtime.Files;

/// <summary>A file is written where the shell's > would write it, and keeps what > would keep.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class AtomicFileTests : IDisposable
{
    private const string CannotWriteCode = "EPI0602";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [ToolFact("ln")]
    public void A_chain_of_relative_links_is_written_through()
    {
        Shell(
            "mkdir -p runs/old; echo old > runs/a; ln -s ../a runs/old/b; ln -s runs/old alias; ln -s alias/b latest"
        );

        AtomicFile.WriteText(scratch["latest"], "new");

        Assert.Equal("new", File.ReadAllText(scratch["runs/a"]));
        Assert.Equal("alias/b", new FileInfo(scratch["latest"]).LinkTarget);
    }

    [ToolFact("ln")]
    public void A_dangling_link_gets_its_file()
    {
        Shell("ln -s run1 latest");

        AtomicFile.WriteText(scratch["latest"], "new", overwrite: false);

        Assert.Equal("new", File.ReadAllText(scratch["run1"]));
    }

    [ToolFact("ln")]
    public void A_circle_of_links_is_refused()
    {
        Shell("ln -s a b; ln -s b a");

        AssertRefused("a", "circle");
    }

    [ToolFact("ln")]
    public void Hard_links_stay_one_file()
    {
        Shell("echo a longer old text > a; ln a b");

        AtomicFile.WriteText(scratch["a"], "new");

        Assert.Equal("new", File.ReadAllText(scratch["b"]));
    }

    [ToolFact("chmod")]
    public void A_replaced_file_keeps_its_mode()
    {
        Shell("echo old | tee private > shared; chmod 600 private; chmod 666 shared");

        AtomicFile.WriteText(scratch["private"], "new");
        AtomicFile.WriteText(scratch["shared"], "new");

        Assert.Equal("-rw-------\n-rw-rw-rw-\n", Shell("ls -l private shared | cut -c1-10"));
    }

    [ToolFact("chmod")]
    public void A_read_only_file_is_refused()
    {
        Shell("echo old > a; chmod 444 a");

        AssertRefused("a", "read-only");

        Assert.Equal("old\n", File.ReadAllText(scratch["a"]));
    }

    [ToolFact("mkfifo")]
    public void A_named_pipe_is_written_to()
    {
        Shell("mkfifo pipe");
        using var reader = Tools.Start("cat", scratch.Folder, "pipe");

        AtomicFile.WriteText(scratch["pipe"], "new");

        Assert.Equal("p\n", Shell("ls -l pipe | cut -c1"));
        Assert.Equal("new", reader.StandardOutput.ReadToEnd());
    }

    [ToolFact("sh")]
    public void A_descriptor_that_the_runtime_opened_is_refused()
    {
        using var own = File.OpenHandle(scratch.Write("own", "kept"), access: FileAccess.Write);

        AssertRefused($"/dev/fd/{own.DangerousGetHandle()}", "is not open");
    }

    [ToolFact("sh")]
    public void Devices_are_streams()
    {
        Assert.True(Destination.Of("/dev/null").IsStream);
        Assert.Equal(1, Destination.Of("/dev/stdout").Descriptor);
        Assert.Equal(2, Destination.Of("/dev/stderr").Descriptor);
    }

    private string Shell(string script) => Tools.Run("sh", scratch.Folder, "-c", script).AssertSuccess().Output;

    private void AssertRefused(string name, string cause) =>
        AssertFails(CannotWriteCode, () => AtomicFile.Write(scratch[name], stream => stream.Length), cause);
}
