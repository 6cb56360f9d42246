using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterMcd.Clustering;
using ClusterMcd.Tests.Tables;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Cli;

public sealed class FitCommandTests : IDisposable
{
    private readonly Sandbox box = new();

    public FitCommandTests() => box.Write("b.csv", B, "x");

    public void Dispose() => box.Dispose();

    [Fact]
    public void Iris_gives_a_summary_json_and_files()
    {
        Outcome shown = box.Run("fit -k 3 --out labeled.csv --centers centers.csv", Repository.Iris).Succeeded();
        Assert.Matches(
            @"cluster +size +sepal_length.*\n +1 +62 +5\.90161[^$]*cost: +78\.8514\r?\nstatus: +stationary",
            shown.Output
        );
        Assert.Equal(
            "note: Using 4 columns: sepal_length, sepal_width, petal_length, petal_width. Not used: species (text).\n",
            shown.Error
        );
        Assert.Equal("sepal_length,sepal_width,petal_length,petal_width,species,cluster,distance", box.Lines("labeled.csv")[0]);
        Assert.StartsWith("5.1,3.5,1.4,0.2,setosa,2,0.14135", box.Lines("labeled.csv")[1]);
        Assert.Equal(151, box.Lines("labeled.csv").Length);

        JsonElement json = box.Run("fit --init centers.csv --json", Repository.Iris).Json;
        Assert.Equal(
            (150, 3, "kmeans", "stationary"),
            (json.Number("rows"), json.Number("k"), json.Text("objective"), json.Text("status"))
        );
        Assert.Equal([62, 50, 38], json.Get<int[]>("sizes"));
        Assert.Equal(4, json.Get<string[]>("columns").Length);
        Verify.Close(78.8514414261, json.Number("cost"));
        Assert.InRange(json.Number("stationarity"), 0, 1e-20);
        Assert.Equal(["read", "fit"], json.Get<Dictionary<string, double>>("seconds").Keys);
    }

    [Fact]
    public void Output_is_the_same_at_any_thread_count()
    {
        box.Write("large.csv", Blobs(50_000, 3, 6, 2, out _));
        string Run(int threads) =>
            Regex.Replace(
                box.Run($"fit large.csv -k 8 --json --out out.csv --threads {threads}").Succeeded().Output,
                "\"(read|fit)\": .*",
                ""
            ) + File.ReadAllText(box["out.csv"]);
        Assert.Single(new[] { 1, 2, 8 }.Select(Run).Distinct());
    }

    [Fact]
    public void Standard_input_gzip_and_a_foreign_culture_change_nothing()
    {
        var german = new Dictionary<string, string> { ["LANG"] = "de_DE.UTF-8", ["LC_ALL"] = "de_DE.UTF-8" };
        using var child = new Child(
            "dotnet",
            [Sandbox.Command, "fit", "-", "-k", "1", "--out", "-"],
            box.Folder,
            FormTests.Gzip("x\n6.5\n7.5\n"u8.ToArray()),
            german
        );
        Assert.Equal(["x,cluster,distance", "6.5,1,0.5", "7.5,1,0.5"], child.Wait().Lines);
    }

    [Theory]
    [InlineData("standard")]
    [InlineData("minmax")]
    public void Scaled_fits_speak_in_the_files_units(string scale)
    {
        box.Write(
            "units.csv",
            [
                [0, 1000],
                [1, 1100],
                [10, 5000],
                [11, 5100],
            ]
        );
        Verify.Close(
            [0.5, 1050, 10.5, 5050],
            Flat(
                box.Run($"fit units.csv -k 2 --json --scale {scale}").Json.Get<double[][]>("centers").OrderBy(center => center[0])
            )
        );

        box.Write("init.csv", Line(10.5, 0.5), "X");
        box.Write("fixed.csv", "0.1\n");
        Verify.Close(
            [10.5, 0.5],
            Flat(box.Run($"fit b.csv --init init.csv --json --scale {scale}").Json.Get<double[][]>("centers"))
        );
        Assert.Equal(
            Line(0.1, 9),
            box.Run($"fit b.csv -k 2 --fixed fixed.csv --bounds x=2..9 --json --scale {scale}").Json.Get<double[][]>("centers")
        );

        box.Write("equal.csv", Enumerable.Repeat(new[] { 3.0, 3 }, 5));
        JsonElement equal = box.Run($"fit equal.csv -k 1 --json --scale {scale}").Json;
        Assert.Equal(
            [
                [3, 3],
            ],
            equal.Get<double[][]>("centers")
        );
        Assert.Equal(0, equal.Number("cost"));
    }

