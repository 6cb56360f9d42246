using System.Text.Json;

namespace ClusterMcd.Tests.Cli;

public sealed class WritingTests : IDisposable
{
    private const string Table = "x\n0\n1\n10\n11\n";
    private const string Centers = "x\n10.5\n0.5\n";

    private readonly Sandbox box = new();

    public WritingTests() => box.Write("in.csv", Table);

    public void Dispose() => box.Dispose();

    private Outcome Shell(string script)
    {
        using var child = new Child(
            "bash",
            ["-ec", $"fit() {{ dotnet '{Sandbox.Command}' fit -k 2 \"$@\"; }}; {script}"],
            box.Folder
        );
        return child.Wait();
    }

    [NeedsProgram("mkfifo")]
    public void What_is_no_regular_file_is_written_directly()
    {
        Shell(
                "mkfifo pipe other; ln -s other link; cat pipe > a & cat other > b & fit in.csv --centers pipe --out link --model /dev/null; wait; test -p pipe -a -p other"
            )
            .Succeeded();
        Assert.Equal((Centers, 5), (File.ReadAllText(box["a"]), box.Lines("b").Length));
    }

    [NeedsProgram("bash")]
    public void An_open_file_is_appended_to()
    {
        Shell("echo start | tee log > other; fit in.csv --centers /dev/stderr --out /dev/fd/7 2>> log 7>> other").Succeeded();
        Assert.Matches($"^start\nnote: .*\n{Centers}$", File.ReadAllText(box["log"]));
        Assert.Equal(["start", "x,cluster,distance"], box.Lines("other")[..2]);
    }

    [NeedsProgram("bash")]
    public void Any_name_of_standard_output_is_a_dash()
    {
        Assert.Equal(
            Centers + Centers,
            Shell("ln -s /dev/stdout link; fit in.csv --centers /dev/stdout; fit in.csv --centers link").Output
        );
        Shell("fit in.csv --centers /proc/self/fd/1 --json").Failed(2, "Only one result");
    }

    [TheoryNeedsProgram("bash")]
    [InlineData("fit - --centers in.csv < in.csv")]
    [InlineData("ln -s in.csv link; fit /dev/stdin --out link < in.csv")]
    [InlineData("fit in.csv --out - >> in.csv")]
    public void A_redirected_input_is_not_overwritten(string script)
    {
        Shell(script).Failed(1, "also an input");
        Assert.Equal(Table, File.ReadAllText(box["in.csv"]));
    }

    [NeedsProgram("stat")]
    public void A_replaced_file_keeps_its_owner_and_mode()
    {
        string give = Environment.IsPrivilegedProcess ? "chown 1234:4321 c.csv;" : "";
        string[] lines = Shell(
            $"touch c.csv; {give} chmod 640 c.csv; stat -c '%u %g %a' c.csv; fit in.csv --centers c.csv > /dev/null; stat -c '%u %g %a' c.csv"
        ).Lines;
        Assert.Equal((lines[0], Centers), (lines[1], File.ReadAllText(box["c.csv"])));
    }

    [Fact]
    public void Centers_are_printed_with_the_digits_that_their_spread_needs()
    {
        box.Write("far.csv", "x,lat,y\n100000,48.137101,0\n100001,48.137102,1\n100010,48.137108,0\n100011,48.137109,0.3333333333\n");
        string summary = box.Run("fit far.csv -k 2 --report report.html").Succeeded().Output;
        Assert.Matches(@"100000\.5 +48\.1371015 +0\.5\n", summary);
        Assert.Matches(@"100010\.5 +48\.1371085 +0\.166667\n", summary);
        Assert.Contains(">100010.5<", File.ReadAllText(box["report.html"]));
    }

    [Fact]
    public void A_model_remembers_the_codes_for_missing_values()
    {
        box.Write("air.csv", "co,temp\n1,10\n2,11\n8,30\n9,31\n-200,-200\n-200.0,5\n");
        Assert.Equal(2, box.Run("fit air.csv -k 2 --na -200 --model model.json --json").Json.Number("cost"));
        Assert.Equal(2, JsonDocument.Parse(File.ReadAllText(box["model.json"])).RootElement.Number("version"));
        Assert.Equal("-200.0,5,,", box.Run("predict model.json air.csv").Lines[^1]);
    }
}