    [Theory]
    [InlineData("x\n0\n1\n10\n11\n", "-k 2 --bounds X=2..9", 10)]
    [InlineData("x,y\n0,0\n4,8\n", "-k 1 --bounds x=..1,y=5..", 10 + 34)]
    [InlineData("x,w\n0,9\n10,1\n", "-k 1 --weight w", 90)]
    [InlineData("x\n0\n1\n100\n", "-k 1 --objective kmedians", 100)]
    [InlineData("x,y,w\n0,0,3\n1,0,1\n0,1,1\n", "-k 1 --objective weber --weight w", 2)]
    [InlineData("x,y\n0,0\n4,0\n2,1\n", "-k 1 --objective kcenter", 2)]
    [InlineData("x,y\n1,0\n100,0\n0,1\n", "-k 1 --objective cosine", 0.7639320225002103)]
    [InlineData("x,y\n0,5\n2,7\n", "-k 1 --exclude y --effort thorough --time-limit 100", 2)]
    [InlineData("100\n0\n2\n", "-k 1 --header yes", 2)]
    [InlineData("0\n2\n", "-k 1 --header=no --seed -7 --missing error --threads 1", 2)]
    [InlineData("x:y\n0,000:5\n2,000:5\n", "-k 1 --delimiter : --decimal , --encoding cp1252 --columns X", 2)]
    [InlineData("x\ty\n0\t5\n2\t5\n", "-k 1 --delimiter tab --decimal . --encoding utf-8", 2)]
    public void Flags_reach_the_fit(string table, string flags, double cost)
    {
        box.Write("t.csv", table);
        JsonElement json = box.Run($"fit t.csv --json {flags}").Json;
        Verify.Close(cost, json.Number("cost"));
        Assert.Equal("stationary", json.Text("status"));
    }

    [Fact]
    public void Skipped_rows_outliers_and_text_come_out_whole()
    {
        box.Write("t.csv", "name;x;cluster\n\"Lane; A\";;k\nb;0,0;k\nc;1;k\nd;0,5;k\ne;10;k\nf;11;k\ng;500;k\n");
        Assert.Equal(1, box.Run("fit t.csv -k 2 --outlier-distance 5 --out out.csv --json").Json.Number("outliers"));
        Assert.Equal(
            [
                "name;x;cluster;cluster_2;distance",
                "\"Lane; A\";;k;;",
                "b;0,0;k;1;0,5",
                "c;1;k;1;0,5",
                "d;0,5;k;1;0",
                "e;10;k;2;0,5",
                "f;11;k;2;0,5",
                "g;500;k;0;489,5",
            ],
            box.Lines("out.csv")
        );
    }

    [Fact]
    public void Formulas_and_escape_codes_stay_text_and_negative_numbers_stay_numbers()
    {
        box.Write("t.csv", "note,=x\u001B[31m[bold]\n=1+1,-1.5\n@SUM(A1),-2\n-2+3,-$3\n+cmd|x,-1e0\n");
        Outcome outcome = box.Run("fit t.csv -k 1 --out out.csv --centers centers.csv").Succeeded();
        Assert.Equal(["note", "'=1+1", "'@SUM(A1)", "'-2+3", "'+cmd|x"], box.Lines("out.csv").Select(line => line.Split(',')[0]));
        Assert.Equal(
            ["'=x\u001B[31m[bold]", "-1.5", "-2", "-$3", "-1e0"],
            box.Lines("out.csv").Select(line => line.Split(',')[1])
        );
        Assert.DoesNotContain('\u001B', outcome.Output + outcome.Error);
        Assert.Contains("[bold]", outcome.Output);
        box.Run("fit t.csv --init centers.csv").Succeeded();
    }

    [Fact]
    public void A_range_suggests_k_and_its_cost_never_rises()
    {
        box.Write("three.csv", Line(0, 1, 10, 11, 20, 21));
        Assert.Contains("Suggested k: 3", box.Run("fit three.csv -k 2..5").Succeeded().Output);
        Assert.Equal(3, box.Run("fit three.csv --json").Json.Number("k"));

        box.Write("cloud.csv", Gaussian(new Random(1), 20_000, 5));
        JsonElement[] range = box.Run("fit cloud.csv -k 1..9 --json --effort fast").Json.Get<JsonElement[]>("range");
        Assert.Equal(Enumerable.Range(1, 9), range.Select(entry => (int)entry.Number("k")));
        Assert.Equal(range.Select(entry => entry.Number("cost")).OrderDescending(), range.Select(entry => entry.Number("cost")));
        Assert.Equal(JsonValueKind.Null, range[0].GetProperty("silhouette").ValueKind);

        box.Write("same.csv", Line(4, 4, 4));
        Assert.Equal(1, box.Run("fit same.csv --json").Json.Number("k"));
    }

    [Fact]
    public void An_early_stop_says_not_finished()
    {
        box.Write("t.csv", Line([.. Enumerable.Range(0, 20).Select(i => (double)i)]));
        box.Write("init.csv", Line(0, 1));
        Assert.Contains(
            "not finished (iteration limit)",
            box.Run("fit t.csv --init init.csv --max-iterations 1").Succeeded().Output
        );
        Assert.Equal("time-limit", box.Run("fit t.csv -k 3 --time-limit 0 --json").Json.Text("status"));
    }

    [Theory]
    [InlineData("fit b.csv -k 0", 2, "-k is \"0\"")]
    [InlineData("fit b.csv -k 70000", 2, "65536")]
    [InlineData("fit b.csv -k 5..2", 2, "range")]
    [InlineData("fit b.csv --effort huge", 2, "one of default, fast, thorough")]
    [InlineData("fit --clusters 3 b.csv", 2, "\"--clusters\" is not a known flag")]
    [InlineData("fit b.csv --header", 2, "--header")]
    [InlineData("fit b.csv --header maybe", 2, "one of yes, no")]
    [InlineData("fit b.csv --encoding runes", 2, "a known encoding")]
    [InlineData("fit b.csv --seed 1 --seed 2", 2, "--seed")]
    [InlineData("fit b.csv --time-limit soon", 2, "a number")]
    [InlineData("fit", 2, "Name the file")]
    [InlineData("cluster b.csv", 2, "\"cluster\"")]
    [InlineData("fit b.csv --bounds x=9..2", 2, "the lower first")]
    [InlineData("fit b.csv --objective cosine --bounds x=0..1", 2, "no bounds")]
    [InlineData("fit b.csv --objective kcenter --weight x", 2, "no weights")]
    [InlineData("fit b.csv --objective kcenter --outlier-distance 1", 2, "no outlier distance")]
    [InlineData("fit nothing.csv", 1, "no file nothing.csv")]
    [InlineData("fit b.csv -k 5", 1, "4 distinct rows")]
    [InlineData("fit b.csv -k 1 --objective cosine", 1, "line 2: the row is all zeros")]
    [InlineData("fit b.csv --bounds y=0..1", 1, "\"y\"")]
    [InlineData("fit b.csv --out ./b.csv", 1, "also an input")]
    [InlineData("fit b.csv --out a.csv --centers a.csv", 1, "two outputs")]
    [InlineData("fit b.csv -k 99 --model no/such/model.json", 1, "folder does not exist")]
    [InlineData("fit b.csv -k 99 --report .", 1, "is a folder")]
    public void Mistakes_get_a_sentence_and_leave_nothing_behind(string line, int code, string message)
    {
        box.Run(line).Failed(code, message);
        Assert.Equal(["b.csv"], box.Files);
        Assert.Equal(5, box.Lines("b.csv").Length);
    }

    [Fact]
    public void Bad_weights_and_too_little_memory_are_refused()
    {
        box.Write("t.csv", "x,minus,zero\n1,1,0\n2,-1,0\n");
        box.Run("fit t.csv -k 1 --weight minus").Failed(1, "line 3, column 2", "negative");
        box.Run("fit t.csv -k 1 --weight zero").Failed(1, "All weights");

        box.Write("tall.csv", new StringBuilder("x,y\n").Insert(4, "1,2\n", 2_000_000).ToString());
        using var child = new Child(
            "dotnet",
            [Sandbox.Command, "fit", "tall.csv"],
            box.Folder,
            environment: new() { ["DOTNET_GCHeapHardLimit"] = "4000000" }
        );
        child.Wait().Failed(1, "MB of memory", "64 MB here");
    }

    [Fact]
    public void Help_has_examples() =>
        Assert.All(new[] { "", "fit", "predict", "compare", "worker" }, command =>
            Assert.Matches($@"Examples:\s+clustermcd {command}", box.Run($"{command} --help").Succeeded().Output)
        );

    [Fact]
    public void Help_groups_the_flags_by_purpose() =>
        Assert.Matches(
            @"(?s)What to cluster:.*--geo LAT,LON.*What to write:.*--out LABELED",
            box.Run("fit --help").Succeeded().Output
        );

    [NeedsProgram("kill")]
    public void A_link_to_the_input_is_not_overwritten()
    {
        Directory.CreateSymbolicLink(box["here"], box.Folder);
        File.CreateSymbolicLink(box["link.csv"], "b.csv");
        box.Run("fit b.csv --out here/link.csv").Failed(1, "also an input");
    }

    [NeedsProgram("env")]
    public void Ctrl_C_ends_with_the_best_result_so_far_and_Orleans_is_never_loaded()
    {
        double[][] rows = Gaussian(new Random(1), 3000, 2);
        box.Write("t.csv", rows);

        // A test run in the background inherits an ignored SIGINT, which env undoes.
        using var child = new Child(
            "env",
            [
                "--default-signal=INT",
                "dotnet",
                Sandbox.Command,
                .. "fit t.csv -k 30 --effort thorough --time-limit 150 --json --out out.csv".Split(' '),
            ],
            box.Folder
        );
        child.WaitFor("Using");
        Thread.Sleep(1500);
        string mapped = File.ReadAllText($"/proc/{child.Id}/maps");
        Assert.Contains("ClusterMcd.Clustering.dll", mapped);
        Assert.DoesNotContain("Orleans", mapped);

        Child.Run("kill", "-INT", $"{child.Id}").Succeeded();
        Outcome outcome = child.Wait();
        JsonElement json = JsonDocument.Parse(outcome.Output).RootElement;
        Assert.Equal((130, "canceled"), (outcome.Code, json.Text("status")));
        Verify.Close(Cost(Objective.KMeans, rows, json.Get<double[][]>("centers")), json.Number("cost"));
        Assert.Equal(3001, box.Lines("out.csv").Length);
    }

    [NeedsProgram("script")]
    public void A_terminal_gets_a_progress_bar_and_a_pipe_does_not()
    {
        const string Line = "fit b.csv -k 2 --effort thorough --time-limit 3";
        using var terminal = new Child(
            "script",
            ["-qec", $"stty cols 100 rows 30; dotnet '{Sandbox.Command}' {Line}", "/dev/null"],
            box.Folder,
            environment: new() { ["TERM"] = "xterm" }
        );
        Assert.Contains("fitting, cost 1", terminal.Wait().Succeeded().Output);
        Assert.Equal("note: Using 1 column: x.\n", box.Run(Line).Succeeded().Error);
    }
}
